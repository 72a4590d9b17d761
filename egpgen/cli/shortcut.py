"""Reads a plain, correct command line without typer.

A small job is mostly start-up, and typer is slow to load. Help, completion, mistakes and whatever
else is not plain are left to it.
"""

import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_origin

from egpgen.cli.parameters import Option


class _Slot(NamedTuple):
    name: str
    kind: Callable[[str], object]
    is_list: bool


def plain_arguments(command: Callable[..., None], words: Sequence[str]) -> dict[str, Any] | None:
    """What typer would call the command with, or None if it has to decide."""
    if sys.platform == "win32" and set("*?[~%$") & set("".join(words)):
        return None  # There typer does the shell's expansion.
    try:
        arguments = _read(words, *_slots(command))
        inspect.signature(command).bind(**arguments)
    except (LookupError, StopIteration, TypeError, ValueError):
        return None
    return arguments


def _slots(command: Callable[..., None]) -> tuple[dict[str, _Slot], list[_Slot]]:
    """The options by their flags, and the arguments in order."""
    options: dict[str, _Slot] = {}
    positions = []
    for name, parameter in inspect.signature(command).parameters.items():
        kind, info = get_args(parameter.annotation)
        if type(None) in get_args(kind):
            kind, _ = get_args(kind)
        is_list = get_origin(kind) is list
        slot = _Slot(name, get_args(kind)[0] if is_list else kind, is_list)
        if slot.kind not in (str, int, float, bool, Path):
            raise TypeError(name)  # typer has its own way to read any other
        if isinstance(info, Option):
            options |= dict.fromkeys(info.flags or ["--" + name.replace("_", "-")], slot)
        else:
            positions.append(slot)
    return options, positions


def _read(
    words: Sequence[str], options: dict[str, _Slot], positions: list[_Slot]
) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        if word.startswith("-"):
            flag, equals, text = word.partition("=") if word.startswith("--") else (word, "", "")
            slot = options[flag]
            if slot.kind is bool and equals:
                raise ValueError(word)
            value = slot.kind is bool or slot.kind(text if equals else next(rest))
        else:
            slot = positions[0] if positions[0].is_list else positions.pop(0)
            value = slot.kind(word)
        arguments[slot.name] = [*arguments.get(slot.name, ()), value] if slot.is_list else value
    return arguments
