"""Pairs each row of a frame with the members of a domain that have the same key."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Domain, Frame, KeyPart
from egpgen.expansion.indexing.keys import KeyIndex
from egpgen.expansion.language.conditions import comparable
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.matching import compared, matched
from egpgen.spec.syntax import Index, Name, Text, Tree
from egpgen.support import limits
from egpgen.support.arrays import Ints, spans


class Equality(NamedTuple):
    inner: Tree  # uses the new index, and no other
    outer: Tree  # does not use the new index


def join(
    context: Context, equalities: Sequence[Equality], name: str, domain: Domain, frame: Frame
) -> tuple[Ints, Ints]:
    """How many members match each row, and those members, in the domain's order."""
    inner_frame = domain.frame(name)
    inner: list[KeyPart] = []
    outer: list[KeyPart] = []
    numeric: tuple[bool, ...] = ()
    for equality in equalities:
        left = compared(context, equality.inner, inner_frame)
        sides = matched(context, left, compared(context, equality.outer, frame))
        inner += sides.left
        outer += sides.right
        numeric += sides.numeric
    index = _index(context, equalities, domain, inner, numeric)
    groups = index.find(comparable(context.pool, outer, numeric, frame.size))
    members, starts = index.members
    counts = np.where(groups < 0, 0, starts[groups + 1] - starts[groups])
    limits.COMBINATIONS.check(int(counts.sum()), "this 'for'", context.formula.node.location)
    return counts, members[spans(starts[groups], counts)]


def _index(
    context: Context,
    equalities: Sequence[Equality],
    domain: Domain,
    parts: list[KeyPart],
    numeric: tuple[bool, ...],
) -> KeyIndex:
    """Goals written out one by one each join the same column, so its index is kept."""
    columns = tuple(_plain_column(equality.inner) for equality in equalities)
    index = domain.indexes.get((columns, numeric))
    if index is None:
        index = KeyIndex(comparable(context.pool, parts, numeric, domain.size))
        if None not in columns:
            domain.indexes[columns, numeric] = index
    return index


def _plain_column(tree: Tree) -> tuple[str, ...] | None:
    match tree:
        case Name():
            return ()
        case Index(base=Name(), items=(Text(value=column),)):
            return (column,)
    return None
