"""The bands model in specsolve: bands_specsolve.py FOLDER OUTPUT."""

import sys
from pathlib import Path

import polars as pl
import specsolve

folder, output = map(Path, sys.argv[1:])
terms, bands = pl.read_csv(folder / "terms.csv"), pl.read_csv(folder / "goals.csv")
sources = {
    "goal": bands.select("goal"),
    "item": terms.select("item").unique(maintain_order=True),
    "coef": terms.rename({"coef": "value"}),
    "low": bands.select("goal", value="low"),
    "width": bands.select("goal", value=pl.col("high") - pl.col("low")),
    "weight": bands.select("goal", value=pl.col("weight").cast(pl.Float64)),
}
specsolve.write(Path(__file__).with_suffix(".yaml"), sources, output)
