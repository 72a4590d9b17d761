"""The file formats and dialects, and the names of the files that go with them."""

from pathlib import PurePath
from typing import Literal, get_args

from egpgen.support.errors import InputError, Problem, suggest

Format = Literal["mps", "fixed-mps", "lp"]
Dialect = Literal["gurobi", "cplex"]

FORMATS: tuple[Format, ...] = get_args(Format)
DIALECTS: tuple[Dialect, ...] = get_args(Dialect)

MAP_SUFFIX = ".map.json"  # after a model file's whole name
MAP_VERSION = 1


def extension(format: Format) -> str:
    return ".lp" if format == "lp" else ".mps"


def template_name(format: Format) -> str:
    return "lp.j2" if format == "lp" else "mps.j2"


def check_dialect(dialect: str | None) -> None:
    if dialect is not None and dialect not in DIALECTS:
        raise InputError(Problem(f"unknown dialect '{dialect}'", remedy=suggest(dialect, DIALECTS)))


def format_of(path: PurePath | str | None, format: str | None = None) -> Format:
    """The format asked for, else the one that the extension names. A stream has no path."""
    name = "" if path is None else PurePath(path).name.lower().removesuffix(".gz")
    implied = next((known for known in FORMATS if name.endswith(extension(known))), None)
    if format is None:
        if implied is not None:
            return implied
        remedy = f"give --format {'|'.join(FORMATS)}"
        if path is None or path == "-":
            raise InputError(Problem("cannot tell which format to write", remedy=remedy))
        message = f"cannot tell the format of {path} from its name"
        raise InputError(Problem(message, remedy=f"end the name in .mps or .lp, or {remedy}"))
    asked = next((known for known in FORMATS if known == format), None)
    if asked is None:
        raise InputError(Problem(f"unknown format '{format}'", remedy=suggest(format, FORMATS)))
    if implied is not None and extension(implied) != extension(asked):
        message = f"cannot write the format {asked} to {path}, because solvers go by the extension"
        raise InputError(Problem(message, remedy=f"end the name in {extension(asked)}"))
    return asked
