"""Columns that writers add to say what a format cannot, turned back into what they say."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints

_CONSTANT = re.compile(r"(?i)(objective\.|one_var_)?consta(nt)?(_?\d+)?")
_FILLER = re.compile(r"filler|force\.mip|__dummy")  # egpgen's, and PuLP's
_RANGE = re.compile(r"(?:MPS_)?Rg(.+)|~r_\d+")  # Gurobi's and CPLEX's, and GLPK's
_NUMBERED_ROW = re.compile(r"[Rc]\d+")
_PYOMO_CONSTANT = "ONE_VAR_CONSTANT"


def fold_helper_columns(model: LinearModel, names: Sequence[str], spare: Bools) -> LinearModel:
    """Fold those among the `spare` columns, which the other model lacks, and unmark them."""
    model = _with_constant_bounded(model, names)
    if not spare.any():
        return model
    binding = model.limited_rows().repeat(model.matrix.counts())
    is_idle = spare & (model.lower == model.upper)
    is_idle[model.matrix.columns[binding]] = False
    constants = _named(_CONSTANT, names, is_idle & (model.lower == 1))
    spare[constants] = spare[_named(_FILLER, names, is_idle & (model.lower == 0))] = False

    def carried(cost: Floats) -> float:
        return float(cost[constants].sum())

    if model.ranked:
        levels = (o._replace(offset=o.offset + carried(o.cost)) for o in model.ranked)
        model = replace(model, ranked=tuple(levels))
    else:
        model = replace(model, offset=model.offset + carried(model.cost))
    entries = _range_entries(model, names, spare)
    spare[model.matrix.columns[entries]] = False
    return _as_ranges(model, entries)


def with_ranges_restored(model: LinearModel) -> LinearModel:
    """The rows as their author stated them. The range columns stay, but in no row."""
    names, matrix = model.columns.names(), model.matrix
    entries = _range_entries(model, names, np.ones(len(names), bool))
    # A user's own Rgas is no range column, as it is not named after its row.
    is_sure = []
    for entry, row in zip(entries, matrix.starts.searchsorted(entries, "right") - 1, strict=True):
        stem = names[matrix.columns[entry]].partition("Rg")[2]
        is_sure.append(stem in ("", model.rows.name(row)) or bool(_NUMBERED_ROW.fullmatch(stem)))
    return _as_ranges(model, entries[np.array(is_sure, bool)])


def is_range_column(name: str) -> bool:
    return _RANGE.fullmatch(name) is not None


def _named(pattern: re.Pattern[str], names: Sequence[str], candidates: Bools) -> Ints:
    found = [at for at in np.flatnonzero(candidates).tolist() if pattern.fullmatch(names[at])]
    return np.array(found, np.int64)


def _with_constant_bounded(model: LinearModel, names: Sequence[str]) -> LinearModel:
    """Pyomo fixes its constant's column by bounds or by a row, depending on format and version."""
    if _PYOMO_CONSTANT not in names:
        return model
    column, matrix = names.index(_PYOMO_CONSTANT), model.matrix
    rows = np.flatnonzero((matrix.counts() == 1) & (model.row_lower == 1) & (model.row_upper == 1))
    only = matrix.starts[rows]
    rows = rows[(matrix.columns[only] == column) & (matrix.values[only] == 1)]
    if not (len(rows) and model.lower[column] <= 1 <= model.upper[column]):
        return model
    lower, upper = model.lower.copy(), model.upper.copy()
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    lower[column], upper[column], row_lower[rows], row_upper[rows] = 1, 1, -np.inf, np.inf
    return replace(model, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _range_entries(model: LinearModel, names: Sequence[str], among: Bools) -> Ints:
    """The matrix entries of columns that only give an equation its slack: one a row at most."""
    matrix = model.matrix
    is_slack = among & ~model.integer & (model.lower <= model.upper)
    is_slack &= np.bincount(matrix.columns, minlength=len(among)) == 1
    for objective in model.objectives():
        is_slack[objective.terms.columns] = False
    slacks = _named(_RANGE, names, is_slack)
    if not len(slacks):
        return slacks
    entries = np.flatnonzero(np.isin(matrix.columns, slacks) & (np.abs(matrix.values) == 1))
    rows, firsts = np.unique(matrix.rows()[entries], return_index=True)
    found: Ints = entries[firsts][model.row_lower[rows] == model.row_upper[rows]]
    return found


def _as_ranges(model: LinearModel, entries: Ints) -> LinearModel:
    if not len(entries):
        return model
    matrix = model.matrix
    rows, columns = matrix.rows()[entries], matrix.columns[entries]
    ends = matrix.values[entries] * np.array([model.lower[columns], model.upper[columns]])
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    lower[rows] -= ends.max(axis=0)
    upper[rows] -= ends.min(axis=0)
    terms = np.delete(matrix.columns, entries), np.delete(matrix.values, entries)
    rest = Matrix(matrix.starts - entries.searchsorted(matrix.starts), *terms, matrix.width)
    return replace(model, row_lower=lower, row_upper=upper, matrix=rest)
