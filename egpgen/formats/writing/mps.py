"""What the MPS template receives: a function for each section, from a line shape to blocks."""

from collections.abc import Callable, Iterator
from itertools import repeat
from operator import itemgetter

import numpy as np

from egpgen.formats.writing.comments import Headings
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.lines import Field, fill, fill_cases
from egpgen.formats.writing.names import Names
from egpgen.formats.writing.numbers import exact_text, fixed_text, spelt
from egpgen.formats.writing.texts import slices
from egpgen.model.reuse import reusable
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import (
    Bools,
    Floats,
    Ints,
    sum_by,
    with_positions_sorted,
)
from egpgen.support.memory import release_freed

_ROW_TYPES = Field.of(np.array([b"E", b"G", b"L"]))
_BOUND_TYPES = Field.of(np.array([b"LO", b"UP", b"FX", b"MI", b"PL", b"FR"]))
_LO, _UP, _FX, _MI, _PL, _FR, _UNSTATED = range(7)
_Spell = Callable[[float], str]


def rows(layout: Layout, line: str, comment: str | None = None) -> Iterator[str]:
    types = layout.sides.at_least + 2 * layout.sides.at_most
    return _rows(layout.rows, types, Headings.of_rows(layout), line, comment)


def entries(
    layout: Layout, line: str, integers_start: str, integers_end: str, comment: str | None = None
) -> Iterator[str]:
    model, headings = layout.model, Headings.of_columns(layout)
    objectives, costs = zip(*(objective[:2] for objective in model.objectives()), strict=True)
    names, shapes = (layout.columns, objectives, layout.rows), (line, integers_start, integers_end)
    numbers = model.matrix, costs, model.integer
    return _entries(layout.format, names, *numbers, headings, shapes, comment)


def right_sides(layout: Layout, line: str) -> Iterator[str]:
    return _row_values(layout, line, layout.sides.rhs)


def ranges(layout: Layout, line: str) -> Iterator[str]:
    return _row_values(layout, line, layout.sides.span)


def bounds(layout: Layout, line: str, bare_line: str) -> Iterator[str]:
    """`bare_line` is the shape for the types that take no value."""
    limits = layout.model.lower, layout.model.upper, layout.model.integer
    return _bounds(layout.format, layout.columns, *limits, line, bare_line)


SECTIONS: tuple[Callable[..., Iterator[str]], ...] = rows, entries, right_sides, ranges, bounds


def _speller(format: str) -> _Spell:
    return fixed_text if format == "fixed-mps" else exact_text


@reusable
def _rows(
    names: Names, types: Ints, headings: Headings, line: str, comment: str | None
) -> Iterator[str]:
    for part in slices(len(types)):
        rows = np.arange(part.start, part.stop)
        fields = {"type": _ROW_TYPES.take(types[part]), "row": names.field.take(rows)}
        yield fill(line, fields, len(rows)).text(headings.above(rows, part.start - 1, comment))


@reusable
def _entries(
    format: str,
    names: tuple[Names, tuple[str, ...], Names],
    matrix: Matrix,
    costs: tuple[Matrix, ...],
    integers: Bools,
    headings: Headings,
    shapes: tuple[str, ...],
    comment: str | None,
) -> Iterator[str]:
    line, integers_start, integers_end = shapes[0], shapes[1] + "\n", shapes[2] + "\n"
    column_names, objectives, row_names = names
    row_field = Field.of(np.concatenate([np.array(objectives, "S"), row_names.texts]))
    is_integer = np.append(integers, False)  # before the first column, at -1
    previous = -1
    for columns, rows, values in _by_column(matrix, costs, _speller(format)):
        column = column_names.field.take(columns)
        fields = {"column": column, "row": row_field.take(rows), "value": values}
        integer = is_integer.take(np.append(previous, columns))
        above = [
            *zip(np.flatnonzero(integer[1:] < integer[:-1]).tolist(), repeat(integers_end)),
            *headings.above(columns, previous, comment),
            *zip(np.flatnonzero(integer[1:] > integer[:-1]).tolist(), repeat(integers_start)),
        ]
        yield fill(line, fields, len(columns)).text(sorted(above, key=itemgetter(0)))
        previous = int(columns[-1])
    if is_integer[previous]:
        yield integers_end
    release_freed(len(matrix.values))


@reusable
def _bounds(
    format: str, names: Names, lowers: Floats, uppers: Floats, integer: Bools, *shapes: str
) -> Iterator[str]:
    numbers = spelt(np.append(lowers, uppers), _speller(format))
    for part in slices(len(lowers)):
        lower, upper = lowers[part], uppers[part]
        types = _bound_types(lower, upper, integer[part])
        columns, side = np.nonzero(types != _UNSTATED)
        types = types[columns, side]
        fields = {
            "type": _BOUND_TYPES.take(types),
            "column": names.field.take(columns + part.start),
            "value": numbers.take(columns + part.start + side * len(lowers)),
        }
        yield fill_cases(fields, (shapes[0], types < _MI), (shapes[1], types >= _MI)).text()


def _row_values(layout: Layout, line: str, values: Floats) -> Iterator[str]:
    rows = np.flatnonzero(values)
    if not len(rows):
        return
    numbers = spelt(values, _speller(layout.format))
    for part in slices(len(rows)):
        at = rows[part]
        fields = {"row": layout.rows.field.take(at), "value": numbers.take(at)}
        yield fill(line, fields, len(at)).text()


def _bound_types(lower: Floats, upper: Floats, integer: Bools) -> Ints:
    """Two types for each column, the lower side first.

    Both sides of an integer are stated, because most readers would give it an upper bound of 1.
    """
    no_lower, no_upper = np.isinf(lower), np.isinf(upper)
    types = np.empty((len(lower), 2), np.int64)
    types[:, 0] = np.where(no_lower, _MI, np.where(integer | (lower != 0), _LO, _UNSTATED))
    types[:, 1] = np.where(no_upper, np.where(integer, _PL, _UNSTATED), _UP)
    types[no_lower & no_upper & ~integer] = _FR, _UNSTATED
    types[lower == upper] = _FX, _UNSTATED
    return types


def _by_column(
    matrix: Matrix, costs: tuple[Matrix, ...], spell: _Spell
) -> Iterator[tuple[Ints, Ints, Field]]:
    """Slices of columns, rows and values, column by column. The objectives are the first rows."""
    # A column exists only through its entries, so one in no row gets a cost even if that is 0.
    in_no_row = np.ones(matrix.width, bool)
    in_no_row[matrix.columns] = False
    first = sum_by(costs[0].columns, costs[0].values, matrix.width)
    costed = [np.flatnonzero((first != 0) | in_no_row), *(cost.columns for cost in costs[1:])]
    values = first[costed[0]], *(cost.values for cost in costs[1:]), matrix.values
    numbers = spelt(np.concatenate(values), spell)
    del first, values
    release_freed(len(matrix.values))
    counts = np.concatenate([[len(columns) for columns in costed], matrix.counts()])
    rows = np.arange(len(counts), dtype=np.int32).repeat(counts)
    shift = len(rows).bit_length()
    order = np.concatenate([*costed, matrix.columns], dtype=np.int64)
    del costed, counts
    order = with_positions_sorted(order, shift)
    for part in slices(len(order)):
        entries = order[part] & ((1 << shift) - 1)
        yield order[part] >> shift, rows.take(entries).astype(np.int64), numbers.take(entries)
