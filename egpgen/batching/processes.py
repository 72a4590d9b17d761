"""A pool of worker processes on this machine, which end with the batch."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent import futures
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any

from egpgen.batching.jobs import Outcome, Settings, Task
from egpgen.batching.worker import Worker
from egpgen.support.errors import InputError, Problem

_worker: Worker  # in a worker process


class Processes:
    def __init__(self, jobs: int, settings: Settings, scratch: str) -> None:
        self.width, self._jobs = 2 * jobs, jobs
        heard, self._bell = multiprocessing.Pipe(duplex=False)
        self._start = settings, scratch, heard
        self._executor: futures.Executor | None = None

    def submit(self, hand: Sequence[Task]) -> Future[Any]:
        with suppress(futures.BrokenExecutor):
            if self._executor:
                return self._executor.submit(_run, hand)
        self._executor = futures.ProcessPoolExecutor(self._jobs, None, _begin, self._start)
        if self._executor.submit(int).exception():
            remedy = "use one job; or, in a script, call batch under if __name__ == '__main__':"
            raise InputError(Problem("a worker process died as it started", remedy=remedy))
        return self.submit(hand)

    def collect(self, future: Future[Any], hand: Sequence[Task]) -> list[Outcome] | None:
        return None if isinstance(future.exception(), futures.BrokenExecutor) else future.result()

    def check(self) -> None:
        """The workers are ours, so a long wait only means long work."""

    def close(self) -> None:
        self._bell.send(None)  # An executor would let its workers finish what they have begun.
        if self._executor:
            self._executor.shutdown()


def _begin(settings: Settings, scratch: str, bell: Connection) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, by ending us.
    if parent := multiprocessing.parent_process():
        end_after(lambda: wait([parent.sentinel, bell]))
    _worker = Worker(settings, scratch)


def _run(hand: Sequence[Task]) -> list[Outcome]:
    return _worker.run_some(hand)


def end_after(waiting: Callable[[], object]) -> None:
    """End this process when the function, which runs in a thread, returns."""

    def watch() -> None:
        if hasattr(signal, "pthread_sigmask"):
            # Only a signal to the main thread interrupts its wait for a solver.
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        waiting()
        os.kill(os.getpid(), signal.SIGTERM)  # A worker that is solving stops its solver first.

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
