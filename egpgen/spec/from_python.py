"""Python data into nodes. A node's place is its path of keys, such as goals.g1.expr."""

import datetime
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from egpgen.spec.nodes import Data, Entries, Items, Node, Scalar, Source
from egpgen.support import limits
from egpgen.support.errors import InputError, Location, Problem


def read_python(value: object, *path: str) -> Node:
    source = Source(".".join(path) or "specification")
    limits.NESTING.check(len(path), "the specification", Location(".".join(path[:3])))
    if value is None:
        return Scalar("", source, is_null=True)
    if (text := spelling(value)) is not None:
        return Scalar(text, source)
    value = reusable(value, source)
    if _is_table_data(value, path):
        return Data(value, source)
    if isinstance(value, Mapping):
        return _entries(value, source, path)
    if isinstance(value, range):
        limits.SET_SIZE.check(len(value), "the range", Location(source.name))
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)  # A set's own order changes from run to run.
    if isinstance(value, Iterable):
        items = Items(source)
        items.items = [read_python(item, *path, str(n)) for n, item in enumerate(value)]
        return items
    raise Node(source).error(
        f"a {type(value).__name__} cannot stand in a specification",
        "use text, numbers, lists and dicts",
    )


def reusable(value: object, source: Source) -> object:
    """An iterator as a list, because a specification may be used many times."""
    if not isinstance(value, Iterator):
        return value
    if items := list(value):
        return items
    raise Node(source).error("this iterator is empty, or has been used before", "give a list")


def as_dict(value: object, argument: str) -> dict[str, Any]:
    """An argument that holds values by name, such as a dict or a pandas Series."""
    if value is None:
        return {}
    if not hasattr(value, "items"):
        message = f"{argument} is of type {type(value).__name__}"
        raise InputError(Problem(message, remedy="give a dict, with a value for each name"))
    return {str(name): item for name, item in value.items()}


def _entries(value: Mapping[object, object], source: Source, path: tuple[str, ...]) -> Entries:
    entries = Entries(source)
    for key, item in value.items():
        name = spelling(key)
        if name is None or name in entries.entries:
            raise entries.error(f"the key {key!r} is repeated or is not text", "rename it")
        node = read_python(item, *path, name)
        entries.entries[name] = Scalar(name, node.source), node
    return entries


def _is_table_data(value: object, path: tuple[str, ...]) -> bool:
    if path[:1] != ("tables",):
        return False
    return path[2:] == ("rows",) or (len(path) == 2 and not isinstance(value, Mapping))


def spelling(value: object) -> str | None:
    """A single value as a user would type it; None for anything else."""
    if isinstance(value, str):
        return value
    if type(value).__name__ in ("bool", "bool_"):
        return "true" if value else "false"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    if isinstance(value, numbers.Number):
        return str(value)
    return os.fsdecode(value) if isinstance(value, os.PathLike) else None
