"""Makes a large big-M safe against a solver's integer tolerance.

A solver takes z = 0.00001 for 0, so d <= 10000000 z lets d reach 100. In d <= 10000 k with a
whole k <= 1000 z, it is k that must be near 0, and d reaches 0.1.
"""

from dataclasses import replace

import numpy as np

from egpgen.formulation.restating import extended
from egpgen.model.labels import Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, Variables
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints

# The most by which each link divides. Wider whole numbers slow HiGHS, and from 1e9 mislead it.
_LINKS = 1e4, 1e2
LONGEST_REACH = _LINKS[0] * _LINKS[1]
_SPARE = 100  # a link that is needed anyway goes this much further, if it can
REMARK = (
    "A large big-M is split over the whole numbers k1 and k2, so that a binary which a solver "
    "leaves near 0 opens nothing."
)


def big_m_entries(model: LinearModel, rows: Bools) -> Ints:
    """In each of these rows, the largest entry of a binary."""
    if not rows.any():
        return np.flatnonzero(rows)
    matrix, owner = model.matrix, model.matrix.rows()
    found = np.flatnonzero(rows[owner] & model.is_binary()[matrix.columns])
    found = found[np.lexsort((-np.abs(matrix.values[found]), owner[found]))]
    return found[np.unique(owner[found], return_index=True)[1]]


def chained(model: LinearModel, entries: Ints, safe: Floats) -> LinearModel:
    """With links added until none of the `entries`, each in an inequality, is above `safe`."""
    rows = model.matrix.rows()[entries]
    sizes, switch = np.abs(model.matrix.values[entries]), model.matrix.columns[entries]
    for number, most in enumerate(_LINKS, 1):
        if not (weak := sizes > safe).any():
            break
        rows, sizes, safe, switch = rows[weak], sizes[weak], safe[weak], switch[weak]
        ratio = np.minimum(10.0 ** np.log10(_SPARE * sizes / safe).round(), most)
        model, sizes = _linked(model, rows, switch, ratio, number), sizes / ratio
        switch = np.arange(len(model.cost) - len(rows), len(model.cost))
    return model


def _linked(
    model: LinearModel, rows: Ints, switch: Ints, ratio: Floats, number: int
) -> LinearModel:
    """In each row, a new whole k takes the place of `switch`: k <= ratio z, or ratio (1 - z)."""
    matrix, count = model.matrix, len(rows)
    width, new = matrix.width + count, matrix.width + np.arange(count)
    switch_of_row = np.full(matrix.height, -1)
    switch_of_row[rows] = switch
    entries = np.flatnonzero(matrix.columns == switch_of_row[matrix.rows()])
    big_m = matrix.values[entries]
    is_relaxed_by_zero = (big_m > 0) == np.isfinite(model.row_upper[rows])
    sign = np.where(is_relaxed_by_zero, -1.0, 1.0)

    columns, values, shift = matrix.columns.copy(), matrix.values.copy(), np.zeros(matrix.height)
    columns[entries], values[entries] = new, sign * big_m / ratio
    shift[rows] = big_m * is_relaxed_by_zero
    model = replace(
        model,
        matrix=Matrix.from_terms(matrix.rows(), columns, values, matrix.height, width),
        row_lower=model.row_lower - shift,
        row_upper=model.row_upper - shift,
    )
    own = model.rows.take(rows)
    labels = Labels(own.families, own.owner, [_link(role, number) for role in own.roles], own.role)
    pairs = np.column_stack([switch, new]), np.column_stack([-sign * ratio, np.ones(count)])
    terms = Matrix(2 * np.arange(count + 1), pairs[0].ravel(), pairs[1].ravel(), width)
    return extended(
        model,
        Variables(labels, np.zeros(count), ratio * model.upper[switch], np.ones(count, bool)),
        Constraints(labels, terms, np.full(count, -np.inf), ratio * is_relaxed_by_zero),
    )


def _link(role: Role, number: int) -> Role:
    meaning = f"link {number} of the chain that keeps a big-M safe"
    meaning += role.meaning and f", for '{role.meaning}'"
    return Role(f"k{number}.{role.prefix}".rstrip("."), meaning, role.side, role.step, is_link=True)
