"""The public function `batch`."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from egpgen.batching import plan, settings
from egpgen.batching.folder import names_within, opened_folder
from egpgen.batching.inputs import Inputs
from egpgen.batching.jobs import Outcomes, Settings, Task
from egpgen.batching.manifest import MANIFEST, Ledger
from egpgen.batching.report import Batch
from egpgen.batching.run import SUMMARY, Progress, Run
from egpgen.batching.scenarios import NO_VARIATIONS, from_grid, from_table, given_cell
from egpgen.batching.worker import Worker, versions_here
from egpgen.formats.kinds import Dialect, template_name
from egpgen.spec.from_python import as_dict
from egpgen.support.errors import InputError, Location, Problem, listed, warn
from egpgen.support.files import PathLike

_Execute = Callable[[list[Task], str], Outcomes]


def batch(
    specs: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    scenarios: object = None,
    grid: Mapping[str, Iterable[object]] | None = None,
    formats: str | Iterable[str] = ("mps",),
    solve: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    parameters: Mapping[str, object] | None = None,
    lambda_: float | str | None = None,
    formulation: str = "compact",
    templates: PathLike | None = None,
    level: int | None = None,
    dialect: str | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Write each specification under each scenario to the folder `output`, with a manifest.

    `scenarios` is a table (a file, records or a frame) with a `name` column, and one for each
    parameter, `lambda` or table file to change. Each row is crossed with `grid`. What is current
    is skipped. A scenario that fails is listed in the result's `failed`, and raises nothing.
    `progress` is called with the number of scenarios done and their total.
    """
    asked = Settings(
        settings.chosen_formats(formats),
        formulation,
        level,
        cast("Dialect | None", dialect),
        bool(solve),
        solver,
        time_limit,
        None if templates is None else os.fspath(templates),
    )
    shared, inputs = settings.checked(asked, jobs), Inputs()
    subjects = plan.load_subjects(settings.specification_paths(specs), inputs)
    table = NO_VARIATIONS if scenarios is None else from_table(scenarios)
    points = from_grid(as_dict(grid, "grid"), len(subjects) * len(table.rows))
    fixed = {
        name: given_cell(name, value) for name, value in as_dict(parameters, "parameters").items()
    }
    columns = {**dict.fromkeys(fixed, Location("--set")), **table.columns, **points.columns}
    warnings = plan.match_columns(subjects, columns)
    used = {template_name(format) for format in shared.formats}
    tasks = plan.plan(
        subjects,
        table,
        points,
        fixed,
        None if lambda_ is None else given_cell("lambda", lambda_),
        inputs.templates(Path(shared.templates), used) if shared.templates else [],
    )
    table_file = [os.fspath(scenarios)] if isinstance(scenarios, str | os.PathLike) else []
    read_there = names_within(Path(output), [*inputs.paths(), *table_file])
    own = {MANIFEST, SUMMARY} if solve else {MANIFEST}
    planned = {task.stem + ending for ending in shared.endings() for task in tasks}
    _refuse_overwriting(read_there, own | planned)

    with (
        _workers(shared, subjects, jobs, scheduler) as (versions, execute),
        opened_folder(Path(output)) as folder,
    ):
        run = Run(folder, Ledger(shared, versions), tasks)
        # On a case-blind disk, an unwanted file may bear the name of a wanted one.
        run.tidy(read_there | own | planned)
        run.work(lambda stale: execute(stale, str(folder.scratch)), progress)
        run.distrust_changed(inputs)
        run.tidy(read_there | own)
        done = run.finish([str(plan.without_folder(problem)) for problem in warnings], shared.solve)
    warn([*warnings, *folder.warnings, *_scenario_warnings(done)])
    return done


def _refuse_overwriting(read: set[str], written: set[str]) -> None:
    folded = {name.casefold() for name in written}
    if clashes := sorted(name for name in read if name.casefold() in folded):
        message = f"the batch would write over its own input: {listed(clashes)}"
        raise InputError(Problem(message, remedy="name another output folder"))


@contextmanager
def _workers(
    shared: Settings, subjects: Sequence[plan.Subject], jobs: int, scheduler: str | None
) -> Iterator[tuple[dict[str, str], _Execute]]:
    """The versions of what will do the work, and the way to set it going."""

    def execute(tasks: list[Task], scratch: str) -> Outcomes:
        if jobs > 1 and tasks:
            from egpgen.batching.processes import run_in_processes

            return run_in_processes(tasks, shared, scratch, jobs)
        documents = {str(s.path): s.document for s in subjects if s.document}
        worker = Worker(shared, scratch, documents)
        return ((task, worker.run(task)) for task in tasks)

    if scheduler is None:
        yield versions_here(shared), execute
    else:
        from egpgen.batching.cluster import connected

        with connected(scheduler, shared) as cluster:
            yield cluster.versions, cluster.run


def _scenario_warnings(done: Batch) -> Iterator[Problem]:
    """Each warning once, however many scenarios share it."""
    names = defaultdict(list)
    for entry in done.scenarios:
        for warning in entry["warnings"]:
            names[warning].append(entry["name"])
    for warning, sharing in names.items():
        message, _, remedy = warning.partition("\n  fix: ")
        first_line = message.partition("\n")[0]
        yield Problem(f"{first_line} (in {listed(sharing, 3)})", remedy=remedy)
