"""Candidate pairs of a join, held as runs so that they can be counted before they are made."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.keys import KeyIndex
from egpgen.support.arrays import Floats, Ints, spans

# A row of the frame and a member of the domain, for each pair.
Pairs = tuple[Ints, Ints]
# The test member[i] <= row[j].
Bound = tuple[Floats, Floats]

_MOST_ORDERS_TRIED = 4


class Runs(NamedTuple):
    """Each of `owners` pairs with a stretch of `partners`. Rows are the owners unless `flipped`."""

    owners: Ints
    starts: Ints
    counts: Ints
    partners: Ints
    flipped: bool = False

    @classmethod
    def of_product(cls, rows: int, members: int) -> "Runs":
        starts, counts = np.zeros(rows, np.int64), np.full(rows, members)
        return cls(np.arange(rows), starts, counts, np.arange(members))

    @classmethod
    def of_groups(cls, index: KeyIndex, groups: Ints) -> "Runs":
        members, starts = index.members
        counts = np.where(groups < 0, 0, starts[groups + 1] - starts[groups])
        return cls(np.arange(len(groups)), starts[groups], counts, members)

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def pairs(self, runs: slice = slice(None)) -> Pairs:
        counts = self.counts[runs]
        partners = self.partners[spans(self.starts[runs], counts)]
        owners = self.owners[runs].repeat(counts)
        return (partners, owners) if self.flipped else (owners, partners)

    def blocks(self, size: int) -> Iterator[Pairs]:
        """At least one block, of about that many pairs each."""
        cuts = (np.flatnonzero(np.diff(self.counts.cumsum() // size)) + 1).tolist()
        return map(self.pairs, map(slice, [0, *cuts], [*cuts, None]))


def windows(member_groups: Ints, row_groups: Ints, bounds: Sequence[Bound]) -> Runs:
    """Runs that hold all the pairs of one group that are within the bounds, and few others.

    Which side to sort, and by what, depends on the data, so the shortest runs are chosen.
    """
    mirrored = [(-rows, -members) for members, rows in bounds]
    options = (
        _sorted_runs(*groups, tests, key)._replace(flipped=tests is mirrored)
        for groups, tests in [
            ((member_groups, row_groups), bounds),
            ((row_groups, member_groups), mirrored),
        ]
        for key, _ in tests[:_MOST_ORDERS_TRIED]
    )
    return min(options, key=lambda runs: runs.size)


def _sorted_runs(groups: Ints, asked: Ints, bounds: Sequence[Bound], key: Floats) -> Runs:
    """A run goes from the first partner that passes a bound to the last.

    Running minima from either end find those by bisection. Offsets keep the groups apart.
    """
    order, width = np.lexsort((key, groups)), len(groups) + 1
    offsets, asked = groups[order] * width, asked * width
    starts, ends = np.zeros(len(asked), np.int64), np.full(len(asked), len(groups))
    for values, limits in bounds:
        rising = np.sort(values)
        ranks, most = rising.searchsorted(values[order]), rising.searchsorted(limits, "right") - 1
        from_left = np.maximum.accumulate(offsets - ranks)
        from_right = np.minimum.accumulate((offsets + ranks)[::-1])[::-1]
        starts = np.maximum(starts, from_left.searchsorted(asked - most))
        ends = np.minimum(ends, from_right.searchsorted(asked + most, "right"))
    return Runs(np.arange(len(asked)), starts, np.maximum(ends - starts, 0), order)
