"""Running a program so that neither it nor its scratch files outlive us."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_ENDING_SIGNALS = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP", "SIGQUIT")]
_ECHO = 0.3  # seconds within which a launcher may pass on a signal that we also got ourselves


class _Ended(BaseException):
    """Unwinds the stack when a signal would have ended the process on the spot."""


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class Halt:
    """Lets any thread kill the programs that run under it, and all that start later."""

    def __init__(self) -> None:
        self.is_set, self.kills = False, set[Callable[[], None]]()
        # A group of its own lets us kill what a wrapper script starts. But it also hides the
        # program from the terminal's Ctrl-C, which only the main thread can make up for.
        self.groups = _in_main_thread()

    def set(self) -> None:
        self.is_set = True
        for kill in list(self.kills):
            kill()


@contextmanager
def scratch_directory() -> Iterator[Path]:
    """A fresh directory. A signal that ends the process takes effect once it is removed."""
    received: list[int] = []

    def unwind(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise _Ended

    taken = [
        n for n in _ENDING_SIGNALS if _in_main_thread() and signal.getsignal(n) == signal.SIG_DFL
    ]
    try:
        for number in taken:
            signal.signal(number, unwind)
        with tempfile.TemporaryDirectory(prefix="egpgen-", ignore_cleanup_errors=True) as name:
            yield Path(name)
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


@contextmanager
def stopped_by(stop: Callable[[], None], seconds: float | None) -> Iterator[None]:
    """Within, the end of the time, Ctrl-C and the signals that end a process just call `stop`.

    The last take effect afterwards, and a second Ctrl-C acts as usual.
    """
    received: dict[int, float] = {}
    usual = {signal.SIGINT: signal.default_int_handler} | dict.fromkeys(
        _ENDING_SIGNALS, signal.SIG_DFL
    )
    taken = {n: h for n, h in usual.items() if _in_main_thread() and signal.getsignal(n) == h}

    def note(number: int, _frame: object) -> None:
        if number not in received:
            received[number] = time.monotonic()
            stop()
        elif time.monotonic() > received[number] + _ECHO:
            signal.signal(number, taken[signal.Signals(number)])
            signal.raise_signal(number)

    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), stop)
    try:
        for number in taken:
            signal.signal(number, note)
        if seconds is not None:
            timer.start()
        yield
    finally:
        timer.cancel()
        for number, handler in taken.items():
            signal.signal(number, handler)
        for ending in set(received) - {signal.SIGINT}:
            signal.raise_signal(ending)


def run_program(
    command: Sequence[str],
    log: Path,
    environment: Mapping[str, str],
    seconds: float | None,
    halt: Halt | None = None,
) -> int | None:
    """Run in the log's directory. Gives the exit status, or None if time ran out first."""
    halt = halt or Halt()
    grouped = halt.groups
    overran = threading.Event()

    def stop() -> None:
        overran.set()
        _kill(process, grouped)

    # Waiting with a timeout polls, which would add milliseconds to each small solve.
    timer = threading.Timer(min(seconds or 0, threading.TIMEOUT_MAX), stop)
    with ExitStack() as cleanup:
        with _signals_deferred(), log.open("wb") as stream:
            process = subprocess.Popen(
                command,
                cwd=log.parent,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=stream,
                stderr=subprocess.STDOUT,
                start_new_session=grouped,
            )
            cleanup.callback(process.wait)
            cleanup.callback(_kill, process, grouped)
            cleanup.callback(timer.cancel)
            cleanup.callback(halt.kills.discard, stop)
        halt.kills.add(stop)
        if halt.is_set:
            stop()
        if seconds is not None:
            timer.start()
        status = process.wait()
    return None if overran.is_set() and status != 0 else status


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """A handler that raised while the program starts would leave it running, unknown to us."""
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda arrived, _frame: received.append(arrived))
        for number in (signal.SIGINT, *_ENDING_SIGNALS)
        if _in_main_thread() and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def _kill(process: subprocess.Popen[bytes], grouped: bool) -> None:
    with suppress(OSError):
        if sys.platform != "win32" and grouped:
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
