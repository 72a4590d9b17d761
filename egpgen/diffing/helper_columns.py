"""Columns that writers add to say what a format cannot, turned back into what they say."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Bools, Ints

_CONSTANT = re.compile(r"(?i)(objective\.|one_var_)?consta(nt)?(_\d+)?")
_FILLER = re.compile(r"filler|__dummy")  # egpgen's and PuLP's
_RANGE = re.compile(r"(MPS_)?Rg.+|~r_\d+")  # Gurobi's and CPLEX's, and GLPK's


def fold_helper_columns(model: LinearModel, names: Sequence[str], spare: Bools) -> LinearModel:
    """Fold those among the `spare` columns, which the other model lacks, and unmark them."""
    if not spare.any():
        return model
    uses = np.bincount(model.matrix.columns, minlength=len(spare))
    is_idle = spare & (uses == 0) & (model.lower == model.upper)
    constants = _named(_CONSTANT, names, is_idle & (model.lower == 1))
    spare[constants] = spare[_named(_FILLER, names, is_idle & (model.lower == 0))] = False
    model = replace(model, offset=model.offset + float(model.cost[constants].sum()))
    is_slack = spare & (uses == 1) & (model.cost == 0) & ~model.integer
    return _fold_ranges(
        model, _named(_RANGE, names, is_slack & (model.lower <= model.upper)), spare
    )


def _named(pattern: re.Pattern[str], names: Sequence[str], candidates: Bools) -> Ints:
    found = [at for at in np.flatnonzero(candidates).tolist() if pattern.fullmatch(names[at])]
    return np.array(found, np.int64)


def _fold_ranges(model: LinearModel, slacks: Ints, spare: Bools) -> LinearModel:
    if not len(slacks):
        return model
    matrix = model.matrix
    entries = np.flatnonzero(np.isin(matrix.columns, slacks) & (np.abs(matrix.values) == 1))
    rows, firsts = np.unique(matrix.rows()[entries], return_index=True)
    is_equation = model.row_lower[rows] == model.row_upper[rows]
    rows, entries = rows[is_equation], entries[firsts][is_equation]
    columns = matrix.columns[entries]
    ends = matrix.values[entries] * np.array([model.lower[columns], model.upper[columns]])
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    lower[rows] -= ends.max(axis=0)
    upper[rows] -= ends.min(axis=0)
    spare[columns] = False
    return replace(model, row_lower=lower, row_upper=upper)
