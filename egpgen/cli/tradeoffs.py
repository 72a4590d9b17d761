"""egpgen frontier."""

from typing import Annotated

import typer

import egpgen
from egpgen.cli import options
from egpgen.cli.console import most_rows, print_json, working


def frontier(
    spec: options.SpecFile,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    level: Annotated[
        int | None, typer.Option(metavar="N", help="The priority to vary. Default: the highest.")
    ] = None,
    time_limit: options.TimeLimit = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """List every range of λ with its solution.

    \b
    Examples:
      egpgen frontier goals.yaml
      egpgen frontier goals.yaml --level 2 --plot frontier.svg
    """
    from egpgen.reports import display, plots
    from egpgen.reports.frontier import frontier_blocks

    if plot:
        plots.check_plot_path(plot)
    with working("Tracing the frontier"):
        traced = egpgen.frontier(
            options.loaded(spec, lambda_, settings),
            solver=solver,
            solver_options=options.for_solver(solver_options),
            format=format,
            formulation=formulation,
            level=level,
            time_limit=time_limit,
        )
    try:
        if as_json:
            print_json(traced.to_dict())
        else:
            print(display.as_text(frontier_blocks(traced), most_rows()))
    finally:
        if plot:
            traced.plot(plot)
