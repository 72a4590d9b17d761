"""Evaluates what follows `if`. A later test sees only the rows that earlier ones left open."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from egpgen.arrays import Bools, Floats, Ints
from egpgen.compile.expansion.domains import domain_of, is_range, range_ends
from egpgen.compile.expansion.keys import KeyIndex, Numbering, Pool, spread_codes
from egpgen.compile.expansion.linear import spread
from egpgen.compile.expansion.values import Cells, Frame, KeyPart, Words, key_codes, key_parts
from egpgen.spec.syntax import Chain, Listing, Text, Tree, Unary

if TYPE_CHECKING:
    from egpgen.compile.expansion.evaluator import Evaluator

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MEANT_AS_NUMBER = re.compile(r"[-+−]?[0-9][0-9.,' %]*")


def test(evaluator: Evaluator, tree: Tree, frame: Frame) -> Bools:
    match tree:
        case Chain(kind="and" | "or"):
            return _in_turn(evaluator, tree.operands, frame, decided_by=tree.kind == "or")
        case Unary(operator="not"):
            return ~test(evaluator, tree.operand, frame)
        case Chain(kind="membership"):
            return _is_member(evaluator, *tree.operands, frame=frame)
        case Chain(kind="comparison", operators=("==" | "!=",)):
            equal = _are_equal(evaluator, *tree.operands, frame=frame)
            return equal if tree.operators == ("==",) else ~equal
        case Chain(kind="comparison", operators=(_,)):
            return _are_ordered(evaluator, tree, frame)
        case Chain(kind="comparison"):
            pairs = [
                tree._replace(operands=tree.operands[n : n + 2], operators=(sign,))
                for n, sign in enumerate(tree.operators)
            ]
            return _in_turn(evaluator, pairs, frame, decided_by=False)
    raise evaluator.error(tree, "this is not a condition", "compare it, as in f.price > 0")


def _in_turn(evaluator: Evaluator, trees: Sequence[Tree], frame: Frame, decided_by: bool) -> Bools:
    result = np.full(frame.size, not decided_by)
    for tree in trees:
        undecided = np.flatnonzero(result != decided_by)
        result[undecided] = test(evaluator, tree, frame.take(undecided))
    return result


def numeric_parts(
    evaluator: Evaluator, tree: Tree, left: list[KeyPart], right: list[KeyPart]
) -> tuple[bool, ...]:
    """Which parts of two keys compare as numbers: those where either side is a number."""
    if len(left) != len(right):
        message = f"cannot compare a key of {len(left)} parts with one of {len(right)}"
        raise evaluator.error(tree, message, "compare single columns, as in row.item == i")
    pairs = zip(left, right, strict=True)
    return tuple(any(not isinstance(part, Words | Cells) for part in pair) for pair in pairs)


def comparable(
    pool: Pool, parts: list[KeyPart], numeric: tuple[bool, ...], size: int, blank: bool = False
) -> list[Ints]:
    """Integers that are equal exactly where the parts are."""
    return [
        (_numbers_or_nan(pool, part, size) + 0.0).view(np.int64)
        if is_numeric
        else pool.identities(spread_codes(key_codes(part, pool, allow_blank=blank), size))
        for part, is_numeric in zip(parts, numeric, strict=True)
    ]


def _numbers_or_nan(pool: Pool, part: KeyPart, size: int) -> Floats:
    """NaN for plain text. A cell that is blank, or an unreadable number, is an error."""
    if isinstance(part, Words):
        return spread(pool.numbers(part.codes), size)
    if not isinstance(part, Cells):
        return spread(part, size)
    numbers = spread(part.table.numbers_or_nan(part.columns, part.rows), size)
    if (is_text := np.isnan(numbers)).any():
        codes = spread_codes(key_codes(part, pool), size)
        texts = Numbering(codes[is_text]).distinct.tolist()
        unreadable = [code for code in texts if _MEANT_AS_NUMBER.fullmatch(pool.texts[code])]
        part.table.refuse(is_text & np.isin(codes, unreadable), part.columns, part.rows)
    return numbers


def asks_for_blank(*trees: Tree) -> bool:
    return any(isinstance(tree, Text) and not tree.value for tree in trees)


def _are_equal(evaluator: Evaluator, *trees: Tree, frame: Frame) -> Bools:
    left, right = (evaluator.parts(tree, frame) for tree in trees)
    numeric = numeric_parts(evaluator, trees[0], left, right)
    blank = asks_for_blank(*trees)
    sides = [comparable(evaluator.pool, side, numeric, frame.size, blank) for side in (left, right)]
    return np.asarray(np.equal(sides[0], sides[1]).all(axis=0))


def _are_ordered(evaluator: Evaluator, tree: Chain, frame: Frame) -> Bools:
    pool, size, ordered = evaluator.pool, frame.size, _ORDERINGS[tree.operators[0]]
    sides = [evaluator.parts(operand, frame) for operand in tree.operands]
    if numeric_parts(evaluator, tree, *sides) == (False,):
        parts = [side[0] for side in sides]
        if all(np.isnan(_numbers_or_nan(pool, part, size)).all() for part in parts):
            codes = np.array([comparable(pool, [part], (False,), size)[0] for part in parts])
            used = Numbering(codes.ravel())
            texts = np.array([pool.texts[code] for code in used.distinct.tolist()], object)
            return np.asarray(ordered(*texts.argsort().argsort()[used.find(codes)]))
    left, right = (evaluator.numbers(operand, frame) for operand in tree.operands)
    return np.asarray(ordered(spread(left, size), right))


def _is_member(evaluator: Evaluator, *trees: Tree, frame: Frame) -> Bools:
    item, among = trees
    if isinstance(among, Listing):
        tests = [Chain(item.at, "comparison", (item, other), ("==",)) for other in among.items]
        return _in_turn(evaluator, tests, frame, decided_by=True)
    parts = evaluator.parts(item, frame)
    if is_range(among):
        numeric_parts(evaluator, item, parts, [0.0])
        first, count = range_ends(evaluator, among, frame)
        steps = _numbers_or_nan(evaluator.pool, parts[0], frame.size) - first
        return np.asarray((steps >= 0) & (steps < count) & (steps % 1 == 0))
    domain = domain_of(evaluator, among)
    members = key_parts(domain.members)
    numeric = numeric_parts(evaluator, item, parts, members)
    if numeric not in domain.matchers:
        domain.matchers[numeric] = KeyIndex(
            comparable(evaluator.pool, members, numeric, domain.size)
        )
    index: KeyIndex = domain.matchers[numeric]
    return index.find(comparable(evaluator.pool, parts, numeric, frame.size)) >= 0
