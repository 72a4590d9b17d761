"""Bounds that follow from a model: on its variables, and so on each goal's value."""

from typing import NamedTuple

import numpy as np

from egpgen.model.goals import Goals
from egpgen.model.labels import Labels, Role
from egpgen.model.program import Constraints, GoalProgram
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints

# Finite bounds can creep for ever, so they get this many rounds after the last infinite one fell.
_ROUNDS = 25
_WORTHWHILE = 1e-6
_SMALLEST = 1e-6
_EPSILON = np.finfo(np.float64).eps


class Ranges(NamedTuple):
    low: Floats
    high: Floats


def big_m(distance: Floats) -> Floats:
    """A distance as a coefficient: free of rounding noise, and not so small that it is dropped."""
    rounded = np.where(np.abs(distance) < 1e6, distance.round(9), distance)
    return np.where(rounded > 0, np.maximum(rounded, _SMALLEST), 0.0)


def whole_rows(matrix: Matrix, integer: Bools) -> Bools:
    """The rows that always add up to a whole number."""
    has_fraction = ~integer[matrix.columns] | (matrix.values % 1 != 0)
    is_whole: Bools = matrix.row_sums(1.0 * has_fraction) == 0
    return is_whole


def hard_limits(goals: Goals) -> Constraints:
    """The goals' hard steps, as a constraint each."""
    parts = []
    for side in goals.sides:
        limited = np.flatnonzero(side.hard_step)
        steps = range(1, int(side.hard_step.max(initial=0)) + 1)
        roles = [
            Role(f"{side.name}{n}.hard", f"hard step {n} {side.name}", side.name, n) for n in steps
        ]
        labels = Labels(goals.labels.families, limited, roles, side.hard_step[limited] - 1)
        limit = (side.hard - goals.expressions.constant)[limited]
        no_limit = np.full(len(limited), -side.sign * np.inf)
        lower, upper = (limit, no_limit) if side.sign < 0 else (no_limit, limit)
        parts.append(Constraints(labels, goals.expressions.matrix.take(limited), lower, upper))
    return parts[0].joined(parts[1])


def goal_ranges(program: GoalProgram, within: Ranges | None = None) -> Ranges:
    """Where each goal's value must lie; given `within`, once all are known to lie there."""
    goals, constraints, variables = program.goals, program.constraints, program.variables
    low, high = goals.under.hard, goals.over.hard
    if within:
        low, high = np.maximum(low, within.low), np.minimum(high, within.high)
    matrix, constant = goals.expressions.matrix, goals.expressions.constant
    rows = Matrix.stack([constraints.matrix, matrix], matrix.width)
    sides = Ranges(
        np.concatenate([constraints.lower, low - constant]),
        np.concatenate([constraints.upper, high - constant]),
    )
    bounds = propagate(rows, sides, Ranges(variables.lower, variables.upper), variables.integer)
    reach = activity_ranges(rows, bounds)
    known = Ranges(np.maximum(sides.low, reach.low), np.minimum(sides.high, reach.high))
    low, high = shared_by_multiples(rows, known)
    first = constraints.matrix.height
    return Ranges(low[first:] + constant, high[first:] + constant)


def activity_ranges(matrix: Matrix, bounds: Ranges) -> Ranges:
    """The least and the most that each row can add up to."""
    least, most = _term_ranges(matrix, bounds)
    return Ranges(matrix.row_sums(least), matrix.row_sums(most))


def _term_ranges(matrix: Matrix, bounds: Ranges) -> Ranges:
    at_low, at_high = (matrix.values * bound[matrix.columns] for bound in bounds)
    return Ranges(np.minimum(at_low, at_high), np.maximum(at_low, at_high))


def propagate(matrix: Matrix, sides: Ranges, bounds: Ranges, integer: Bools) -> Ranges:
    """Tighten each variable's bounds by what the other terms of its rows leave room for."""
    binding = np.flatnonzero(np.isfinite(sides.low) | np.isfinite(sides.high))
    matrix, sides = matrix.take(binding), Ranges(sides.low[binding], sides.high[binding])
    by_column = matrix.transposed()
    bounds = Ranges(bounds.low.copy(), bounds.high.copy())
    active, rounds_left = np.arange(matrix.height), _ROUNDS
    while len(active) and rounds_left:
        part = matrix.take(active)
        implied = _implied(part, Ranges(sides.low[active], sides.high[active]), bounds, integer)
        old = Ranges(bounds.low[part.columns], bounds.high[part.columns])
        np.maximum.at(bounds.low, part.columns, implied.low)
        np.minimum.at(bounds.high, part.columns, implied.high)
        if (bounds.low[part.columns] > bounds.high[part.columns] + _WORTHWHILE).any():
            break  # The model is infeasible, so any bound holds.
        rose = implied.low > old.low + _WORTHWHILE * (1 + np.abs(np.nan_to_num(old.low, neginf=0)))
        fell = implied.high < old.high - _WORTHWHILE * (
            1 + np.abs(np.nan_to_num(old.high, posinf=0))
        )
        became_finite = (rose & np.isinf(old.low)) | (fell & np.isinf(old.high))
        rounds_left = _ROUNDS if became_finite.any() else rounds_left - 1
        active = np.unique(by_column.take(np.unique(part.columns[rose | fell])).columns)
    return bounds


def _implied(matrix: Matrix, sides: Ranges, bounds: Ranges, integer: Bools) -> Ranges:
    """For each entry, the bounds that its row puts on its variable."""
    rows = matrix.rows()
    least, most = _term_ranges(matrix, bounds)
    with np.errstate(over="ignore"):
        ceiling = (sides.high[rows] - _least_of_others(matrix, rows, least)) / matrix.values
        floor = (sides.low[rows] + _least_of_others(matrix, rows, -most)) / matrix.values
    positive = matrix.values > 0
    low, high = np.where(positive, floor, ceiling), np.where(positive, ceiling, floor)
    whole = integer[matrix.columns]
    low[whole], high[whole] = np.ceil(low[whole] - 1e-6), np.floor(high[whole] + 1e-6)
    return Ranges(low, high)


def _least_of_others(matrix: Matrix, rows: Ints, least: Floats) -> Floats:
    unbounded = np.isinf(least)
    finite = np.where(unbounded, 0.0, least)
    others = matrix.row_sums(finite)[rows] - finite
    # Taking a huge term back out of the total loses the small ones, so allow for that.
    error = 4 * _EPSILON * matrix.row_sums(np.abs(finite))[rows]
    others -= np.where(error > 1e-9 * (1 + np.abs(others)), error, 0.0)
    others[matrix.row_sums(unbounded * 1.0)[rows] > unbounded] = -np.inf
    return others


def multiples(matrix: Matrix) -> tuple[Ints, Floats]:
    """For each row, the first row that it is a multiple of, and its own leading coefficient."""
    counts = matrix.counts()
    leading = np.ones(matrix.height)
    leading[counts > 0] = matrix.values[matrix.starts[:-1][counts > 0]]
    # Rounding away the last bits lets 0.1 : 0.3 equal 1 : 3.
    ratios = ((matrix.values / leading.repeat(counts)).view(np.int64) + 128) >> 8
    entries = np.column_stack([matrix.columns, ratios]).tobytes()
    ends = (matrix.starts * 16).tolist()
    seen: dict[bytes, int] = {}
    firsts = [seen.setdefault(entries[ends[n] : ends[n + 1]], n) for n in range(matrix.height)]
    return np.array(firsts, np.int64), leading


def shared_by_multiples(matrix: Matrix, ranges: Ranges) -> Ranges:
    """Rows that are multiples of each other bound each other, whatever their variables do."""
    firsts, leading = multiples(matrix)
    unit = _scaled(ranges, 1 / leading)
    low, high = np.full(matrix.height, -np.inf), np.full(matrix.height, np.inf)
    np.maximum.at(low, firsts, unit.low)
    np.minimum.at(high, firsts, unit.high)
    shared = _scaled(Ranges(low[firsts], high[firsts]), leading)
    # A row that gains nothing keeps its own figures, free of the rounding on the way.
    return Ranges(
        np.where(_is_near(shared.low, ranges.low), ranges.low, shared.low),
        np.where(_is_near(shared.high, ranges.high), ranges.high, shared.high),
    )


def _is_near(first: Floats, second: Floats) -> Bools:
    return np.isclose(first, second, rtol=8 * _EPSILON, atol=0)


def _scaled(ranges: Ranges, factor: Floats) -> Ranges:
    low, high = ranges.low * factor, ranges.high * factor
    return Ranges(np.where(factor > 0, low, high), np.where(factor > 0, high, low))
