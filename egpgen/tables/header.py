"""Telling a table's header from the titles above it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from egpgen.errors import InputError, Location, Problem
from egpgen.tables.columns import fold
from egpgen.tables.numerals import is_numeral

SAMPLE_ROWS = 40


class Row(NamedTuple):
    """A row that is not empty, as trimmed cells, and the lines that it takes up."""

    line: int
    last_line: int
    cells: list[str]

    def filled(self) -> list[int]:
        return [position for position, cell in enumerate(self.cells) if cell]

    def has_number(self) -> bool:
        return any(map(is_numeral, self.cells))

    def touches(self, below: "Row") -> bool:
        return self.last_line + 1 == below.line


def names_key(row: Row, key: Sequence[str]) -> bool:
    return bool(key) and set(map(fold, key)) <= set(map(fold, row.cells))


def find_header(rows: Sequence[Row], key: Sequence[str], source: str) -> Row:
    """The header among a table's first rows."""
    if not rows:
        raise InputError(
            Problem("the table is empty", Location(source), "start it with a row of column names")
        )
    needed = _busy_columns(rows)
    keyed = (row for row in rows if names_key(row, key))
    if first := next(keyed, None):
        # A title may be the very word that heads the key column.
        is_title = len(first.filled()) == 1 and not _covers(first, needed)
        return next(keyed, first) if is_title else first
    at = next((at for at, row in enumerate(rows) if _covers(row, needed)), 0)
    if at and _is_data_under(rows[at - 1], rows[at], is_last=at == len(rows) - 1):
        return rows[at - 1]
    return _past_full_title(rows[at:], source)


def _busy_columns(rows: Sequence[Row]) -> set[int]:
    """The columns that a header must name: those mostly filled, but for the corner cell."""
    filled = [row.filled() for row in rows]
    body = filled[next((at for at, row in enumerate(filled) if len(row) > 1), 0) :]
    counts = Counter(position for row in body for position in row)
    return set(sorted(position for position, n in counts.items() if 2 * n > len(body))[1:])


def _covers(row: Row, columns: set[int]) -> bool:
    return columns.issubset(row.filled())


def _is_data_under(above: Row, row: Row, *, is_last: bool) -> bool:
    """Whether the first full row is data, under a header that lacks a name."""
    if not above.touches(row):
        return False
    if len(above.filled()) > 1:
        return is_last or (row.has_number() and not above.has_number())
    return is_last or (bool(row.cells[0]) and all(map(is_numeral, filter(None, row.cells))))


def _past_full_title(rows: Sequence[Row], source: str) -> Row:
    """A title can be as wide as the table. Then an empty row parts it from the header."""
    gap = next((at for at, pair in enumerate(pairwise(rows[:5]), 1) if not Row.touches(*pair)), 0)
    if not gap or gap + 1 == len(rows) or not rows[gap].touches(rows[gap + 1]):
        return rows[0]
    first, header = rows[0], rows[gap]
    if header.has_number():
        return first
    if len(header.filled()) < len(first.filled()):
        return first
    if len(header.filled()) > 1 and rows[gap + 1].has_number():
        titles_only = gap == 1 or not any(row.has_number() for row in rows[1:gap])
        return header if titles_only else first
    if gap > 1:
        return first
    if len(header.filled()) > len(first.filled()):
        return header
    raise InputError(
        Problem(
            f"the header could be line {first.line} or line {header.line}",
            Location(source, first.line),
            f"set the table's header_row: to {first.line} or {header.line}, or name its key:",
            ", ".join(filter(None, first.cells)),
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
