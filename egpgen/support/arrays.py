"""Array types, and the few idioms that ragged data needs."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
# One value for all the rows at hand, or a value for each.
Numbers = float | Floats

_Number = TypeVar("_Number", np.int64, np.float64)
_Item = TypeVar("_Item", bound=np.generic)
_BLOCK = 1 << 15
_NORMAL = 1 << 61  # With this bit, integers are in order as floats too, and those sort faster.
_FEW_RUNS = 32  # A stable sort merges these, faster than any other sorts them.


class Coded(NamedTuple):
    """A column of text, as codes into a vocabulary. The vocabulary may hold unused entries."""

    codes: Ints
    vocabulary: Sequence[str]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Coded":
        texts = list(texts)
        if len(set(texts)) == len(texts):
            return cls(np.arange(len(texts)), texts)
        code_of = dict(zip(dict.fromkeys(texts), count()))
        return cls(np.fromiter(map(code_of.__getitem__, texts), np.int64, len(texts)), [*code_of])

    def text(self, position: int) -> str:
        return self.vocabulary[int(self.codes[position])]

    def texts(self) -> list[str]:
        if len(self.codes) > 1000 and (np.diff(self.codes) == 1).all():
            return list(self.vocabulary[int(self.codes[0]) : int(self.codes[-1]) + 1])
        return list(map(self.vocabulary.__getitem__, self.codes.tolist()))


def starts_of(counts: Ints | Sequence[int]) -> Ints:
    """Where each run begins, and lastly the total: [2, 0, 3] gives [0, 2, 2, 5]."""
    starts = np.zeros(len(counts) + 1, np.int64)
    starts[1:] = counts
    return starts.cumsum(out=starts)


def owners(counts: Ints) -> Ints:
    """The run that each element belongs to: [2, 0, 3] gives [0, 0, 2, 2, 2]."""
    return np.arange(len(counts)).repeat(counts)


def spans(starts: Ints, counts: Ints) -> Ints:
    """The ranges from each start, joined: starts [5, 1] and counts [2, 3] give [5, 6, 1, 2, 3]."""
    positions = (starts - starts_of(counts)[:-1]).repeat(counts)
    positions += np.arange(len(positions))
    return positions


def gathered(values: NDArray[_Item], at: Any) -> NDArray[_Item]:
    """As `values[at]`, which is slow for many positions of a narrow type."""
    if not isinstance(at, np.ndarray) or at.ndim != 1 or len(at) <= _BLOCK:
        found: NDArray[_Item] = values[at]
        return found
    found = np.empty(len(at), values.dtype)
    for start in range(0, len(at), _BLOCK):
        found[start : start + _BLOCK] = values.take(at[start : start + _BLOCK])
    return found


def distinct_values(values: NDArray[_Number]) -> NDArray[_Number]:
    """As np.unique, which is slower and imports more."""
    has_runs = len(values) > 1000 and _falls(values) < _FEW_RUNS
    ordered = np.sort(values, kind="stable" if has_runs else None)
    is_first = np.empty(len(ordered), bool)
    is_first[:1], is_first[1:] = True, ordered[1:] != ordered[:-1]
    return ordered[is_first]


def places_among(rising: Ints, values: Ints) -> Ints:
    """As `rising.searchsorted(values)`. Taking the values in order keeps it in the cache."""
    if min(len(rising), len(values)) < 2000:
        return rising.searchsorted(values)
    places = np.empty(len(values), np.int64)
    for start in range(0, len(values), 4 * _BLOCK):
        part = values[start : start + 4 * _BLOCK]
        order = stable_order(np.maximum(part, 0))
        places[start:][order] = rising.searchsorted(part.take(order))
    return places


def stable_order(keys: Ints) -> Ints:
    """As a stable argsort. Sorting key and position as one number is faster."""
    if not (falls := _falls(keys)):
        return np.arange(len(keys))
    shift = len(keys).bit_length()
    if len(keys) < 1000 or falls < _FEW_RUNS or keys.min() < 0 or keys.max() >= _NORMAL >> shift:
        return keys.argsort(kind="stable")
    order = with_positions_sorted(keys.astype(np.int64), shift)
    order &= (1 << shift) - 1
    return order


def with_positions_sorted(keys: Ints, shift: int) -> Ints:
    """Each key × 2^shift + its position, sorted in the same array. All must lie in [0, 2^61)."""
    keys <<= shift
    for start in range(0, len(keys), _BLOCK):
        part = keys[start : start + _BLOCK]
        part |= np.arange(start + _NORMAL, start + _NORMAL + len(part))
    keys.view(np.float64).sort()
    keys ^= _NORMAL
    return keys


def _falls(values: NDArray[_Number]) -> int:
    return int(np.count_nonzero(values[1:] < values[:-1]))


def sum_by(groups: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, size).astype(np.float64, copy=False)
