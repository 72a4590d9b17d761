"""Checking a point against a model: bounds, integrality and rows."""

import numpy as np

from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Floats, sum_by

_ABSOLUTE = 1e-6
INTEGRALITY = 1e-5  # the loosest of the solvers' defaults
_EMPTY_ROW_UNIT = 1e-3
_DUAL_NOISE = 1e-10
_STAND_IN_NOISE = 1e-10  # which its unit magnifies
_MOST_LISTED = 20


def violations(model: LinearModel, values: Floats, *, tolerance: float = 1e-8) -> list[str]:
    """What a point breaks, in the user's names: at most 20 of each kind, the worst first.

    A row may be off by 1e-6 (less if all its coefficients are below 1), plus `tolerance` times
    the sum of its absolute terms. For values rounded to d digits, pass 10 ** (1 - d).
    """
    if len(values) != len(model.cost):
        return [f"there are {len(values):,} values for {len(model.cost):,} columns"]
    column = model.columns.name
    if not np.isfinite(values).all():
        return [f"{column(j)} is {values[j]}" for j in _worst(1.0 * ~np.isfinite(values))]
    rounding = tolerance * np.abs(values)
    found = [
        _outside(column(j), values[j], model.lower[j], model.upper[j])
        for j in _worst(excess(values, model.lower, model.upper) - _ABSOLUTE - rounding)
    ]
    fractions = np.abs(values - values.round()) * model.integer
    found += [
        f"{column(j)} is {values[j]:.12g}, not a whole number"
        for j in _worst(fractions - INTEGRALITY)
    ]
    matrix = model.matrix
    activity = matrix.times(values)
    largest = matrix.row_maxima(np.abs(matrix.values))
    units = np.where(matrix.counts(), largest.clip(max=1), _EMPTY_ROW_UNIT)
    allowed = _ABSOLUTE * units + tolerance * matrix.magnitudes(values)
    allowed += _STAND_IN_NOISE * largest * model.rows.having(lambda role: role.is_link)
    return found + [
        _outside(
            f"the row {model.rows.name(i)}", activity[i], model.row_lower[i], model.row_upper[i]
        )
        for i in _worst(excess(activity, model.row_lower, model.row_upper) - allowed)
    ]


def possible_gain(model: LinearModel, values: Floats, duals: Floats | None) -> float:
    """How much better than this point the duals leave room for; without duals, the bounds do.

    A column or row that can move without limit is taken to move by a thousand times its size.
    """
    matrix, sign = model.matrix, -1.0 if model.maximize else 1.0
    if duals is None:
        used = np.flatnonzero(model.cost)
        ends = np.where(sign * model.cost > 0, model.lower, model.upper)
        return float(np.abs(model.cost[used] * (values - ends)[used]).sum())
    terms = matrix.values * duals[matrix.rows()]
    reduced = model.cost - sum_by(matrix.columns, terms, matrix.width)
    noise = _DUAL_NOISE * (np.abs(model.cost) + sum_by(matrix.columns, np.abs(terms), matrix.width))
    reduced[np.abs(reduced) <= noise] = 0.0
    # A column at 0 may still count in millions: as much as it takes to offset one of a neighbour.
    entries, steps, gain = np.abs(matrix.values), np.ones(matrix.width), 0.0
    np.maximum.at(steps, matrix.columns, matrix.row_maxima(entries)[matrix.rows()] / entries)
    activity, magnitudes = matrix.times(values), matrix.magnitudes(values)
    for prices, at, size, least, lower, upper in (
        (reduced, values, np.abs(values), steps, model.lower, model.upper),
        (duals, activity, magnitudes, 1.0, model.row_lower, model.row_upper),
    ):
        room = np.where(sign * prices > 0, at - lower, upper - at)
        room = np.where(np.isinf(room), 1e3 * size.clip(min=least), room - _DUAL_NOISE * size)
        gain += float(np.abs(prices) @ room.clip(min=0))
    return gain


def is_plainly_infeasible(model: LinearModel) -> bool:
    """Whether bounds cross or an empty row excludes 0. Solvers mishandle both."""
    missed = excess(np.zeros(len(model.rows)), model.row_lower, model.row_upper)
    is_empty = model.matrix.counts() == 0
    return has_crossed_bounds(model) or bool((missed[is_empty] > _ABSOLUTE * _EMPTY_ROW_UNIT).any())


def has_crossed_bounds(model: LinearModel) -> bool:
    return bool((model.lower > model.upper).any() or (model.row_lower > model.row_upper).any())


def excess(values: Floats, lower: Floats, upper: Floats) -> Floats:
    """How far each value lies outside its interval."""
    return np.maximum(lower - values, values - upper).clip(min=0)


def tidied(model: LinearModel, values: Floats) -> Floats:
    """The point with exact integers, inside its bounds and without negative zeros."""
    inside = values.clip(model.lower, model.upper)
    return np.where(model.integer, inside.round(), inside) + 0.0


def objective_at(model: LinearModel, values: Floats) -> float:
    return float((model.cost * values).sum() + model.offset) + 0.0


def _worst(amounts: Floats) -> list[int]:
    positions = np.flatnonzero(amounts > 0)
    order = (-amounts[positions]).argsort(kind="stable")
    return [int(position) for position in positions[order[:_MOST_LISTED]]]


def _outside(name: str, value: float, lower: float, upper: float) -> str:
    side = f"least {lower:.12g}" if value < lower else f"most {upper:.12g}"
    return f"{name} is {value:.12g}, but must be at {side}"
