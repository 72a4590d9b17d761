"""Random models with big-M rows, and their optimum by trying every choice of the binaries."""

import itertools

import numpy as np
from scipy.optimize import linprog

from tests.helpers import INF, linear_model


def random_model(seed, big, goals=4, cap=None):
    """Goals with falling slopes and jumps. `cap` bounds the objective, and another is minimised."""
    random = np.random.default_rng(seed)
    names = ["a", "b", "c"]
    columns = dict.fromkeys(names, (0, 0, big / 10))
    rows = {"budget": (-INF, dict.fromkeys(names, 1), random.integers(10, 40))}
    share = random.choice([1, 0.5, 0])
    columns["worst"] = (1 - share, 0, INF)
    for g in range(goals):
        sign = random.choice([1, 1, -1])
        terms = {name: sign * random.integers(0, 40) / 7 for name in names}
        length = random.integers(1, 30) / 3
        near, far, z = f"near{g}", f"far{g}", f"z{g}"
        rows[f"goal{g}"] = (sign * random.integers(20, 150), terms | {near: 1, far: 1}, INF)
        rows[f"gate{g}"] = (-INF, {far: 1, z: -big}, 0)
        rows[f"fill{g}"] = (0, {near: 1, z: -length}, INF)
        jump = random.choice([0, 0, 5, 40])
        pays = {near: random.integers(3, 9), far: random.integers(0, 3), z: jump}
        rows[f"worst{g}"] = (-INF, pays | {"worst": -1}, 0)
        columns[near] = (share * pays[near], 0, length)
        columns[far] = (share * pays[far], 0, INF)
        columns[z] = (share * jump, 0, 1, True)
    if cap is not None:
        rows["cap"] = (-INF, {name: column[0] for name, column in columns.items()}, cap)
        columns = {
            name: (random.integers(-3, 4) if name in names else 0, *column[1:])
            for name, column in columns.items()
        }
    return linear_model(columns, rows)


def enumerated_optimum(model):
    dense = np.zeros((len(model.rows), len(model.cost)))
    dense[model.matrix.rows(), model.matrix.columns] = model.matrix.values
    sides, limits = np.vstack([dense, -dense]), np.append(model.row_upper, -model.row_lower)
    sides, limits = sides[np.isfinite(limits)], limits[np.isfinite(limits)]
    free, best = ~model.integer, INF
    for choice in itertools.product([0, 1], repeat=int(model.integer.sum())):
        found = linprog(
            model.cost[free],
            sides[:, free],
            limits - sides[:, model.integer] @ choice,
            bounds=np.column_stack([model.lower, model.upper])[free],
        )
        if found.status == 0:
            best = min(best, found.fun + model.cost[model.integer] @ choice)
    return best
