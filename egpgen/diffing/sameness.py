"""When two numbers count as the same."""

from typing import NamedTuple

import numpy as np

from egpgen.formats.writing.numbers import NOISE, as_fixed
from egpgen.support.arrays import Bools, Floats

_RANGE_NOISE = 4 * np.finfo(np.float64).eps
_MOST_RANGE_NOISE = 1e-10
_COARSEST_ROUNDING = 1e-4  # of any number in a field of 12 characters


class Sameness(NamedTuple):
    """Compares the first model's numbers with the second's. Fixed MPS is held to its digits."""

    a_is_fixed: bool
    b_is_fixed: bool

    def numbers(self, a: Floats, b: Floats, sign: float = 1.0) -> Bools:
        """Whether a is sign times b."""
        same = _close(a, sign * b, NOISE)
        if self.a_is_fixed != self.b_is_fixed:
            fixed, exact = (a, sign * b) if self.a_is_fixed else (b, sign * a)
            near = ~same & _close(fixed, exact, _COARSEST_ROUNDING)
            same[near] = _close(fixed[near], as_fixed(exact[near]), NOISE)
        return same

    def limits(self, a: tuple[Floats, Floats], b: tuple[Floats, Floats], sign: float) -> Bools:
        """The same for one limit of some rows. Each model gives that limit, then the opposite one.

        MPS states a ranged row as one limit and a width, so the other limit carries their errors.
        """
        same = self.numbers(a[0], b[0], sign)
        for (limit, opposite), other, is_rounded in (
            (a, sign * b[0], self.a_is_fixed and not self.b_is_fixed),
            (b, sign * a[0], self.b_is_fixed and not self.a_is_fixed),
        ):
            is_ranged = np.isfinite(opposite) & (limit != opposite)
            at = np.flatnonzero(~same & is_ranged & _close(limit, other, _COARSEST_ROUNDING))
            same[at] = _same_width(limit[at], opposite[at], other[at], is_rounded)
        return same


def _close(a: Floats, b: Floats, tolerance: float) -> Bools:
    with np.errstate(invalid="ignore", over="ignore"):
        close: Bools = (a == b) | (np.abs(a - b) <= tolerance * np.minimum(np.abs(a), np.abs(b)))
    return close


def _same_width(limit: Floats, opposite: Floats, other: Floats, is_rounded: bool) -> Bools:
    noise = np.minimum(_RANGE_NOISE * np.abs(opposite), _MOST_RANGE_NOISE * np.abs(limit))
    same: Bools = np.abs(limit - other) <= noise
    if is_rounded:
        # The limit nearer to 0 is the one that is stated.
        width = as_fixed(np.abs(as_fixed(other) - opposite))
        rebuilt = opposite + np.sign(limit - opposite) * width
        same |= _close(limit, rebuilt, NOISE) & (np.abs(limit) >= np.abs(opposite) * 0.999)
    return same
