"""Results go to standard output, all else to standard error, and errors become exit statuses."""

import functools
import os
import sys
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec

from egpgen.support.errors import EgpgenError, InputError, NoSolutionError, printable

FOUND_FAULTS, BAD_INPUT, NO_OPTIMUM, AT_LIMIT, SOLVER_FAILED = 1, 2, 3, 4, 5
_SPINNER_DELAY, _SPINNER_PACE = 1.0, 0.1
_MOST_ROWS_ON_A_TERMINAL = 200

_Options = ParamSpec("_Options")


def reporting(command: Callable[_Options, None]) -> Callable[_Options, None]:
    @functools.wraps(command)
    def run(*arguments: _Options.args, **options: _Options.kwargs) -> None:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                warnings.filterwarnings("always", category=UserWarning)
                # A library's notice to another library is no concern of the user's.
                warnings.filterwarnings("ignore", category=DeprecationWarning)
                command(*arguments, **options)
            sys.stdout.flush()
        except EgpgenError as error:
            raise SystemExit(_report(error)) from None
        except MemoryError:
            say("error: out of memory\n  fix: make the sets or tables smaller, or free memory")
            raise SystemExit(BAD_INPUT) from None
        except BrokenPipeError:
            # The reader, such as head, has had enough. Python must not flush again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(141) from None

    return run


def _report(error: EgpgenError) -> int:
    if isinstance(error, InputError):
        for description in error.descriptions():
            say(f"error: {description}")
        return BAD_INPUT
    say(f"error: {error}")
    return exit_status(error.status, True) if isinstance(error, NoSolutionError) else SOLVER_FAILED


def exit_status(status: str, at_limit: bool) -> int:
    if status in ("infeasible", "unbounded"):
        return NO_OPTIMUM
    return AT_LIMIT if at_limit or status == "no_solution" else 0


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


@contextmanager
def counting_warnings() -> Iterator[list[Warning | str]]:
    """The warnings shown meanwhile."""
    told: list[Warning | str] = []

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        told.append(message)
        _show_warning(message)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield told


def say(text: str) -> None:
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def most_rows() -> int | None:
    return _MOST_ROWS_ON_A_TERMINAL if sys.stdout.isatty() else None


def print_json(content: object) -> None:
    from egpgen.support.files import as_json

    print(as_json(content))


@contextmanager
def working(activity: str) -> Iterator[Callable[[str], None]]:
    """On a terminal, show a spinner and the time taken once the work proves to be long.

    Gives a function that adds a word on the progress.
    """
    said = deque([""], maxlen=1)
    if not sys.stderr.isatty():
        yield said.append
        return
    done = threading.Event()
    spinner = threading.Thread(target=_spin, args=(activity, said, done), daemon=True)
    spinner.start()
    try:
        yield said.append
    finally:
        done.set()
        spinner.join()


def _spin(activity: str, said: deque[str], done: threading.Event) -> None:
    if done.wait(_SPINNER_DELAY):
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = SpinnerColumn(), activity, TimeElapsedColumn(), "{task.description}"
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task(said[0], total=None)
        while not done.wait(_SPINNER_PACE):
            progress.update(task, description=said[0])
