"""A goal program in numbers: every set expanded, every expression a sparse row."""

from typing import NamedTuple

import numpy as np

from egpgen.model.functions import RELATIVE_TOLERANCE, Functions
from egpgen.model.goals import Expressions, Goals
from egpgen.model.labels import Labels
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import InputError, Problem, listed


class Variables(NamedTuple):
    labels: Labels
    lower: Floats
    upper: Floats
    integer: Bools


class Constraints(NamedTuple):
    labels: Labels
    matrix: Matrix
    lower: Floats
    upper: Floats

    def take(self, rows: Ints) -> "Constraints":
        labels, matrix = self.labels.take(rows), self.matrix.take(rows)
        return Constraints(labels, matrix, self.lower[rows], self.upper[rows])

    def joined(self, other: "Constraints") -> "Constraints":
        return Constraints(
            Labels.concat([self.labels, other.labels]),
            Matrix.stack([self.matrix, other.matrix], other.matrix.width),
            np.concatenate([self.lower, other.lower]),
            np.concatenate([self.upper, other.upper]),
        )


class Level(NamedTuple):
    priority: int
    lambda_: float
    tolerance: float = 0.0
    relative_tolerance: float = 0.0
    goal_tolerance: float = np.inf

    @property
    def has_tolerance(self) -> bool:
        return bool(self.tolerance or self.relative_tolerance or self.goal_tolerance < np.inf)

    def achievement(self, max_penalty: float, total_penalty: float) -> float:
        return (1 - self.lambda_) * max_penalty + self.lambda_ * total_penalty


class GoalProgram(NamedTuple):
    name: str
    description: str
    variables: Variables
    constraints: Constraints
    expressions: Expressions
    goals: Goals
    levels: tuple[Level, ...]  # highest priority first
    warnings: tuple[Problem, ...]
    # With these, `variables` and `constraints` end with what the functions need in a model.
    functions: Functions | None = None

    @property
    def declared_variables(self) -> Labels:
        labels = self.variables.labels
        return labels.take(np.arange(self.functions.variables)) if self.functions else labels

    @property
    def declared_constraints(self) -> Labels:
        labels = self.constraints.labels
        return labels.take(np.arange(self.functions.constraints)) if self.functions else labels

    def true_point(self, values: Floats, precision: float = RELATIVE_TOLERANCE) -> Floats:
        """A solver's values of `variables`, with each function at its true value."""
        lower, upper = self.variables.lower, self.variables.upper
        point = values[: len(lower)].clip(lower, upper)  # A stand-in may have had the bounds.
        if self.functions:
            first, modelled, point = self.functions.variables, self.functions.modelled, point.copy()
            point[first : first + len(modelled)] = self.functions.values(point, precision)[modelled]
        return point

    def satisfied(self) -> tuple[Floats, Floats]:
        """As the goals', but for a ratio in its own terms."""
        low, high = self.goals.satisfied()
        if self.functions:
            own, _, least, most, _ = self.functions.ratios
            low[own] = np.where(np.isinf(low[own]), -np.inf, least)
            high[own] = np.where(np.isinf(high[own]), np.inf, most)
        return low, high

    def expression_values(self, point: Floats) -> Floats:
        """NaN where one divides by 0."""
        return self.expressions.values(self.functions.values(point) if self.functions else point)

    def position_of(self, priority: int) -> int:
        """Where a priority stands among the levels."""
        priorities = [level.priority for level in self.levels]
        if priority not in priorities:
            remedy = f"the goals' priorities are {listed(map(str, priorities))}"
            raise InputError(Problem(f"no goal has priority {priority}", remedy=remedy))
        return priorities.index(priority)
