"""Whether the user's big_m can have cut off a better solution.

A level's achievement is at least each of its penalties. So in a better solution no penalty
reaches the achievement, which confines every goal's value, perhaps to within its assumed range.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from egpgen.analysis.checking.session import Session
from egpgen.analysis.checking.variants import relaxed
from egpgen.analysis.scoring import affordable
from egpgen.formulation.achievement import Hold
from egpgen.formulation.formulator import Formulator
from egpgen.model.bounds import Ranges, goal_ranges
from egpgen.model.goals import Side
from egpgen.model.labels import Role
from egpgen.model.program import Level
from egpgen.model.region import region, values_within
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import Problem, listed

_MARGIN = 1e-9
_ANY = 1e300  # the budget of a goal that is in the model, but may pay anything
_MOST_PROOFS_BY_SOLVER = 10
_AFFORDABLE = Role("cheap", "penalty below the objective")


def assumed_goals(formulator: Formulator) -> Bools:
    return formulator.reaches["under"].assumed | formulator.reaches["over"].assumed


class Assumptions:
    def __init__(self, formulator: Formulator, session: Session | None = None) -> None:
        self._formulator, self._session = formulator, session
        self._goals = formulator.program.goals
        self._budgets: dict[int, Floats] = {}

    def record(self, level: Level, achieved: float, holds: Sequence[Hold] = ()) -> None:
        """Note the most that each goal could pay in a solution better than this one."""
        goals = self._goals
        if not assumed_goals(self._formulator).any():
            return
        # A linear goal's penalty may be below 0, and so make up for any other.
        with_linear = set(goals.priority[goals.is_linear].tolist())
        if achieved <= _MARGIN and level.priority not in with_linear:
            return
        priorities = np.array([side.priority for side in goals.sides])
        budget = np.full(priorities.shape, np.inf)
        for held, bound, *_ in (*holds, Hold(level, achieved * (1 - _MARGIN))):
            own = priorities == held.priority
            budget[own] = np.minimum(budget[own], _ANY if held.priority in with_linear else bound)
        self._budgets[level.priority] = np.maximum(budget, self._budgets.get(level.priority, 0.0))

    def verdict(self) -> tuple[list[str], list[Problem]]:
        """A note if the assumption is proved harmless, else a warning."""
        if not assumed_goals(self._formulator).any():
            return [], []
        doubted = sorted(
            {goal for budget in self._budgets.values() for goal in self._escaping(budget)}
        )
        if not doubted:
            return ["big_m provably cut off nothing better."], []
        labels = self._goals.labels.take(np.array(doubted))
        message = (
            f"big_m may have cut off a better solution: {listed(labels.names(), 5)} could lie "
            "further from a breakpoint than it allows, at a penalty below the objective"
        )
        remedy = "raise big_m, or bound the variables so that none is needed"
        return [], [Problem(message, labels.location(0), remedy)]

    def _escaping(self, budget: Floats) -> list[int]:
        within = affordable(self._goals, np.where(budget < _ANY, budget, np.inf))
        confined = goal_ranges(self._formulator.program, within)
        suspects: list[tuple[int, Side]] = []
        for side, furthest in zip(self._goals.sides, confined, strict=True):
            limit, assumed = self._formulator.reaches[side.name]
            escapes = (
                assumed
                & np.isfinite(budget).any(axis=0)
                & (side.sign * furthest > side.sign * limit + _MARGIN)
            )
            suspects += [(goal, side) for goal in np.flatnonzero(escapes).tolist()]
        if len(suspects) > _MOST_PROOFS_BY_SOLVER:
            return [goal for goal, _ in suspects]
        return [goal for goal, side in suspects if not self._is_confined(goal, side, within)]

    def _is_confined(self, goal: int, side: Side, within: Ranges) -> bool:
        """Push the value as far as a linear program lets it go."""
        if self._session is None:
            return False
        program, expressions = self._formulator.program, self._goals.expressions
        model = relaxed(region(program, values_within(self._goals, within, _AFFORDABLE)))
        terms, cost = expressions.matrix.take(np.array([goal])), np.zeros(len(model.cost))
        cost[terms.columns] = -side.sign * terms.values
        found = self._session.probe(replace(model, cost=cost))
        if found.status != "optimal" or found.values is None:
            return found.status == "infeasible"
        limit = self._formulator.reaches[side.name].limit[goal]
        return bool(side.sign * (expressions.values(found.values)[goal] - limit) <= _MARGIN)
