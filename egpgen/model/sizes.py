"""Estimates of how large a model's quantities are, for choosing units. None is a bound."""

import numpy as np

from egpgen.model.goals import Goals
from egpgen.model.reuse import repeated
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats

_PASSES = 3


def finite_size(*limits: Floats) -> Floats:
    """The largest of the finite limits at each place, without its sign; 0 where there is none."""
    sizes = np.abs(limits)
    largest: Floats = np.where(np.isinf(sizes), 0.0, sizes).max(axis=0)
    return largest


@repeated
def goal_sizes(goals: Goals) -> Floats:
    """What each goal's terms add up to at its furthest breakpoint; 0 without a target.

    A target near 0 makes a goal small only if its coefficients are small too.
    """
    _, matrix, constant = goals.expressions
    sizes = np.zeros(goals.size)
    for side in goals.sides:
        np.maximum.at(sizes, side.goal, np.abs(side.at - constant[side.goal]))
    sizes[goals.is_linear] = 0.0
    small = np.flatnonzero((sizes > 0) & (sizes < 1))
    terms = matrix.take(small)
    sizes[small] = np.maximum(sizes[small], terms.row_maxima(np.abs(terms.values)).clip(max=1))
    return sizes


@repeated
def term_sizes(matrix: Matrix) -> tuple[float, float]:
    """The smallest coefficient, or 1 if that is less, and the largest, without their signs."""
    smallest, largest = 1.0, 0.0
    for _, part in matrix.blocks():
        sizes = np.abs(part.values)
        smallest, largest = sizes.min(initial=smallest), sizes.max(initial=largest)
    return float(smallest), float(largest)


def spread_sizes(
    matrix: Matrix, stated: Floats, limits: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """The sizes of rows and of columns, from the `stated` sizes of rows. 0 means unknown.

    A column is as large as fills one of its rows, within its `limits`, and a row as large as its
    largest term. Bounds alone say nothing, because they are often generous.
    """
    rows, entries = matrix.rows(), np.abs(matrix.values)
    row_sizes, sizes = stated, np.zeros(matrix.width)
    for _ in range(_PASSES):
        known = np.flatnonzero(row_sizes[rows] * entries)
        least = np.full(matrix.width, np.inf)
        np.minimum.at(least, matrix.columns[known], row_sizes[rows[known]] / entries[known])
        sizes = np.where((sizes > 0) | np.isinf(least), sizes, least.clip(*limits))
        if row_sizes.all():
            break
        terms = matrix.row_maxima(entries * sizes[matrix.columns])
        row_sizes = np.where(row_sizes > 0, row_sizes, terms)
    return row_sizes, sizes
