"""Proves that a criterion moves in steps, so that nothing lies between a figure and the next."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from egpgen.analysis.criteria.choice import Trade
from egpgen.analysis.scoring import penalties
from egpgen.model.bounds import goal_ranges
from egpgen.model.goals import Goals
from egpgen.model.program import Constraints, GoalProgram, Level
from egpgen.support.arrays import Floats

_PRECISION = 1e-13


class Lattice:
    """`steps` has one for each criterion, or 0 if it is continuous.

    Its figures lie from `lowest` to `highest`.
    """

    def __init__(self, trade: Trade) -> None:
        program = trade.formulator.program
        goals, of_variables = program.goals, _variable_steps(program)
        exact, is_linear = np.zeros(goals.size), goals.is_linear
        with np.errstate(invalid="ignore"):
            highest = np.maximum(*(penalties(goals, end, exact) for end in goal_ranges(program)))
        highest = np.nan_to_num(highest, nan=np.inf, posinf=np.inf)
        self._parts: list[Floats] = []
        self.steps, self.lowest, self.highest = np.zeros((3, len(trade.criteria)))
        for number, level in enumerate(trade.criteria):
            own, parts = np.flatnonzero(goals.at_priority(level.priority)), []
            for goal in own.tolist():
                parts.append(_penalty_step(goals, goal, level, of_variables))
                if np.isnan(parts[-1]):
                    break
            else:
                self.steps[number] = _common_step(parts) or 1.0
            # The worst penalty is always one goal's, so it keeps to that goal's coarser steps.
            self._parts.append(np.array([part for part in parts if part and not level.lambda_]))
            self.lowest[number] = -np.inf if is_linear[own].any() else 0.0
            self.highest[number] = highest[own].clip(min=-np.inf if level.lambda_ else 0).sum()

    def gaps(self, figures: Floats) -> Floats:
        """How far below each figure the next can be, at least."""
        gaps = self.steps.copy()
        for number, parts in enumerate(self._parts):
            if gaps[number] and len(parts):
                below = parts * np.ceil(figures[number] / parts * (1 - 10 * _PRECISION) - 1)
                gaps[number] = max(gaps[number], figures[number] - below.max())
        return gaps


def _variable_steps(program: GoalProgram) -> Floats:
    """What each variable is a multiple of, or NaN."""
    variables, functions = program.variables, program.functions
    steps = np.where(variables.integer, 1.0, np.nan)
    steps = np.where(variables.lower == variables.upper, np.abs(variables.lower), steps)
    if functions:
        first, modelled = functions.variables, functions.modelled
        own = np.full(first + sum(call.family.size for call in functions.calls), np.nan)
        own[:first] = _passed_on(steps, program.constraints)[:first]
        for call in functions.calls:
            moves = call.matrix.values * own[call.matrix.columns]
            if call.function == "past":
                own[call.columns] = 1.0
            elif call.function != "ratio" and not np.isnan(moves).any():
                own[call.columns] = _common_step(
                    [*moves, *call.constant[np.isfinite(call.constant)]]
                )
        steps[first : first + len(modelled)] = own[modelled]
    return _passed_on(steps, program.constraints)


def _passed_on(steps: Floats, rows: Constraints) -> Floats:
    """An equation gives steps to the last of its variables that has none."""
    matrix, steps = rows.matrix, steps.copy()
    while True:
        unknown = matrix.row_sums(np.isnan(steps[matrix.columns]) * 1.0)
        ready = np.flatnonzero((unknown == 1) & (rows.lower == rows.upper))
        if not len(ready):
            return steps
        for row in ready.tolist():
            terms = slice(*matrix.starts[row : row + 2])
            columns, values = matrix.columns[terms], matrix.values[terms]
            if (last := np.isnan(steps[columns])).any():
                rest = [*(values * steps[columns])[~last], rows.lower[row]]
                steps[columns[last]] = _common_step(rest) / np.abs(values[last])


def _penalty_step(goals: Goals, goal: int, level: Level, of_variables: Floats) -> float:
    matrix, constant = goals.expressions.matrix, goals.expressions.constant[goal]
    terms = slice(*matrix.starts[goal : goal + 2])
    moves = matrix.values[terms] * of_variables[matrix.columns[terms]]
    sides = (side for side in goals.sides if side.priority[goal] == level.priority)
    pieces = [(side, piece) for side in sides for piece in side.pieces_of(goal)]
    slopes = [side.slope[piece] for side, piece in pieces if side.slope[piece]]
    jumps = [side.jump[piece] for side, piece in pieces]
    if not slopes:
        return _common_step(jumps)
    if np.isnan(moves).any():
        return np.nan
    # A linear goal's start only shifts a total.
    is_shift = goals.aims.sense[goal] and goals.powers.exponent[goal] == 1 and level.lambda_
    starts = [] if is_shift else [side.at[piece] - constant for side, piece in pieces]
    length = _common_step([*moves, *starts])
    return _common_step([*(slope * length for slope in slopes), *jumps])


def _common_step(numbers: Iterable[float]) -> float:
    """The largest number of which all are multiples. It is minute if they have none."""
    sizes = sorted({abs(float(number)) for number in numbers} - {0.0})
    if len(sizes) < 2:
        return sum(sizes)
    return max(unit * _rational_step([size / unit for size in sizes]) for unit in (1.0, sizes[0]))


def _rational_step(sizes: list[float]) -> float:
    numerator, denominator = 0, 1
    for fraction in map(_fraction, sizes):
        numerator = math.gcd(numerator, fraction.numerator)
        denominator = math.lcm(denominator, fraction.denominator)
        if numerator / denominator < _PRECISION * sizes[0]:
            break
    return numerator / denominator


def _fraction(size: float) -> Fraction:
    """A simple fraction that differs from it by rounding alone."""
    exact = Fraction(size)
    if size.is_integer():
        return exact
    nearby = (exact.limit_denominator(10**digits) for digits in range(13))
    return next((near for near in nearby if abs(near - size) <= _PRECISION / 10 * size), exact)
