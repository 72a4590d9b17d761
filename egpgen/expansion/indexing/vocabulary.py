"""The keys that a set or a table's column holds, whichever of them a frame has at hand."""

import math
from functools import cached_property

import numpy as np

from egpgen.expansion.indexing.keys import Numbering, Pool, as_number
from egpgen.expansion.indexing.spellings import loose_forms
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
        """Each key as it is first spelled."""
        firsts = self.codes[self.places(self._keys.distinct)]
        return [self._pool.texts[code] for code in firsts.tolist()]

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

    def near_miss(self, other: "Vocabulary") -> tuple[int, int] | None:
        """The codes of a key of each that look alike, where one of them has no match."""
        if np.array_equal(self._keys.distinct, other._keys.distinct):
            return None
        own, others, texts = self._look_alikes, other._look_alikes, self._pool.texts
        pairs = (
            (code, other_code)
            for loose in min(own, others, key=len)
            for mine, code in own.get(loose, {}).items()
            for theirs, other_code in others.get(loose, {}).items()
            if mine not in others[loose] or theirs not in own[loose]
            if mine != theirs
        )
        return min(pairs, key=lambda pair: (texts[pair[0]], texts[pair[1]]), default=None)

    @cached_property
    def _look_alikes(self) -> dict[object, dict[int, int]]:
        """For each loose form, the identity and the code of the keys that have it."""
        groups: dict[object, dict[int, int]] = {}
        identities, texts = self._keys.distinct, self._pool.texts
        codes = self.codes[self.places(identities)]
        for identity, code in zip(identities.tolist(), codes.tolist(), strict=True):
            for loose in loose_forms(texts[identity]):
                groups.setdefault(loose, {})[identity] = code
        return groups
