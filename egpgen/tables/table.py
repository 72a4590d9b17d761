"""A table whose columns are converted to text or numbers when they are first asked for."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from egpgen.support.arrays import Coded, Floats, Ints
from egpgen.support.errors import InputError, Location, Problem, listed
from egpgen.tables.columns import ArrayColumn, Column, fold, is_error, spell, trim
from egpgen.tables.dates import order_shown, read_date
from egpgen.tables.faults import DECIMAL_REMEDY, diagnosis, odd_unit, quoted
from egpgen.tables.marks import Custom, Proof, Settled, proofs_in, settle
from egpgen.tables.numerals import LABEL_LIKE, is_numeral

ROW_NUMBER = "row number"

_SAMPLE_SIZE = 24
_LIST = re.compile(r"[0-9]+(?:[.,] ?[0-9]+)+")


class TableOptions(NamedTuple):
    """The settings that a user may give for one table."""

    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header_row: int | None = None
    key: tuple[str, ...] = ()
    range: str | None = None
    dates: str | None = None
    is_numbered: bool = False


class Places(NamedTuple):
    """Where a table's cells are: a line for each row and a position for each column.

    Records that were written in a specification have `records` instead. Python data has neither.
    """

    source: str
    header_line: int | None = None
    lines: Sequence[int] | Ints | None = None
    positions: Sequence[int] = ()
    records: Sequence[Location] | None = None


class _Numbers(NamedTuple):
    settled: Settled
    has_amounts: bool
    doubts: list[Problem]


class Table:
    """Rows and columns count from 0. The arrays are cached, so callers must not change them.

    A reader notes in `row_doubts` the rows that may not belong, and in `column_doubts` what is
    to be said if a column is used.
    """

    def __init__(
        self,
        headers: list[str],
        columns: Sequence[Column],
        size: int,
        places: Places,
        options: TableOptions,
        custom: Custom,
    ) -> None:
        if options.is_numbered:
            headers, columns = [*headers, ROW_NUMBER], [*columns, ArrayColumn(np.arange(size) + 1)]
        self.source, self.headers, self.size = places.source, headers, size
        self.header_location = Location(places.source, places.header_line)
        self.row_doubts: dict[int, Problem] = {}
        self.column_doubts: dict[int, Problem] = {}
        self._columns, self._places, self.options, self._custom = columns, places, options, custom
        self._texts: dict[int, Coded] = {}
        self._numbers: dict[int, _Numbers] = {}
        # Read now, while a large file's text is still at hand.
        rows = np.linspace(0, size - 1, min(size, _SAMPLE_SIZE), dtype=np.int64)
        self._samples = [list(filter(None, column.some(rows))) for column in columns]

    def find(self, name: str) -> int | None:
        """The column of that name: exactly, or else but for letter case and spaces."""
        alike = self._by_folded_header.get(fold(name), [])
        found = [column for column in alike if self.headers[column] == trim(name)] or alike
        if len(found) > 1:
            raise InputError(
                Problem(
                    f"'{name}' could be any of {listed(map(self._describe, found))}",
                    self.header_location,
                    "give each column a name of its own",
                )
            )
        return found[0] if found else None

    def text(self, row: int, column: int) -> str:
        return self._columns[column].some(np.array([row]))[0]

    def texts(self, column: int) -> Coded:
        """Each cell's trimmed spelling. The vocabulary is in order of first appearance."""
        if column not in self._texts:
            codes, vocabulary = self._columns[column].texts()
            narrow = codes.astype(
                np.min_scalar_type(len(vocabulary)), copy=False
            )  # They only index.
            self._texts[column] = Coded(narrow, vocabulary)
        return self._texts[column]

    def numbers(self, column: int) -> Floats:
        """Each cell's value, or NaN where it is not a sure and finite number."""
        return self._read(column).settled.values

    def has_amounts(self, column: int) -> bool:
        """Whether it has a number that could not be a label, as 1/2 and 08:00 could."""
        return self._read(column).has_amounts

    def doubts(self, column: int) -> list[Problem]:
        """What to warn of if the column is used as numbers."""
        noted = self.column_doubts.get(column)
        return [*self._read(column).doubts, *([noted] if noted else [])]

    def error_cells(self, column: int) -> Ints:
        """The rows that hold a spreadsheet's error, or a value that the workbook did not save."""
        codes, vocabulary = self.texts(column)
        if "#" not in "".join(vocabulary):
            return np.zeros(0, np.int64)
        return np.flatnonzero(np.isin(codes, [n for n, t in enumerate(vocabulary) if is_error(t)]))

    def locate(self, row: int, column: int) -> Location:
        places = self._places
        if places.records is not None:
            return places.records[row]
        if places.lines is None:
            return Location(f"{self.source}, row {row + 1}")
        return Location(self.source, int(places.lines[row]), *places.positions[column:][:1])

    def not_a_number(self, row: int, column: int) -> Problem:
        """Why `numbers` has NaN for a cell."""
        proof = self._read(column).settled.proof
        witness = proof and f"{self._place(proof.row)} has {quoted(self.text(proof.row, column))}"
        fault, remedy = diagnosis(self.text(row, column), witness)
        return Problem(f"{self._describe(column)} {fault}", self.locate(row, column), remedy)

    @cached_property
    def dates(self) -> dict[int, tuple[Sequence[str], str | None]]:
        """The texts of each column with dates, -1 being the header, and their order if known."""
        samples = enumerate([self.headers[-_SAMPLE_SIZE:], *self._samples], -1)
        texts = {
            column: self.headers if column < 0 else self.texts(column).vocabulary
            for column, sample in samples
            if any(map(read_date, sample))
        }
        shown = {column: order_shown(texts[column]) for column in texts}
        orders = {order for found in shown.values() for order in found}
        usual = self.options.dates or (orders.pop() if len(orders) == 1 else None)
        return {c: (texts[c], shown[c][0] if len(shown[c]) == 1 else usual) for c in texts}

    def date_order(self, column: int) -> str | None:
        return self.dates[column][1] if column in self.dates else self.options.dates

    @cached_property
    def _by_folded_header(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, header in enumerate(self.headers):
            columns.setdefault(fold(header), []).append(column)
        if self.options.is_numbered:
            del columns[fold(ROW_NUMBER)][1:]  # The table's own column of that name comes first.
        return columns

    @cached_property
    def key_columns(self) -> list[int]:
        if self.options.is_numbered:
            return [len(self.headers) - 1]
        named = (self._by_folded_header.get(fold(name), []) for name in self.options.key)
        return [column for columns in named for column in columns] or [0][: len(self.headers)]

    @cached_property
    def numeric_columns(self) -> list[int]:
        """The columns that hold mostly numbers, other than the key."""
        return [
            column
            for column, sample in enumerate(self._samples)
            if column not in self.key_columns and 2 * sum(map(is_numeral, sample)) >= len(sample)
        ]

    def _describe(self, column: int) -> str:
        position = self._places.positions[column:][:1]
        return f"column '{self.headers[column]}'" + "".join(f" (number {n})" for n in position)

    def _place(self, row: int) -> str:
        line = self.locate(row, 0).line
        return f"line {line}" if line else f"row {row + 1}"

    def _read(self, column: int) -> _Numbers:
        if column in self._numbers:
            return self._numbers[column]
        readings, decimal = self._columns[column].readings(), self.options.decimal
        if decimal:
            settled = Settled(readings.under(ord(decimal)))
        else:
            settled = settle(readings, self._custom, lambda: self._proofs_beside(column))
        values, doubts = settled.values, []
        if settled.doubted is not None:
            why = ", though the mark could be for decimals or for thousands"
            doubts.append((settled.doubted, why, DECIMAL_REMEDY))
        if odd := odd_unit(readings, values):
            doubts.append(odd)
        problems = [
            Problem(
                f"{self._describe(column)} has {quoted(self.text(row, column))}, "
                f"which is read as {spell(values[row])}{why}",
                self.locate(row, column),
                remedy,
            )
            for row, why, remedy in doubts
        ]
        is_label = np.isnan(values)
        for unit in LABEL_LIKE if readings.units.any() else ():
            is_label |= readings.units == unit
        self._numbers[column] = _Numbers(settled, not is_label.all(), problems)
        return self._numbers[column]

    def _proofs_beside(self, column: int) -> list[Proof]:
        return [proof for other, proof in self._proofs if other != column]

    @cached_property
    def _proofs(self) -> list[tuple[int, Proof]]:
        """A key like 2.1 shows nothing, and nor does a column with a list like 1,2,3."""
        return [
            (column, proof)
            for column in self.numeric_columns
            if not any(_LIST.fullmatch(t) and not is_numeral(t) for t in self._samples[column])
            for proof in proofs_in(self._columns[column].readings())
        ]
