"""What runs on a Dask worker: it hands the scenarios to a process, which can be ended."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from egpgen.batching.jobs import Task
from egpgen.batching.remote_process import Done, Job

# A batch that is killed never says that it is over, so only the latest few are remembered.
_MOST_JOBS = 4
_WATCH_SECONDS = 0.1
_PROGRAM = """import sys
sys.path[:] = sys.argv[1:]
from egpgen.batching.remote_process import serve
serve()"""


class Order:
    """A plain object, because Dask searches tuples and dataclasses for tasks and keys."""

    def __init__(self, job: Job, hand: Sequence[Task], paths: list[str]) -> None:
        self.job, self.hand, self.paths = job, hand, paths


class _Child:
    """One thread's process for a job."""

    def __init__(self, job: Job, folder: str) -> None:
        self._home = tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True)
        self._unsent = [(job, Path(self._home.name))]
        self.process = process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(os.fspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        assert process.stdin is not None
        assert process.stdout is not None
        self._requests, self._replies = process.stdin, process.stdout

    def ask(self, request: object, is_wanted: Callable[[], bool]) -> Done | None:
        """None if the process died, or was ended because its work is not wanted."""
        answered = threading.Event()

        def watch() -> None:
            while not answered.wait(_WATCH_SECONDS):
                if not is_wanted():
                    self._end()

        threading.Thread(target=watch, daemon=True).start()
        try:
            for message in (*self._unsent, request):
                pickle.dump(message, self._requests)
            self._unsent = []
            self._requests.flush()
            reply: Done = pickle.load(self._replies)
            return reply
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            self.close()
            return None
        finally:
            answered.set()

    def _end(self) -> None:
        with suppress(OSError):
            self._requests.close()

    def close(self) -> None:
        self._end()
        self.process.wait()
        self._replies.close()
        self._home.cleanup()


_children: dict[str, dict[int, _Child]] = {}
_lock = threading.Lock()


def run(order: Order, *contents: bytes) -> Done | None:
    """`contents` are those of the order's paths. Gives the outcomes, and each file written."""
    from distributed import get_worker

    worker, key, thread = get_worker(), order.job.key, threading.get_ident()
    task = worker.get_current_task()

    def is_wanted() -> bool:
        # Dask cannot stop a thread. It only marks the task, as when the batch has gone.
        state = getattr(worker.state.tasks.get(task), "state", "cancelled")
        return state != "cancelled" and worker.status.name not in ("closing", "closed", "failed")

    with _lock:
        children = _children[key] = _children.pop(key, {})
        for old in list(_children)[:-_MOST_JOBS]:
            del _children[old]  # Its processes and folders go once no thread is using them.
    if thread not in children or children[thread].process.poll() is not None:
        # Dask clears its own folder even if the worker is killed.
        children[thread] = _Child(order.job, worker.local_directory)
    return children[thread].ask(
        (order.hand, dict(zip(order.paths, contents, strict=True))), is_wanted
    )


def forget(key: str) -> None:
    with _lock:
        children = _children.pop(key, {})
    for child in list(children.values()):
        child.close()
