"""Writes a series of small models, rendering once those that differ only in right-hand sides."""

import io
import re
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from egpgen.formats.kinds import Dialect, Format
from egpgen.formats.writing.numbers import HUGE, exact_text
from egpgen.formats.writing.write import write_model
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import reusable
from egpgen.support.arrays import Ints
from egpgen.support.errors import InputError, Problem

_MOST_ENTRIES = 20_000  # Beyond that, what a file costs is its size.
# A right-hand side ends its line, and moves nothing else in a file. Row r gets _FIRST + r.
_FIRST = 987_654_321_000_000.0
_HOLE = re.compile(rb"987654321(?<= .{9})(\d{6})$", re.MULTILINE)


class _Stencil(NamedTuple):
    """A file's text, with %s for the right-hand side of each of `rows`."""

    text: bytes
    rows: Ints
    warnings: tuple[Problem, ...]


def stencilled(
    model: LinearModel, format: Format, dialect: Dialect | None
) -> tuple[bytes, tuple[Problem, ...]] | None:
    """The bytes and warnings of `write_model` with the built-in templates, or None if unsuited."""
    lower, upper = model.row_lower, model.row_upper
    if format == "fixed-mps" or len(model.matrix.values) + len(lower) > _MOST_ENTRIES:
        return None
    at_most = lower == -np.inf
    sides = np.where(at_most, upper, lower)
    # MPS leaves out a 0, and states a row with two limits by their distance.
    is_hole = (at_most | (upper == np.inf) | (lower == upper)) & (sides != 0) & (abs(sides) < HUGE)
    marks = np.where(is_hole, np.arange(_FIRST, _FIRST + len(sides)), sides)
    limits = np.where(at_most, lower, marks), np.where(upper == sides, marks, upper)
    fields = vars(model) | {"row_lower": limits[0], "row_upper": limits[1]}
    stencil = _stencil(tuple(fields.values()), int(np.count_nonzero(is_hole)), format, dialect)
    if stencil is None:
        return None
    return stencil.text % tuple(map(_spelt, sides[stencil.rows].tolist())), stencil.warnings


@lru_cache(maxsize=1024)
def _spelt(value: float) -> bytes:
    return exact_text(value).encode()


@reusable
def _stencil(
    fields: tuple[Any, ...], holes: int, format: Format, dialect: Dialect | None
) -> _Stencil | None:
    stream = io.BytesIO()
    try:
        written = write_model(LinearModel(*fields), stream, format=format, dialect=dialect)
    except InputError:
        return None  # The error should quote the true numbers.
    pieces = _HOLE.split(stream.getvalue().replace(b"%", b"%%"))
    rows = np.array([int(row) for row in pieces[1::2]], np.int64)
    if len(rows) != holes:  # The model has such a number of its own.
        return None
    return _Stencil(b"%s".join(pieces[::2]), rows, written.warnings)
