"""Penalties from the decision variables alone. A solver's deviation columns may float."""

from typing import NamedTuple

import numpy as np

from egpgen.model.bounds import Ranges
from egpgen.model.functions import RELATIVE_TOLERANCE, tolerances
from egpgen.model.goals import Goals, Side
from egpgen.model.powers import on_the_curve
from egpgen.model.program import Level
from egpgen.support.arrays import Floats, Ints, sum_by

_ROUNDING = 1e-13  # HiGHS prints 13 decimals


class LevelScore(NamedTuple):
    priority: int
    lambda_: float
    objective: float
    max_penalty: float
    total_penalty: float


class Score(NamedTuple):
    """Arrays over the goals."""

    value: Floats
    under: Floats
    over: Floats
    penalty: Floats
    tolerance: Floats  # of the value
    priority: Ints  # of the side that the value is on; or else the higher one

    def penalties_of(self, goals: Goals, level: Level) -> Floats:
        own = goals.at_priority(level.priority)
        return np.where(self.priority[own] == level.priority, self.penalty[own], 0.0)

    def of_level(self, goals: Goals, level: Level) -> LevelScore:
        own = self.penalties_of(goals, level)
        worst, total = float(own.max()), float(own.sum())
        return LevelScore(
            level.priority, level.lambda_, level.achievement(worst, total), worst, total
        )


def score(goals: Goals, point: Floats, precision: float = RELATIVE_TOLERANCE) -> Score:
    """`precision` is the relative accuracy of the point."""
    matrix = goals.expressions.matrix
    value = goals.expressions.values(point)
    magnitude = matrix.magnitudes(point) + np.abs(goals.expressions.constant)
    tolerance = tolerances(matrix, magnitude, precision)
    noise = _ROUNDING * (magnitude + matrix.magnitudes(np.sign(point % 1)))
    under, over = (
        np.where(side.sign * (value - side.edge) > noise, np.abs(value - side.edge), 0.0)
        for side in goals.sides
    )
    rate, ideal = goals.lines()
    beats = np.sign(rate) * (ideal - value) > noise
    penalty = np.where((under + over > 0) | beats, penalties(goals, value, tolerance), 0.0)
    priority = np.select([under > 0, over > 0], [s.priority for s in goals.sides], goals.priority)
    return Score(value + 0.0, under, over, penalty, tolerance, priority)


def true_score(goals: Goals, point: Floats, precision: float = RELATIVE_TOLERANCE) -> Score:
    """With each power itself in place of its pieces."""
    scored = score(goals, point, precision)
    penalty = scored.penalty + on_the_curve(goals, scored.value) * (scored.penalty > 0)
    return scored._replace(penalty=penalty)


def penalties(goals: Goals, value: Floats, tolerance: Floats) -> Floats:
    """A jump is paid only by a value more than `tolerance` past its breakpoint."""
    total = np.zeros(len(value))
    for side in goals.sides:
        past = side.sign * (value[side.goal] - side.at)
        along = np.where(goals.is_linear[side.goal], past, past.clip(0, side.length))
        paid = side.slope * along + side.jump * (past > tolerance[side.goal])
        total += sum_by(side.goal, paid, len(value))
    return total


def steepest_slopes(goals: Goals) -> Floats:
    steepest = np.zeros(goals.size)
    for side in goals.sides:
        np.maximum.at(steepest, side.goal, side.slope)
    return steepest


def affordable(goals: Goals, budget: Floats) -> Ranges:
    """The values at which each goal's penalty stays within its budget, or each side's."""
    under, over = np.broadcast_to(budget, (2, goals.size))
    return Ranges(_furthest(goals.under, under), _furthest(goals.over, over))


def paid_before(side: Side) -> Floats:
    """The penalty on reaching each piece's breakpoint, before its jump."""
    whole = side.jump + side.slope * np.where(side.is_last(), 0.0, side.length)
    before = np.zeros(len(whole))
    later = np.flatnonzero(~side.is_first())
    for step in np.unique(side.step[later]):
        pieces = later[side.step[later] == step]
        before[pieces] = before[pieces - 1] + whole[pieces - 1]
    return before


def _furthest(side: Side, budget: Floats) -> Floats:
    left = budget[side.goal] - paid_before(side) - side.jump
    distance = np.divide(left, side.slope, out=np.full(len(left), np.inf), where=side.slope > 0)
    furthest = side.sign * side.edge
    ends = side.sign * side.at + distance.clip(0, side.length)
    np.maximum.at(furthest, side.goal[left >= 0], ends[left >= 0])
    return side.sign * furthest
