"""egpgen solve."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import egpgen
from egpgen.cli import options
from egpgen.cli.console import exit_status, most_rows, print_json, say, working


def solve(
    spec: options.SpecFile,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    time_limit: options.TimeLimit = None,
    gap: Annotated[
        float, typer.Option(metavar="0..1", help="Stop within this fraction of the optimum.")
    ] = 0.0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="For the solver.")] = None,
    keep: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Leave each level's model, log and solution here."),
    ] = None,
    efficient: Annotated[
        bool, typer.Option("--efficient", help="Move to an optimum that no other point beats.")
    ] = False,
    from_solution: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check this solution file; run no solver.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Also save .csv, .xlsx or .json."),
    ] = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Solve a specification, check the answer and report each goal.

    \b
    Examples:
      egpgen solve goals.yaml
      egpgen solve goals.yaml --solver cbc --lambda 0 -o result.xlsx
      egpgen solve goals.yaml --from-solution goals.sol
    """
    from egpgen.reports import display, export, plots
    from egpgen.reports.result import result_blocks

    if output:
        export.check_result_path(output)
    if plot:
        plots.check_plot_path(plot)
    with working("Solving"):
        result = egpgen.solve(
            options.loaded(spec, lambda_, settings, output),
            solver=solver,
            solver_options=options.for_solver(solver_options),
            format=format,
            formulation=formulation,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            keep=keep,
            efficient=efficient,
            from_solution=from_solution,
        )
    try:
        if as_json:
            print_json(result.to_dict())
        else:
            print(display.as_text(result_blocks(result), most_rows()))
    finally:  # A closed pipe must not cost the files.
        if output:
            result.save(output)
        if plot and result.levels:
            result.plot(plot)
        elif plot:
            say(f"{plot} is not drawn, because there is no solution")
    if status := exit_status(result.status, result.at_limit):
        sys.stdout.flush()
        raise typer.Exit(status)
