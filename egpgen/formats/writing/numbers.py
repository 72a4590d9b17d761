"""Numbers as text: exact, or within the 12 characters of fixed MPS."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.formats.writing.lines import Texts, slices, texts_of
from egpgen.support.arrays import Floats, Ints, distinct_values
from egpgen.support.wording import counted

HUGE = 1e15  # HiGHS refuses such a coefficient, and readers disagree on such a bound
TINY = 1e-9  # HiGHS and SCIP drop such a coefficient without a word
NOISE = 1e-14  # a relative change this small is only the error of earlier arithmetic

_FIXED_WIDTH = 12
_NEEDLESS = re.compile(r"(?<![\d.])0(?=\.)|(?<=e-)0|(?<=e)\+0?")
_MULTIPLIERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)
_WORTH_HASHING = 500
_REMEMBERED = 4096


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
    numbers = NumberTexts(values.ravel(), fixed_text)
    return numbers.texts.astype(np.float64).take(numbers.find(values.ravel())).reshape(values.shape)


class Loss(NamedTuple):
    """How many numbers fixed MPS rounds, and which of them changes most."""

    total: int
    summary: str
    array: int
    at: int


def rounding_loss(arrays: Iterable[tuple[Floats, Floats]]) -> Loss | None:
    """From each array of numbers as they are meant, and as they are read."""
    total, worst, place = 0, NOISE, None
    for array, (meant, read) in enumerate(arrays):
        at = np.flatnonzero(meant != read)
        change = np.abs(read[at] - meant[at]) / np.maximum(np.abs(meant[at]), np.abs(read[at]))
        total += int((change > NOISE).sum())
        if change.max(initial=0.0) > worst:
            worst, place = change.max(), (array, int(at[change.argmax()]))
    summary = f"{counted(total, 'number')} to 12 characters, by at most {worst:.1e} of the value"
    return place and Loss(total, summary, *place)


class NumberTexts:
    """Spells each distinct number of an array once, to look any of them up later."""

    def __init__(self, values: Floats, spell: Callable[[float], str]) -> None:
        self.values = distinct_values(values) + 0.0
        # Hashing finds a value several times faster than bisection. Those that lose their slot
        # in one table go in the next.
        self._tables: list[NDArray[np.int32]] = []
        homeless = np.arange(len(self.values))
        while len(homeless) > _WORTH_HASHING and len(self._tables) < len(_MULTIPLIERS):
            table = np.zeros(4 << len(homeless).bit_length(), np.int32)
            slots = _slots(self.values[homeless], _MULTIPLIERS[len(self._tables)], len(table))
            table[slots] = homeless
            homeless = homeless[table[slots] != homeless]
            self._tables.append(table)
        spell = _remembering(spell) if len(self.values) <= _REMEMBERED // 4 else spell
        parts = (self.values[part].tolist() for part in slices(len(self.values)))
        self.texts = np.concatenate([texts_of([]), *(texts_of([*map(spell, p)]) for p in parts)])

    def of(self, values: Floats) -> Texts:
        return self.texts.take(self.find(values))

    def find(self, values: Floats, level: int = 0) -> Ints:
        """The position of each value in `texts`."""
        if level == len(self._tables):
            return self.values.searchsorted(values)
        table = self._tables[level]
        found = table.take(_slots(values, _MULTIPLIERS[level], len(table))).astype(np.int64)
        missed = np.flatnonzero(self.values.take(found) != values)
        found[missed] = self.find(values[missed], level + 1)
        return found


@cache
def _remembering(spell: Callable[[float], str]) -> Callable[[float], str]:
    """The small models of a batch share most of their numbers."""
    return lru_cache(_REMEMBERED)(spell)


def _slots(values: Floats, multiplier: np.uint64, size: int) -> Ints:
    bits = np.asarray(values, np.float64).view(np.uint64)
    return (bits * multiplier >> np.uint64(65 - size.bit_length())).view(np.int64)
