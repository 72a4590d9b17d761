"""Rows and variables that do nothing, and variables that nothing holds back."""

import numpy as np

from egpgen.auditing.feasibility import Parallels, exceeds
from egpgen.auditing.findings import Finding, marked
from egpgen.formats.reading.helper_columns import is_range_column
from egpgen.formats.writing.layout import FILLER_ROW_NAME
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, GoalProgram


def check_program(program: GoalProgram) -> list[Finding]:
    used = np.zeros(len(program.variables.lower), bool)
    used[program.constraints.matrix.columns] = used[program.goals.expressions.matrix.columns] = True
    used[len(program.declared_variables) :] = True
    for column in np.flatnonzero(~used).tolist():  # A ranged row that became a goal needs none.
        family, member, _ = program.variables.labels.origin(column)
        used[column] = family.kind == "file" and is_range_column(family.member_name(member))
    unused = marked(
        "unused-variable",
        program.variables.labels,
        ~used,
        lambda _: "is in no constraint and no goal, so its value means nothing",
    )
    return unused + _idle_rows(
        program.constraints.take(np.arange(len(program.declared_constraints)))
    )


def check_file(model: LinearModel) -> list[Finding]:
    binding = np.flatnonzero(model.limited_rows())
    rows = Constraints(model.rows, model.matrix, model.row_lower, model.row_upper).take(binding)
    used = model.cost != 0
    for level in model.ranked:
        used[level.terms.columns] = True
    used |= bool(model.ranked) & model.integer & (model.lower == model.upper)  # force.mip
    used[rows.matrix.columns] = True
    unused = marked(
        "unused-variable",
        model.columns,
        ~used,
        lambda _: "is in no constraint and has no cost, so its value means nothing",
    )
    # egpgen gives a model without rows this one, because some readers need a row.
    is_filler = len(binding) == 1 and rows.labels.name(0) == FILLER_ROW_NAME
    return unused + ([] if is_filler else _idle_rows(rows)) + check_objective(model)


def _idle_rows(rows: Constraints) -> list[Finding]:
    labels, matrix, lower, upper = rows
    is_empty = (matrix.counts() == 0) & ~exceeds(lower, 0.0) & ~exceeds(-upper, 0.0)
    findings = marked(
        "empty-row",
        labels,
        is_empty,
        lambda _: "is empty: it has no variables, so it constrains nothing",
    )
    parallels = Parallels.of(matrix, lower, upper)
    _, low, high = parallels
    order = np.lexsort((high, low, parallels.first))
    same = parallels.first[order[1:]] == parallels.first[order[:-1]]
    for limit in (low[order], high[order]):
        same &= np.isclose(limit[1:], limit[:-1], rtol=1e-12, atol=0)
    twin = np.full(matrix.height, -1)
    twin[order[1:][same]] = order[:-1][same]
    findings += marked(
        "repeated-row", labels, twin >= 0, lambda row: f"repeats {labels.name(twin[row])}"
    )
    floor, ceiling = parallels.tightest()
    stricter = np.where(np.isfinite(low), floor, ceiling)
    implied = (low[stricter] >= low) & (high[stricter] <= high)
    return findings + marked(
        "redundant-row",
        labels,
        implied & (exceeds(low[stricter], low) | exceeds(high, high[stricter])) & (twin < 0),
        lambda row: f"adds nothing to {labels.name(stricter[row])}, a stricter limit on its terms",
    )


def check_objective(model: LinearModel) -> list[Finding]:
    better = np.sign(model.cost) * (1 if model.maximize else -1)
    free = (better != 0) & np.isinf(np.where(better > 0, model.upper, model.lower))
    for rows, part in model.matrix.blocks():
        rises, own = part.values * better[part.columns] > 0, part.rows() + rows.start
        is_met = np.isfinite(np.where(rises, model.row_upper[own], model.row_lower[own]))
        free[part.columns[is_met]] = False
    return marked(
        "unbounded-variable",
        model.columns,
        free,
        lambda column: (
            f"improves the objective as it {'rises' if better[column] > 0 else 'falls'}, and no "
            "row or bound stops it, so the model is unbounded if it is feasible"
        ),
    )
