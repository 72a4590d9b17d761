"""Evaluates what follows `if`. A later test sees only the rows that earlier ones left open."""

import operator
import re
from collections.abc import Sequence

import numpy as np

from egpgen.expansion.indexing.frames import Cells, Frame, KeyPart, Words, key_codes, key_parts
from egpgen.expansion.indexing.keys import KeyIndex, Numbering, Pool, spread_codes
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.domains import domain_of, is_range, range_ends
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.matching import Key, compared, declared_keys, matched, numeric_parts
from egpgen.spec.syntax import Chain, Listing, Text, Tree, Unary
from egpgen.support.arrays import Bools, Floats, Ints

_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ISO_TIME = re.compile(r"[0-9]{4}-[0-9]{2}(-[0-9]{2}([ T][0-9]{2}:[0-9:.]+)?)?|[0-9]{2}:[0-9:.]+")
_MEANT_AS_NUMBER = re.compile(r"[-+−]?[0-9][0-9.,' %]*")


def test(context: Context, tree: Tree, frame: Frame) -> Bools:
    match tree:
        case Chain(kind="and" | "or"):
            return _in_turn(context, tree.operands, frame, decided_by=tree.kind == "or")
        case Unary(operator="not"):
            return ~test(context, tree.operand, frame)
        case Chain(kind="membership"):
            return _is_member(context, *tree.operands, frame=frame)
        case Chain(kind="comparison", operators=("==" | "!=",)):
            equal = _are_equal(context, *tree.operands, frame=frame)
            return equal if tree.operators == ("==",) else ~equal
        case Chain(kind="comparison", operators=(_,)):
            return _are_ordered(context, tree, frame)
        case Chain(kind="comparison"):
            pairs = [
                tree._replace(operands=tree.operands[n : n + 2], operators=(sign,))
                for n, sign in enumerate(tree.operators)
            ]
            return _in_turn(context, pairs, frame, decided_by=False)
    raise context.error(tree, "this is not a condition", "compare it, as in f.price > 0")


def _in_turn(context: Context, trees: Sequence[Tree], frame: Frame, decided_by: bool) -> Bools:
    result = np.full(frame.size, not decided_by)
    for tree in trees:
        undecided = np.flatnonzero(result != decided_by)
        result[undecided] = test(context, tree, frame.take(undecided))
    return result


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


def _are_equal(context: Context, *trees: Tree, frame: Frame) -> Bools:
    left, right, numeric = matched(context, *(compared(context, tree, frame) for tree in trees))
    blank = asks_for_blank(*trees)
    sides = [comparable(context.pool, side, numeric, frame.size, blank) for side in (left, right)]
    return np.asarray(np.equal(sides[0], sides[1]).all(axis=0))


def _are_ordered(context: Context, tree: Chain, frame: Frame) -> Bools:
    pool, size, ordered = context.pool, frame.size, _ORDERINGS[tree.operators[0]]
    sides = [context.parts(operand, frame) for operand in tree.operands]
    if numeric_parts(context, tree, *sides) == (False,):
        parts = [side[0] for side in sides]
        if all(np.isnan(_numbers_or_nan(pool, part, size)).all() for part in parts):
            codes = np.array([comparable(pool, [part], (False,), size)[0] for part in parts])
            return np.asarray(ordered(*_ranks(context, tree, parts, codes)))
    left, right = (context.numbers(operand, frame) for operand in tree.operands)
    return np.asarray(ordered(spread(left, size), right))


def _ranks(context: Context, tree: Chain, parts: list[KeyPart], codes: Ints) -> Ints:
    """Text goes by the calendar, or as its set or table lists it, or failing that by spelling."""
    used = Numbering(codes.ravel())
    texts = [context.pool.texts[code] for code in used.distinct.tolist()]
    by_spelling = np.array(texts, object).argsort().argsort()
    if all(map(_ISO_TIME.fullmatch, texts)):
        return by_spelling[used.find(codes)]
    listed = (keys.places(used.distinct) for part in parts if (keys := _listing(part)))
    orders = [places.argsort().argsort() for places in listed if (places >= 0).all()]
    if orders and np.array_equal(orders[0], orders[-1]):
        return orders[0][used.find(codes)]
    remedy = "compare members of one set, which go by its order; or dates such as 2026-01-31"
    context.warn(tree, "this compares text alphabetically", remedy)
    return by_spelling[used.find(codes)]


def _listing(part: KeyPart) -> Vocabulary | None:
    """The order of a table's rows means something only for its one key."""
    if isinstance(part, Cells) and np.ravel(part.columns).tolist() != part.table.key_columns:
        return None
    return declared_keys(part)


def _is_member(context: Context, *trees: Tree, frame: Frame) -> Bools:
    item, among = trees
    if isinstance(among, Listing):
        tests = [Chain(item.at, "comparison", (item, other), ("==",)) for other in among.items]
        return _in_turn(context, tests, frame, decided_by=True)
    key = compared(context, item, frame)
    if is_range(among):
        parts, _, _ = matched(context, key, Key(among, [0.0]))
        first, count = range_ends(context, among, frame)
        steps = _numbers_or_nan(context.pool, parts[0], frame.size) - first
        return np.asarray((steps >= 0) & (steps < count) & (steps % 1 == 0))
    domain = domain_of(context, among)
    parts, members, numeric = matched(context, key, Key(among, key_parts(domain.members)))
    if numeric not in domain.indexes:
        codes = comparable(context.pool, members, numeric, domain.size)
        domain.indexes[numeric] = KeyIndex(codes)
    return domain.indexes[numeric].find(comparable(context.pool, parts, numeric, frame.size)) >= 0
