"""Functions of variables, such as abs and max, as written.

Each member of a call has a column of its own, after the variables. A model bounds that column
only from the side that matters, so its true value is always computed from here.
"""

from typing import Literal, NamedTuple

import numpy as np

from egpgen.model.labels import Family
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints
from egpgen.support.errors import InputError, Problem

# How far a solver may leave a value past a breakpoint that it means to rest on.
_ABSOLUTE_TOLERANCE = 1e-6
RELATIVE_TOLERANCE = 1e-9
_ROUNDING = 1e-12

# Of a member's arguments:
#   max, min, abs   the largest or the least; those of abs are e and -e
#   sum             the only one
#   past            1 if the only one is above 0, else 0
#   ratio           the first divided by the second
#   clip            the first, moved to lie from the second to the third
#   pending         anything: it is a goal's penalty or miss, and that goal is yet to be expanded
Function = Literal["max", "min", "abs", "sum", "past", "ratio", "clip", "pending"]


def tolerances(matrix: Matrix, magnitude: Floats, precision: float) -> Floats:
    """Of each row's value. `precision` is the relative accuracy of the point."""
    unit = matrix.row_maxima(np.abs(matrix.values)).clip(max=1)
    allowed: Floats = _ABSOLUTE_TOLERANCE * unit + precision * magnitude
    return allowed


class Call(NamedTuple):
    """One place where a function is used. Its arguments are rows, in order of member."""

    function: Function
    family: Family
    site: Problem  # points at that place
    first: int  # the column of its first member
    matrix: Matrix
    constant: Floats
    owner: Ints  # each argument's member

    @property
    def columns(self) -> slice:
        return slice(self.first, self.first + self.family.size)

    @property
    def sign(self) -> float:
        """A min is the max of the opposite arguments, with this sign."""
        return -1.0 if self.function == "min" else 1.0

    def largest(self, per_argument: Floats) -> Floats:
        largest = np.full(self.family.size, -np.inf)
        np.maximum.at(largest, self.owner, per_argument)
        return largest

    def values(self, point: Floats, precision: float) -> Floats:
        arguments = self.matrix.times(point) + self.constant
        if self.function == "past":
            magnitude = self.matrix.magnitudes(point) + np.abs(self.constant)
            return np.where(arguments > tolerances(self.matrix, magnitude, precision), 1.0, 0.0)
        if self.function == "ratio":
            dividend, divisor = arguments.reshape(-1, 2).T
            is_zero = np.abs(divisor) <= _ROUNDING * (1 + self.matrix.magnitudes(point)[1::2])
            ratios: Floats = dividend / np.where(is_zero, np.nan, divisor)
            return ratios
        if self.function == "clip":
            clipped: Floats = np.clip(*arguments.reshape(-1, 3).T)
            return clipped
        return self.sign * self.largest(self.sign * arguments)

    def error(self, message: str, remedy: str) -> InputError:
        return InputError(self.site._replace(message=message, remedy=remedy))


class Ratios(NamedTuple):
    """The goals that compare a ratio. Their own value is the miss, linearised at `per`."""

    goal: Ints
    column: Ints  # of the ratio itself
    low: Floats
    high: Floats
    per: Floats


class Multiplied(NamedTuple):
    """The constraints that compare a ratio, and were multiplied by its divisor."""

    rows: Ints
    column: Ints  # of the ratio


class Functions(NamedTuple):
    """A model has columns only for the members in `modelled`, right after the variables."""

    calls: tuple[Call, ...]  # each after those that it uses
    variables: int  # how many the user declared; likewise
    constraints: int
    modelled: Ints
    ratios: Ratios
    multiplied: Multiplied

    def values(self, point: Floats, precision: float = RELATIVE_TOLERANCE) -> Floats:
        """The variables, and then every member of every call."""
        values = np.zeros(self.variables + sum(call.family.size for call in self.calls))
        values[: self.variables] = point[: self.variables]
        for call in self.calls:
            values[call.columns] = call.values(values, precision)
        return values

    def prices(self, point: Floats, duals: Floats) -> Floats:
        """For a unit of a ratio's limit, and not of the multiplied row's."""
        values = self.values(point)
        divisors, prices = np.ones(len(values)), duals.copy()
        for call in self.calls:
            if call.function == "ratio":
                divisors[call.columns] = (call.matrix.times(values) + call.constant)[1::2]
        prices[self.multiplied.rows] *= divisors[self.multiplied.column]
        return prices
