"""egpgen batch."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import FOUND_FAULTS, print_json, say
from egpgen.cli.parameters import Argument, Option
from egpgen.support.errors import listed

_MOST_ERRORS_SHOWN = 10
_SECONDS_BETWEEN_REDRAWS = 0.1


def batch(
    specs: Annotated[
        list[Path], Argument(metavar="SPEC...", help="YAML, TOML or JSON specifications.")
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="The folder to bring up to date.")
    ],
    scenarios: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table: name, and parameters, lambda or table files."),
    ] = None,
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The sheet that holds the scenarios.")
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The encoding of the scenarios' file.")
    ] = None,
    grid: Annotated[
        list[str] | None,
        Option(metavar="NAME=A,B,C", help="Try each value with all others. Repeatable."),
    ] = None,
    formats: Annotated[
        list[str] | None,
        options.choice("--format", "mps|fixed-mps|lp", "Repeatable. Default: mps."),
    ] = None,
    solve: Annotated[
        bool, Option("--solve", help="Also write each result, and the summaries.")
    ] = False,
    report: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A goal, expression or variable to add. Repeatable."),
    ] = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each scenario's solve.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="How many processes to use.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    formulation: options.Formulation = "compact",
    templates: options.Templates = None,
    level: Annotated[
        int | None,
        Option(metavar="N", help="Write this priority's models, solving the earlier ones."),
    ] = None,
    dialect: options.Dialect = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Write or solve many scenarios, skipping the current ones.

    \b
    Examples:
      egpgen batch goals.yaml -o runs --grid budget=80,100,120 --grid lambda=0,1
      egpgen batch north.yaml south.yaml -o runs --scenarios cases.csv --solve --jobs 4
    """
    axes = options.assignments(grid, "--grid")
    with _progress_bar() as progress:
        done = egpgen.batch(
            specs,
            output,
            scenarios=scenarios,
            sheet=sheet,
            encoding=encoding,
            grid={name: values.split(",") for name, values in axes.items()},
            formats=formats or "mps",
            solve=solve,
            report=report or (),
            jobs=jobs,
            scheduler=scheduler,
            parameters=options.assignments(settings),
            lambda_=lambda_,
            formulation=formulation,
            templates=templates,
            level=level,
            dialect=dialect,
            solver=solver,
            solver_options=options.for_solver(solver_options),
            time_limit=time_limit,
            progress=progress,
        )
    _report(done)
    if as_json:
        print_json(done.to_dict())
    if done.failed:
        sys.stdout.flush()
        raise SystemExit(FOUND_FAULTS)


def _report(done: "egpgen.Batch") -> None:
    names = defaultdict(list)
    for entry in done.failed:
        names[entry["error"]].append(entry["name"])
    for error, sharing in list(names.items())[:_MOST_ERRORS_SHOWN]:
        say(f"error: in {listed(sharing, 3)}: {error}")
    if len(names) > _MOST_ERRORS_SHOWN:
        say(f"... and {len(names) - _MOST_ERRORS_SHOWN:,} more errors, which the manifest lists")
    total, failed = len(done.scenarios), len(done.failed)
    counts = f"{total - failed:,} ok, {failed:,} failed"
    counts += f"; {done.skipped:,} skipped as current" * bool(done.skipped)
    stale = sum(len(entry["stale"]) for entry in done.failed)
    counts += f"; earlier files kept, but stale: {stale:,}" * bool(stale)
    counts += f"; old files removed: {done.removed:,}" * bool(done.removed)
    say(f"{total:,} scenario{'s' * (total != 1)} in {done.folder}: {counts}")


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "Scenarios", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    # No thread draws it, because worker processes may be forked meanwhile.
    bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
    task, drawn_at = bar.add_task("", total=None), 0.0

    def show(done: int, total: int) -> None:
        nonlocal drawn_at
        if time.monotonic() > drawn_at + _SECONDS_BETWEEN_REDRAWS:
            drawn_at = time.monotonic()
            bar.update(task, completed=done, total=total, refresh=True)

    with bar:
        yield show
