"""Runs tasks in several processes on this machine.

The standard pools will not do: when a worker dies they hang, or fail every waiting task.
"""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from egpgen.batching.jobs import Outcome, Outcomes, Settings, Task
from egpgen.batching.worker import Worker
from egpgen.support.errors import InputError, Problem

_DIED = Outcome("the worker process died twice on this scenario; it may have run out of memory")

_TRIES = 2
_SECONDS_TO_END = 5


class _Child:
    """A worker process, which is sent the number of one task at a time."""

    def __init__(self, tasks: Sequence[Task], settings: Settings, scratch: str) -> None:
        self.pipe, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.Process(
            target=_serve, args=(far_end, tasks, settings, scratch), daemon=True
        )
        self.number: int | None = None
        self.process.start()
        far_end.close()

    def give(self, number: int) -> None:
        self.number = number
        with suppress(OSError):  # Its death shows when the answer is read.
            self.pipe.send(number)

    def answer(self) -> Outcome | None:
        """The first answer is None, which says that the worker is ready."""
        try:
            outcome: Outcome | None = self.pipe.recv()
        except (EOFError, OSError):
            if self.number is None:
                raise _cannot_start() from None
            return _DIED
        return outcome

    def end(self) -> None:
        self.process.terminate()  # A worker that is solving stops its solver first.
        self.process.join(_SECONDS_TO_END)
        self.process.kill()
        self.process.join()
        self.pipe.close()


def run_in_processes(
    tasks: Sequence[Task], settings: Settings, scratch: str, jobs: int
) -> Outcomes:
    """Close the generator to end the workers."""
    waiting, deaths = deque(range(len(tasks))), Counter[int]()
    children: dict[object, _Child] = {}
    try:
        while waiting or children:
            starting = sum(child.number is None for child in children.values())
            for _ in range(min(jobs - len(children), len(waiting) - starting)):
                child = _Child(tasks, settings, scratch)
                children[child.pipe] = child
            for pipe in wait([child.pipe for child in children.values()]):
                child = children[pipe]
                number, outcome = child.number, child.answer()
                if waiting and outcome is not _DIED:
                    child.give(waiting.popleft())
                else:
                    children.pop(pipe).end()
                if number is None or outcome is None:
                    continue
                deaths[number] += outcome is _DIED
                if outcome is _DIED and deaths[number] < _TRIES:
                    waiting.appendleft(number)
                else:
                    yield tasks[number], outcome
    finally:
        for child in children.values():
            child.end()


def _cannot_start() -> InputError:
    remedy = "use one job; or, in a script, call batch under if __name__ == '__main__':"
    return InputError(Problem("a worker process died as it started", remedy=remedy))


def _serve(pipe: Connection, tasks: Sequence[Task], settings: Settings, scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, by ending us.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    worker = Worker(settings, scratch)
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            pipe.send(worker.run(tasks[pipe.recv()]))


def _end_with_parent() -> None:
    if hasattr(signal, "pthread_sigmask"):
        # Only a signal to the main thread interrupts its wait for a solver.
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
