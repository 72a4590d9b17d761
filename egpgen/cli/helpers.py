"""egpgen solvers, init and schema."""

from pathlib import Path
from typing import Annotated

from egpgen.cli import options
from egpgen.cli.console import print_json, say
from egpgen.cli.parameters import Argument


def solvers(as_json: options.AsJson = False) -> None:
    """List the solvers, and where each was found or how to install it.

    \b
    Example:
      EGPGEN_CBC=/opt/cbc/bin/cbc egpgen solvers
    """
    from egpgen.reports.display import Grid, as_text
    from egpgen.solvers.discovery import survey

    found = survey()
    if as_json:
        records = [
            {
                **solver._asdict(),
                "path": solver.path and str(solver.path),
                "installed": bool(solver.path),
            }
            for solver in found
        ]
        print_json({"solvers": records})
        return
    rows = [
        (s.name, s.version, s.found_by, str(s.path))
        if s.path
        else (s.name, "", "not found", s.install)
        for s in found
    ]
    print(as_text([Grid(("Solver", "Version", "Found by", "Program"), rows)]))


def init(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to write it.")] = Path(),
) -> None:
    """Write a commented starter specification with its table.

    \b
    Example:
      egpgen init demo && egpgen solve demo/goals.yaml
    """
    import shlex

    from egpgen.api.starter import write_starter

    specification, table = write_starter(folder)
    say(f"Wrote {specification} and {table}. Next: egpgen solve {shlex.quote(str(specification))}")


def schema() -> None:
    """Print the JSON Schema of specifications, for editors.

    \b
    Example:
      egpgen schema > egpgen.schema.json
    """
    from egpgen.spec.grammar import json_schema

    print_json(json_schema())
