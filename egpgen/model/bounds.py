"""Bounds that follow from a model: on its variables, and so on each goal's value."""

from typing import NamedTuple

import numpy as np

from egpgen.model.goals import Goals
from egpgen.model.labels import Labels, Role
from egpgen.model.program import Constraints, GoalProgram
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, distinct_values, starts_of

# Finite bounds can creep for ever, so they get this many rounds after the last infinite one fell.
_ROUNDS = 25
_WORTHWHILE = 1e-6
_MIXER = 0x2545F4914F6CDD1D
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
    reach = Ranges(np.empty(matrix.height), np.empty(matrix.height))
    for rows, part in matrix.blocks():
        reach.low[rows], reach.high[rows] = map(part.row_sums, _term_ranges(part, bounds))
    return reach


def _term_ranges(matrix: Matrix, bounds: Ranges) -> Ranges:
    at_low, at_high = (matrix.values * bound[matrix.columns] for bound in bounds)
    return Ranges(np.minimum(at_low, at_high), np.maximum(at_low, at_high))


def propagate(matrix: Matrix, sides: Ranges, bounds: Ranges, integer: Bools) -> Ranges:
    """Tighten each variable's bounds by what the other terms of its rows leave room for."""
    binding = np.flatnonzero(np.isfinite(sides.low) | np.isfinite(sides.high))
    matrix, sides = matrix.take(binding), Ranges(sides.low[binding], sides.high[binding])
    by_column: Matrix | None = None
    bounds = Ranges(bounds.low.copy(), bounds.high.copy())
    active, rounds_left = np.arange(matrix.height), _ROUNDS
    while len(active) and rounds_left:
        part = matrix.take(active)
        # Few rows touch few columns, and a long chain of such rounds must not cost the whole width.
        is_local = len(part.values) < matrix.width
        touched = distinct_values(part.columns) if is_local else np.arange(matrix.width)
        old = Ranges(bounds.low[touched], bounds.high[touched])
        new = Ranges(old.low.copy(), old.high.copy())
        for rows, block in part.blocks():
            limits = Ranges(sides.low[active[rows]], sides.high[active[rows]])
            implied = _implied(block, limits, bounds, integer)
            at = touched.searchsorted(block.columns) if is_local else block.columns
            np.maximum.at(new.low, at, implied.low)
            np.minimum.at(new.high, at, implied.high)
        bounds.low[touched], bounds.high[touched] = new
        if (new.low > new.high + _WORTHWHILE).any():
            break  # The model is infeasible, so any bound holds.
        rose = new.low > old.low + _WORTHWHILE * (1 + np.abs(np.nan_to_num(old.low, neginf=0)))
        fell = new.high < old.high - _WORTHWHILE * (1 + np.abs(np.nan_to_num(old.high, posinf=0)))
        became_finite = (rose & np.isinf(old.low)) | (fell & np.isinf(old.high))
        rounds_left = _ROUNDS if became_finite.any() else rounds_left - 1
        if is_local:
            by_column = by_column or matrix.transposed()
            active = distinct_values(by_column.take(touched[rose | fell]).columns)
        else:
            active = matrix.rows_with(rose | fell)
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

    def entries(part: Matrix, divisors: Floats) -> Ints:
        # Rounding away the last bits lets 0.1 : 0.3 equal 1 : 3.
        ratios = ((part.values / divisors.repeat(part.counts())).view(np.int64) + 128) >> 8
        return np.column_stack([part.columns, ratios])

    # Only the rows that share a hash need comparing.
    hashes = np.empty(matrix.height, np.int64)
    for rows, part in matrix.blocks():
        columns, ratios = entries(part, leading[rows]).T
        mixed = (columns * _MIXER + ratios) * _MIXER
        hashes[rows] = np.diff(starts_of((mixed ^ mixed >> 32) * _MIXER)[part.starts])
    _, groups, sizes = np.unique(hashes, return_inverse=True, return_counts=True)
    alike, firsts = np.flatnonzero(sizes[groups] > 1), np.arange(matrix.height)
    part = matrix.take(alike)
    content, ends = entries(part, leading[alike]).tobytes(), (part.starts * 16).tolist()
    seen: dict[bytes, int] = {}
    firsts[alike] = [
        seen.setdefault(content[ends[n] : ends[n + 1]], row) for n, row in enumerate(alike.tolist())
    ]
    return firsts, leading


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
