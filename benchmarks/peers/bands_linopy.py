"""The bands model in linopy, by its fastest route: bands_linopy.py FOLDER OUTPUT.

Rows and columns are numbered, not named. The term arrays are filled directly, trusting that the
table is sorted by goal and that every goal has as many terms.
"""

import sys
from pathlib import Path

import linopy
import numpy as np
import pandas as pd
import polars as pl
import xarray as xr

folder, output = map(Path, sys.argv[1:])
terms = pl.read_csv(
    folder / "terms.csv", columns=["item", "coef"], schema_overrides={"item": pl.Categorical}
)
bands = pl.read_csv(folder / "goals.csv")
item_of_term, items = pd.factorize(terms["item"].to_physical().to_numpy())
goals = pd.RangeIndex(len(bands), name="goal")
low, high, weight = (
    xr.DataArray(bands[name].to_numpy(), [goals]) for name in ("low", "high", "weight")
)

linopy.options["semantics"] = "v1"  # which the sparse mode needs
model = linopy.Model(sparse=True)
amount = model.add_variables(0, 10, [pd.RangeIndex(len(items), name="item")], name="amount")
worst = model.add_variables(0, name="worst")
uppers = {"under1": 10, "under2": np.inf, "inside": high - low, "over1": 10, "over2": np.inf}
under1, under2, inside, over1, over2 = (
    model.add_variables(0, upper, [goals], name=name) for name, upper in uppers.items()
)
cells = {"coeffs": terms["coef"].to_numpy(), "vars": amount.labels.to_numpy()[item_of_term]}
arrays = {name: (("goal", "_term"), cell.reshape(len(goals), -1)) for name, cell in cells.items()}
value = linopy.LinearExpression(xr.Dataset(arrays, {"goal": goals}), model)
penalty = (under1 + over1 + 2 * under2 + 2 * over2) * weight
model.add_constraints(value + (under1 + under2 - inside - over1 - over2) == low, name="band")
model.add_constraints(penalty - worst <= 0, name="largest")
model.add_objective(0.5 * penalty.sum() + 0.5 * worst)

if output.suffix == ".lp":
    model.to_file(output, progress=False, slice_size=100_000)  # as fast as the default, and leaner
else:
    model.to_highspy(set_names=False).writeModel(str(output))  # to_file would first make names
