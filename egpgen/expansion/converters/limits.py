"""How far the functions' arguments can go. Every big-M of a converter comes from here."""

from collections.abc import Callable, Sequence

import numpy as np

from egpgen.model.bounds import Ranges, activity_ranges, propagate, shared_by_multiples, whole_rows
from egpgen.model.functions import Call
from egpgen.model.program import Constraints, Variables
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats, Ints

_ROUNDS = 2


class Limits:
    """Bounds that hold for the true value of every variable and function."""

    def __init__(
        self, variables: Variables, calls: Sequence[Call], name: Callable[[int], str]
    ) -> None:
        self._calls, self._name, self._declared = calls, name, len(variables.lower)
        count = sum(call.family.size for call in calls)
        self.width = self._declared + count
        self.bounds = Ranges(
            np.append(variables.lower, np.full(count, -np.inf)),
            np.append(variables.upper, np.full(count, np.inf)),
        )
        self.is_whole = np.append(variables.integer, np.zeros(count, bool))
        self._rows, self._sides = Matrix.empty(0, self.width), Ranges(np.zeros(0), np.zeros(0))
        self._is_infeasible = False
        self._follow_calls()

    def learn(self, *parts: Constraints) -> None:
        """Tighten the bounds by rows that must always hold."""
        envelopes = [_envelope(call, self.width) for call in self._calls]
        matrices, lows, highs = zip(*(part[1:] for part in parts), *envelopes, strict=True)
        rows = Matrix.stack(matrices, self.width)
        sides, before = Ranges(np.concatenate(lows), np.concatenate(highs)), self.bounds
        for _ in range(_ROUNDS):
            self.bounds = propagate(rows, sides, self.bounds, self.is_whole)
            self._follow_calls()
        if (self.bounds.low > self.bounds.high + 1e-6 * (1 + np.abs(self.bounds.high))).any():
            self.bounds, self._is_infeasible = before, True
        else:
            self._rows, self._sides = rows, sides

    def of(self, matrix: Matrix, constant: Floats) -> Ranges:
        """The least and the most that each expression can be."""
        low, high = activity_ranges(matrix, self.bounds)
        if self._is_infeasible:  # Any limit holds then, and the solver names the conflict.
            low = np.where(np.isinf(low), np.minimum(high, 0) - 1, low)
            high = np.where(np.isinf(high), np.maximum(low, 0) + 1, high)
        elif self._rows.height and not np.isfinite(low + high).all():
            known = (np.append(*ends) for ends in zip((low, high), self._sides, strict=True))
            shared = shared_by_multiples(
                Matrix.stack([matrix, self._rows], self.width), Ranges(*known)
            )
            low, high = (end[: matrix.height] for end in shared)
        is_finite = np.isfinite(constant)
        return Ranges(*(np.where(is_finite, end + constant, constant) for end in (low, high)))

    def remedy(self, matrix: Matrix, rows: Ints, direction: float) -> str:
        """Which variable to bound, for these rows to have an end in a direction."""
        terms = matrix.take(rows)
        is_upper = terms.values * direction > 0
        low, high = (bound[terms.columns] for bound in self.bounds)
        endless = np.flatnonzero(np.isinf(np.where(is_upper, high, low)))
        if not len(endless):
            return ""
        column, is_up = int(terms.columns[endless[0]]), bool(is_upper[endless[0]])
        if column < self._declared:
            return f"give {self._name(column)} {'an upper' if is_up else 'a lower'} bound"
        call = next(c for c in self._calls if c.columns.start <= column < c.columns.stop)
        own = np.flatnonzero(call.owner == column - call.first)
        return self.remedy(call.matrix, own, 1.0 if is_up else -1.0)

    def _follow_calls(self) -> None:
        for call in self._calls:
            low, high = _of_call(call, self.of(call.matrix, call.constant))
            np.maximum(self.bounds.low[call.columns], low, out=self.bounds.low[call.columns])
            np.minimum(self.bounds.high[call.columns], high, out=self.bounds.high[call.columns])
            is_whole = whole_rows(call.matrix, self.is_whole) & (
                np.floor(call.constant) == call.constant
            )
            has_fraction = call.largest(1.0 * ~is_whole) > 0
            if call.function not in ("ratio", "pending"):
                self.is_whole[call.columns] = ~has_fraction | (call.function == "past")


def _of_call(call: Call, arguments: Ranges) -> tuple[Floats | float, Floats | float]:
    low, high = arguments
    match call.function:
        case "ratio" | "pending":
            return -np.inf, np.inf
        case "past":
            return 0.0, 1.0
        case "clip":
            return np.clip(*low.reshape(-1, 3).T), np.clip(*high.reshape(-1, 3).T)
        case "min":
            return -call.largest(-low), -call.largest(-high)
        case "abs":
            return call.largest(low).clip(min=0), call.largest(high)
    return call.largest(low), call.largest(high)


def against_arguments(call: Call, arguments: Ints, width: int) -> Matrix:
    """For each of these arguments, its member's column minus the argument's terms."""
    terms, places = call.matrix.take(arguments), np.arange(len(arguments))
    return Matrix.from_terms(
        np.append(terms.rows(), places),
        np.append(terms.columns, call.first + call.owner[arguments]),
        np.append(-terms.values, np.ones(len(places))),
        len(places),
        width,
    )


def _envelope(call: Call, width: int) -> tuple[Matrix, Floats, Floats]:
    """A max is at least each argument, so a limit on it limits them."""
    count = len(call.owner) * (call.function in ("max", "min", "abs", "sum"))
    constant, endless = call.constant[:count], np.full(count, np.inf)
    lower = -endless if call.function == "min" else constant
    upper = constant if call.function in ("min", "sum") else endless
    return against_arguments(call, np.arange(count), width), lower, upper
