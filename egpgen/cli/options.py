"""Options that several commands share."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

from egpgen.cli.parameters import Argument, Option
from egpgen.support.errors import InputError, Problem

if TYPE_CHECKING:
    from egpgen.api.specification import Specification


def choice(flag: str, words: str, help: str) -> Option:
    """An option that completes to its words. The API checks the value, with a better message."""
    return Option(flag, metavar=words, help=help)


SpecFile = Annotated[Path, Argument(metavar="SPEC", help="A YAML, TOML or JSON specification.")]
Lambda = Annotated[
    str | None,
    Option("--lambda", metavar="0..1", help="0 minimises the worst penalty, 1 the total."),
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Override a parameter. Repeatable."),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Solver = Annotated[
    str | None, choice("--solver", "highs|cbc|glpk", "Default: the first installed.")
]
SolverOptions = Annotated[
    list[str] | None,
    Option("--solver-option", metavar="NAME=VALUE", help="For the solver. Repeatable."),
]
Formulation = Annotated[str, choice("--formulation", "compact|paper", "How goals become rows.")]
Format = Annotated[str | None, choice("--format", "mps|fixed-mps|lp", "Default: by the extension.")]
SolverFormat = Annotated[str, choice("--format", "mps|fixed-mps|lp", "What the solver is given.")]
Dialect = Annotated[
    str | None,
    choice("--dialect", "gurobi|cplex", "Write all priorities as one multi-objective file."),
]
Templates = Annotated[
    Path | None,
    Option("--templates", metavar="DIR", help="Templates that override the built-in ones."),
]
NameMap = Annotated[
    Path | None,
    Option("--map", metavar="FILE", help="Also write the map from written names to yours."),
]
ModelOutput = Annotated[
    Path,
    Option(
        "--output", "-o", metavar="FILE", help=".mps or .lp, also with .gz; - for standard output."
    ),
]
TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="For all the solver's runs together."),
]
Results = Annotated[
    list[Path] | None,
    Option(
        "--output", "-o", metavar="FILE", help="Also save .html, .xlsx, .csv or .json. Repeatable."
    ),
]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw a picture: .svg or .png.")
]


def assignments(settings: list[str] | None, flag: str = "--set") -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings or []:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            raise InputError(
                Problem(f"cannot read {flag} '{setting}'", remedy=f"write {flag} name=value")
            )
        if name in values:
            raise InputError(Problem(f"{flag} gives '{name}' twice", remedy="keep one"))
        values[name] = value
    return values


def for_solver(settings: list[str] | None) -> dict[str, str]:
    return assignments(settings, "--solver-option")


def loaded(
    spec: Path, lambda_: str | None, settings: list[str] | None, *outputs: Path | None
) -> "Specification":
    """`outputs` are the files that the command will write."""
    from egpgen.api.specification import document_of, load
    from egpgen.expansion.sources import input_files
    from egpgen.support.files import refuse_replacing

    specification = load(spec, parameters=assignments(settings), lambda_=lambda_)
    refuse_replacing(input_files(document_of(specification)), outputs)
    return specification


def specifications_or_files(
    paths: list[Path], lambda_: str | None, settings: list[str] | None
) -> "list[Specification | Path]":
    from egpgen.spec.loading import is_specification

    if not any(map(is_specification, paths)) and (lambda_ is not None or settings):
        message = "--lambda and --set change a specification, and a model file has none"
        raise InputError(Problem(message, remedy="leave them out"))
    return [loaded(path, lambda_, settings) if is_specification(path) else path for path in paths]


def model_target(output: Path, format: str | None) -> Path | BinaryIO:
    """Checks the format before the work starts."""
    from egpgen.formats.kinds import format_of

    is_stream = str(output) == "-"
    format_of(None if is_stream else output, format)
    return sys.stdout.buffer if is_stream else output
