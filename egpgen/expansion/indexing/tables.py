"""A table as expressions see it: rows with keys, and cells that are checked when used."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from egpgen.expansion.indexing.keys import Codes, Directory, Numbering, Pool, spread_codes
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.spec.declarations import TableSource
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.tables.table import Table

_MOST_CELLS_REPORTED = 10
_UNUSABLE = -1


class KeyedTable:
    def __init__(
        self, source: TableSource, table: Table, missing: float | None, pool: Pool
    ) -> None:
        self.name, self.table, self.missing, self.pool = source.name.text, table, missing, pool
        self._numbers: dict[int, Floats] = {}
        self._codes: dict[int, Ints] = {}
        self._vocabularies: dict[int, Vocabulary] = {}
        self._is_numeric: dict[int, bool] = {}
        self.key_columns = [0] if table.headers and not source.key else []
        for name in source.key:
            column = table.find(name.text)
            if column is None:
                raise name.error(*self.no_such_column(name.text))
            self.key_columns.append(column)
        if not self.key_columns:
            raise source.name.error(f"the table '{self.name}' has no columns", "give it a row")
        self.directory = Directory(pool, [self._key_codes(column) for column in self.key_columns])
        self._refuse_repeats()

    def no_such_column(self, name: str) -> tuple[str, str]:
        message = f"the table '{self.name}' ({self.table.source}) has no column '{name}'"
        return message, suggest(name, self.table.headers)

    def numbers(self, columns: Codes, rows: Codes) -> Numbers:
        """The cells as numbers; an error if one is not."""
        numbers = self.numbers_or_nan(columns, rows)
        self.refuse(np.isnan(numbers), columns, rows)
        return numbers

    def numbers_or_nan(self, columns: Codes, rows: Codes) -> Numbers:
        numbers = _gather(self._column_numbers, columns, rows)
        return numbers if numbers.ndim else float(numbers)

    def codes(self, columns: Codes, rows: Codes, *, allow_blank: bool = False) -> Codes:
        """The cells as keys; an error if one is blank or holds a spreadsheet error."""
        codes = _gather(self._column_codes, columns, rows)
        if not allow_blank:
            filling = _UNUSABLE if self.missing is None else self.pool.number_codes(self.missing)
            if (blank := codes == self.pool.code("")).any():
                codes = np.where(blank, filling, codes)
        self.refuse(codes == _UNUSABLE, columns, rows)
        return codes if codes.ndim else int(codes)

    def vocabulary(self, column: int) -> Vocabulary:
        if column not in self._vocabularies:
            codes = self.pool.codes(self.table.texts(column).vocabulary)
            self._vocabularies[column] = Vocabulary(self.pool, codes)
        return self._vocabularies[column]

    def has_numbers(self, columns: Codes) -> bool:
        if not isinstance(columns, int):
            return any(map(self.has_numbers, Numbering(columns).distinct.tolist()))
        if columns not in self._is_numeric:
            self._is_numeric[columns] = not np.isnan(self.table.numbers(columns)).all()
        return self._is_numeric[columns]

    def has_amounts(self, columns: Codes) -> bool:
        return self.has_numbers(columns)

    def refuse(self, bad: Any, columns: Codes, rows: Codes) -> None:
        if not bad.any():
            return
        bad = np.atleast_1d(bad)
        width = len(self.table.headers)
        cells = np.unique((spread_codes(rows, len(bad)) * width + columns)[bad])
        shown = cells[:_MOST_CELLS_REPORTED].tolist()
        raise InputError(*(self._cell_problem(*divmod(cell, width)) for cell in shown))

    def _cell_problem(self, row: int, column: int) -> Problem:
        if self._column_codes(column)[row] != self.pool.code(""):
            return self.table.not_a_number(row, column)
        return Problem(
            f"the cell in column '{self.table.headers[column]}' is blank, and the model uses it",
            self.table.locate(row, column),
            f"fill it in, or give the table '{self.name}' a value for blanks, such as missing: 0",
        )

    def _column_numbers(self, column: int) -> Floats:
        if column not in self._numbers:
            numbers = self.table.numbers(column)
            if self.missing is not None and np.isnan(numbers).any():
                is_blank = self._column_codes(column) == self.pool.code("")
                numbers = np.where(is_blank, self.missing, numbers)
            self._numbers[column] = numbers
        return self._numbers[column]

    def _column_codes(self, column: int) -> Ints:
        if column not in self._codes:
            self._codes[column] = self.vocabulary(column).codes[self.table.texts(column).codes]
            self._codes[column][self.table.error_cells(column)] = _UNUSABLE
        return self._codes[column]

    def _key_codes(self, column: int) -> Ints:
        codes = self._column_codes(column)
        blanks = np.flatnonzero(codes == self.pool.code(""))[:_MOST_CELLS_REPORTED].tolist()
        if blanks:
            message = f"the key in column '{self.table.headers[column]}' is blank"
            remedy = "fill it in, remove the row, or name another column as 'key'"
            raise InputError(
                *(Problem(message, self.table.locate(r, column), remedy) for r in blanks)
            )
        self.refuse(codes == _UNUSABLE, column, np.arange(len(codes)))
        return codes

    def _refuse_repeats(self) -> None:
        column = self.key_columns[0]
        names = ", ".join(f"'{self.table.headers[column]}'" for column in self.key_columns)
        problems = [
            Problem(
                f"the key '{self.directory.key_text(row)}' in column {names} is repeated; "
                f"it is first at {self.table.locate(first, column)}",
                self.table.locate(row, column),
                "remove one row, or list all the columns that identify a row, as in key: [a, b]",
            )
            for row, first in self.directory.index.repeats(_MOST_CELLS_REPORTED)
        ]
        if problems:
            raise InputError(*problems)


def _gather(column_of: Callable[[int], NDArray[Any]], columns: Codes, rows: Codes) -> Any:
    if isinstance(columns, int):
        return column_of(columns)[rows]
    if not len(columns):
        return column_of(0)[:0]
    used = Numbering(columns)
    return np.array([column_of(c) for c in used.distinct.tolist()])[used.find(columns), rows]
