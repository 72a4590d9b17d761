"""Brings a folder up to date with a list of tasks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from egpgen.batching.folder import Folder, names_within, opened_folder
from egpgen.batching.inputs import Inputs, digest
from egpgen.batching.jobs import Outcome, Outcomes, Settings, Task
from egpgen.batching.manifest import MANIFEST, Entry, Ledger, listed_files, manifest_text
from egpgen.batching.plan import Plan
from egpgen.batching.report import Batch, scenario_warnings, summary_records
from egpgen.batching.subjects import without_folder
from egpgen.batching.worker import Worker, versions_here
from egpgen.support.errors import InputError, Problem, listed

SUMMARY = "summary.csv"

_Execute = Callable[[list[Task], str], Outcomes]
Progress = Callable[[int, int], object]


def update_folder(
    path: Path,
    plan: Plan,
    settings: Settings,
    jobs: int,
    scheduler: str | None,
    progress: Progress | None,
) -> tuple[Batch, list[Problem]]:
    read_there = names_within(path, plan.read)
    own = {MANIFEST, SUMMARY} if settings.solve else {MANIFEST}
    wanted = own | {task.stem + ending for ending in settings.endings() for task in plan.tasks}
    folded = {name.casefold() for name in wanted}
    if clashes := sorted(name for name in read_there if name.casefold() in folded):
        message = f"the batch would write over its own input: {listed(clashes)}"
        raise InputError(Problem(message, remedy="name another output folder"))
    with (
        _workers(settings, plan, jobs, scheduler) as (versions, execute),
        opened_folder(path) as folder,
    ):
        run = Run(folder, Ledger(settings, versions), plan.tasks)
        # On a case-blind disk, an unwanted file may bear the name of a wanted one.
        run.tidy(read_there | wanted)
        run.work(lambda due: execute(due, str(folder.scratch)), progress)
        run.distrust_changed(plan.inputs)
        run.tidy(read_there | own)
        done = run.finish([str(without_folder(p)) for p in plan.warnings], settings.solve)
    return done, [*plan.warnings, *folder.warnings, *scenario_warnings(done.scenarios)]


@contextmanager
def _workers(
    settings: Settings, plan: Plan, jobs: int, scheduler: str | None
) -> Iterator[tuple[dict[str, str], _Execute]]:
    """The versions of what will do the work, and the way to set it going."""

    def execute(tasks: list[Task], scratch: str) -> Outcomes:
        if jobs > 1 and tasks:
            from egpgen.batching.dispatch import dispatched
            from egpgen.batching.processes import Processes

            with closing(Processes(min(jobs, len(tasks)), settings, scratch)) as pool:
                yield from dispatched(pool, tasks)
        else:
            worker = Worker(settings, scratch, plan.documents)
            yield from ((task, worker.run(task)) for task in tasks)

    if scheduler is None:
        yield versions_here(settings), execute
    else:
        from egpgen.batching.cluster import connected

        with connected(scheduler, settings) as cluster:
            yield cluster.versions, cluster.run


class Run:
    def __init__(self, folder: Folder, ledger: Ledger, tasks: Sequence[Task]) -> None:
        self._folder, self._ledger, self._tasks = folder, ledger, tasks
        self._entries = {task.name: entry for task in tasks if (entry := self._current(task))}
        self._skipped, self._removed = len(self._entries), 0

    def _current(self, task: Task) -> Entry | None:
        for entry in reversed(self._folder.earlier.get(task.name, ())):
            if self._ledger.still_holds(entry, task) and self._folder.has_files_of(entry):
                return entry
        return None

    def tidy(self, spared: set[str]) -> None:
        """Remove the files that a batch wrote and that no entry lists, except those `spared`."""
        kept = {name for entry in self._entries.values() for name, _ in listed_files(entry)}
        self._removed += self._folder.remove_all_but(kept | spared)

    def work(self, execute: Callable[[list[Task]], Outcomes], progress: Progress | None) -> None:
        for task in self._tasks:
            if task.error is not None:
                self._record(task, Outcome(task.error))
        stale = [task for task in self._tasks if task.name not in self._entries]
        with closing(execute(stale)) as outcomes:
            for task, outcome in outcomes:
                self._record(task, outcome)
                if progress:
                    progress(len(self._entries), len(self._tasks))

    def distrust_changed(self, inputs: Inputs) -> None:
        """The hash of an input that changed meanwhile may not be that of what was read."""
        changed = inputs.changed()
        for task in self._tasks if changed else ():
            if shown := next((file.shown for file in task.inputs if file.path in changed), None):
                self._record(task, Outcome(f"{shown} changed while the batch ran; run it again"))

    def _record(self, task: Task, outcome: Outcome) -> None:
        entry = self._ledger.entry(task, outcome)
        try:
            self._folder.accept(entry)
        except (IsADirectoryError, PermissionError) as error:
            name = str(error.filename2).rpartition("/")[2]
            entry = self._ledger.entry(task, Outcome(f"cannot write {name}: {error.strerror}"))
        self._entries[task.name] = entry

    def finish(self, warnings: list[str], with_summary: bool) -> Batch:
        entries = [self._entries[task.name] for task in self._tasks]
        files = [self._write_summary(entries)] if with_summary else []
        head = self._ledger.head | {"warnings": warnings, "files": files}
        self._folder.finish(manifest_text(head, entries))
        return Batch(self._folder.path, head | {"scenarios": entries}, self._skipped, self._removed)

    def _write_summary(self, entries: list[Entry]) -> dict[str, str]:
        from egpgen.reports.spreadsheets import write_csv

        records, path = summary_records(entries), self._folder.scratch / SUMMARY
        write_csv(path, [list(records[0]), *(list(record.values()) for record in records)])
        file = {"path": SUMMARY, "sha256": digest(path)}
        self._folder.accept({"files": [file]})
        return file
