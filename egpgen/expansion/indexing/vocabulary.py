"""The keys that a set or a table's column holds, whichever of them a frame has at hand."""

import math
from functools import cached_property

import numpy as np

from egpgen.expansion.indexing.keys import Numbering, Pool, as_number
from egpgen.support.arrays import Ints


class Vocabulary:
    """`codes` are in the declared order. A column's are in order of first appearance."""

    def __init__(self, pool: Pool, codes: Ints) -> None:
        self._pool, self.codes = pool, codes

    @cached_property
    def _keys(self) -> Numbering:
        return Numbering(self._pool.identities(self.codes))

    @cached_property
    def texts(self) -> list[str]:
        return [self._pool.texts[code] for code in self._keys.distinct.tolist()]

    @cached_property
    def has_numbers(self) -> bool:
        return any(not math.isnan(as_number(text)) for text in self.texts)

    def has(self, code: int) -> bool:
        return bool(self._keys.find(self._pool.identities(np.array([code])))[0] >= 0)

    def places(self, identities: Ints) -> Ints:
        """Where each key first stands, or -1."""
        own = self._keys.find(self._pool.identities(self.codes))
        firsts = np.full(len(self._keys.distinct), len(own))
        np.minimum.at(firsts, own, np.arange(len(own)))
        return np.append(firsts, -1)[self._keys.find(identities)]

    def near_miss(self, other: "Vocabulary") -> tuple[str, str] | None:
        """A key of each, which a person would take for the same, and which the other lacks."""
        if np.array_equal(self._keys.distinct, other._keys.distinct):
            return None
        own, others = self._spellings, other._spellings
        pairs = (
            (mine, theirs)
            for loose in min(own, others, key=len)
            for mine in own.get(loose, ())
            for theirs in others.get(loose, ())
            if mine not in others[loose] or theirs not in own[loose]
            if mine != theirs
        )
        return min(pairs, default=None)

    @cached_property
    def _spellings(self) -> dict[object, list[str]]:
        groups: dict[object, list[str]] = {}
        for text in self.texts:
            number = as_number(text)
            loose = "".join(text.casefold().split()) if math.isnan(number) else number
            groups.setdefault(loose, []).append(text)
        return groups
