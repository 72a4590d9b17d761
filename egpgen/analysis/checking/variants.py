"""Models derived from a model, to ask a solver narrower questions about it."""

import math
from dataclasses import replace

import numpy as np

from egpgen.formats.writing.checks import whole_bounds
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Coded, Floats, Ints

_GEAR_RATIO = 1e4
_SMALL_COST = 1e-4
_LARGEST_SCALED_COST = 1e8


def with_whole_bounds(model: LinearModel) -> LinearModel:
    """Integer columns' bounds rounded inwards, without which GLPK does not solve."""
    lower, upper = whole_bounds(model)
    return replace(model, lower=lower, upper=upper)


def minimized_cost(model: LinearModel) -> Floats:
    return -model.cost if model.maximize else model.cost


def with_cost(model: LinearModel, cost: Floats) -> LinearModel:
    return replace(model, cost=cost, offset=0.0, maximize=False)


def without_cost(model: LinearModel) -> LinearModel:
    return with_cost(model, np.zeros_like(model.cost))


def relaxed(model: LinearModel) -> LinearModel:
    return replace(model, integer=np.zeros_like(model.integer))


def cost_factor(model: LinearModel) -> float:
    """A power of two that lifts tiny costs clear of the solvers' dual tolerance, or else 1."""
    sizes = np.abs(model.cost)
    if not sizes.any():
        return 1.0
    # A cost also passes along a row, as from D to u in D >= 1e-8 u.
    matrix, entries = model.matrix, np.abs(model.matrix.values)
    passed = matrix.row_maxima(sizes[matrix.columns] / entries)[matrix.rows()] * entries
    smallest = min(sizes[sizes > 0].min(), passed[passed > 0].min(initial=1.0))
    if smallest >= _SMALL_COST:
        return 1.0
    largest = max(sizes.max(), abs(model.offset) * 1e-6)
    wanted = min(-math.log2(smallest), math.log2(_LARGEST_SCALED_COST) - math.log2(largest), 500)
    return 2.0 ** max(0, math.floor(wanted))


def with_rows(model: LinearModel, rows: Ints) -> LinearModel:
    return replace(
        model,
        rows=model.rows.take(rows),
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        matrix=model.matrix.take(rows),
    )


def with_integers_substituted(model: LinearModel) -> LinearModel:
    """Fixed integer columns moved to the right-hand sides, where no tolerance applies to them."""
    fixed = model.integer & (model.lower == model.upper)
    point, matrix = np.where(fixed, model.lower, 0.0), model.matrix
    shift = matrix.times(point)
    values = np.where(fixed[matrix.columns], 0.0, matrix.values)
    rest = Matrix.from_terms(matrix.rows(), matrix.columns, values, matrix.height, matrix.width)
    lower, upper = model.row_lower - shift, model.row_upper - shift
    # What rounding leaves of a row that now has no terms is not a contradiction.
    noise = 1e-13 * matrix.magnitudes(point) * (rest.counts() == 0)
    lower[np.abs(lower) < noise] = 0.0
    upper[np.abs(upper) < noise] = 0.0
    return replace(
        model, integer=model.integer & ~fixed, matrix=rest, row_lower=lower, row_upper=upper
    )


def directions(model: LinearModel) -> LinearModel:
    """The directions, within a unit box, in which a feasible point can move for ever."""
    return replace(
        with_cost(relaxed(model), minimized_cost(model)),
        lower=np.where(np.isfinite(model.lower), 0.0, -1.0),
        upper=np.where(np.isfinite(model.upper), 0.0, 1.0),
        row_lower=np.where(np.isfinite(model.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(model.row_upper), 0.0, np.inf),
    )


def big_m_sizes(model: LinearModel) -> Floats:
    """For each unfixed integer column, its largest coefficient in a row with other terms."""
    matrix = model.matrix
    sizes = np.zeros(len(model.cost))
    np.maximum.at(
        sizes, matrix.columns, np.abs(matrix.values) * (matrix.counts() > 1)[matrix.rows()]
    )
    return np.where(model.integer & (model.lower < model.upper), sizes, 0.0)


def geared(model: LinearModel) -> LinearModel:
    """With an integer 10,000 z for each binary z of a big M, which narrows z's tolerance."""
    binaries = np.flatnonzero(
        (big_m_sizes(model) >= _GEAR_RATIO) & (model.lower == 0) & (model.upper == 1)
    )
    count, width = len(binaries), len(model.cost)
    gears, zeros = np.arange(count), np.zeros(count)
    links = Matrix.from_terms(
        np.tile(gears, 2),
        np.append(binaries, width + gears),
        np.repeat([_GEAR_RATIO, -1.0], count),
        count,
        width + count,
    )
    return replace(
        _widened(model, "gear", count, 0.0, _GEAR_RATIO, True),
        rows=_with_labels(model.rows, "gear", count),
        row_lower=np.append(model.row_lower, zeros),
        row_upper=np.append(model.row_upper, zeros),
        matrix=Matrix.stack([model.matrix, links], width + count),
    )


def elastic(model: LinearModel) -> LinearModel:
    """The linear program that minimises the rows' total violation."""
    matrix = model.matrix
    slacks = np.arange(2 * matrix.height)
    return replace(
        _widened(without_cost(relaxed(model)), "slack", len(slacks), 1.0, np.inf, False),
        matrix=Matrix.from_terms(
            np.append(matrix.rows(), slacks // 2),
            np.append(matrix.columns, matrix.width + slacks),
            np.append(matrix.values, np.tile([1.0, -1.0], matrix.height)),
            matrix.height,
            matrix.width + len(slacks),
        ),
    )


def _widened(
    model: LinearModel, name: str, count: int, cost: float, upper: float, integer: bool
) -> LinearModel:
    """With more columns, all alike and at least 0. The caller supplies the wider matrix."""
    return replace(
        model,
        columns=_with_labels(model.columns, name, count),
        cost=np.append(model.cost, np.full(count, cost)),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, upper)),
        integer=np.append(model.integer, np.full(count, integer)),
    )


def _with_labels(labels: Labels, name: str, count: int) -> Labels:
    if not count:
        return labels
    family = Family("level", name, count, (Coded.of(map(str, range(count))),))
    return Labels.concat([labels, Labels.of([family], Role("aux"))])
