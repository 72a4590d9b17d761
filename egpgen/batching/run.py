"""Brings a folder up to date with a list of tasks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from egpgen.batching.folder import Folder, names_within, opened_folder
from egpgen.batching.inputs import Inputs, digest
from egpgen.batching.jobs import ENDINGS, Outcome, Outcomes, Settings, Task
from egpgen.batching.manifest import MANIFEST, Entry, Ledger, listed_files, owned_files, sealed
from egpgen.batching.plan import Plan
from egpgen.batching.report import Batch, scenario_warnings
from egpgen.batching.subjects import without_folder
from egpgen.batching.summary import summarised
from egpgen.batching.worker import Worker, versions_here
from egpgen.reports.batch import Summary
from egpgen.support.errors import InputError, Problem, listed
from egpgen.support.files import optional_path

SUMMARY, PAGE = "summary.csv", "summary.html"

_Execute = Callable[[list[Task], str], Outcomes]
Progress = Callable[[int, int], object]


def update_folder(
    path: Path,
    plan: Plan,
    settings: Settings,
    jobs: int,
    scheduler: str | None,
    progress: Progress | None,
    warnings: list[Problem],
) -> Batch:
    """It adds to `warnings` even if it ends early, because files may have been set aside."""
    read_there = names_within(path, plan.read)
    own = {MANIFEST, SUMMARY, PAGE} if settings.solve else {MANIFEST}
    wanted = own | {task.stem + ending for ending in settings.endings() for task in plan.tasks}
    folded = {name.casefold() for name in wanted}
    if clashes := sorted(name for name in read_there if name.casefold() in folded):
        message = f"the batch would write over its own input: {listed(clashes)}"
        raise InputError(Problem(message, remedy="name another output folder"))
    with (
        _workers(settings, plan, jobs, scheduler) as (versions, execute),
        opened_folder(path, read_there) as folder,
    ):
        try:
            run = Run(folder, Ledger(settings, versions, path), plan.tasks)
            run.work(lambda due: execute(due, str(folder.scratch)), progress)
            run.distrust_changed(plan.inputs)
            notes = [str(without_folder(problem)) for problem in plan.warnings]
            done = run.finish(notes, plan.reported if settings.solve else None, settings.templates)
        finally:
            warnings += folder.warnings()
    warnings += [*plan.warnings, *run.warnings, *scenario_warnings(done.scenarios)]
    return done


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
            yield from Worker(settings, scratch, plan.documents).run_all(tasks)

    if scheduler is None:
        yield versions_here(settings), execute
    else:
        from egpgen.batching.cluster import connected

        with connected(scheduler, settings) as cluster:
            yield cluster.versions, cluster.run


class Run:
    """Touches nothing until a scenario has files to put in place, or all have had their turn."""

    def __init__(self, folder: Folder, ledger: Ledger, tasks: Sequence[Task]) -> None:
        self._folder, self._ledger, self._tasks = folder, ledger, tasks
        self._past = {
            task.name: ledger.past_of(task, folder.history.scenarios.get(task.name, ()))
            for task in tasks
        }
        self._is_at_home = any(self._past.values())
        self._entries = {task.name: entry for task in tasks if (entry := self._current(task))}
        self._failures: dict[str, Outcome] = {}
        self._skipped = len(self._entries)
        self.warnings: list[Problem] = []

    def _current(self, task: Task) -> Entry | None:
        for earlier in reversed(self._past[task.name]):
            entry = self._ledger.renewed(earlier, task)
            if entry and self._folder.has_files_of(entry):
                return entry
        return None

    def work(self, execute: Callable[[list[Task]], Outcomes], progress: Progress | None) -> None:
        self._failures = {task.name: task.failure for task in self._tasks if task.failure}
        due = [task for task in self._tasks if not (task.failure or task.name in self._entries)]
        with closing(execute(due)) as outcomes:
            for task, outcome in outcomes:
                if outcome.files:
                    self._accept(task, outcome)
                else:
                    self._failures[task.name] = outcome
                if progress:
                    progress(len(self._entries) + len(self._failures), len(self._tasks))
        # A lone scenario's mistake counts as its own, unless the specification lacks a file.
        is_telling = len(self._tasks) > 1 or not (due or self._tasks[0].swapped)
        if len(self._failures) < len(self._tasks):
            return
        failures = [self._failures[task.name] for task in self._tasks]
        if is_telling:
            _raise_shared(failures)
        if not self._is_at_home and self._folder.history.owners:
            message = f"every scenario failed, so the batch in {self._folder.path} stays as it is"
            first = failures[0].problems or [Problem(str(failures[0].error))]
            raise InputError(*first, Problem(message))

    def distrust_changed(self, inputs: Inputs) -> None:
        """The hash of an input that changed meanwhile may not be that of what was read."""
        changed = inputs.changed()
        for task in self._tasks if changed else ():
            if shown := next((file.shown for file in task.inputs if file.path in changed), None):
                message = f"{shown} changed while the batch ran; run it again"
                self._failures[task.name] = Outcome(message)

    def _move_in(self) -> None:
        if not self._is_at_home:
            self._folder.start_anew()
            self._is_at_home = True

    def _accept(self, task: Task, outcome: Outcome) -> None:
        self._move_in()
        entry, past = self._ledger.entry(task, outcome), self._past[task.name]
        if outcome.error is None:
            replaceable = [file for earlier in past for file in owned_files(earlier)]
        else:  # A result such as "infeasible" must not cost a solution.
            replaceable = [file for e in past if e.get("error") for file in listed_files(e)]
        past.append(entry)
        try:
            self._folder.accept(
                entry, self._ledger.line(entry), {sha256 for _, sha256 in replaceable}
            )
            self._entries[task.name] = entry
        except (IsADirectoryError, PermissionError) as error:
            name = Path(error.filename2 or error.filename).name
            self._failures[task.name] = Outcome(f"cannot write {name}: {error.strerror}")

    def _left_over(self, task: Task) -> dict[str, str]:
        """A scenario's earlier files. One that was edited keeps the hash that it was given."""
        recorded = [file for earlier in self._past[task.name] for file in owned_files(earlier)]
        found = {name: self._folder.hash(name) for name in (task.stem + end for end in ENDINGS)}
        left = {name: sha256 for name, sha256 in recorded if found.get(name)}
        return left | {name: sha256 for name, sha256 in recorded if found.get(name) == sha256}

    def finish(
        self, warnings: list[str], reported: Sequence[str] | None, templates: str | None
    ) -> Batch:
        """There is a summary unless `reported` is None."""
        self._move_in()
        for task in self._tasks:
            if failure := self._failures.get(task.name):
                self._entries[task.name] = self._ledger.entry(task, failure, self._left_over(task))
        entries = [self._entries[task.name] for task in self._tasks]
        files, summary = [], None
        if reported is not None:
            summary, self.warnings = summarised(self._folder.path, entries, reported)
            files = self._write_summaries(summary, optional_path(templates))
        head = self._ledger.head | {"warnings": warnings, "files": files}
        kept = {name for entry in (head, *entries) for name, _ in owned_files(entry)}
        removed = self._folder.clear_all_but(kept, {entry["origin"] for entry in entries})
        head, content = sealed(head, map(self._ledger.line, entries))
        manifest = head | {"scenarios": entries}
        self._folder.finish(content)
        aside = [path for paths in self._folder.aside.values() for path in paths]
        records = summary.records if summary else ()
        return Batch(self._folder.path, manifest, self._skipped, removed, aside, records)

    def _write_summaries(self, summary: Summary, templates: Path | None) -> list[dict[str, str]]:
        from egpgen.reports.pages.batch import batch_page
        from egpgen.reports.spreadsheets import write_csv

        folder, records = self._folder, summary.records
        write_csv(folder.scratch / SUMMARY, [[*records[0]], *([*row.values()] for row in records)])
        batch_page(summary).write(folder.scratch / PAGE, templates)
        files = [
            {"path": name, "sha256": digest(folder.scratch / name)} for name in (SUMMARY, PAGE)
        ]
        for file in files:
            entry, earlier = {"files": [file]}, folder.history.owners.get(file["path"], ())
            folder.accept(entry, self._ledger.line(entry), earlier)
        return files


def _raise_shared(failures: list[Outcome]) -> None:
    """A mistake that every scenario meets, at one place or in the same words, is the batch's."""

    def marks(problem: Problem) -> set[object]:
        place = problem.location
        return {problem.message, place} if place and place.line else {problem.message}

    met = [{mark for problem in own.problems for mark in marks(problem)} for own in failures]
    shared = set.intersection(*met)
    if problems := [problem for problem in failures[0].problems if marks(problem) & shared]:
        raise InputError(*problems)
