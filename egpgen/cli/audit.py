"""egpgen audit."""

import sys
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import FOUND_FAULTS, print_json, say, working
from egpgen.cli.parameters import Argument, Option


def audit(
    source: Annotated[
        Path, Argument(metavar="SPEC_OR_FILE", help="A specification, or an MPS or LP file.")
    ],
    cross_check: Annotated[
        bool,
        Option("--cross-check", help="Read back every format, and solve it on every solver."),
    ] = False,
    strict: Annotated[bool, Option("--strict", help="Fail on warnings too.")] = False,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write a report: .html, .md or .tex."),
    ] = None,
    formulation: options.Formulation = "compact",
    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="For each solve of the cross-check.")
    ] = 60.0,
    solver_options: options.SolverOptions = None,
    templates: options.Templates = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Find faults in a model, and trace its rows to their source.

    \b
    Examples:
      egpgen audit goals.yaml -o report.html
      egpgen audit plant.mps.gz --cross-check --strict
    """
    from egpgen.auditing.result import report_suffix

    if output:
        report_suffix(output)
    with working("Auditing"):
        (subject,) = options.specifications_or_files([source], lambda_, settings)
        result = egpgen.audit(
            subject,
            formulation=formulation,
            cross_check=cross_check,
            time_limit=time_limit,
            templates=templates,
            solver_options=options.for_solver(solver_options),
        )
        if output:
            result.save(output, templates)
    if as_json:
        print_json(result.to_dict())
    else:
        print(result)
    sys.stdout.flush()
    if output:
        say(f"Wrote {output}")
    failing = ("error", "warning") if strict else ("error",)
    if any(found.severity in failing for found in result.findings):
        raise SystemExit(FOUND_FAULTS)
