"""Contradictions that show without a solver. Each finding proves the model infeasible."""

from typing import NamedTuple

import numpy as np

from egpgen.auditing.findings import Finding, grouped, marked
from egpgen.formats.writing.checks import whole_bounds
from egpgen.model.bounds import Ranges, activity_ranges, multiples, propagate
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, Numbers
from egpgen.support.errors import listed
from egpgen.support.wording import brief, interval

_TOLERANCE = 1e-9
_SOLVERS_TOLERANCE = 1e-7
_MOST_ROWS_NAMED = 6


def exceeds(value: Floats, limit: Numbers) -> Bools:
    """Whether a value is above a limit by more than rounding error."""
    noise = _TOLERANCE * np.maximum(1, np.minimum(np.abs(value), np.abs(limit)))
    above: Bools = value - limit > noise
    return above


class Parallels(NamedTuple):
    """Rows divided by their leading coefficients, so that multiples have the same terms."""

    first: Ints  # the first row with the same terms
    low: Floats
    high: Floats

    @classmethod
    def of(cls, matrix: Matrix, lower: Floats, upper: Floats) -> "Parallels":
        first, leading = multiples(matrix)
        first = np.where(matrix.counts() > 0, first, np.arange(matrix.height))
        low, high = np.where(leading > 0, [lower, upper], [upper, lower]) / leading
        return cls(first, low, high)

    def tightest(self) -> tuple[Ints, Ints]:
        """For each row, its multiple with the highest lower limit, and with the lowest upper."""
        return self._best(self.high, -self.low), self._best(-self.low, self.high)

    def _best(self, tie_break: Floats, measure: Floats) -> Ints:
        order = np.lexsort((tie_break, measure, self.first))
        return order[self.first[order].searchsorted(self.first)]


def contradictions(model: LinearModel) -> list[Finding]:
    """The plainest kind found. One contradiction implies others, which would only distract."""
    if crossed := _crossed(model):
        return crossed
    return _impossible_rows(model) + _contradictory_rows(model) or _contradictory_bounds(model)


def _crossed(model: LinearModel) -> list[Finding]:
    def told(labels: Labels, low: Floats, high: Floats, found: Bools, what: str) -> list[Finding]:
        return marked(
            "crossed-bounds",
            labels,
            found,
            lambda at: (
                f"must be at least {brief(low[at])} and at most {brief(high[at])}, "
                f"which no {what} is"
            ),
        )

    columns, rows = (model.lower, model.upper), (model.row_lower, model.row_upper)
    crossed = np.greater(*columns)
    return [
        *told(model.columns, *columns, crossed, "value"),
        *told(model.columns, *columns, np.greater(*whole_bounds(model)) & ~crossed, "whole number"),
        *told(model.rows, *rows, np.greater(*rows), "value"),
    ]


def _loosened(model: LinearModel, bounds: Ranges) -> Ranges:
    """The rows' limits, widened by what rounding or a solver's tolerance could make up."""
    matrix = model.matrix
    ends = np.abs(np.nan_to_num(np.array(bounds), posinf=0, neginf=0)).max(axis=0)
    unit = matrix.row_maxima(np.abs(matrix.values)).clip(max=1)
    slack = _SOLVERS_TOLERANCE * unit + 1e-14 * matrix.magnitudes(ends)
    low, high = model.row_lower, model.row_upper
    return Ranges(
        low - slack - _TOLERANCE * np.maximum(1, np.abs(low)),
        high + slack + _TOLERANCE * np.maximum(1, np.abs(high)),
    )


def _impossible_rows(model: LinearModel) -> list[Finding]:
    bounds = Ranges(*whole_bounds(model))
    reach, limits = activity_ranges(model.matrix, bounds), _loosened(model, bounds)
    is_empty = model.matrix.counts() == 0

    def word(row: int) -> str:
        reason = f"within their bounds its terms are {interval(reach.low[row], reach.high[row])}"
        return (
            f"can never hold: it must be {interval(model.row_lower[row], model.row_upper[row])}, "
            f"but {'it is empty, and so 0' if is_empty[row] else reason}"
        )

    found = (reach.low > limits.high) | (reach.high < limits.low)
    return marked("impossible-row", model.rows, found, word)


def _contradictory_rows(model: LinearModel) -> list[Finding]:
    parallels = Parallels.of(model.matrix, model.row_lower, model.row_upper)
    floor, ceiling = parallels.tightest()
    clash = exceeds(parallels.low[floor], parallels.high[ceiling])
    clash &= parallels.first == np.arange(len(clash))
    earlier, later = np.sort([floor[clash], ceiling[clash]], axis=0)

    def stated(row: int) -> str:
        return f"{model.rows.name(row)} ({interval(model.row_lower[row], model.row_upper[row])})"

    return grouped(
        "contradictory-rows",
        model.rows,
        later,
        lambda n: (
            f"{stated(later[n])} contradicts {stated(earlier[n])}, "
            "which has the same terms or a multiple of them"
        ),
    )


def _contradictory_bounds(model: LinearModel) -> list[Finding]:
    matrix, bounds = model.matrix, Ranges(*whole_bounds(model))
    low, high = propagate(matrix, _loosened(model, bounds), bounds, model.integer)
    squeezed = np.flatnonzero(exceeds(low, high))

    def word(_: int) -> str:
        column = int(squeezed[0])
        rows = model.rows.take(matrix.rows()[matrix.columns == column]).names()
        return (
            f"the rows and bounds cannot all hold: by way of {listed(rows, _MOST_ROWS_NAMED)}, "
            f"{model.columns.name(column)} must be at least {low[column]:.6g} and at most "
            f"{high[column]:.6g}"
        )

    return grouped("contradictory-bounds", model.columns, squeezed[:1], word)
