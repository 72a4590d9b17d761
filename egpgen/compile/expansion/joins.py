"""Pairs each row of a frame with the members of a domain that have the same key."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from egpgen import limits
from egpgen.arrays import Ints, spans
from egpgen.compile.expansion.conditions import comparable, numeric_parts
from egpgen.compile.expansion.keys import KeyIndex, Numbering, Pool, as_number
from egpgen.compile.expansion.values import Domain, Frame, KeyPart
from egpgen.spec.syntax import Index, Name, Text, Tree

if TYPE_CHECKING:
    from egpgen.compile.expansion.evaluator import Evaluator


class Equality(NamedTuple):
    inner: Tree  # uses the new index, and no other
    outer: Tree  # does not use the new index


class _Matcher:
    def __init__(self, pool: Pool, parts: list[Ints], numeric: tuple[bool, ...]) -> None:
        self.pool, self.parts, self.numeric = pool, parts, numeric
        self.index = KeyIndex(parts)

    @cached_property
    def spellings(self) -> list[dict[object, list[int]]]:
        """For each part, the keys that a person would take for the same."""
        groups: list[dict[object, list[int]]] = [{} for _ in self.parts]
        for group, part, is_numeric in zip(groups, self.parts, self.numeric, strict=True):
            for code in [] if is_numeric else Numbering(part).distinct.tolist():
                group.setdefault(_loosely(self.pool.texts[code]), []).append(code)
        return groups

    def near_miss(self, probes: list[Ints]) -> tuple[str, str] | None:
        texts = self.pool.texts
        pairs = []
        for spellings, probe in zip(self.spellings, probes, strict=True):
            asked = set(Numbering(probe).distinct.tolist() if spellings else ())
            for code in asked:
                others = spellings.get(_loosely(texts[code]), ())
                pairs += [(texts[other], texts[code]) for other in others if other not in asked]
        return min(pairs, default=None)


def join(
    evaluator: Evaluator, equalities: Sequence[Equality], name: str, domain: Domain, frame: Frame
) -> tuple[Ints, Ints]:
    """How many members match each row, and those members, in the domain's order."""
    inner_frame = domain.frame(name)
    inner: list[KeyPart] = []
    outer: list[KeyPart] = []
    numeric: tuple[bool, ...] = ()
    for equality in equalities:
        left = evaluator.parts(equality.inner, inner_frame)
        right = evaluator.parts(equality.outer, frame)
        numeric += numeric_parts(evaluator, equality.inner, left, right)
        inner += left
        outer += right
    matcher = _matcher(evaluator, equalities, domain, inner, numeric)
    probes = comparable(evaluator.pool, outer, numeric, frame.size)
    groups = matcher.index.find(probes)
    members, starts = matcher.index.members
    counts = np.where(groups < 0, 0, starts[groups + 1] - starts[groups])
    limits.COMBINATIONS.check(int(counts.sum()), "this 'for'", evaluator.formula.node.location)
    if len(Numbering(groups[groups >= 0]).distinct) < matcher.index.size:
        _warn_of_near_miss(evaluator, equalities[0], matcher, probes)
    return counts, members[spans(starts[groups], counts)]


def _matcher(
    evaluator: Evaluator,
    equalities: Sequence[Equality],
    domain: Domain,
    parts: list[KeyPart],
    numeric: tuple[bool, ...],
) -> _Matcher:
    """Goals written out one by one each join the same column, so its index is kept."""
    columns = tuple(_plain_column(equality.inner) for equality in equalities)
    matcher: _Matcher | None = domain.matchers.get((columns, numeric))
    if matcher is None:
        codes = comparable(evaluator.pool, parts, numeric, domain.size)
        matcher = _Matcher(evaluator.pool, codes, numeric)
        if None not in columns:
            domain.matchers[columns, numeric] = matcher
    return matcher


def _plain_column(tree: Tree) -> tuple[str, ...] | None:
    match tree:
        case Name():
            return ()
        case Index(base=Name(), items=(Text(value=column),)):
            return (column,)
    return None


def _warn_of_near_miss(
    evaluator: Evaluator, equality: Equality, matcher: _Matcher, probes: list[Ints]
) -> None:
    if pair := matcher.near_miss(probes):
        message = f"'{pair[0]}' and '{pair[1]}' are different keys, so they do not match here"
        remedy = "if they are meant to be the same, spell them alike"
        evaluator.scope.warn(evaluator.formula.problem(message, remedy, equality.inner.at))


def _loosely(text: str) -> object:
    number = as_number(text)
    return "".join(text.casefold().split()) if math.isnan(number) else number
