"""Evaluates what follows `if`. A later test sees only the rows that earlier ones left open."""

import operator
from collections.abc import Sequence

import numpy as np

from egpgen.expansion.indexing.frames import Frame, Words, key_parts
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import domain_of, is_range, range_ends, varies
from egpgen.expansion.language.equality import (
    asks_for_blank,
    comparable,
    numbers_to_match,
    positions_in,
    warn_if_disjoint,
    whole_parts,
)
from egpgen.expansion.language.matching import Key, compared, matched
from egpgen.expansion.language.ranks import ordinals
from egpgen.spec.syntax import Chain, Listing, Text, Tree, Unary, comparison, links
from egpgen.support.arrays import Bools, Ints

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def test(context: Context, tree: Tree, frame: Frame) -> Bools:
    match tree:
        case Chain(kind="and" | "or"):
            return _in_turn(context, tree.operands, frame, decided_by=tree.kind == "or")
        case Unary(
            operator="not", operand=Chain(operators=("in",), operands=(item, Listing() as listed))
        ):
            return ~_in_turn(context, alternatives(item, listed), frame, decided_by=True)
        case Unary(operator="not"):
            return ~test(context, tree.operand, frame)
        case Chain(kind="membership"):
            return _is_member(context, *tree.operands, frame=frame)
        case Chain(kind="comparison", operators=("==" | "!=",)):
            return _compares_equal(context, tree, frame)
        case Chain(kind="comparison", operators=(sign,)):
            left, right = tree.operands
            return np.asarray(_ORDERINGS[sign](*ordinals(context, (left, frame), (right, frame))))
        case Chain(kind="comparison"):
            return _in_turn(context, links(tree), frame, decided_by=False)
    raise context.error(tree, "this is not a condition", "compare it, as in f.price > 0")


def passing(context: Context, tests: Sequence[Tree], frame: Frame) -> Ints:
    """The rows that pass all the tests."""
    return np.flatnonzero(_in_turn(context, tests, frame, decided_by=False))


def alternatives(item: Tree, listed: Listing) -> list[Tree]:
    """Text comes first, so that a cell which it matches is never read as a number."""
    others = sorted(listed.items, key=lambda other: not isinstance(other, Text))
    return [comparison(item, "==", other) for other in others]


def _in_turn(context: Context, trees: Sequence[Tree], frame: Frame, decided_by: bool) -> Bools:
    result = np.full(frame.size, not decided_by)
    for tree in trees:
        undecided = np.flatnonzero(result != decided_by)
        rest = frame if len(undecided) == frame.size else frame.take(undecided)
        result[undecided] = test(context, tree, rest)
    return result


def _compares_equal(context: Context, tree: Chain, frame: Frame) -> Bools:
    keys = [compared(context, operand, frame) for operand in tree.operands]
    *sides, numeric = matched(context, *keys)
    blank = asks_for_blank(*tree.operands)
    left, right = (
        comparable(context, key.tree, side, numeric, frame.size, blank)
        for key, side in zip(keys, sides, strict=True)
    )
    equal: Bools = np.logical_and.reduce(list(map(np.equal, left, right)))
    if tree.operators == ("!=",):
        return ~equal
    if frame.size and not equal.any():
        warn_if_disjoint(context, tree.operands, *(whole_parts(key, frame) for key in keys))
    return equal


def _is_member(context: Context, *trees: Tree, frame: Frame) -> Bools:
    item, among = trees
    if isinstance(among, Chain) and among.kind == "set" and varies(among, frame):
        return test(context, _spelled_out(item, among), frame)
    key = compared(context, item, frame)
    if is_range(among):
        parts, _, _ = matched(context, key, Key(among, [0.0]))
        first, count = range_ends(context, among, frame)
        steps = numbers_to_match(context, item, parts[0], frame.size) - first
        found: Bools = (steps >= 0) & (steps < count) & (steps % 1 == 0)
        if frame.size and not (found.any() or varies(among, frame)):
            warn_if_disjoint(
                context, trees, whole_parts(key, frame), [first[0] + np.arange(count[0])]
            )
        return found
    if isinstance(among, Listing):
        found = _in_turn(context, alternatives(item, among), frame, decided_by=True)
        if frame.size and not found.any():
            _warn_if_none_listed(context, key, among, frame)
        return found
    if varies(among, frame):
        raise context.error(among, "this is not a set", "to compare two keys, write ==")
    domain = domain_of(context, among)
    found = positions_in(context, key, among, domain, frame.size) >= 0
    if frame.size and not found.any():
        warn_if_disjoint(context, trees, whole_parts(key, frame), key_parts(domain.members))
    return found


def _warn_if_none_listed(context: Context, key: Key, listed: Listing, frame: Frame) -> None:
    if len(key.parts) == 1 and all(isinstance(item, Text) for item in listed.items):
        texts = [item.value for item in listed.items if isinstance(item, Text)]
        if all(texts):
            members = [Words(context.pool.codes(texts))]
            warn_if_disjoint(context, (key.tree, *listed.items), whole_parts(key, frame), members)


def _spelled_out(item: Tree, among: Chain) -> Tree:
    """Membership of a union, intersection or difference, by that of its operands."""
    tree: Tree = comparison(item, "in", among.operands[0])
    for sign, operand in zip(among.operators, among.operands[1:], strict=True):
        other: Tree = comparison(item, "in", operand)
        other = Unary(item.at, "not", other) if sign == "minus" else other
        kind = "or" if sign == "union" else "and"
        tree = Chain(item.at, kind, (tree, other), (kind,))
    return tree
