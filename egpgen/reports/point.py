"""A solution in the user's names."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from egpgen.analysis.scoring import Score
from egpgen.model.labels import Labels
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Floats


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
    def goals(self) -> dict[str, GoalResult]:
        if self._scored is None:
            return {}
        goals, scored = self._program.goals, self._scored
        value, (low, high) = scored.value.copy(), goals.satisfied()
        if (functions := self._program.functions) and self._point is not None:
            own, column, least, most, _ = functions.ratios
            value[own] = functions.values(self._point)[column]
            low[own] = np.where(np.isinf(low[own]), -np.inf, least)
            high[own] = np.where(np.isinf(high[own]), np.inf, most)
        under = np.where(scored.under > 0, (low - value).clip(min=0), 0.0)
        over = np.where(scored.over > 0, (value - high).clip(min=0), 0.0)
        columns = [
            *(_numbers(column) for column in (value, under, over, scored.penalty)),
            *([None if math.isinf(e) else e for e in end.tolist()] for end in (low, high)),
            scored.priority.tolist(),
        ]
        return dict(zip(goals.labels.names(), map(GoalResult, *columns), strict=True))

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
