"""egpgen convert and egpgen diff."""

import sys
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import FOUND_FAULTS, print_json, say, working
from egpgen.cli.parameters import Argument, Option

_MOST_CHANGES_SHOWN = 40


def convert(
    file: Annotated[Path, Argument(metavar="FILE", help="An MPS or LP file, plain or gzipped.")],
    output: options.ModelOutput,
    format: options.Format = None,
    templates: options.Templates = None,
    map: options.NameMap = None,
) -> None:
    """Rewrite a model file so that all solvers read it alike.

    \b
    Examples:
      egpgen convert plant.mps.gz -o plant.lp
      egpgen convert plant.lp -o plant.mps --map names.json
    """
    target = options.model_target(output, format)
    with working("Converting"):
        changes = egpgen.convert(file, target, format=format, templates=templates, map=map)
    for change in changes[:_MOST_CHANGES_SHOWN]:
        say(f"changed: {change}")
    if len(changes) > _MOST_CHANGES_SHOWN:
        say(f"... and {len(changes) - _MOST_CHANGES_SHOWN:,} more; --map lists every name")
    if target is output:
        say(f"Wrote {output}" + ("" if changes else ", with nothing to change"))


def diff(
    a: Annotated[Path, Argument(metavar="A", help="A specification, or an MPS or LP file.")],
    b: Annotated[Path, Argument(metavar="B", help="Another.")],
    formulation: options.Formulation = "compact",
    level: Annotated[int | None, Option(metavar="N", help="Compare this priority's model.")] = None,
    solver: options.Solver = None,
    solver_options: options.SolverOptions = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
) -> None:
    """Show how two models differ in meaning.

    \b
    Examples:
      egpgen diff goals.yaml sent.mps
      egpgen diff old.lp new.mps --json
    """
    with working("Comparing"):
        first, second = options.specifications_or_files([a, b], lambda_, settings)
        differences = egpgen.diff(
            first,
            second,
            formulation=formulation,
            level=level,
            solver=solver,
            solver_options=options.for_solver(solver_options),
        )
    if as_json:
        print_json({"differences": [difference.to_dict() for difference in differences]})
    else:
        print("\n".join(d.description for d in differences) or "The two mean the same.")
    if differences:
        sys.stdout.flush()
        raise SystemExit(FOUND_FAULTS)
