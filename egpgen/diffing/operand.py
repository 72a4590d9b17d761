"""A model to compare, with what its file and name map add."""

import json
from pathlib import Path
from typing import Any, NamedTuple

from egpgen.formats.kinds import MAP_SUFFIX, MAP_VERSION
from egpgen.formats.reading import read_model
from egpgen.formats.writing.layout import CONSTANT
from egpgen.model.linear import LinearModel
from egpgen.support import files
from egpgen.support.errors import InputError, Location, Problem


class Mapped(NamedTuple):
    """What a written name stands for. `family` is empty unless a specification declared it."""

    name: str
    kind: str = ""
    family: str = ""
    key: tuple[str, ...] = ()


class NameMap(NamedTuple):
    columns: dict[str, Mapped]
    rows: dict[str, Mapped]


class Operand(NamedTuple):
    model: LinearModel
    is_fixed: bool = False  # its numbers had to fit the 12 characters of fixed MPS
    name_map: NameMap | None = None


def read_operand(path: Path) -> Operand:
    """Read a model file, and the name map that egpgen leaves beside fixed MPS."""
    model, format, _ = read_model(path)
    is_fixed = format == "fixed-mps"
    map_path = path.with_name(path.name + MAP_SUFFIX)
    has_map = is_fixed and map_path.is_file()
    return Operand(model, is_fixed, _read_map(map_path) if has_map else None)


def _read_map(path: Path) -> NameMap:
    text = files.decode(files.read_bytes(path), str(path))
    try:
        content = json.loads(text)
        if content["format_version"] > MAP_VERSION:
            message = "this name map comes from a newer egpgen"
            raise InputError(Problem(message, Location(str(path)), "upgrade egpgen"))
        columns, rows = (dict(map(_entry, content[part])) for part in ("columns", "rows"))
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        location = Location(str(path), getattr(error, "lineno", None))
        remedy = "write the model again, or delete the map to compare by the written names"
        raise InputError(Problem("this name map is damaged", location, remedy)) from None
    return NameMap(columns, rows)


def _entry(entry: dict[str, Any]) -> tuple[str, Mapped]:
    written, name, role = str(entry["written"]), entry["name"], entry["role"]
    if name is None:
        return written, Mapped(CONSTANT.name if role == CONSTANT.purpose else written)
    name = f"{name}: {role}" if role else str(name)
    key = tuple(map(str, entry["key"]))
    return written, Mapped(name, str(entry["kind"]), str(entry["family"] or ""), key)
