"""Telling a table's header from the titles above it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from egpgen.support.errors import InputError, Location, Problem
from egpgen.tables.columns import fold, is_error
from egpgen.tables.numerals import is_numeral
from egpgen.tables.ranges import Area

SAMPLE_ROWS = 40

_NO_VALUE = ("n/a", "na", "nan", "null", "-", "?", "..")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")


class Row(NamedTuple):
    """A row that is not empty, as trimmed cells, and the lines that it takes up."""

    line: int
    last_line: int
    cells: list[str]

    def filled(self) -> list[int]:
        return [position for position, cell in enumerate(self.cells) if cell]

    def has_number(self) -> bool:
        """Whether a cell holds a number, or a sign that one is lacking."""
        return any(map(_is_value, self.cells))

    def has_amount(self) -> bool:
        """Years that follow each other are names of columns."""
        years = [int(cell) if _YEAR.fullmatch(cell) else 0 for cell in self.cells]
        if not any(one + 1 == other for one, other in pairwise(years)):
            return self.has_number()
        return any(_is_value(cell) for cell in self.cells if not _YEAR.fullmatch(cell))

    def within(self, area: Area) -> "Row":
        """Cells keep their positions."""
        return self._replace(cells=[""] * area.left + self.cells[area.columns])

    def touches(self, below: "Row") -> bool:
        return self.last_line + 1 == below.line


def _is_value(cell: str) -> bool:
    return is_numeral(cell) or is_error(cell) or cell.lower() in _NO_VALUE


def heads(row: Row, data: Row) -> bool:
    """Whether a row has names, and nothing else, where another has numbers."""
    pairs = zip(row.cells, data.cells, strict=False)
    return not row.has_amount() and any(name and is_numeral(cell) for name, cell in pairs)


def names_key(row: Row, key: Sequence[str]) -> bool:
    return bool(key) and set(map(fold, key)) <= set(map(fold, row.cells))


def find_header(rows: Sequence[Row], key: Sequence[str], source: str) -> Row:
    """The header among a table's first rows. One of two rows has the place of the lower."""
    if not rows:
        raise InputError(
            Problem("the table is empty", Location(source), "start it with a row of column names")
        )
    rows = _with_index_name(rows)
    header = _first_names(rows, key, source)
    at = rows.index(header)
    if len(below := rows[at + 1 : at + 3]) == 2 and header.touches(lower := below[0]):
        data, unnamed = below[1], {*lower.filled()} - {*header.filled()}
        first = data.filled()[0]
        # Under a row of groups, the key's column is named only once.
        is_open = first in unnamed or first not in lower.filled()
        lacks_names = (
            _repeats(header) or (is_open and unnamed - {first}) or (unnamed and _repeats(lower))
        )
        if lacks_names and heads(lower, data):
            return _joined(header, lower, key) or header
        keys = [at for at, name in enumerate(header.cells) if fold(name) in map(fold, key)]
        if set(keys or [first]).isdisjoint(lower.filled()) and _has_units(lower, data):
            return lower._replace(cells=header.cells)
    if at and (upper := rows[at - 1]).touches(header) and len(upper.filled()) > 1:
        lacks_names = _repeats(header) or upper.filled()[0] < header.filled()[0]
        return (_joined(upper, header, key) if lacks_names else None) or header
    return header


def _with_index_name(rows: Sequence[Row]) -> Sequence[Row]:
    """Under two rows of names, pandas gives the key's name a row of its own."""
    if len(rows) < 4 or rows[0].cells[0] or rows[1].cells[0] or rows[2].filled() != [0]:
        return rows
    if not (rows[1].touches(rows[2]) and heads(rows[1], rows[3])):
        return rows
    names = rows[2]._replace(cells=[rows[2].cells[0], *rows[1].cells[1:]])
    return [rows[0]._replace(last_line=rows[1].last_line), names, *rows[3:]]


def _has_units(row: Row, data: Row) -> bool:
    """A dash is the unit of a pure number."""
    return heads(row._replace(cells=[cell.strip("-") for cell in row.cells]), data)


def _repeats(row: Row) -> bool:
    return len(set(filter(None, row.cells))) < len(row.filled())


def _joined(upper: Row, lower: Row, key: Sequence[str]) -> Row | None:
    """Groups over names. A name that is repeated takes its group's too."""
    names, group = [], ""
    for above, name in zip_longest(upper.cells, lower.cells, fillvalue=""):
        group = above or group
        is_repeated = name and lower.cells.count(name) > 1
        names.append(f"{group} {name}".strip() if is_repeated else name or above)
    joined = lower._replace(cells=names)
    return joined if names_key(joined, key) or not names_key(upper, key) else None


def _first_names(rows: Sequence[Row], key: Sequence[str], source: str) -> Row:
    needed = _busy_columns(rows)
    keyed = (at for at, row in enumerate(rows) if names_key(row, key))
    if (at := next(keyed, None)) is not None:
        # A title may be the very word that heads the key column.
        is_title = len(rows[at].filled()) == 1 and (bool(needed) or _gap(rows[at : at + 2]) > 0)
        return rows[next(keyed, at) if is_title else at]
    at = next((at for at, row in enumerate(rows) if needed.issubset(row.filled())), 0)
    return _incomplete_header(rows, at) or _past_full_title(rows[at:], source)


def _busy_columns(rows: Sequence[Row]) -> set[int]:
    """The columns that a header must name: those mostly filled, but for the corner cell."""
    filled = [row.filled() for row in rows]
    body = filled[next((at for at, row in enumerate(filled) if len(row) > 1), 0) :]
    counts = Counter(position for row in body for position in row)
    return set(sorted(position for position, n in counts.items() if 2 * n > len(body))[1:])


def _gap(rows: Sequence[Row]) -> int:
    """The first of the rows with an empty one above it, or 0."""
    return next((at for at, pair in enumerate(pairwise(rows), 1) if not Row.touches(*pair)), 0)


def _incomplete_header(rows: Sequence[Row], at: int) -> Row | None:
    """A header that lacks a name, if the first full row, `at`, is data under it."""
    full, below = rows[at], rows[at + 1 : at + 2]
    if not at or (below and below[0].has_number() and not full.has_amount()):
        return None
    top = at
    while top and _could_head(rows[top - 1], full) and rows[top - 1].touches(rows[top]):
        top -= 1
    if top < at:
        return rows[top]
    above = rows[at - 1]
    # A header has no row of its own width above it, as the lines of a preamble do.
    is_preamble = at > 1 and len(rows[at - 2].filled()) == len(above.filled())
    if _could_head(above, full) and full.has_number() and not (above.has_number() or is_preamble):
        return above
    only_numbers = all(map(is_numeral, full.cells))
    return above if above.touches(full) and (only_numbers or not below) else None


def _could_head(row: Row, full: Row) -> bool:
    """Whether a row has too many names to be passed over as a title."""
    names = len(row.filled())
    if len(row.cells) == len(full.cells):
        return 2 * names > len(full.filled())
    return names > 1 and full.has_number()


def _past_full_title(rows: Sequence[Row], source: str) -> Row:
    """A title can be as wide as the table. Then an empty row parts it from the header."""
    first, gap = rows[0], _gap(rows[:5])
    if not gap or gap + 1 == len(rows) or not rows[gap].touches(rows[gap + 1]):
        is_comment = len(first.cells) == 1 and first.cells[0].startswith("#")
        if is_comment and len(rows) > 1:
            raise _unsure(first, next((r for r in rows if r.cells[0][:1] != "#"), rows[1]), source)
        return first
    header = rows[gap]
    spare = len(header.filled()) - len(first.filled())
    if header.has_number() or spare < 0:
        return first
    if len(header.filled()) > 1 and rows[gap + 1].has_number():
        return first if any(row.has_number() for row in rows[1:gap]) else header
    if spare > 0:
        return header if len(first.filled()) == 1 else first
    if gap == 1:
        raise _unsure(first, header, source)
    return first


def _unsure(one: Row, other: Row, source: str) -> InputError:
    return InputError(
        Problem(
            f"the header could be line {one.line} or line {other.line}",
            Location(source, one.line),
            "say which with the table's header_row:, or name its key column with key:",
            ", ".join(filter(None, one.cells)),
        )
    )


def no_header_at(source: str, line: int) -> InputError:
    return InputError(
        Problem(
            f"header_row is {line}, but there is nothing in that row",
            Location(source, line),
            "give the number of the row that holds the column names, counting from 1",
        )
    )
