"""egpgen payoff, pareto and frontier."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import AT_LIMIT, most_rows, print_json, say, working
from egpgen.cli.parameters import Option
from egpgen.support.errors import InputError, Problem

if TYPE_CHECKING:
    from egpgen.reports.tradeoffs import Tradeoff

_Goals = Annotated[
    list[str] | None,
    Option("--goals", metavar="A,B", help="What to trade. Default: the highest priority."),
]
_Points = Annotated[int | None, Option(metavar="N", help="List at most so many.")]
_Jobs = Annotated[int, Option(metavar="N", help="How many solves to run side by side.")]
_TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Then list what is proved so far.")
]
_Exports = Annotated[
    list[str] | None,
    Option("--export", metavar="N=FILE", help="Write row N as .mps or .lp. Repeatable."),
]


def payoff(
    spec: options.SpecFile,
    goals: _Goals = None,
    jobs: _Jobs = 1,
    time_limit: _TimeLimit = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    outputs: options.Results = None,
    templates: options.Templates = None,
    exports: _Exports = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Put each goal first in turn, and show the best and the worst that each gets.

    \b
    Examples:
      egpgen payoff goals.yaml
      egpgen payoff goals.yaml --goals cost,risk -o payoff.xlsx
    """
    wanted = _Wanted(outputs, templates, exports, plot, as_json)
    with working("Making the payoff table") as progress:
        table = egpgen.payoff(
            options.loaded(spec, lambda_, settings, *wanted.paths),
            goals=goals and ",".join(goals),
            solver=solver,
            solver_options=options.for_solver(solver_options),
            format=format,
            formulation=formulation,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        )
    wanted.deliver(table)


def pareto(
    spec: options.SpecFile,
    goals: _Goals = None,
    points: _Points = None,
    jobs: _Jobs = 1,
    time_limit: _TimeLimit = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    outputs: options.Results = None,
    templates: options.Templates = None,
    exports: _Exports = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """List the plans at which no goal can gain unless another loses.

    \b
    Examples:
      egpgen pareto goals.yaml --jobs 4 --plot pareto.svg
      egpgen pareto goals.yaml --goals cost,risk --points 10 --export 3=plan.lp
    """
    wanted = _Wanted(outputs, templates, exports, plot, as_json)
    with working("Searching") as progress:
        found = egpgen.pareto(
            options.loaded(spec, lambda_, settings, *wanted.paths),
            goals=goals and ",".join(goals),
            points=points,
            solver=solver,
            solver_options=options.for_solver(solver_options),
            format=format,
            formulation=formulation,
            time_limit=time_limit,
            jobs=jobs,
            progress=progress,
        )
    wanted.deliver(found)


def frontier(
    spec: options.SpecFile,
    level: Annotated[
        int | None, Option(metavar="N", help="The priority to vary. Default: the highest.")
    ] = None,
    points: _Points = None,
    all: Annotated[
        bool, Option("--all", help="Add the efficient points that no λ selects.")
    ] = False,
    jobs: _Jobs = 1,
    time_limit: _TimeLimit = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    outputs: options.Results = None,
    templates: options.Templates = None,
    exports: _Exports = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """List every range of λ with its solution.

    \b
    Examples:
      egpgen frontier goals.yaml
      egpgen frontier goals.yaml --level 2 --points 25 --plot frontier.svg
    """
    wanted = _Wanted(outputs, templates, exports, plot, as_json)
    with working("Tracing the frontier") as progress:
        traced = egpgen.frontier(
            options.loaded(spec, lambda_, settings, *wanted.paths),
            solver=solver,
            solver_options=options.for_solver(solver_options),
            format=format,
            formulation=formulation,
            level=level,
            time_limit=time_limit,
            points=points,
            all=all,
            jobs=jobs,
            progress=progress,
        )
    wanted.deliver(traced)


class _Wanted:
    """The forms in which a result is asked for. They are checked before the search starts."""

    def __init__(
        self,
        saved: list[Path] | None,
        templates: Path | None,
        exports: list[str] | None,
        plot: Path | None,
        as_json: bool,
    ) -> None:
        from egpgen.reports import export, plots

        self._saved, self._plot, self._as_json = saved or [], plot, as_json
        self._exports = [_export(text) for text in exports or ()]
        self.paths = [*self._saved, *(path for _, path in self._exports), plot]
        self._templates = templates
        export.check_outputs(self._saved, templates)
        if plot:
            plots.check_plot_path(plot)

    def deliver(self, result: "Tradeoff") -> None:
        from egpgen.reports.display import as_text

        try:
            if self._as_json:
                print_json(result.to_dict())
            else:
                print(as_text(result.blocks(), most_rows()))
        finally:  # A closed pipe must not cost the files.
            self._write(result)
        if result.at_limit:
            sys.stdout.flush()
            raise SystemExit(AT_LIMIT)

    def _write(self, result: "Tradeoff") -> None:
        points = result.listed()
        for path in self._saved:
            result.save(path, self._templates)
        if self._plot and points:
            result.plot(self._plot)
        elif self._plot:
            say(f"{self._plot} is not drawn, because there is no solution")
        for number, path in self._exports:
            if number <= len(points):
                points[number - 1].write(path)
            elif result.at_limit:
                say(f"{path} is not written, because the search stopped before row {number}")
            else:
                message = f"cannot export row {number}, because the last is {len(points)}"
                raise InputError(Problem(message))


def _export(text: str) -> tuple[int, Path]:
    from egpgen.formats.kinds import format_of

    number, _, file = text.partition("=")
    if not (number.strip().isdecimal() and int(number) and file):
        remedy = "give a row's number, from 1, and a file, such as --export 3=plan.lp"
        raise InputError(Problem(f"cannot read --export '{text}'", remedy=remedy))
    format_of(Path(file), None)
    return int(number), Path(file)
