"""Whether the user's big_m can have cut off a better solution."""

from collections.abc import Sequence

import numpy as np

from egpgen.analysis.scoring import affordable
from egpgen.arrays import Bools
from egpgen.compile.bounds import goal_ranges
from egpgen.compile.formulation.formulator import Formulator, Hold
from egpgen.compile.program import Level
from egpgen.errors import Problem, listed

_MARGIN = 1e-9


def assumed_goals(formulator: Formulator) -> Bools:
    return formulator.reaches["under"].assumed | formulator.reaches["over"].assumed


def unproved_goals(
    formulator: Formulator, level: Level, achieved: float, holds: Sequence[Hold] = ()
) -> Bools:
    """The goals whose assumed range a better solution might leave.

    A level's achievement is at least each of its penalties. So in a better solution no penalty
    reaches the achievement, which confines every value, perhaps to within its assumed range.
    """
    goals = formulator.program.goals
    budget = np.full(len(goals.priority), np.inf)
    for held, bound in (*holds, Hold(level, achieved * (1 - _MARGIN))):
        own = goals.priority == held.priority
        budget[own] = np.minimum(budget[own], bound)
    in_doubt: Bools = assumed_goals(formulator) & np.isfinite(budget) & (achieved > _MARGIN)
    if not in_doubt.any():
        return in_doubt
    confined = goal_ranges(formulator.program, affordable(goals, budget))
    escapes = np.zeros(len(budget), bool)
    for side, furthest in zip(goals.sides, confined, strict=True):
        limit, assumed = formulator.reaches[side.name]
        escapes |= assumed & (side.sign * furthest > side.sign * limit + _MARGIN)
    return in_doubt & escapes


def verdict(formulator: Formulator, unproved: Bools) -> tuple[list[str], list[Problem]]:
    """A note if the assumption is proved harmless, else a warning."""
    if not assumed_goals(formulator).any():
        return [], []
    if not unproved.any():
        return ["big_m provably cut off nothing better."], []
    labels, goals = formulator.program.goals.labels, np.flatnonzero(unproved)
    message = (
        f"big_m may have cut off a better solution: {listed(labels.take(goals).names(), 5)} could "
        "lie further from a breakpoint than it allows, at a penalty below the objective"
    )
    remedy = "raise big_m, or bound the variables so that none is needed"
    return [], [Problem(message, labels.location(int(goals[0])), remedy)]
