"""egpgen solve."""

import shutil
import sys
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import exit_status, most_rows, print_json, say, working
from egpgen.cli.parameters import Option

_NARROWEST = 40


def solve(
    spec: options.SpecFile,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    format: options.SolverFormat = "mps",
    formulation: options.Formulation = "compact",
    time_limit: options.TimeLimit = None,
    gap: Annotated[
        float, Option(metavar="0..1", help="Stop within this fraction of the optimum.")
    ] = 0.0,
    threads: Annotated[int | None, Option(metavar="N", help="For the solver.")] = None,
    keep: Annotated[
        Path | None,
        Option(metavar="DIR", help="Leave each level's model, log and solution here."),
    ] = None,
    efficient: Annotated[
        bool, Option("--efficient", help="Move to an optimum that no other point beats.")
    ] = False,
    from_solution: Annotated[
        Path | None, Option(metavar="FILE", help="Check this solution file; run no solver.")
    ] = None,
    outputs: options.Results = None,
    all: Annotated[
        bool, Option("--all", help="On a terminal, list every goal and variable.")
    ] = False,
    templates: options.Templates = None,
    plot: options.Plot = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Solve a specification, check the answer and report each goal.

    \b
    Examples:
      egpgen solve goals.yaml
      egpgen solve goals.yaml --solver cbc --lambda 0 -o result.html -o result.xlsx
      egpgen solve goals.yaml --from-solution goals.sol
    """
    from egpgen.reports import display, export, plots

    export.check_outputs(outputs or (), templates)
    if plot:
        plots.check_plot_path(plot)
    with working("Solving"):
        result = egpgen.solve(
            options.loaded(spec, lambda_, settings, *(outputs or ()), plot),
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
        elif all or not sys.stdout.isatty():
            print(result)
        else:
            width = max(shutil.get_terminal_size().columns, _NARROWEST)
            print(display.as_text(result._blocks(width), most_rows()))
    finally:  # A closed pipe must not cost the files.
        for output in outputs or ():
            result.save(output, templates)
        if plot and result.levels:
            result.plot(plot)
        elif plot:
            say(f"{plot} is not drawn, because there is no solution")
    if status := exit_status(result.status, result.at_limit):
        sys.stdout.flush()
        raise SystemExit(status)
