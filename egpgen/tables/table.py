"""A table whose columns are converted to text or numbers when they are first asked for."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from egpgen.support.arrays import Coded, Floats, Ints
from egpgen.support.errors import InputError, Location, Problem, listed
from egpgen.tables.columns import MERGED, UNCALCULATED, Column, fold, is_error, trim
from egpgen.tables.numerals import COMMA, NO_MARK, POINT, Readings, is_numeral, read_numeral

# How to take 1.234 when nothing in the table shows its decimal mark: as a fraction, as a
# fraction unless its column looks grouped, or not at all.
Point = Literal["usual", "likely", "doubtful"]

_LONGEST_QUOTED = 60
_CORNER = 3  # A total's label is looked for in this many last rows and first columns.
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "totaal", "suma")


class TableOptions(NamedTuple):
    """The settings that a user may give for one table."""

    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    key: tuple[str, ...] = ()


class Places(NamedTuple):
    """Where a table's cells are: a line for each row and a position for each column.

    Records that were written in a specification have `records` instead. Python data has neither.
    """

    source: str
    header_line: int | None = None
    lines: Sequence[int] | Ints | None = None
    positions: Sequence[int] = ()
    records: Sequence[Location] | None = None


class _Evidence(NamedTuple):
    """What a table's columns of numbers show of its decimal mark."""

    marks: list[int]
    has_thousands_and_point: bool


class Table:
    """Rows and columns count from 0. The arrays are cached, so callers must not change them."""

    def __init__(
        self,
        headers: list[str],
        columns: Sequence[Column],
        size: int,
        places: Places,
        options: TableOptions,
        point: Point,
    ) -> None:
        self.source = places.source
        self.headers = headers
        self.size = size
        self._columns = columns
        self._places = places
        self._options = options
        self._point = point
        self._texts: dict[int, Coded] = {}
        self._numbers: dict[int, Floats] = {}
        # Read now, while a large file's text is still at hand.
        self._totals = [
            (row, column, label)
            for row in range(max(2, size - _CORNER), size)
            for column in range(min(len(columns), _CORNER))
            if fold(label := columns[column].text(row)).rstrip(":") in _TOTALS
        ]

    def find(self, name: str) -> int | None:
        """The column of that name: exactly, or else but for letter case and spaces."""
        alike = self._by_folded_header.get(fold(name), [])
        found = [column for column in alike if self.headers[column] == trim(name)] or alike
        if len(found) > 1:
            raise InputError(
                Problem(
                    f"'{name}' could be any of {listed(map(self._describe, found))}",
                    Location(self.source, self._places.header_line),
                    "give each column a name of its own",
                )
            )
        return found[0] if found else None

    def texts(self, column: int) -> Coded:
        """Each cell's trimmed spelling. The vocabulary is in order of first appearance."""
        if column not in self._texts:
            codes, vocabulary = self._columns[column].texts()
            narrow = codes.astype(np.min_scalar_type(len(vocabulary)))  # They only index.
            self._texts[column] = Coded(narrow, vocabulary)
        return self._texts[column]

    def numbers(self, column: int) -> Floats:
        """Each cell's value, or NaN where it is not a sure and finite number."""
        if column not in self._numbers:
            self._numbers[column] = self._settle(self._columns[column].readings())
        return self._numbers[column]

    def error_cells(self, column: int) -> Ints:
        """The rows that hold a spreadsheet's error, or a value that the workbook did not save."""
        codes, vocabulary = self.texts(column)
        return np.flatnonzero(np.isin(codes, [n for n, t in enumerate(vocabulary) if is_error(t)]))

    def locate(self, row: int, column: int) -> Location:
        places = self._places
        if places.records is not None:
            return places.records[row]
        if places.lines is None:
            return Location(f"{self.source}, row {row + 1}")
        return Location(self.source, int(places.lines[row]), places.positions[column])

    def not_a_number(self, row: int, column: int) -> Problem:
        """Why `numbers` has NaN for a cell."""
        fault, remedy = self._diagnose(self._columns[column].text(int(row)))
        return Problem(f"{self._describe(column)} {fault}", self.locate(row, column), remedy)

    @cached_property
    def warnings(self) -> list[Problem]:
        """What is read as data but may not be meant so, such as a row of totals."""
        return [
            Problem(
                f"the row '{label}' adds up the rows above it, but is read as data",
                self.locate(row, column),
                "delete it, unless that is meant",
            )
            for row, column, label in self._totals
            if self._adds_up(row)
        ]

    def _adds_up(self, row: int) -> bool:
        columns = map(self.numbers, range(len(self.headers)))
        with np.errstate(all="ignore"):
            return any(np.isclose(np.nansum(cells[:row]), cells[row], 0.01) for cells in columns)

    @cached_property
    def _by_folded_header(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, header in enumerate(self.headers):
            columns.setdefault(fold(header), []).append(column)
        return columns

    def _describe(self, column: int) -> str:
        positions = self._places.positions
        return f"column '{self.headers[column]}'" + (
            f" (number {positions[column]})" if positions else ""
        )

    def _settle(self, readings: Readings) -> Floats:
        if self._options.decimal:
            return readings.settled(ord(self._options.decimal), certain=True)
        if not readings.marks.any():
            return readings.values
        if proven := readings.proven_marks():
            mark = proven[0]
        else:
            mark = self._mark_from_elsewhere(readings)
        # Reading 1.234 as thousands takes the whole table's agreement, and is never done where
        # a fraction is the usual meaning.
        grouping = (
            len(proven) < 2
            and readings.depends_on_grouping(mark)
            and (mark, self._point) != (COMMA, "usual")
            and {*proven, *self._evidence.marks} == {mark}
        )
        return readings.settled(mark, certain=grouping)

    def _mark_from_elsewhere(self, readings: Readings) -> int:
        """The decimal mark for a column whose own cells leave it open."""
        proven, has_thousands_and_point = self._evidence
        if proven == [POINT] and self._point == "doubtful" and not has_thousands_and_point:
            # The point may be that of a label such as 1.1, or of a date: too weak for thousands.
            at_stake = readings.depends_on_grouping(POINT) or readings.looks_grouped()
            return NO_MARK if at_stake else POINT
        if len(proven) == 1:
            return proven[0]
        if self._point == "usual":
            return POINT
        likely = self._point == "likely" and not proven and not readings.looks_grouped()
        return POINT if likely else NO_MARK

    @cached_property
    def _evidence(self) -> _Evidence:
        """A key like 2.1 shows nothing."""
        keys = [self._by_folded_header.get(fold(name), []) for name in self._options.key] or [[0]]
        marks: set[int] = set()
        has_thousands_and_point = False
        for number, column in enumerate(self._columns):
            if not any(number in key for key in keys) and self._is_mostly_numbers(column):
                readings = column.readings()
                marks.update(readings.proven_marks())
                with_point = readings.values[readings.marks == POINT]
                has_thousands_and_point |= bool((abs(with_point) >= 1000).any())
        return _Evidence(sorted(marks), has_thousands_and_point)

    def _is_mostly_numbers(self, column: Column) -> bool:
        sample = np.unique(np.linspace(0, self.size - 1, min(self.size, 100), dtype=np.int64))
        filled = [text for text in map(column.text, sample.tolist()) if text]
        return 2 * sum(map(is_numeral, filled)) >= len(filled)

    def _diagnose(self, text: str) -> tuple[str, str]:
        """What is wrong with a cell, and the remedy."""
        if text in _FAULTS:
            return _FAULTS[text]
        has = f"has '{text[:_LONGEST_QUOTED]}{'...' * (len(text) > _LONGEST_QUOTED)}'"
        _, mark, ambiguous = read_numeral(text)
        if ambiguous:
            return (
                f"{has}, which is ambiguous: the '{chr(mark)}' may mark decimals or thousands",
                """name the table's decimal mark, with decimal: "." or decimal: ",\"""",
            )
        if mark != NO_MARK:
            other = chr(POINT if mark == COMMA else COMMA)
            why = "the table sets decimal:" if self._options.decimal else "other cells use"
            return (
                f'{has}, which needs the decimal mark "{chr(mark)}", but {why} "{other}"',
                "use one decimal mark throughout, and name it with decimal:",
            )
        if is_error(text):
            return f"{has}, a spreadsheet error", "correct the formula, or type the value in"
        return f"{has}, which is not a number", _remedy_for_text(text)


_FAULTS = {
    "": ("is blank", "fill the cell in, or give blanks a value with the table's missing: 0"),
    UNCALCULATED: (
        "has a formula whose value was not saved",
        "open the workbook in a spreadsheet program, recalculate it and save it",
    ),
    MERGED: ("is merged with another cell", "unmerge the cells and give each its value"),
}


def _remedy_for_text(text: str) -> str:
    if "%" in text:
        return "write it without the percent sign: 5% as 0.05 or as 5, whichever the model means"
    if any(unicodedata.category(character) == "Sc" for character in text):
        return "write it without the currency sign, and name the currency in the header"
    if text.startswith("(") and text.endswith(")"):
        return "write a negative number with a minus sign"
    return "write a finite number such as 12.5, with no unit or note"
