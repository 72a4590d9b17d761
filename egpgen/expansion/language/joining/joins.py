"""Pairs the rows of a frame with the members of a set, at a cost that follows the matches.

Equalities pair keys through an index. If that leaves many pairs, inequalities, membership and
'or' narrow them further. The tests are then made of the candidates, a block at a time.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from egpgen.expansion.indexing.frames import Domain, Frame
from egpgen.expansion.indexing.keys import KeyIndex
from egpgen.expansion.language.conditions import alternatives, passing
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import check_combinations
from egpgen.expansion.language.equality import (
    comparable,
    equated,
    kept_index,
    warn_if_disjoint,
    whole_parts,
)
from egpgen.expansion.language.joining.bridges import across, bridges_of
from egpgen.expansion.language.joining.runs import Pairs, Runs, windows
from egpgen.expansion.language.joining.sides import Sides, bounds_of
from egpgen.expansion.language.matching import compared, matched
from egpgen.spec.syntax import Chain, Index, Listing, Loop, Name, Text, Tree, comparison, conjuncts
from egpgen.support import limits
from egpgen.support.arrays import Ints, distinct_values
from egpgen.support.errors import InputError

_BLOCK = 1 << 18
_MOST_SPLITS = 2

# The side of an equality that uses the new loop's indices alone, and the side that uses none.
_Equality = tuple[Tree, Tree]


def worth_planning(rows: int, members: int) -> int:
    """The number of pairs above which it pays to look for fewer."""
    return 20_000 + 4 * (rows + members)


class Join:
    """The loops that come `later` may rule out pairs that they could not extend."""

    def __init__(
        self,
        context: Context,
        names: Sequence[str],
        domain: Domain,
        frame: Frame,
        later: Sequence[Loop],
    ) -> None:
        self.context, self.names, self.domain, self.frame = context, names, domain, frame
        self.later, self.whole = later, Sides(domain.frame(names), frame)

    def pairs(self, tests: Sequence[Tree], splits: int = _MOST_SPLITS) -> Pairs:
        """In the order of the rows, and within a row in that of the members."""
        of_rows, of_members, equalities, rest = self._sorted_out(tests)
        rows, outer = self._kept(of_rows, self.whole.outer)
        members, inner = self._kept(of_members, self.whole.inner)
        sides = Sides(inner, outer)
        index, groups = self._grouped(equalities, sides)
        keyed = Runs.of_groups(index, groups) if index else Runs.of_product(outer.size, inner.size)
        runs, enough = keyed, worth_planning(outer.size, inner.size)
        if not (rest or self.later):
            check_combinations(self.context, keyed.size)
            own, partners = keyed.pairs()
            return _among(rows, own), _among(members, partners)
        if keyed.size > enough:
            narrower = self._narrowed(rest, sides, index, groups, keyed.size)
            runs = min([keyed, *narrower], key=lambda option: option.size)
        if runs.size > enough and splits and (branches := self._branches(tests)):
            with suppress(InputError):  # A branch alone may meet rows that another one guards.
                return self._in_order([self.pairs(branch, splits - 1) for branch in branches])
        check_combinations(self.context, runs.size)
        if runs is not keyed:
            rest = [comparison(own, "==", other) for own, other in equalities] + rest
        blocks = [
            self._passing(rest, _among(rows, block[0]), _among(members, block[1]))
            for block in runs.blocks(_BLOCK)
        ]
        return _stacked(blocks) if runs is keyed else self._in_order(blocks)

    def _sorted_out(
        self, tests: Sequence[Tree]
    ) -> tuple[list[Tree], list[Tree], list[_Equality], list[Tree]]:
        """A test of the members that follows an equality sees only those that match."""
        of_rows, of_members, rest = list[Tree](), list[Tree](), list[Tree]()
        equalities: list[_Equality] = []
        for test in tests:
            if pair := equated(test, self.names, self.frame.names):
                equalities.append(pair)
            elif (side := self.whole.of(test)) == "outer":
                of_rows.append(test)
            else:
                (rest if side == "both" or equalities else of_members).append(test)
        return of_rows, of_members, equalities, rest

    def _kept(self, tests: Sequence[Tree], frame: Frame) -> tuple[Ints | None, Frame]:
        if not tests:
            return None, frame
        rows = passing(self.context, tests, frame)
        return rows, frame.take(rows)

    def _grouped(
        self, equalities: Sequence[_Equality], sides: Sides
    ) -> tuple[KeyIndex | None, Ints]:
        """An index of the members by the equalities, and each row's group in it."""
        context, (inner, outer) = self.context, sides
        if not equalities:
            return None, np.zeros(outer.size, np.int64)
        keys = [(compared(context, a, inner), compared(context, b, outer)) for a, b in equalities]
        parts = [matched(context, *pair) for pair in keys]
        pairs = list(zip(equalities, parts, strict=True))

        def codes(side: int, frame: Frame) -> list[Ints]:
            return [
                part
                for trees, key in pairs
                for part in comparable(context, trees[side], key[:2][side], key.numeric, frame.size)
            ]

        columns = tuple(self._plain_column(own) for own, _ in equalities)
        if inner is self.whole.inner and None not in columns:
            label = columns, tuple(part.numeric for part in parts)
            index = kept_index(context, self.domain, label, lambda: codes(0, inner))
        else:
            index = KeyIndex(codes(0, inner))
        groups = index.find(codes(1, outer))
        if inner.size and outer.size and groups.max() < 0:
            for left_key, right_key in keys:
                wholes = (
                    whole_parts(left_key, inner, at_hand=True),
                    whole_parts(right_key, outer, at_hand=True),
                )
                warn_if_disjoint(context, (left_key.tree, right_key.tree), *wholes)
        return index, groups

    def _plain_column(self, tree: Tree) -> tuple[object, ...] | None:
        match tree:
            case Name() if tree.name in self.names:
                return len(self.names), self.names.index(tree.name)
            case Index(base=Name(name=name), items=(Text(value=column),)) if name in self.names:
                return (column,)
        return None

    def _narrowed(
        self, tests: Sequence[Tree], sides: Sides, index: KeyIndex | None, groups: Ints, most: int
    ) -> Iterator[Runs]:
        if bounds := [bound for test in tests for bound in bounds_of(self.context, test, sides)]:
            own = index.groups() if index else np.zeros(sides.inner.size, np.int64)
            yield windows(own, groups, bounds)
        most = min(most, limits.COMBINATIONS.value)
        for bridge in bridges_of(self.names, tests, self.later, self.frame.names):
            with suppress(InputError):  # The test itself reports any mistake.
                if runs := across(self.context, bridge, sides, most):
                    yield runs

    def _branches(self, tests: Sequence[Tree]) -> list[list[Tree]]:
        """The tests once for each alternative of the first 'or' that spans both sides."""
        for number, test in enumerate(tests):
            options: Sequence[Tree]
            match test:
                case Chain(kind="or"):
                    options = test.operands
                case Chain(kind="membership", operands=(item, Listing() as listed)):
                    options = alternatives(item, listed)
                case _:
                    continue
            if self.whole.of(test) == "both":
                return [[*tests[:number], *conjuncts(o), *tests[number + 1 :]] for o in options]
        return []

    def _passing(self, tests: Sequence[Tree], rows: Ints, members: Ints) -> Pairs:
        if not tests:
            return rows, members
        frame = self.frame.extended(rows, self.names, self.domain.at(members), self.domain)
        kept = passing(self.context, tests, frame)
        return rows[kept], members[kept]

    def _in_order(self, blocks: Sequence[Pairs]) -> Pairs:
        width = max(self.domain.size, 1)
        places = distinct_values(
            np.concatenate([rows * width + members for rows, members in blocks])
        )
        check_combinations(self.context, len(places))
        return places // width, places % width


def _among(kept: Ints | None, positions: Ints) -> Ints:
    return positions if kept is None else kept[positions]


def _stacked(blocks: Sequence[Pairs]) -> Pairs:
    rows, members = map(np.concatenate, zip(*blocks, strict=True))
    return rows, members
