"""egpgen build."""

import os
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import FOUND_FAULTS, counting_warnings, say, working
from egpgen.cli.parameters import Option
from egpgen.formats.kinds import format_of


def build(
    spec: options.SpecFile,
    output: options.ModelOutput,
    format: options.Format = None,
    formulation: options.Formulation = "compact",
    templates: options.Templates = None,
    map: options.NameMap = None,
    level: Annotated[
        int | None,
        Option(metavar="N", help="Write this priority's model, solving the earlier ones."),
    ] = None,
    dialect: options.Dialect = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    strict: Annotated[
        bool, Option("--strict", help="On any warning, write nothing and exit with 1.")
    ] = False,
) -> None:
    """Write a specification as an MPS or LP file.

    \b
    Examples:
      egpgen build goals.yaml -o goals.lp
      egpgen build goals.yaml -o goals.mps.gz --lambda 0.3 --set budget=120
      egpgen build goals.yaml -o - --format fixed-mps
    """
    target = options.model_target(output, format)
    with working("Building"), counting_warnings() as told:
        specification = options.loaded(spec, lambda_, settings, output, map)
        model = egpgen.build(
            specification,
            formulation=formulation,
            level=level,
            dialect=dialect,
            solver=solver,
            solver_options=options.for_solver(solver_options),
        )
        if strict:  # Writing has warnings of its own.
            with Path(os.devnull).open("wb") as nowhere:
                chosen = format_of(target if isinstance(target, Path) else None, format)
                egpgen.write(model, nowhere, format=chosen, templates=templates)
            if told:
                say("Nothing was written, because of --strict.")
                raise SystemExit(FOUND_FAULTS)
        paths = egpgen.write(model, target, format=format, templates=templates, map=map)
    if paths:
        size = f"{model.rows:,} rows, {model.columns:,} columns, {model.terms:,} terms"
        say(f"Wrote {' and '.join(str(path) for path in paths)} ({size})")
