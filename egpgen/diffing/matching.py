"""Pairing the rows or columns of one model with those of another."""

from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from egpgen.diffing.spellings import Axis, Spellings
from egpgen.support.arrays import Bools, Ints

Keys = Sequence[Hashable]


class Matching:
    """The pairs found so far, and who is still free on each side."""

    def __init__(self, free_a: Bools, free_b: Bools) -> None:
        self.free = free_a, free_b
        self.a: Ints = np.zeros(0, np.int64)
        self.b: Ints = np.zeros(0, np.int64)

    def find(
        self, keys_a: Keys, keys_b: Keys, among: tuple[Bools | bool, Bools | bool] = (True, True)
    ) -> tuple[Ints, Ints]:
        """The free ones whose keys are equal. Those that share a key are paired in order."""
        index_a = _index(keys_a, self.free[0] & among[0])
        index_b = _index(keys_b, self.free[1] & among[1])
        in_a = np.fromiter(index_a.values(), np.int64)
        in_b = np.array([index_b.get(key, -1) for key in index_a], np.int64)
        return in_a[in_b >= 0], in_b[in_b >= 0]

    def add(self, a: Ints, b: Ints) -> None:
        self.a, self.b = np.append(self.a, a), np.append(self.b, b)
        self.free[0][a] = self.free[1][b] = False

    def add_by_name(
        self,
        a: Spellings,
        b: Spellings,
        axis: Axis,
        among: tuple[Bools | bool, Bools | bool] = (True, True),
    ) -> None:
        own = self.find(a.own[axis], b.own[axis], among)
        if len(own[0]) == min((f & m).sum() for f, m in zip(self.free, among, strict=True)):
            self.add(*own)
            return
        ways = [
            (a.own[axis], b.own[axis]),
            *a.as_written_in(b, axis),
            *((theirs, ours) for ours, theirs in b.as_written_in(a, axis)),
        ]
        # The best way goes first: the user's x_a is not the x_a that their a is written as.
        for way in sorted(ways, key=lambda way: -len(set(way[0]).intersection(way[1]))):
            self.add(*self.find(*way, among))


def _index(keys: Keys, wanted: Bools) -> dict[Hashable, int]:
    positions = [position for position in np.flatnonzero(wanted).tolist() if keys[position] != ""]
    index = {keys[position]: position for position in positions}
    if len(index) == len(positions):
        return index
    seen: Counter[Hashable] = Counter()
    index = {}
    for position in positions:
        key = keys[position]
        index[(key, seen[key]) if seen[key] else key] = position
        seen[key] += 1
    return index
