"""A model while it is being read, and the checks that both formats share."""

import math
from array import array

import numpy as np

from egpgen.formats.reading.objectives import Objective, ranked
from egpgen.formats.reading.quirks import MOST_KEPT, shortened
from egpgen.formats.reading.source import Source
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support import limits
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import Location

UNNAMED = "unnamed."  # with its position, the name of a row that the file gives none
REPEATED = "#"  # with its count, the end of the name of a row that the file names like another
# Writers put the largest integer for "no bound". A row's limit may truly be in the quadrillions.
_HUGE_BOUND, _HUGE_ROW_LIMIT = 1e15, 1e18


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
        self.row_lines = array("q")
        self.row_lower = array("d")
        self.row_upper = array("d")
        self.columns: dict[str, int] = {}
        self.column_lines = array("q")
        # These hold only what the file states, by column; `bound_lines` has the latest line.
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.bound_lines: dict[int, int] = {}
        self.integer: set[int] = set()
        self.term_rows = array("q")
        self.term_columns = array("q")
        self.term_values = array("d")
        self.term_lines = array("q")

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

    def bound_row(self, row: int, lower: float, upper: float, line: int) -> None:
        self._check_sides(lower, upper, line)
        self.row_lower[row], self.row_upper[row] = lower, upper

    def add_column(self, name: str, line: int) -> int:
        self.columns[name] = column = len(self.columns)
        self.column_lines.append(line)
        return column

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
                is_repeat |= column in side
                side[column] = value
        if is_repeat:
            self.note_repeated_bound(name, line)
        self.bound_lines[column] = line
        return column

    def note_repeated_bound(self, name: str, line: int) -> None:
        column = self.columns[name]
        taken = f"{self.lower.get(column, 0):.15g} to {self.upper.get(column, math.inf):.15g}"
        subject = f"'{shortened(name)}', which egpgen takes as {taken},"
        self.source.quirks.note("repeated-bound", line, subject)

    def make_binary(self, column: int) -> None:
        """Narrow a column to 0 and 1. Gurobi and SCIP write a fixed binary as both."""
        self.integer.add(column)
        self.lower[column] = max(self.lower.get(column, 0.0), 0.0)
        self.upper[column] = min(self.upper.get(column, 1.0), 1.0)

    def finish(self, default_name: str) -> LinearModel:
        file = self.source.file
        if not self.columns:
            message, remedy = "the model has no columns", "check that the export was complete"
            raise self.source.error(message, len(self.source.lines), remedy)
        limits.TERMS.check(len(self.term_values), "the model", Location(file))
        row_names, column_names = list(self.rows), list(self.columns)
        matrix = self._matrix(row_names, column_names)
        cost = np.zeros(len(column_names))
        kept = np.arange(len(row_names))
        if self.objective is not None:
            objective = matrix.take(kept[self.objective : self.objective + 1])
            cost[objective.columns] = objective.values
            kept = np.delete(kept, self.objective)
            del row_names[self.objective]
        levels = ranked(self.objectives, matrix, self.maximize, self.source)
        if levels:
            self.source.quirks.note("several-objectives", self.objectives[0].line)
            kept = np.delete(kept, [objective.row for objective in self.objectives])
            row_names = [row_names[row] for row in kept.tolist()]
            cost, self.objective_name, self.maximize = levels[0].cost, levels[0].name, False
        while self.objective_name in row_names:
            self.objective_name += "_"
        lower, upper, integer = self._column_bounds(column_names)
        row_lower, row_upper = np.array(self.row_lower)[kept], np.array(self.row_upper)[kept]
        row_lines = np.array(self.row_lines, np.int64)[kept]
        self._drop_huge(row_lower, row_upper, _HUGE_ROW_LIMIT, row_names, row_lines)
        return LinearModel(
            name=self.name or default_name,
            columns=Labels.verbatim(column_names, file, np.array(self.column_lines)),
            lower=lower,
            upper=upper,
            integer=integer,
            cost=cost,
            rows=Labels.verbatim(row_names, file, row_lines),
            row_lower=row_lower,
            row_upper=row_upper,
            matrix=matrix.take(kept),
            offset=self.offset,
            maximize=self.maximize,
            objective_name=self.objective_name,
            ranked=levels,
        )

    def _check_sides(self, lower: float, upper: float, line: int) -> None:
        if not (lower < math.inf and upper > -math.inf):
            message = "no value can meet this infinite limit (1e20 and beyond count as infinite)"
            raise self.source.error(message, line, "check its sign, or scale the model down")

    def _drop_huge(
        self, lower: Floats, upper: Floats, huge: float, names: list[str], lines: Ints
    ) -> None:
        """Take out the limits that are too loose to be meant, and too large for solvers."""
        for side, other, sign in ((lower, upper, -1), (upper, lower, 1)):
            found = np.flatnonzero(
                np.isfinite(side) & (sign * side >= huge) & (sign * other < huge)
            )
            subjects = {
                at: f"{side[at]:.6g} of '{shortened(names[at])}'" for at in found[:MOST_KEPT]
            }
            self.source.quirks.note_each("huge-bound", found, lines, subjects.__getitem__)
            side[found] = sign * math.inf

    def _matrix(self, row_names: list[str], column_names: list[str]) -> Matrix:
        rows, columns = np.asarray(self.term_rows), np.asarray(self.term_columns)
        places = rows * len(column_names) + columns
        order = places.argsort(kind="stable")
        repeats: Ints = np.sort(order[1:][np.diff(places[order]) == 0])

        def subject(term: int) -> str:
            row = f"the row '{shortened(row_names[rows[term]])}'"
            holder = "the objective" if rows[term] == self.objective else row
            return f"{holder} has the column '{shortened(column_names[columns[term]])}'"

        self.source.quirks.note_each("repeated-term", repeats, self.term_lines, subject)
        values = np.asarray(self.term_values)[order]
        with np.errstate(over="ignore", invalid="ignore"):
            matrix = Matrix.from_terms(
                rows[order], columns[order], values, len(row_names), len(column_names)
            )
        if not np.isfinite(matrix.values).all():
            line = self.row_lines[matrix.rows()[np.isfinite(matrix.values).argmin()]]
            raise self.source.error("this row's repeated terms overflow", line, "scale it down")
        return matrix

    def _column_bounds(self, names: list[str]) -> tuple[Floats, Floats, Bools]:
        lower, upper = np.zeros(len(names)), np.full(len(names), math.inf)
        integer, lines = np.zeros(len(names), bool), np.array(self.column_lines)
        lower[list(self.lower)] = list(self.lower.values())
        upper[list(self.upper)] = list(self.upper.values())
        lines[list(self.bound_lines)] = list(self.bound_lines.values())
        integer[list(self.integer)] = True

        self._drop_huge(lower, upper, _HUGE_BOUND, names, lines)
        # What is later said of a bound that no file can carry should point at the bound.
        for column in np.flatnonzero((lower > upper) | (np.maximum(lower, -upper) >= _HUGE_BOUND)):
            self.column_lines[column] = lines[column]

        def crossing(column: int) -> str:
            name, low, high = shortened(names[column]), lower[column], upper[column]
            return f"'{name}', {low:.15g}, is above its upper bound, {high:.15g}"

        note_each = self.source.quirks.note_each
        note_each("crossed-bounds", np.flatnonzero(lower > upper), lines, crossing)
        fractional = np.flatnonzero(integer & ((lower != lower.round()) | (upper != upper.round())))
        note_each("fractional-integer-bound", fractional, lines, lambda c: shortened(names[c]))
        return lower, upper, integer
