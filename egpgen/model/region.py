"""The decision variables and what must hold of them, as a model without goals."""

import numpy as np

from egpgen.model.bounds import Ranges, hard_limits
from egpgen.model.goals import Goals
from egpgen.model.labels import Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, GoalProgram


def region(program: GoalProgram, *more: Constraints) -> LinearModel:
    rows = program.constraints.joined(hard_limits(program.goals))
    for part in more:
        rows = rows.joined(part)
    labels, lower, upper, integer = program.variables
    cost = np.zeros(len(lower))
    return LinearModel(
        program.name,
        labels,
        lower,
        upper,
        integer,
        cost,
        rows.labels,
        rows.lower,
        rows.upper,
        rows.matrix,
    )


def values_within(goals: Goals, ranges: Ranges, role: Role) -> Constraints:
    """A row for each goal whose range has an end."""
    labels, matrix, constant = goals.expressions
    rows = Constraints(
        Labels.of(labels.families, role), matrix, ranges.low - constant, ranges.high - constant
    )
    return rows.take(np.flatnonzero(np.isfinite(ranges.low) | np.isfinite(ranges.high)))
