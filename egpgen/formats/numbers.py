"""Numbers as text: exact, or within the 12 characters of fixed MPS."""

import re
from collections.abc import Callable

import numpy as np

from egpgen.arrays import Floats, Ints
from egpgen.formats.records import Texts, slices

HUGE = 1e15  # HiGHS refuses such a coefficient, and readers disagree on such a bound
TINY = 1e-9  # HiGHS and SCIP drop such a coefficient without a word

_FIXED_WIDTH = 12
_NEEDLESS = re.compile(r"(?<![\d.])0(?=\.)|(?<=e-)0|(?<=e)\+0?")
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_WORTH_HASHING = 1000


def exact_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value + 0.0).removesuffix(".0")


def fixed_text(value: float) -> str:
    """As many digits as fit a field of fixed MPS."""
    text, digits = exact_text(value), _FIXED_WIDTH
    while len(text) > _FIXED_WIDTH:
        text = f"{value:.{digits}g}"
        if len(text) > _FIXED_WIDTH:
            text = _NEEDLESS.sub("", text)
        digits -= 1
    if abs(value) < HUGE <= abs(float(text)):
        return "9.9999999e14" if value > 0 else "-9.999999e14"
    return text


def as_fixed(values: Floats) -> Floats:
    """The numbers that a reader finds once these are written in fixed MPS."""
    distinct = _Distinct(values)
    rounded = np.array([float(fixed_text(value)) for value in distinct.values.tolist()])
    return rounded[distinct.find(values)]


class NumberTexts:
    """Spells each distinct number of an array once, to look any of them up later."""

    def __init__(self, values: Floats, spell: Callable[[float], str]) -> None:
        self._distinct = _Distinct(values)
        known = self._distinct.values
        parts = [np.array([*map(spell, known[part].tolist())], "S") for part in slices(len(known))]
        self._texts = np.concatenate(parts) if parts else np.zeros(0, "S1")

    def of(self, values: Floats) -> Texts:
        return self._texts.take(self._distinct.find(values))


class _Distinct:
    """The distinct values of an array, in order."""

    def __init__(self, values: Floats) -> None:
        ordered = np.sort(values)
        is_first = np.ones(len(ordered), bool)
        is_first[1:] = ordered[1:] != ordered[:-1]
        self.values = ordered[is_first]
        self._bits = len(self.values).bit_length() + 2
        self._guesses = np.zeros(1 << self._bits, np.int32)
        self._guesses[self._hash(self.values)] = np.arange(len(self.values))

    def find(self, values: Floats) -> Ints:
        """Each value's position. A hash guesses most, several times faster than bisection."""
        if len(values) < _WORTH_HASHING:
            return self.values.searchsorted(values)
        found = self._guesses.take(self._hash(values)).astype(np.int64)
        missed = np.flatnonzero(self.values.take(found) != values)
        found[missed] = self.values.searchsorted(values[missed])
        return found

    def _hash(self, values: Floats) -> Ints:
        bits = np.asarray(values, np.float64).view(np.uint64)
        return (bits * _MULTIPLIER >> np.uint64(64 - self._bits)).view(np.int64)
