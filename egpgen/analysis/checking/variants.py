"""Models derived from a model, to ask a solver narrower questions about it."""

from dataclasses import replace

import numpy as np

from egpgen.formats.writing.checks import whole_bounds
from egpgen.formulation.chains import big_m_entries, chained
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Coded, Floats, Ints

_SAFE_M = 1e3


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


def with_rows(model: LinearModel, rows: Ints) -> LinearModel:
    return replace(
        model,
        rows=model.rows.take(rows),
        row_lower=model.row_lower[rows],
        row_upper=model.row_upper[rows],
        matrix=model.matrix.take(rows),
    )


def with_integers_fixed(model: LinearModel, values: Floats) -> LinearModel:
    """Their terms move to the right-hand sides, where no tolerance applies to them."""
    fixed = model.integer
    point, matrix = np.where(fixed, values, 0.0), model.matrix
    shift = matrix.times(point)
    kept = np.where(fixed[matrix.columns], 0.0, matrix.values)
    rest = Matrix.from_terms(matrix.rows(), matrix.columns, kept, matrix.height, matrix.width)
    lower, upper = model.row_lower - shift, model.row_upper - shift
    # What rounding leaves of a row that now has no terms is not a contradiction.
    noise = 1e-13 * matrix.magnitudes(point) * (rest.counts() == 0)
    lower[np.abs(lower) < noise] = 0.0
    upper[np.abs(upper) < noise] = 0.0
    return replace(
        relaxed(model),
        lower=np.where(fixed, values, model.lower),
        upper=np.where(fixed, values, model.upper),
        matrix=rest,
        row_lower=lower,
        row_upper=upper,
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


def with_chains(model: LinearModel) -> LinearModel:
    """With the user's own big-Ms chained too, one in each inequality."""
    is_inequality = np.isinf(model.row_lower) != np.isinf(model.row_upper)
    is_own = ~model.rows.having(lambda role: role.is_switch or role.is_link)
    entries = big_m_entries(model, is_inequality & is_own & (model.matrix.counts() > 1))
    return chained(model, entries, np.full(len(entries), _SAFE_M))


def elastic(model: LinearModel) -> LinearModel:
    """The linear program that minimises the rows' total violation. It must have rows."""
    matrix, count = model.matrix, 2 * model.matrix.height
    slacks = np.arange(count)
    family = Family("level", "slack", count, (Coded.of(map(str, range(count))),))
    return replace(
        with_cost(model, np.append(np.zeros(matrix.width), np.ones(count))),
        columns=Labels.concat([model.columns, Labels.of([family], Role("aux"))]),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, np.inf)),
        integer=np.zeros(matrix.width + count, bool),
        matrix=Matrix.from_terms(
            np.append(matrix.rows(), slacks // 2),
            np.append(matrix.columns, matrix.width + slacks),
            np.append(matrix.values, np.tile([1.0, -1.0], matrix.height)),
            matrix.height,
            matrix.width + count,
        ),
    )
