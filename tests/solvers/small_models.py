"""Small random models of every outcome, and SciPy's verdict on them."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.helpers import INF, linear_model


def random_model(seed):
    random = np.random.default_rng(seed)
    has_integers = random.random() < 0.5
    columns = {}
    for j in range(random.integers(1, 7)):
        integer = has_integers and random.random() < 0.6
        lower = random.choice([0, 0, -3, -7.5] + ([] if integer else [-INF]))
        upper = random.choice([1, 4.5, 20] + ([] if integer else [INF, INF]))
        columns[f"x{j}"] = (random.integers(-9, 10) / 4, lower, upper, integer)
    rows = {}
    for i in range(random.integers(0, 6)):
        terms = {name: random.integers(-8, 9) / 2 for name in columns if random.random() < 0.7}
        at = random.integers(-6, 7)
        sides = [(at, INF), (-INF, at + 5), (at, INF), (-INF, at + 5), (at, at), (at, at + 2.5)]
        lower, upper = sides[random.integers(len(sides))]
        rows[f"r{i}"] = (lower, terms, upper)
    return linear_model(
        columns, rows, maximize=bool(random.integers(2)), offset=float(random.choice([0, 7]))
    )


def reference(model):
    """The status and the objective. An optimum that follows a far box outwards is unbounded."""
    dense = np.zeros((len(model.rows), len(model.cost)))
    dense[model.matrix.rows(), model.matrix.columns] = model.matrix.values
    sign = -1 if model.maximize else 1
    lower = np.where(model.integer, np.ceil(model.lower), model.lower)
    upper = np.where(model.integer, np.floor(model.upper), model.upper)
    near, far = (
        milp(
            sign * model.cost,
            integrality=model.integer,
            bounds=Bounds(lower.clip(min=-box), upper.clip(max=box)),
            constraints=LinearConstraint(dense, model.row_lower, model.row_upper),
            options={"mip_rel_gap": 0, "presolve": False},
        )
        for box in (1e5, 1e6)
    )
    if far.x is None:
        return "infeasible", None
    if near.x is None or far.fun < near.fun - 1:
        return "unbounded", None
    return "optimal", sign * near.fun + model.offset
