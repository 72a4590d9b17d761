"""The process that runs a Dask thread's scenarios, on its own copies of the inputs.

It reads pickles from its input, and ends when that closes. So neither it nor its solver outlives
the Dask worker, however that ends.
"""

import hashlib
import os
import pickle
import queue
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from egpgen.batching.jobs import Input, Outcome, Settings, Task
from egpgen.batching.processes import end_after
from egpgen.batching.worker import Worker, versions_here
from egpgen.support.errors import EgpgenError
from egpgen.support.files import system_name

_IDLE_SECONDS = 300  # A batch that is killed never says that it is over.

Done = tuple[list[Outcome], dict[str, bytes]]


class Job(NamedTuple):
    key: str
    settings: Settings
    versions: dict[str, str]


class _Site:
    def __init__(self, job: Job, root: Path) -> None:
        self._root, self._refusal = root, None
        templates = job.settings.templates and str(root / "templates")
        settings = job.settings._replace(templates=templates)
        self._worker = Worker(settings, str(root), locate=self._locate)
        try:
            if (versions := versions_here(settings)) != job.versions:
                self._refusal = f"one worker has {versions}, another {job.versions}"
        except EgpgenError as error:
            self._refusal = f"on one worker, {error}"

    def run(self, hand: Sequence[Task], contents: dict[str, bytes]) -> Done:
        if self._refusal:
            return [Outcome(self._refusal)], {}
        for file in {file for task in hand for file in task.inputs}:
            if not (path := Path(self._locate(file))).exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(contents[file.path])
        outcomes, files = self._worker.run_some(hand), {}
        for task, outcome in zip(hand, outcomes, strict=False):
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


def serve() -> None:
    """The first message is the job and a folder. Each further one gets a reply."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(requests))

    end_after(listen)
    site = _Site(*inbox.get())
    with suppress(queue.Empty, BrokenPipeError):
        while True:
            pickle.dump(site.run(*inbox.get(timeout=_IDLE_SECONDS)), replies)
            replies.flush()
