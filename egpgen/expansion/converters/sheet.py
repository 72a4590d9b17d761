"""Gathers the rows and the binaries that converters add."""

import numpy as np

from egpgen.expansion.converters.limits import Limits
from egpgen.expansion.converters.pulls import Pulls
from egpgen.model.bounds import Ranges
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.program import Constraints
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints, Numbers
from egpgen.support.errors import Problem


def labelled(family: Family, members: Ints, role: Role) -> Labels:
    return Labels([family], members, [role], np.zeros(len(members), np.int64))


def with_term(matrix: Matrix, columns: Ints, values: Floats, width: int) -> Matrix:
    """One more term in each row."""
    return Matrix.from_terms(
        np.append(matrix.rows(), np.arange(matrix.height)),
        np.append(matrix.columns, columns),
        np.append(matrix.values, values),
        matrix.height,
        width,
    )


class Sheet:
    """It also keeps the bounds of the functions' own columns. New binaries come after those."""

    def __init__(self, limits: Limits, pulls: Pulls) -> None:
        self.limits, self.pulls, self.width = limits, pulls, limits.width
        self.lower, self.upper = np.full(self.width, -np.inf), np.full(self.width, np.inf)
        self.integer = np.zeros(self.width, bool)
        self.binaries: list[Labels] = []
        self.rows: list[Constraints] = []
        self.warnings: list[Problem] = []

    def bound(self, bounds: Ranges) -> None:
        self.lower = np.maximum(self.lower, bounds.low)
        self.upper = np.maximum(np.minimum(self.upper, bounds.high), self.lower)

    def add_binaries(self, labels: Labels) -> Ints:
        self.binaries.append(labels)
        self.width += len(labels)
        return np.arange(self.width - len(labels), self.width)

    def add_rows(self, labels: Labels, matrix: Matrix, lower: Numbers, upper: Numbers) -> None:
        if matrix.height:
            ends = (np.broadcast_to(end, matrix.height) + 0.0 for end in (lower, upper))
            self.rows.append(Constraints(labels, matrix, *ends))

    def add_side(self, labels: Labels, matrix: Matrix, sign: float, limit: Floats) -> None:
        """Rows that are at least the limit if `sign` is 1, and at most if it is -1."""
        self.add_rows(labels, matrix, *((limit, np.inf) if sign > 0 else (-np.inf, limit)))
