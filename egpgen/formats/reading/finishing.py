"""From a file's draft to its model, with the checks that need the whole of it."""

import math

import numpy as np

from egpgen.formats.reading.draft import Draft
from egpgen.formats.reading.objectives import ranked
from egpgen.formats.reading.quirks import MOST_KEPT, QuirkLog, shortened
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support import limits
from egpgen.support.arrays import Bools, Floats, Ints, stable_order
from egpgen.support.errors import Location

# Writers put the largest integer for "no bound". A row's limit may truly be in the quadrillions.
_HUGE_BOUND, _HUGE_ROW_LIMIT = 1e15, 1e18


def finish(draft: Draft, default_name: str) -> LinearModel:
    """Uses the draft up, to need no room for it beside the model."""
    source, file = draft.source, draft.source.file
    if not draft.columns:
        message, remedy = "the model has no columns", "check that the export was complete"
        raise source.error(message, source.last_line(), remedy)
    limits.TERMS.check(len(draft.term_values), "the model", Location(file))
    row_names, column_names = list(draft.rows), list(draft.columns)
    draft.rows.clear()
    draft.columns.clear()
    del draft.row_cache, draft.column_cache
    with np.errstate(over="ignore"):
        if not draft.objectives and np.isfinite(np.abs(draft.term_values).sum()):
            source.text = ""  # No error is left that would quote it.
    matrix = _matrix(draft, row_names, column_names)
    cost, name = np.zeros(len(column_names)), draft.objective_name
    objectives = [objective.row for objective in draft.objectives]
    if levels := ranked(draft.objectives, matrix, draft.maximize, source):
        source.quirks.note("several-objectives", draft.objectives[0].line)
        cost, name = levels[0].cost, levels[0].name
    elif draft.objective is not None:
        objectives = [draft.objective]
        objective = matrix.take(np.array(objectives))
        cost[objective.columns] = objective.values
    kept = np.delete(np.arange(len(row_names)), objectives)
    for row in reversed(objectives):
        del row_names[row]
    while name in row_names:
        name += "_"
    lower, upper, integer, column_lines = _column_bounds(draft, column_names)
    row_lower, row_upper = np.asarray(draft.row_lower)[kept], np.asarray(draft.row_upper)[kept]
    row_lines = np.array(draft.row_lines, np.int64)[kept]
    _drop_huge(source.quirks, row_lower, row_upper, _HUGE_ROW_LIMIT, row_names, row_lines)
    return LinearModel(
        name=draft.name or default_name,
        columns=Labels.verbatim(column_names, file, column_lines),
        lower=lower,
        upper=upper,
        integer=integer,
        cost=cost,
        rows=Labels.verbatim(row_names, file, row_lines),
        row_lower=row_lower,
        row_upper=row_upper,
        matrix=matrix.take(kept),
        offset=draft.offset,
        maximize=draft.maximize and not levels,
        objective_name=name,
        ranked=levels,
    )


def _matrix(draft: Draft, row_names: list[str], column_names: list[str]) -> Matrix:
    width = len(column_names)
    places = np.array(draft.term_rows, np.int64)
    places *= width
    places += np.asarray(draft.term_columns)
    order = stable_order(places)
    places = places[order]
    repeats: Ints = np.sort(order[1:][places[1:] == places[:-1]])

    def subject(term: int) -> str:
        row, column = draft.term_rows[term], shortened(column_names[draft.term_columns[term]])
        holder = f"the row '{shortened(row_names[row])}'"
        return f"{'the objective' if row == draft.objective else holder} has the column '{column}'"

    draft.source.quirks.note_each("repeated-term", repeats, draft.term_lines, subject)
    del draft.term_rows, draft.term_columns, draft.term_lines
    values = np.asarray(draft.term_values)[order]
    del order, draft.term_values
    with np.errstate(over="ignore", invalid="ignore"):
        matrix = Matrix.from_places(places, values, len(row_names), width)
    if not np.isfinite(matrix.values).all():
        line = draft.row_lines[matrix.rows()[np.isfinite(matrix.values).argmin()]]
        raise draft.source.error("this row's repeated terms overflow", line, "scale it down")
    return matrix


def _column_bounds(draft: Draft, names: list[str]) -> tuple[Floats, Floats, Bools, Ints]:
    """Lower and upper bounds, which columns are integer, and the line to name for each."""
    lower = np.where(np.isnan(draft.lower), 0.0, draft.lower)
    upper = np.where(np.isnan(draft.upper), math.inf, draft.upper)
    integer, firsts = np.array(draft.integer, bool), np.array(draft.column_lines, np.int64)
    lines, quirks = np.where(draft.bound_lines, draft.bound_lines, firsts), draft.source.quirks
    _drop_huge(quirks, lower, upper, _HUGE_BOUND, names, lines)

    def crossing(column: int) -> str:
        name, low, high = shortened(names[column]), lower[column], upper[column]
        return f"'{name}', {low:.15g}, is above its upper bound, {high:.15g}"

    quirks.note_each("crossed-bounds", np.flatnonzero(lower > upper), lines, crossing)
    fractional = np.flatnonzero(integer & ((lower != lower.round()) | (upper != upper.round())))
    quirks.note_each("fractional-integer-bound", fractional, lines, lambda c: shortened(names[c]))
    # What is later said of a bound that no file can carry should point at the bound.
    is_unwritable = (lower > upper) | (np.maximum(lower, -upper) >= _HUGE_BOUND)
    return lower, upper, integer, np.where(is_unwritable, lines, firsts)


def _drop_huge(
    quirks: QuirkLog, lower: Floats, upper: Floats, huge: float, names: list[str], lines: Ints
) -> None:
    """Take out the limits that are too loose to be meant, and too large for solvers."""
    for side, other, sign in ((lower, upper, -1), (upper, lower, 1)):
        found = np.flatnonzero(np.isfinite(side) & (sign * side >= huge) & (sign * other < huge))
        subjects = {at: f"{side[at]:.6g} of '{shortened(names[at])}'" for at in found[:MOST_KEPT]}
        quirks.note_each("huge-bound", found, lines, subjects.__getitem__)
        side[found] = sign * math.inf
