"""egpgen show."""

import sys
from pathlib import Path
from typing import Annotated

import egpgen
from egpgen.cli import options
from egpgen.cli.console import say
from egpgen.cli.parameters import Option


def show(
    spec: options.SpecFile,
    outputs: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help=".html, .md or .tex. Repeatable."),
    ] = None,
    templates: options.Templates = None,
    lambda_: options.Lambda = None,
    settings: options.Settings = None,
) -> None:
    """State a specification as indexed mathematics.

    \b
    Examples:
      egpgen show goals.yaml
      egpgen show goals.yaml -o model.html -o model.tex
    """
    from egpgen.reports.maths.view import for_encoding

    mathematics = egpgen.show(options.loaded(spec, lambda_, settings))
    for output in outputs or []:
        mathematics.save(output, templates)
        say(f"Wrote {output}")
    if not outputs:
        print(for_encoding(str(mathematics), sys.stdout.encoding))
