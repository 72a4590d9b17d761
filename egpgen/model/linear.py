"""A linear or mixed-integer model in arrays. It knows no goals, formats or solvers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from egpgen.model.labels import Labels
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints, sum_by
from egpgen.support.errors import Problem


class RankedObjective(NamedTuple):
    """One of several objectives to minimise in order, and how far later ones may worsen it."""

    name: str
    terms: Matrix  # of one row, because there may be thousands of objectives
    tolerance: float = 0.0
    relative_tolerance: float = 0.0
    offset: float = 0.0
    factor: float = 1.0  # what a file's objective was multiplied by, for its weight and sense

    @classmethod
    def of(cls, name: str, cost: Floats, *rest: float) -> "RankedObjective":
        columns = np.flatnonzero(cost)
        return cls(name, Matrix.of_row(columns, cost[columns], len(cost)), *rest)

    @property
    def cost(self) -> Floats:
        return sum_by(self.terms.columns, self.terms.values, self.terms.width)


class Units(NamedTuple):
    """How many of the user's units make one of each row's, and one of each column's."""

    rows: Floats
    columns: Floats


@dataclass(frozen=True, eq=False, repr=False)
class LinearModel:
    """Optimise cost·x + offset, with row_lower ≤ matrix x ≤ row_upper and lower ≤ x ≤ upper.

    An absent bound is infinite.
    """

    name: str
    columns: Labels
    lower: Floats
    upper: Floats
    integer: Bools
    cost: Floats
    rows: Labels
    row_lower: Floats
    row_upper: Floats
    matrix: Matrix
    offset: float = 0.0
    maximize: bool = False
    objective_name: str = "objective"
    ranked: tuple[RankedObjective, ...] = ()  # if any, they stand in for `cost`; first is highest
    comments: tuple[str, ...] = ()  # for the head of a model file
    warnings: tuple[Problem, ...] = ()
    units: Units | None = None  # if it was rescaled
    unsafe_rows: Ints | None = None  # those with a big-M of egpgen's that no chain makes safe

    def objectives(self) -> tuple[RankedObjective, ...]:
        """The ranked objectives, or else the only one."""
        return self.ranked or (RankedObjective.of(self.objective_name, self.cost),)

    def is_binary(self) -> Bools:
        binary: Bools = self.integer & (self.lower == 0) & (self.upper == 1)
        return binary

    def limited_rows(self) -> Bools:
        """The rows with a limit on either side. The others constrain nothing."""
        limited: Bools = np.isfinite(self.row_lower) | np.isfinite(self.row_upper)
        return limited

    def __repr__(self) -> str:
        return (
            f"<LinearModel {self.name}: {len(self.rows)} rows, {len(self.columns)} columns, "
            f"{len(self.matrix.values)} terms>"
        )
