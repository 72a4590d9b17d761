"""The public function `batch`."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import cast

from egpgen.batching import settings, summary
from egpgen.batching.jobs import Settings
from egpgen.batching.plan import planned
from egpgen.batching.report import Batch
from egpgen.batching.run import Progress, update_folder
from egpgen.formats.kinds import Dialect
from egpgen.solvers.protocol import SolverOptions, checked_solver_options
from egpgen.spec.from_python import as_dict
from egpgen.support.errors import Problem, warn
from egpgen.support.files import PathLike


def batch(
    specs: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    scenarios: object = None,
    sheet: str | None = None,
    encoding: str | None = None,
    grid: Mapping[str, Iterable[object]] | None = None,
    formats: str | Iterable[str] = ("mps",),
    solve: bool = False,
    report: str | Iterable[str] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    parameters: Mapping[str, object] | None = None,
    lambda_: float | str | None = None,
    formulation: str = "compact",
    templates: PathLike | None = None,
    level: int | None = None,
    dialect: str | None = None,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Write each specification under each scenario to the folder `output`, with a manifest.

    `scenarios` is a table (a file, records or a frame) with a `name` column, and one for each
    parameter, `lambda` or table file to change. Each row is crossed with `grid`. What is current
    is skipped. A scenario that fails is listed in the result's `failed`, and keeps its earlier
    files, marked as stale. A mistake that all scenarios share raises, and nothing is touched.
    `sheet` and `encoding` say how to read the file of scenarios.
    `report` names goals, expressions or variables, or families of them, for the summary.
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
        checked_solver_options(solver_options),
    )
    shared = settings.checked(asked, jobs)
    axes, fixed = as_dict(grid, "grid"), as_dict(parameters, "parameters")
    paths = settings.specification_paths(specs)
    plan = planned(paths, shared, scenarios, axes, fixed, lambda_, sheet, encoding)
    plan = plan._replace(reported=settings.reported_names(report, shared.solve))
    summary.check_reported(plan.reported, plan.documents.values())
    warnings: list[Problem] = []
    try:
        return update_folder(Path(output), plan, shared, jobs, scheduler, progress, warnings)
    finally:
        warn(warnings)
