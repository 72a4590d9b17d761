"""A solution in the user's names."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from egpgen.analysis.scoring import Score
from egpgen.model.labels import Labels
from egpgen.model.program import GoalProgram
from egpgen.reports.grids import FamilyGrid, Layout, families_of, plan_of
from egpgen.reports.standing import Standing
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, Problem, suggest


class GoalResult(NamedTuple):
    """`under` and `over` are the distances from the satisfied interval, `low` to `high`.

    An interval that is open at one end has None there.
    """

    value: float
    under: float
    over: float
    penalty: float
    low: float | None
    high: float | None
    priority: int


class NamedPoint:
    """Without a point, every mapping is empty. Names are made only when asked for."""

    def __init__(self, program: GoalProgram, point: Floats | None, scored: Score | None) -> None:
        self._program, self._point, self._scored = program, point, scored

    @cached_property
    def variables(self) -> dict[str, float]:
        return by_name(self._program.declared_variables, self._point)

    @cached_property
    def expressions(self) -> dict[str, float]:
        program, point = self._program, self._point
        values = None if point is None else program.expression_values(point)
        return by_name(program.expressions.labels, values)

    @cached_property
    def _standing(self) -> Standing | None:
        if self._point is None or self._scored is None:
            return None
        return Standing(self._program, self._point, self._scored)

    @cached_property
    def goals(self) -> dict[str, GoalResult]:
        if (own := self._standing) is None:
            return {}
        columns = [
            *(_numbers(column) for column in (own.value, own.under, own.over, own.penalty)),
            *([None if math.isinf(e) else e for e in end.tolist()] for end in (own.low, own.high)),
            own.priority.tolist(),
        ]
        return dict(zip(own.goals.labels.names(), map(GoalResult, *columns), strict=True))

    def grid(self, family: str) -> FamilyGrid:
        """The values of a family of variables, expressions or goals, as rows and columns."""
        if (own := self._standing) is None:
            raise InputError(Problem("cannot make a grid, because there is no solution"))
        families = [(m, values[0]) for m, values in plan_of(own.program, own.point[None])]
        families += [(m, own.value[m.positions]) for m in families_of(own.goals.labels)]
        for members, values in families:
            if members.name == family:
                return FamilyGrid.of(Layout.natural(members, may_name=False), values)
        remedy = suggest(family, [members.name for members, _ in families])
        raise InputError(Problem(f"the solution has no family '{family}'", remedy=remedy))

    def _point_fields(self) -> dict[str, Any]:
        return {
            "variables": dict(self.variables),
            "goals": {name: goal._asdict() for name, goal in self.goals.items()},
            "expressions": dict(self.expressions),
        }


def by_name(labels: Labels, values: Floats | None) -> dict[str, float]:
    if values is None:
        return {}
    return dict(zip(labels.names(), _numbers(values[: len(labels)]), strict=True))


def _numbers(values: Floats) -> list[Any]:
    """None stands for a ratio that divides by 0."""
    numbers: list[Any] = (values + 0.0).tolist()
    for position in np.flatnonzero(np.isnan(values)).tolist():
        numbers[position] = None
    return numbers
