"""The bands model in Pyoframe: bands_pyoframe.py FOLDER OUTPUT."""

import sys
from pathlib import Path

import polars as pl
from pyoframe import Model, Param, Variable

folder, output = map(Path, sys.argv[1:])
terms, bands = pl.read_csv(folder / "terms.csv"), pl.read_csv(folder / "goals.csv")
bands = bands.with_columns(width=pl.col("high") - pl.col("low"))
low, width, weight = (Param(bands["goal", name]) for name in ("low", "width", "weight"))

model = Model("highs")
model.amount = Variable(terms[["item"]].unique(), lb=0, ub=10)
model.worst = Variable(lb=0)
uppers = {"under1": 10, "under2": None, "inside": width, "over1": 10, "over2": None}
for name, upper in uppers.items():
    setattr(model, name, Variable(bands[["goal"]], lb=0, ub=upper))

value = (Param(terms) * model.amount).sum("item")
penalty = weight * (model.under1 + model.over1 + 2 * (model.under2 + model.over2))
model.band = value + model.under1 + model.under2 == low + model.inside + model.over1 + model.over2
model.largest = penalty <= model.worst.over("goal")
model.minimize = 0.5 * (penalty.sum() + model.worst)
model.write(output)
