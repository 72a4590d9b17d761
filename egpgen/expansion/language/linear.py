"""A linear expression for every row of a frame, and the matrix that such rows add up to."""

import math
from typing import Any, NamedTuple

import numpy as np

from egpgen.expansion.indexing.keys import Codes, spread_codes
from egpgen.model.sparse import Matrix
from egpgen.support import limits
from egpgen.support.arrays import Floats, Ints, Numbers, sum_by
from egpgen.support.errors import Location
from egpgen.support.pile import Pile


def spread(numbers: Numbers, size: int) -> Floats:
    return np.full(size, numbers) if isinstance(numbers, float) else numbers


def is_finite(numbers: Numbers) -> Any:
    return math.isfinite(numbers) if isinstance(numbers, float) else np.isfinite(numbers)


class Terms(NamedTuple):
    """Without `rows`, there is one term in each row."""

    rows: Ints | None
    columns: Codes
    values: Numbers

    def number(self, size: int) -> int:
        return size if self.rows is None else len(self.rows)

    def scaled(self, factor: Numbers, operator: str = "*") -> "Terms":
        if self.rows is not None and not isinstance(factor, float):
            factor = factor[self.rows]
        values = self.values * factor if operator == "*" else self.values / factor
        return Terms(self.rows, self.columns, values)


class Linear(NamedTuple):
    terms: list[Terms]
    constant: Numbers

    @classmethod
    def of(cls, value: "Numbers | Linear") -> "Linear":
        return value if isinstance(value, Linear) else cls([], value)

    @classmethod
    def from_rows(cls, matrix: Matrix, constant: Numbers) -> "Linear":
        return cls([Terms(matrix.rows(), matrix.columns, matrix.values)], constant)

    def simplest(self) -> "Numbers | Linear":
        return self if self.terms else self.constant

    def negated(self) -> "Linear":
        return Linear([terms.scaled(-1.0) for terms in self.terms], -self.constant)

    def summed_into(self, owners: Ints, size: int) -> "Linear":
        """Add each row to the row of an outer frame that owns it."""
        terms = [t._replace(rows=owners if t.rows is None else owners[t.rows]) for t in self.terms]
        if isinstance(self.constant, float) and self.constant == 0:
            return Linear(terms, 0.0)
        return Linear(terms, sum_by(owners, spread(self.constant, len(owners)), size))


def positions_from(first: int, size: int) -> Codes:
    return first if size == 1 else np.arange(first, first + size)


class RowPile:
    """Collects the rows of one family after another."""

    def __init__(self) -> None:
        self.height = 0
        self._count = 0
        self._rows, self._columns, self._values = Pile(np.int64), Pile(np.int64), Pile()
        self._constants = Pile()

    def add(self, linear: Linear, size: int, location: Location) -> None:
        self._count += sum(terms.number(size) for terms in linear.terms)
        limits.TERMS.check(self._count, "the model", location)
        each_row = positions_from(self.height, size)
        for terms in linear.terms:
            count = terms.number(size)
            if terms.rows is None:
                self._rows.add(each_row, count)
            else:
                self._rows.add(terms.rows + self.height if self.height else terms.rows, count)
            self._columns.add(terms.columns, count)
            self._values.add(terms.values, count)
        self._constants.add(linear.constant, size)
        self.height += size

    def matrix(self, width: int) -> Matrix:
        rows, columns, values = self._rows.drain(), self._columns.drain(), self._values.drain()
        return Matrix.from_terms(rows, columns, values, self.height, width)

    def constants(self) -> Floats:
        return self._constants.array()


def first_column(linear: Linear) -> int | None:
    for terms in linear.terms:
        if len(columns := spread_codes(terms.columns, 1)):
            return int(columns[0])
    return None
