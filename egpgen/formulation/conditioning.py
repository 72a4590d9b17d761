"""Restates a model so that solvers' default tolerances can cope with it.

The user's variables keep their units and the objective its value. Units are powers of ten, so
every number keeps its digits. docs/numbers.md has the rules.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from egpgen.formulation.achievement import PENALTY_ROWS
from egpgen.model.goals import Goals
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel, Units
from egpgen.model.sizes import finite_size, goal_sizes, spread_sizes, term_sizes
from egpgen.support.arrays import Bools, Floats, Ints

# What makes a model ill-scaled:
_SMALL_GOAL = 1e-2
_FAINT, _SIZABLE = 1e-5, 1e3  # a coefficient or cost, on a continuous column of this size
_LARGE = 1e6  # a goal or continuous column, beside integers; or every coefficient of a constraint
# In such a model, sizes outside this range are brought near `_USUAL`.
_LEFT_ALONE, _USUAL = (1.0, 1e3), 100.0
_SMALL_CONSTRAINT = 0.1
_STAND_IN = 1e4  # the size from which a variable gets one
_RATES_LEFT_ALONE = 1e-4, 1e2
# A big-M is weak above this, or above that many times its row's size.
_WEAK_M, _WEAK_RATIO = 1e4, 1e2


class _Sizes(NamedTuple):
    rows: Floats
    columns: Floats
    row_goal: Ints  # the goal in whose unit each is counted, or -1
    column_goal: Ints
    adds_penalties: Bools
    is_level: Bools  # D or Z
    is_heavy: Bools  # a constraint whose every coefficient is large


def conditioned(model: LinearModel, goals: Goals, rows: Labels, columns: Labels) -> LinearModel:
    """`rows` and `columns` are the model's last ones, those of the goals and the levels.

    A well-scaled model is returned as it is.
    """
    stated = goal_sizes(goals)
    is_switch = model.rows.having(lambda role: role.is_switch)
    if not is_switch.any() and not _may_be_ill_scaled(model, stated):
        return model

    from egpgen.formulation.chains import LONGEST_REACH, REMARK, big_m_entries, chained

    sizes = _sizes(model, stated, rows, columns, big_m_entries(model, is_switch))
    if _is_ill_scaled(model, sizes):
        model = _rescaled(model, sizes)
    entries = big_m_entries(model, model.rows.having(lambda role: role.is_switch))
    at = model.matrix.rows()[entries]
    size = sizes.rows[at] / (model.units.rows[at] if model.units else 1)
    limit = np.where(size > 0, np.minimum(_WEAK_M, _WEAK_RATIO * size), _WEAK_M)
    big_ms = np.abs(model.matrix.values[entries])
    is_weak = big_ms > limit
    if is_weak.any():
        model = chained(model, entries[is_weak], limit[is_weak])
        model = replace(model, comments=(*model.comments, REMARK))
    unsafe = at[big_ms > LONGEST_REACH * _WEAK_RATIO * np.maximum(size, limit / _WEAK_RATIO)]
    return replace(model, unsafe_rows=unsafe) if len(unsafe) else model


def _may_be_ill_scaled(model: LinearModel, stated: Floats) -> bool:
    """A quick pass, which spares most models the estimates."""
    costs = [level.terms.values for level in model.ranked] or [model.cost[model.cost != 0]]
    least, most = term_sizes(model.matrix)
    if min(least, np.abs(np.concatenate(costs)).min(initial=1.0)) < _FAINT:
        return True
    if stated.min(initial=1.0) < _SMALL_GOAL or most >= _LARGE:
        return True
    if not model.integer.any():
        return False
    return bool(finite_size(model.row_lower, model.row_upper).max(initial=0) >= _LARGE * least)


def _sizes(
    model: LinearModel, stated: Floats, rows: Labels, columns: Labels, big_ms: Ints
) -> _Sizes:
    height, width, count = len(model.rows), len(model.cost), len(stated)
    row_goal, column_goal = np.full(height, -1), np.full(width, -1)
    row_goal[height - len(rows) :], column_goal[width - len(columns) :] = rows.owner, columns.owner
    adds_penalties, is_level = model.rows.having(PENALTY_ROWS.__contains__), column_goal >= count
    row_goal[adds_penalties], column_goal[is_level] = -1, -1

    matrix = model.matrix
    values = np.where(adds_penalties[matrix.rows()], 0.0, matrix.values)
    values[big_ms] = 0.0
    limits = finite_size(model.row_lower, model.row_upper)
    limits[matrix.rows()[big_ms]] = limits[adds_penalties] = 0.0
    of_goal = np.append(stated, 0.0)
    row_sizes, column_sizes = spread_sizes(
        matrix._replace(values=values),
        np.where(row_goal < 0, limits, of_goal[row_goal]),
        (model.integer.astype(float), np.maximum(np.abs(model.lower), np.abs(model.upper))),
    )
    # A goal whose target is 0 is as large as its terms.
    np.maximum.at(of_goal, row_goal, row_sizes)
    row_sizes = np.where(row_goal < 0, row_sizes, of_goal[row_goal])
    column_sizes = np.where(column_goal < 0, column_sizes, of_goal[column_goal])
    # One that only linear goals use has no row to go by.
    bounds = finite_size(model.lower, model.upper)
    is_free = np.bincount(matrix.columns[values != 0], minlength=width) == 0
    column_sizes = np.where(is_free, bounds, column_sizes) * ~model.integer
    has_light = matrix.row_sums((np.abs(values) < _LARGE).astype(float)) > 0
    is_heavy = (row_goal < 0) & (row_sizes > 0) & ~has_light
    return _Sizes(
        row_sizes, column_sizes, row_goal, column_goal, adds_penalties, is_level, is_heavy
    )


def _is_ill_scaled(model: LinearModel, sizes: _Sizes) -> bool:
    of_goals = sizes.rows[(sizes.row_goal >= 0) & (sizes.rows > 0)]
    if of_goals.min(initial=1.0) < _SMALL_GOAL or sizes.is_heavy.any():
        return True
    if model.integer.any() and sizes.columns.max() >= _LARGE:
        return True
    return any(
        (sizes.columns[terms.columns[np.abs(terms.values) < _FAINT]] >= _SIZABLE).any()
        for terms in (model.matrix, *(level.terms for level in model.objectives()))
    )


def _rescaled(model: LinearModel, sizes: _Sizes) -> LinearModel:
    from egpgen.formulation.restating import in_units, with_stand_ins

    matrix, rows = model.matrix, model.matrix.rows()
    columns, row_units = _unit_for(sizes.columns), _unit_for(sizes.rows)
    is_variable = (sizes.column_goal < 0) & ~sizes.is_level
    large = np.flatnonzero(is_variable & (sizes.columns >= _STAND_IN))
    stand_ins = columns[large]
    columns[is_variable] = 1.0
    columns[large] = stand_ins
    # A constraint stays as the user wrote it, unless it is heavy, small or now has a stand-in.
    has_stand_in = matrix.row_maxima(columns[matrix.columns]) > 1
    is_as_written = ~has_stand_in & ~model.rows.having(lambda role: bool(role.meaning))
    row_units[is_as_written & ~sizes.is_heavy & (sizes.rows >= _SMALL_CONSTRAINT)] = 1.0

    rates = np.abs(matrix.values) * columns[matrix.columns] * sizes.adds_penalties[rows]
    at_level = np.flatnonzero(sizes.is_level[matrix.columns])
    rates[at_level] = 0.0
    most, least = _extremes(rows, rates, matrix.height)
    # D and Z lie midway between the penalties that they measure, and so does each such row.
    measured = at_level[matrix.values[at_level] < 0]
    extremes = np.append(most[rows[measured]], least[rows[measured]])
    middles = _middle(*_extremes(np.tile(matrix.columns[measured], 2), extremes, matrix.width))
    columns[sizes.is_level] = middles[sizes.is_level]
    rates[at_level] = np.abs(matrix.values[at_level]) * columns[matrix.columns[at_level]]
    middles = _middle(*_extremes(rows, rates, matrix.height))
    row_units[sizes.adds_penalties] = middles[sizes.adds_penalties]

    if len(large):
        model, columns[large] = with_stand_ins(model, large), 1.0
        row_units = np.append(row_units, np.ones(len(large)))
        columns = np.concatenate([columns, stand_ins, [1.0]])
    return in_units(model, Units(row_units, columns))


def _unit_for(sizes: Floats) -> Floats:
    low, high = _LEFT_ALONE
    is_odd = (sizes > 0) & ((sizes < low) | (sizes >= high))
    return _power_of_ten(np.where(is_odd, sizes / _USUAL, 1.0))


def _extremes(owners: Ints, values: Floats, count: int) -> tuple[Floats, Floats]:
    """Each owner's largest and smallest value above 0; 0 if it has none."""
    most, least = np.zeros(count), np.full(count, np.inf)
    np.maximum.at(most, owners, values)
    np.minimum.at(least, owners[values > 0], values[values > 0])
    return most, np.minimum(least, most)


def _middle(most: Floats, least: Floats) -> Floats:
    low, high = _RATES_LEFT_ALONE
    middle = np.sqrt(most) * np.sqrt(least)
    return _power_of_ten(np.where((middle > high) | ((middle < low) & (middle > 0)), middle, 1.0))


def _power_of_ten(sizes: Floats) -> Floats:
    powers: Floats = 10.0 ** np.log10(sizes).round().clip(-20, 20)
    return powers
