"""A model while it is being read, and the checks that both formats share."""

import math
from array import array
from itertools import count
from typing import Any

import numpy as np

from egpgen.formats.reading.name_cache import NameCache
from egpgen.formats.reading.objectives import Objective
from egpgen.formats.reading.quirks import shortened
from egpgen.formats.reading.source import Source
from egpgen.formats.reading.words import require
from egpgen.support.arrays import Floats, Ints, distinct_values

UNNAMED = "unnamed."  # with its position, the name of a row that the file gives none
REPEATED = "#"  # with its count, the end of the name of a row that the file names like another


def extend(store: "array[Any]", values: Ints | Floats | float, size: int) -> None:
    store.frombytes(np.full(size, values, store.typecode).view(np.uint8).data)


class Draft:
    """Rows and columns in the order of the file. The objective is one of the rows."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.name = ""
        self.maximize = False
        self.offset = 0.0
        self.objective: int | None = None
        self.objective_name = "objective"
        self.objectives: list[Objective] = []  # in place of it, where a file has several
        self.rows: dict[str, int] = {}
        self.row_lines = array("i")
        self.row_lower = array("d")
        self.row_upper = array("d")
        self.columns: dict[str, int] = {}
        self.row_cache, self.column_cache = NameCache(self.rows), NameCache(self.columns)
        self.column_lines = array("i")
        self.lower = array("d")  # NaN where the file states none
        self.upper = array("d")
        self.bound_lines = array("i")  # of each column's latest bound, or 0
        self.integer = array("b")
        self.term_rows = array("i")
        self.term_columns = array("i")
        self.term_values = array("d")
        self.term_lines = array("i")

    def add_row(self, name: str, line: int) -> int:
        """A new row, as yet without bounds."""
        if name in self.rows:
            first = self.row_lines[self.rows[name]]
            message = f"the row name '{shortened(name)}' is already used on line {first}"
            raise self.source.error(message, line, "give each row its own name", name)
        self.rows[name] = row = len(self.rows)
        self.row_lines.append(line)
        self.row_lower.append(-math.inf)
        self.row_upper.append(math.inf)
        return row

    def add_rows(
        self, names: list[str], lines: Ints, lower: Floats | float, upper: Floats | float
    ) -> None:
        self.rows.update(zip(names, count(len(self.rows))))
        extend(self.row_lines, lines, len(names))
        extend(self.row_lower, lower, len(names))
        extend(self.row_upper, upper, len(names))

    def bound_row(self, row: int, lower: float, upper: float, line: int) -> None:
        self._check_sides(lower, upper, line)
        self.row_lower[row], self.row_upper[row] = lower, upper

    def add_column(self, name: str, line: int) -> int:
        self.columns[name] = column = len(self.columns)
        self.column_lines.append(line)
        self.lower.append(math.nan)
        self.upper.append(math.nan)
        self.bound_lines.append(0)
        self.integer.append(False)
        return column

    def add_columns(self, names: list[str], lines: Ints) -> None:
        self.columns.update(zip(names, count(len(self.columns))))
        extend(self.column_lines, lines, len(names))
        extend(self.lower, math.nan, len(names))
        extend(self.upper, math.nan, len(names))
        extend(self.bound_lines, 0, len(names))
        extend(self.integer, 0, len(names))

    def add_term(self, row: int, column: int, value: float, line: int) -> None:
        self.term_rows.append(row)
        self.term_columns.append(column)
        self.term_values.append(value)
        self.term_lines.append(line)

    def add_terms(self, rows: Ints, columns: Ints, values: Floats, lines: Ints | int) -> None:
        extend(self.term_rows, rows, len(values))
        extend(self.term_columns, columns, len(values))
        extend(self.term_values, values, len(values))
        extend(self.term_lines, lines, len(values))

    def declared_column(self, name: str, line: int) -> int:
        """The column that a bound or a type is given for."""
        if name in self.columns:
            return self.columns[name]
        self.source.quirks.note("column-only-in-bounds", line, shortened(name))
        return self.add_column(name, line)

    def bound_column(self, name: str, lower: float | None, upper: float | None, line: int) -> int:
        """Set the sides that are not None."""
        column = self.declared_column(name, line)
        self._check_sides(lower or 0.0, upper or 0.0, line)
        is_repeat = False
        for side, value in ((self.lower, lower), (self.upper, upper)):
            if value is not None:
                is_repeat |= not math.isnan(side[column])
                side[column] = value
        if is_repeat:
            self.note_repeated_bound(name, line)
        self.bound_lines[column] = line
        return column

    def bound_columns(self, columns: Ints, lower: Floats, upper: Floats, lines: Ints) -> None:
        """Set the sides that are not NaN; or else nothing, if any needs a finding or an error."""
        require(columns.min() >= 0 and not ((lower == math.inf) | (upper == -math.inf)).any())
        sides = [(self.lower, lower, ~np.isnan(lower)), (self.upper, upper, ~np.isnan(upper))]
        for store, _, is_set in sides:
            require(np.isnan(np.asarray(store)[columns[is_set]]).all())
            require(len(distinct_values(columns[is_set])) == is_set.sum())
        for store, values, is_set in sides:
            np.asarray(store)[columns[is_set]] = values[is_set]
        np.maximum.at(np.asarray(self.bound_lines), columns, lines.astype(np.intc))

    def bounds_of(self, column: int, upper_if_none: float = math.inf) -> tuple[float, float]:
        lower, upper = self.lower[column], self.upper[column]
        return 0.0 if math.isnan(lower) else lower, upper_if_none if math.isnan(upper) else upper

    def note_repeated_bound(self, name: str, line: int) -> None:
        lower, upper = self.bounds_of(self.columns[name])
        subject = f"'{shortened(name)}', which egpgen takes as {lower:.15g} to {upper:.15g},"
        self.source.quirks.note("repeated-bound", line, subject)

    def make_binary(self, column: int) -> None:
        """Narrow a column to 0 and 1. Gurobi and SCIP write a fixed binary as both."""
        lower, upper = self.bounds_of(column)
        self.lower[column], self.upper[column] = max(lower, 0.0), min(upper, 1.0)
        self.integer[column] = True

    def _check_sides(self, lower: float, upper: float, line: int) -> None:
        if not (lower < math.inf and upper > -math.inf):
            message = "no value can meet this infinite limit (1e20 and beyond count as infinite)"
            raise self.source.error(message, line, "check its sign, or scale the model down")
