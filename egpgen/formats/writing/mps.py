"""What the MPS template receives: a function for each section, from a line shape to blocks."""

from collections.abc import Callable, Hashable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.writing.comments import Headings
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.lines import CLOSE, OPEN, Texts, fill, fill_cases, mark, slices, text_of
from egpgen.formats.writing.numbers import NumberTexts, coded_texts, exact_text, fixed_text
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import Memory, slot
from egpgen.support.arrays import Bools, Floats, Ints

_ROW_TYPES = np.array([b"E", b"G", b"L"])
_BOUND_TYPES = np.array([b"LO", b"UP", b"FX", b"MI", b"PL", b"FR"])
_LO, _UP, _FX, _MI, _PL, _FR, _UNSTATED = range(7)


class MpsSections:
    def __init__(self, layout: Layout, memory: Memory) -> None:
        self._layout, self._memory = layout, memory
        self._spell = fixed_text if layout.format == "fixed-mps" else exact_text

    def functions(self) -> dict[str, Callable[..., Iterable[str]]]:
        return {
            "rows": self.rows,
            "entries": self.entries,
            "right_sides": self.right_sides,
            "ranges": self.ranges,
            "bounds": self.bounds,
        }

    def rows(self, line: str, comment: str | None = None) -> Iterable[str]:
        sides = self._layout.sides
        inputs = line, comment, self._layout.rows, sides.at_least, sides.at_most
        return self._reused("rows", inputs, lambda: self._rows(line, comment))

    def entries(
        self, line: str, integers_start: str, integers_end: str, comment: str | None = None
    ) -> Iterable[str]:
        layout, shapes = self._layout, (line, integers_start, integers_end, comment)
        model = layout.model
        inputs = shapes, layout.columns, layout.rows, model.matrix, model.integer, _costs(model)
        step = "entries", slot(model.cost, len(model.cost) + len(model.matrix.values))
        return self._reused(step, inputs, lambda: self._entries(*shapes))

    def right_sides(self, line: str) -> Iterator[str]:
        return self._row_values(line, self._layout.sides.rhs)

    def ranges(self, line: str) -> Iterator[str]:
        return self._row_values(line, self._layout.sides.span)

    def bounds(self, line: str, bare_line: str) -> Iterable[str]:
        """`bare_line` is the shape for the types that take no value."""
        model = self._layout.model
        inputs = line, bare_line, self._layout.columns, model.lower, model.upper, model.integer
        return self._reused("bounds", inputs, lambda: self._bounds(line, bare_line))

    def _reused(
        self, section: Hashable, inputs: tuple[object, ...], blocks: Callable[[], Iterator[str]]
    ) -> Iterable[str]:
        return self._memory.reused_series((self._layout.format, section), inputs, blocks)

    def _rows(self, line: str, comment: str | None) -> Iterator[str]:
        layout, headings = self._layout, Headings.of_rows(self._layout, self._memory)
        types = _ROW_TYPES[layout.sides.at_least + 2 * layout.sides.at_most]
        for part in slices(len(types)):
            rows = np.arange(part.start, part.stop)
            fields = {"type": types[part], "row": layout.rows.texts[part]}
            new = headings.starts(rows, part.start - 1)
            yield headings.text(fill(line + "\n", fields, len(rows)), new, rows[new], comment)

    def _entries(
        self, line: str, integers_start: str, integers_end: str, comment: str | None
    ) -> Iterator[str]:
        layout, headings = self._layout, Headings.of_columns(self._layout, self._memory)
        model = layout.model
        objectives = [objective.name for objective in model.objectives()]
        row_names = np.concatenate([np.array(objectives, "S"), layout.rows.texts])
        is_integer = np.append(model.integer, False)  # before the first column, at -1
        previous = -1
        for columns, rows, values in _by_column(model, self._spell):
            fields = {
                "column": layout.columns.texts.take(columns),
                "row": row_names.take(rows),
                "value": values,
            }
            records = fill(line + "\n", fields, len(columns))
            integer = is_integer[np.append(previous, columns)]
            mark(records, np.flatnonzero(integer[1:] > integer[:-1]), OPEN)
            mark(records, np.flatnonzero(integer[1:] < integer[:-1]), CLOSE)
            new = headings.starts(columns, previous)
            text = headings.text(records, new, columns[new], comment)
            if integer.any():
                text = text.replace(OPEN, integers_start + "\n").replace(CLOSE, integers_end + "\n")
            yield text
            previous = int(columns[-1])
        if is_integer[previous]:
            yield integers_end + "\n"

    def _bounds(self, line: str, bare_line: str) -> Iterator[str]:
        model = self._layout.model
        numbers = NumberTexts(np.append(model.lower, model.upper), self._spell)
        for part in slices(len(model.lower)):
            lower, upper = model.lower[part], model.upper[part]
            types = _bound_types(lower, upper, model.integer[part])
            columns, side = np.nonzero(types != _UNSTATED)
            types = types[columns, side]
            fields = {
                "type": _BOUND_TYPES[types],
                "column": self._layout.columns.texts[part].take(columns),
                "value": numbers.of(np.where(side, upper[columns], lower[columns])),
            }
            yield text_of(fill_cases(fields, (line, types < _MI), (bare_line, types >= _MI)))

    def _row_values(self, line: str, values: Floats) -> Iterator[str]:
        rows = np.flatnonzero(values)
        if not len(rows):
            return
        numbers = NumberTexts(values, self._spell)
        for part in slices(len(rows)):
            at = rows[part]
            fields = {"row": self._layout.rows.texts.take(at), "value": numbers.of(values[at])}
            yield text_of(fill(line + "\n", fields, len(at)))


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


def _costs(model: LinearModel) -> tuple[Floats, ...]:
    return tuple(objective.cost for objective in model.objectives())


def _by_column(
    model: LinearModel, spell: Callable[[float], str]
) -> Iterator[tuple[Ints, NDArray[np.int32], Texts]]:
    """Slices of columns, rows and values, column by column. The objectives are the first rows."""
    matrix = model.matrix
    costs = _costs(model)
    # A column exists only through its entries, so one in no row gets a cost even if that is 0.
    in_no_row = np.ones(matrix.width, bool)
    in_no_row[matrix.columns] = False
    costed = [np.flatnonzero((costs[0] != 0) | in_no_row), *map(np.flatnonzero, costs[1:])]
    numbers, codes = coded_texts(
        np.concatenate([*map(np.take, costs, costed), matrix.values]), spell
    )
    counts = np.concatenate([[len(columns) for columns in costed], matrix.counts()])
    rows = np.arange(len(counts), dtype=np.int32).repeat(counts)
    # Sorting column and position as one number takes a fraction of a stable argsort's time.
    shift = len(codes).bit_length()
    order = np.concatenate([*costed, matrix.columns], dtype=np.int64)
    order <<= shift
    for part in slices(len(order)):
        order[part] |= np.arange(part.start, part.stop)
    order.sort()
    for part in slices(len(order)):
        entries = order[part] & ((1 << shift) - 1)
        yield order[part] >> shift, rows.take(entries), numbers.take(codes.take(entries))
