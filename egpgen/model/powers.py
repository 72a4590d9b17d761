"""Cuts a penalty that is a power of the deviation into rising pieces: chords of the curve."""

import numpy as np

from egpgen.model.bounds import Ranges, whole_rows
from egpgen.model.goals import Goals, Side
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Bools, Floats, Ints, Numbers, owners, spans, sum_by
from egpgen.support.limits import TERMS

# A square's pieces start this many decades below a typical deviation, and end half as many above.
_DECADES = 4.0
_TYPICAL = 100.0  # where neither the target nor a bound gives a size
_WHOLE_STEPS = 32  # a whole-numbered deviation is exact up to here


def with_pieces(program: GoalProgram, ranges: Ranges, integer: Bools) -> Goals:
    """For every power that is waiting, and whose ideal, if it has one, is known."""
    goals, powers = program.goals, program.goals.powers
    chosen = powers.is_waiting & ~goals.aims.is_open
    is_whole, sizes = whole_rows(goals.expressions.matrix, integer), _sizes(program)
    (under, rough_under), (over, rough_over) = (
        _cut(goals, side, chosen, far, is_whole, sizes)
        for side, far in zip(goals.sides, ranges, strict=True)
    )
    is_exact = chosen & ~rough_under & ~rough_over
    powers = powers._replace(
        near=np.where(is_exact, 0.0, powers.near), is_waiting=powers.is_waiting & ~chosen
    )
    return goals._replace(under=under, over=over, powers=powers)


def _sizes(program: GoalProgram) -> Floats:
    """How large each goal's terms get, judging by the limits and targets of their variables."""
    goals, (_, rows, lower, upper) = program.goals, program.constraints
    _, terms, constant = goals.expressions
    edges = [side.edge - constant for side in goals.sides]
    columns = np.zeros(max(terms.width, rows.width))
    for matrix, ends in ((rows, [lower, upper]), (terms, edges)):
        limit = np.nan_to_num(np.abs(ends), posinf=0).max(axis=0)
        np.maximum.at(columns, matrix.columns, limit[matrix.rows()] / np.abs(matrix.values))
    sizes = terms.row_maxima(np.abs(terms.values) * columns[terms.columns])
    return np.where(sizes > 0, sizes, np.inf)


def _cut(
    goals: Goals, side: Side, chosen: Bools, furthest: Floats, is_whole: Bools, sizes: Floats
) -> tuple[Side, Bools]:
    """A side has one piece for such a goal, and its last chord runs on to that piece's end.

    Also gives the goals whose deviation can lie inside their first chord.
    """
    goal, powers = side.goal, goals.powers
    is_cut = chosen[goal] & (side.slope > 0)
    exponent = np.where(is_cut, powers.exponent[goal], 2.0)
    target = side.at - goals.expressions.constant[goal]
    reach = np.minimum(side.sign * (furthest[goal] - side.at), side.length)
    reach = np.where(reach > 0, reach, np.minimum(side.length, 1.0))
    typical = np.minimum(reach, np.where(target != 0, np.abs(target), sizes[goal]))
    typical[np.isinf(typical)] = _TYPICAL
    span = 10 ** (_DECADES / np.maximum(exponent - 1, 1))
    near = np.where(np.isnan(powers.near[goal]), typical / span, powers.near[goal])
    far = np.where(np.isnan(powers.far[goal]), typical * np.sqrt(span), powers.far[goal])
    lead = np.where(is_whole[goal] & (target % 1 == 0) & (near <= _WHOLE_STEPS), _WHOLE_STEPS, 1)
    unit = np.where(lead > 1, 1.0, np.minimum(near, reach))
    # A chord from d to r d overstates by about p (p - 1) ln²(r) / 8 of the penalty.
    growth = np.minimum(0.95 * np.sqrt(8 * powers.error[goal] / exponent / (exponent - 1)), 0.7)
    digits = np.ceil(np.log10(500 / growth))  # enough to keep that growth within 1%
    units = np.maximum(np.minimum(far, reach) / unit, 1)
    counts = np.minimum(np.ceil(units), lead) + np.ceil(np.log(units / lead).clip(min=0) / growth)
    counts = np.where(is_cut, np.maximum(counts, 1 + (side.length > unit)), 1)
    TERMS.check(counts.sum(), "cutting the powers into pieces")

    piece = owners(counts.astype(np.int64))
    number = spans(np.zeros(len(counts), np.int64), counts.astype(np.int64))

    def distance(n: Ints) -> Floats:
        beyond = np.exp(growth[piece] * (n - lead[piece]).clip(min=0))
        reached = _rounded(unit[piece] * np.minimum(n, lead[piece]) * beyond, digits[piece])
        return np.minimum(reached, side.length[piece])

    kept = distance(number + 1) > distance(number)
    piece, number = piece[kept], number[kept]
    start, end, power = distance(number), distance(number + 1), exponent[piece]
    is_last = np.append(piece[1:] != piece[:-1], True)[: len(piece)]
    chord = np.where(is_cut[piece], (end**power - start**power) / (end - start), 1.0)
    cut = side._replace(
        goal=goal[piece],
        step=side.step[piece] + number,
        at=side.at[piece] + side.sign * start,
        length=np.where(is_last, side.length[piece] - start, _rounded(end - start, 12)),
        slope=side.slope[piece] * _rounded(chord, 11),
        jump=side.jump[piece] * (number == 0),
    )
    return cut, side.goals_with(is_cut & (lead == 1))


def _rounded(sizes: Floats, digits: Numbers) -> Floats:
    """Short numbers make a file that can be read."""
    places = digits - 1 - np.floor(np.log10(np.where((sizes > 0) & (sizes < np.inf), sizes, 1.0)))
    up, down = 10 ** places.clip(min=0), 10 ** (-places).clip(min=0)
    rounded: Floats = np.round(sizes * up / down) / up * down
    return rounded


def on_the_curve(goals: Goals, value: Floats) -> Floats:
    """What to add to each goal's penalty along its pieces to get the power itself."""
    change, exponent = np.zeros(goals.size), goals.powers.exponent
    for whole in goals.sides:
        side = whole.of_goals((exponent > 1) & ~goals.powers.is_waiting)
        past = (side.sign * (value[side.goal] - side.at)).clip(min=0)
        first = side.is_first() & (side.slope > 0)
        power = exponent[side.goal[first]]
        change -= sum_by(side.goal, side.slope * np.minimum(past, side.length), goals.size)
        rate = side.slope[first] / side.length[first] ** (power - 1)
        change[side.goal[first]] += rate * past[first] ** power
    return change


def first_errors(goals: Goals) -> Floats:
    """About the most by which each goal's first chord, which starts from 0, overstates it."""
    errors, powers = np.zeros(goals.size), goals.powers
    for whole in goals.sides:
        side = whole.of_goals((powers.exponent > 1) & ~powers.is_waiting & (powers.near != 0))
        first = side.is_first() & (side.slope > 0)
        np.maximum.at(errors, side.goal[first], side.slope[first] * side.length[first] / 4)
    return errors
