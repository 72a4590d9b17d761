"""A table as expressions see it: rows with keys, and cells that are checked when used."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from egpgen.expansion.indexing.keys import Codes, Directory, Numbering, Pool, spread_codes
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.spec.declarations import TableSource
from egpgen.spec.nodes import Scalar
from egpgen.support.arrays import Floats, Ints, Numbers, gathered
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.tables.columns import fold
from egpgen.tables.headings import has_no_numbers, headings
from egpgen.tables.table import Table
from egpgen.tables.totals import total_columns, total_rows

_MOST_CELLS_REPORTED = 10
_UNUSABLE = -1


class KeyedTable:
    """`missing` has the value of a blank by column, where None stands for all."""

    def __init__(
        self, source: TableSource, table: Table, missing: Mapping[Scalar | None, float], pool: Pool
    ) -> None:
        self.name, self.table, self.pool = source.name.text, table, pool
        self._numbers: dict[int, Floats] = {}
        self._doubts: dict[int, list[Problem]] = {}  # of the columns that are used
        self._codes: dict[int, Ints] = {}
        self._vocabularies: dict[int, Vocabulary] = {}
        self._is_numeric: dict[int, bool] = {}
        self._missing = np.full(len(table.headers), missing.get(None, np.nan))
        for name in filter(None, missing):
            self._missing[self._named(name)] = missing[name]
        if not table.headers:
            raise source.name.error(f"the table '{self.name}' has no columns", "give it a row")
        unnamed = 0 if source.key is None else len(table.headers) - 1
        self.key_columns = [self._named(name) for name in source.key or ()] or [unnamed]
        for column in self.key_columns:
            self._refuse_unusable_keys(column)
        self._refuse_repeats()

    @cached_property
    def directory(self) -> Directory:
        """A long table is often only summed over, and then never needs one."""
        return Directory(self.pool, [self._column_codes(column) for column in self.key_columns])

    def find(self, code: int) -> int | None:
        """The column with that name, which may be a date in another spelling."""
        column = self.table.find(self.pool.texts[code])
        if column is None:
            identities = self.pool.identities(np.append(self._header_codes(), code))
            same = np.flatnonzero(identities[:-1] == identities[-1])
            return int(same[0]) if len(same) == 1 else None
        return column

    def other_columns(self) -> tuple[Ints, list[Problem]]:
        """The names of those that are not the key, and a warning if one is a total."""
        columns = [c for c in range(len(self.table.headers)) if c not in self.key_columns]
        for column in columns:
            self.table.find(self.table.headers[column])  # Refuses a header that stands twice.
        return self._header_codes()[columns], total_columns(self.table, columns)

    def _header_codes(self) -> Ints:
        return self.pool.codes(self.table.headers, self.table.date_order(-1))

    def no_such_column(self, name: str) -> tuple[str, str]:
        table = self.table
        message = f"the table '{self.name}' ({table.source}) has no column '{name}'"
        for row, column in product(range(min(table.size, 3)), range(len(table.headers))):
            if fold(table.text(row, column)) == fold(name) and (at := table.locate(row, 0).line):
                return message, f"if the names are in line {at}, set header_row: {at}"
        return message, suggest(name, filter(None, table.headers))

    def warnings(self) -> list[Problem]:
        of_columns = (doubt for _, doubts in sorted(self._doubts.items()) for doubt in doubts)
        return [*self.table.row_doubts.values(), *self._odd_rows, *of_columns]

    @cached_property
    def _odd_rows(self) -> list[Problem]:
        fills_blanks = not np.isnan(self._missing).all()
        return [*self._totals.values(), *(headings(self.table) if fills_blanks else ())]

    @cached_property
    def _totals(self) -> dict[int, Problem]:
        return total_rows(self.table)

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
        if isinstance(columns, int):
            codes = self._column_codes(columns, rows)
        else:
            codes = _gather(self._column_codes, columns, rows)
        if not allow_blank and (blank := codes == self.pool.code("")).any():
            missing = np.atleast_1d(self._missing[columns])
            filling = np.where(np.isnan(missing), _UNUSABLE, self.pool.number_codes(missing))
            codes = np.where(blank, filling.reshape(np.shape(columns)), codes)
        self.refuse(codes == _UNUSABLE, columns, rows)
        return codes if codes.ndim else int(codes)

    def spellings(self, column: int) -> Ints:
        """As `codes` for all rows in order, though a spelling may be left out where it recurs."""
        if self._has_only_keys(column):
            return self._entry_codes(column)
        return spread_codes(self.codes(column, np.arange(self.table.size)), self.table.size)

    def vocabulary(self, column: int) -> Vocabulary:
        if column not in self._vocabularies:
            codes = self.pool.codes(
                self.table.texts(column).vocabulary, self.table.date_order(column)
            )
            self._vocabularies[column] = Vocabulary(self.pool, codes)
        return self._vocabularies[column]

    def has_numbers(self, columns: Codes) -> bool:
        if not isinstance(columns, int):
            return any(map(self.has_numbers, Numbering(columns).distinct.tolist()))
        if columns not in self._is_numeric:
            self._is_numeric[columns] = not np.isnan(self.table.numbers(columns)).all()
        return self._is_numeric[columns]

    def has_amounts(self, columns: Codes) -> bool:
        """Whether there is a number that could not be a label, as 1/2 and 08:00 could."""
        used = [columns] if isinstance(columns, int) else Numbering(columns).distinct.tolist()
        return any(map(self.table.has_amounts, used))

    def refuse(self, bad: Any, columns: Codes, rows: Codes) -> None:
        if not bad.any():
            return
        bad = np.atleast_1d(bad)
        width = len(self.table.headers)
        cells = np.unique((spread_codes(rows, len(bad)) * width + columns)[bad])
        shown = cells[:_MOST_CELLS_REPORTED].tolist()
        problems = [self._cell_problem(*divmod(cell, width)) for cell in shown]
        raise self._refusal(shown[0] // width, problems)

    def _refusal(self, row: int, problems: list[Problem]) -> InputError:
        """A row that does not belong to the table may be the cause."""
        causes = [doubt for start, doubt in self.table.row_doubts.items() if start <= row]
        total = self._totals.get(row)
        return InputError(*causes, *([total] if total else []), *problems)

    def _named(self, name: Scalar) -> int:
        if (column := self.find(self.pool.code(name.text))) is None:
            raise name.error(*self.no_such_column(name.text))
        return column

    def _cell_problem(self, row: int, column: int) -> Problem:
        table, name = self.table, self.table.headers[column]
        problem = Problem(
            f"the cell in column '{name}' is blank, and the model uses it",
            table.locate(row, column),
            f"fill it in, or give the table '{self.name}' the value that blanks stand for: "
            f"missing: 0, or by column, as in missing: {{{name}: 0}}; no upper limit is inf",
        )
        if self._column_codes(column, row) != self.pool.code(""):
            problem = table.not_a_number(row, column)
        if column not in table.numeric_columns or not has_no_numbers(table, row):
            return problem
        first = f"remove the row '{table.text(row, 0)}' if it is a heading, units or a note"
        return problem._replace(remedy=f"{first}; otherwise {problem.remedy}")

    def _column_numbers(self, column: int) -> Floats:
        if column not in self._numbers:
            numbers = self.table.numbers(column)
            if not np.isnan(self._missing[column]) and np.isnan(numbers).any():
                is_blank = self._column_codes(column) == self.pool.code("")
                numbers = np.where(is_blank, self._missing[column], numbers)
            self._numbers[column] = numbers
            if doubts := self.table.doubts(column):
                self._doubts[column] = doubts
        return self._numbers[column]

    def _column_codes(self, column: int, rows: Codes | slice = slice(None)) -> Any:
        return gathered(self._entry_codes(column), gathered(self.table.texts(column).codes, rows))

    def _entry_codes(self, column: int) -> Ints:
        """The code of each entry in the column's vocabulary."""
        if column not in self._codes:
            self._codes[column] = codes = self.vocabulary(column).codes.copy()
            codes[self.table.texts(column).codes[self.table.error_cells(column)]] = _UNUSABLE
        return self._codes[column]

    def _has_only_keys(self, column: int) -> bool:
        entries = self._entry_codes(column)
        return not ((entries == _UNUSABLE) | (entries == self.pool.code(""))).any()

    def _refuse_unusable_keys(self, column: int) -> None:
        if self._has_only_keys(column):
            return
        codes = self._column_codes(column)
        blanks = np.flatnonzero(codes == self.pool.code(""))[:_MOST_CELLS_REPORTED].tolist()
        if blanks:
            message = f"the key in column '{self.table.headers[column]}' is blank"
            remedy = "fill it in, remove the row, or name another column as 'key'"
            problems = [Problem(message, self.table.locate(r, column), remedy) for r in blanks]
            raise self._refusal(blanks[0], problems)
        self.refuse(codes == _UNUSABLE, column, np.arange(len(codes)))

    def _are_keys_distinct(self) -> bool:
        """A quick proof, in one array. Keys whose numbers wrap around can only fail it."""
        parts = [self.pool.identities(self._entry_codes(column)) for column in self.key_columns]
        parts = [Numbering(part).find(part) for part in parts]
        is_narrow = math.prod(len(part) | 1 for part in parts) < 1 << 32  # which sorts faster
        keys: NDArray[Any] = np.zeros(self.table.size, np.uint32 if is_narrow else np.uint64)
        for column, part in zip(self.key_columns, parts, strict=True):
            keys *= len(part) | 1
            keys += gathered(part.astype(keys.dtype), self.table.texts(column).codes)
        keys.sort()
        return bool((keys[1:] != keys[:-1]).all())

    def _refuse_repeats(self) -> None:
        if self._are_keys_distinct():
            return
        column = self.key_columns[0]
        names = ", ".join(f"'{self.table.headers[column]}'" for column in self.key_columns)
        repeats = self.directory.index.repeats(_MOST_CELLS_REPORTED)
        problems = [
            Problem(
                f"the key '{self.directory.key_text(row)}' in column {names} is repeated; "
                f"it is first at {self.table.locate(first, column)}",
                self.table.locate(row, column),
                "list all the columns that identify a row, as in key: [a, b]; number the rows, "
                "with key: []; or remove a row that is there by mistake",
            )
            for row, first in repeats
        ]
        if problems:
            raise self._refusal(repeats[0][0], problems)


def _gather(column_of: Callable[[int], NDArray[Any]], columns: Codes, rows: Codes) -> Any:
    if isinstance(columns, int):
        return gathered(column_of(columns), rows)
    if not len(columns):
        return column_of(0)[:0]
    used = Numbering(columns)
    return np.array([column_of(c) for c in used.distinct.tolist()])[used.find(columns), rows]
