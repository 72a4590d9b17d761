"""Pairing rows: by name, as the halves of a ranged row, and by what they hold."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from egpgen.diffing.matching import Keys, Matching
from egpgen.diffing.spellings import Spellings, is_ranged
from egpgen.formats.reading.draft import UNNAMED
from egpgen.formats.writing.layout import FILLER_ROW_NAME
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints

_Bits = NDArray[np.uint64]

_UNNAMED = re.compile(rf"{re.escape(UNNAMED)}\d+_*")
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


class Rows(NamedTuple):
    """A model's rows over the columns that both models have, numbered alike."""

    spellings: Spellings
    matrix: Matrix
    lower: Floats
    upper: Floats


class RowPairs(NamedTuple):
    """`halves` has, for each model and pair, -1 or 1 if only the lower or upper limit counts."""

    rows: tuple[Ints, Ints]
    halves: tuple[Ints, Ints]
    renamed: tuple[Ints, Ints]
    unpaired: tuple[Bools, Bools]


def pair_rows(a: Rows, b: Rows) -> RowPairs:
    matching = Matching(_binding(a), _binding(b))
    unnamed = _unnamed(a), _unnamed(b)
    matching.add_by_name(a.spellings, b.spellings, "rows", (~unnamed[0], ~unnamed[1]))
    halves = [np.zeros((2, len(matching.a)), np.int64)]
    for side, (whole, split) in enumerate(((a, b), (b, a))):
        halves += _pair_halves(matching, side, whole, split)
    renamed = _pair_by_content(matching, a, b, unnamed)
    half = np.concatenate(halves, axis=1)
    half = np.pad(half, ((0, 0), (0, len(matching.a) - half.shape[1])))
    return RowPairs((matching.a, matching.b), (half[0], half[1]), renamed, matching.free)


def _binding(rows: Rows) -> Bools:
    """Leaves out rows without limits, and the row that egpgen writes where a model has none."""
    binding: Bools = np.isfinite(rows.lower) | np.isfinite(rows.upper)
    model = rows.spellings.operand.model
    if list(rows.spellings.own["rows"][:2]) == [FILLER_ROW_NAME] and not len(model.matrix.values):
        binding &= (rows.lower > 0) | (rows.upper < 0)
    return binding


def _unnamed(rows: Rows) -> Bools:
    return np.array([bool(_UNNAMED.fullmatch(name)) for name in rows.spellings.own["rows"]], bool)


def _pair_halves(matching: Matching, side: int, whole: Rows, split: Rows) -> Iterator[Ints]:
    """Pair each ranged row of one side with two rows of the other, and say which half is which."""
    free, other_free = matching.free[side], matching.free[1 - side]
    ranged = np.flatnonzero(free & is_ranged(whole.lower, whole.upper))
    if not (len(ranged) and other_free.any()):
        return
    for lower_names, upper_names, names in whole.spellings.halves_in(split.spellings, ranged):
        index = {names[row]: row for row in np.flatnonzero(other_free).tolist() if names[row]}
        found = np.array([[index.pop(name, -1) for name in h] for h in (lower_names, upper_names)])
        complete = (found >= 0).all(axis=0) & free[ranged]
        ours, theirs = ranged[complete].repeat(2), found.T[complete].ravel()
        matching.add(*((theirs, ours) if side else (ours, theirs)))
        half = np.zeros((2, len(ours)), np.int64)
        half[side] = np.resize([-1, 1], len(ours))
        yield half


def _pair_by_content(
    matching: Matching, a: Rows, b: Rows, unnamed: tuple[Bools, Bools]
) -> tuple[Ints, Ints]:
    """Pair unnamed rows with the most alike. Gives the named ones that differ only in name."""
    if not all(free.any() for free in matching.free):
        return matching.a[:0], matching.b[:0]
    levels = list(zip(_fingerprints(a), _fingerprints(b), strict=True))
    for keys in (*levels, (a.spellings.own["rows"], b.spellings.own["rows"])):
        matching.add(*matching.find(*keys, unnamed))
        matching.add(*matching.find(*keys, (unnamed[0], True)))
        matching.add(*matching.find(*keys, (True, unnamed[1])))
    renamed = matching.find(*levels[0], (a.matrix.counts() > 0, True))
    matching.add(*renamed)
    return renamed


def _fingerprints(rows: Rows) -> Iterator[Keys]:
    """Hashes that ignore a row's sign, each less exact than the last. They only propose pairs."""
    matrix, counts = rows.matrix, rows.matrix.counts()
    signs = np.where(rows.lower > -rows.upper, 1.0, -1.0)
    signs[counts > 0] = np.sign(matrix.values[matrix.starts[:-1][counts > 0]])
    values = matrix.values * signs.repeat(counts)
    lower = np.where(signs > 0, rows.lower, -rows.upper)
    upper = np.where(signs > 0, rows.upper, -rows.lower)
    # Of a number's 64 bits, drop none, all but about five digits, or all.
    for dropped, with_limits in ((0, True), (36, True), (36, False), (64, False)):
        terms = _mixed(_mixed(matrix.columns.astype(np.uint64)) + _leading_bits(values, dropped))
        totals = np.append(np.uint64(0), terms.cumsum())
        keys = totals[matrix.starts[1:]] - totals[matrix.starts[:-1]]
        for limit in (lower, upper) if with_limits else ():
            keys = _mixed(keys + _leading_bits(limit, dropped))
        yield keys.tolist()


def _leading_bits(values: Floats, dropped: int) -> _Bits:
    bits = (values + 0.0).view(np.uint64)
    return (bits + np.uint64((1 << dropped) >> 1)) >> np.uint64(dropped)


def _mixed(bits: _Bits) -> _Bits:
    for _ in range(2):
        bits = (bits + np.uint64(1)) * _MULTIPLIER
        bits ^= bits >> np.uint64(32)
    return bits
