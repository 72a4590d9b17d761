"""What runs on a Dask worker, which shares no disk with the batch."""

import hashlib
import tempfile
import threading
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from egpgen.batching.jobs import Input, Outcome, Settings, Task
from egpgen.batching.worker import Worker, versions_here
from egpgen.support.files import system_name

# A batch that is killed never says that it is over, so only the latest few are remembered.
_MOST_JOBS = 4

_Done = tuple[list[Outcome], dict[str, bytes]]


class Job(NamedTuple):
    key: str
    settings: Settings
    versions: dict[str, str]


class Order:
    """A plain object, because Dask searches tuples and dataclasses for tasks and keys."""

    def __init__(self, job: Job, hand: Sequence[Task], paths: list[str]) -> None:
        self.job, self.hand, self.paths = job, hand, paths


class _Site:
    """One thread's copies of a job's inputs, and what it has parsed of them."""

    def __init__(self, job: Job) -> None:
        from distributed import get_worker

        folder = get_worker().local_directory  # Dask clears it even if the worker is killed.
        self._home = tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True)
        self._root = Path(self._home.name)
        templates = job.settings.templates and str(self._root / "templates")
        settings = job.settings._replace(templates=templates)
        self._worker = Worker(settings, str(self._root), locate=self._locate)
        self._versions = versions_here(settings)

    def run(self, order: Order, contents: dict[str, bytes]) -> _Done:
        if self._versions != order.job.versions:
            return [Outcome(f"one worker has {self._versions}, another {order.job.versions}")], {}
        for file in {file for task in order.hand for file in task.inputs}:
            if not (path := Path(self._locate(file))).exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(contents[file.path])
        outcomes, files = self._worker.run_some(order.hand), {}
        for task, outcome in zip(order.hand, outcomes, strict=False):
            for name in (task.stem + ending for ending in outcome.files):
                files[name] = (path := self._root / system_name(name)).read_bytes()
                path.unlink()
        return outcomes, files

    def _locate(self, file: Input) -> str:
        if file.role == "template":
            return str(self._root / "templates" / system_name(file.shown))
        # The file keeps its name, which shows in the model's comments.
        folder = hashlib.sha256(file.path.encode(errors="replace")).hexdigest()[:16]
        return str(self._root / folder / system_name(PureWindowsPath(file.path).name))

    def close(self) -> None:
        self._home.cleanup()


_sites: dict[str, dict[int, _Site]] = {}
_lock = threading.Lock()


def run(order: Order, *contents: bytes) -> _Done:
    """`contents` are those of the order's paths. Gives the outcomes, and each file written."""
    key, thread = order.job.key, threading.get_ident()
    with _lock:
        sites = _sites[key] = _sites.pop(key, {})
        if len(_sites) > _MOST_JOBS:
            del _sites[next(iter(_sites))]  # Its folders go once no thread is using them.
    if thread not in sites:
        sites[thread] = _Site(order.job)
    return sites[thread].run(order, dict(zip(order.paths, contents, strict=True)))


def forget(key: str) -> None:
    with _lock:
        sites = _sites.pop(key, {})
    for site in list(sites.values()):
        site.close()
