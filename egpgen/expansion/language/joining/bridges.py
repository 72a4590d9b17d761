"""Joins by way of a third set, whose keys tie a loop's members to the rows so far.

In 'for i in N, j in N if (i, j) in arcs', the arcs tie each i to a few j. So they do in
'for i in N, j in N, a in arcs if a.i == i and a.j == j'.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame, KeyPart, key_parts
from egpgen.expansion.indexing.keys import KeyIndex
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import domain_of, is_range
from egpgen.expansion.language.equality import (
    comparable,
    equated,
    side_of,
    warn_if_disjoint,
    whole_parts,
)
from egpgen.expansion.language.joining.runs import Runs
from egpgen.expansion.language.joining.sides import Sides
from egpgen.expansion.language.matching import Key, compared, matched
from egpgen.spec.syntax import Chain, Listing, Loop, Tree, key_items, mentioned
from egpgen.support.arrays import Ints


class Bridge(NamedTuple):
    """Each of `items` equals a part of the set's key, or with `loop` the same place in `faced`.

    An item is None if it cannot be worked out from one side alone.
    """

    among: Tree
    items: list[Tree | None]
    test: Tree
    loop: Loop | None = None
    faced: Sequence[Tree] = ()


def bridges_of(
    names: Collection[str], tests: Sequence[Tree], later: Sequence[Loop], outer: Collection[str]
) -> Iterator[Bridge]:
    """Those that a loop's own tests, or the loops after it, demand of its members."""
    unknown: set[str] = set()

    def usable(items: Sequence[Tree]) -> list[Tree | None]:
        sides = [None if mentioned(i) & unknown else side_of(i, names, outer) for i in items]
        pairs = zip(items, sides, strict=True)
        return [i if side in ("inner", "outer") else None for i, side in pairs] * ("inner" in sides)

    for loop in (None, *later):
        unknown.update(loop.names if loop else ())
        indices = {*names, *outer, *unknown}
        for test in loop.conditions if loop else tests:
            if isinstance(test, Chain) and test.kind == "membership":
                key, among = test.operands
                is_fixed = not (
                    isinstance(among, Listing) or is_range(among) or mentioned(among) & indices
                )
                if is_fixed and (items := usable(key_items(key))):
                    yield Bridge(among, items, key)
        if loop and not mentioned(loop.domain) & indices:
            pairs = [
                pair for test in loop.conditions if (pair := equated(test, loop.names, indices))
            ]
            if items := usable([item for _, item in pairs]):
                yield Bridge(loop.domain, items, loop.domain, loop, [own for own, _ in pairs])


def across(context: Context, bridge: Bridge, sides: Sides, most: int) -> Runs | None:
    """The pairs that the bridge ties; None if it has more than `most` ties to follow."""
    domain = domain_of(context, bridge.among)
    frames: dict[str, Frame] = {"inner": sides.inner, "outer": sides.outer}
    keys = [item and compared(context, item, frames[sides.of(item)]) for item in bridge.items]
    faced = _faced(context, bridge, keys)
    if faced is None:
        return None
    # A part that is always 0 lets a side have no items.
    near = {side: [np.zeros(frame.size, np.int64)] for side, frame in frames.items()}
    far: dict[str, list[Ints]] = {side: [np.zeros(domain.size, np.int64)] for side in frames}
    for key, other in zip(keys, faced, strict=True):
        if key and other:
            side = sides.of(key.tree)
            # Each is matched as its own test will match it, so that no warning comes twice.
            if bridge.loop:
                theirs, ours, numeric = matched(context, other, key)
            else:
                ours, theirs, numeric = matched(context, Key(bridge.test, key.parts), other)
            near[side] += comparable(context, key.tree, ours, numeric, frames[side].size)
            far[side] += comparable(context, other.tree, theirs, numeric, domain.size)
    ties = KeyIndex([*far["outer"], *far["inner"]]).first_rows[:-1]
    by_row, by_member = KeyIndex([part[ties] for part in far["outer"]]), KeyIndex(near["inner"])
    first_half = Runs.of_groups(by_row, by_row.find(near["outer"]))
    if first_half.size > most:
        return None
    rows, taken = first_half.pairs()
    groups = by_member.find([part[ties] for part in far["inner"]])[taken]
    runs = Runs.of_groups(by_member, groups)._replace(owners=rows)
    for key, other in zip(keys, faced, strict=True) if not runs.size else ():
        if key and other:
            ours_whole = whole_parts(key, frames[sides.of(key.tree)])
            warn_if_disjoint(context, (key.tree, bridge.test, other.tree), ours_whole, other.parts)
    return runs


def _faced(context: Context, bridge: Bridge, keys: list[Key | None]) -> list[Key | None] | None:
    """What each item must equal, for all the members of the bridge's set."""
    domain = domain_of(context, bridge.among)
    parts: list[KeyPart] = key_parts(domain.members)
    if bridge.loop:
        if len(bridge.loop.names) not in (1, len(parts)):
            return None
        frame = domain.frame(bridge.loop.names)
        pairs = zip(keys, bridge.faced, strict=True)
        return [key and compared(context, tree, frame) for key, tree in pairs]
    lengths = [len(key.parts) if key else 1 for key in keys]
    if sum(lengths) != len(parts):
        return None
    rest = iter(parts)
    return [Key(bridge.among, [next(rest) for _ in range(length)]) for length in lengths]
