"""Keys as integers that are equal where the keys are. No cell fails such a test unremarked."""

import re
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any, Literal

import numpy as np

from egpgen.expansion.indexing.frames import (
    Cells,
    Domain,
    Frame,
    KeyPart,
    Words,
    key_codes,
    key_parts,
    shown,
)
from egpgen.expansion.indexing.keys import KeyIndex, Numbering, spread_codes
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.matching import Key, declared_keys, matched
from egpgen.spec.syntax import Chain, Name, Text, Tree, key_items, mentioned
from egpgen.support.arrays import Bools, Floats, Ints

Side = Literal["inner", "outer", "both"]

_MEANT_AS_NUMBER = re.compile(r"[-+−]?[0-9][0-9.,' %]*")
_DIGIT = re.compile(r"\d")


def asks_for_blank(*trees: Tree) -> bool:
    return any(isinstance(tree, Text) and not tree.value for tree in trees)


def equated(test: Tree, inner: Collection[str], outer: Collection[str]) -> tuple[Tree, Tree] | None:
    """The sides of an equality of which one uses the inner indices alone, and the other none."""
    if isinstance(test, Chain) and test.operators == ("==",):
        for own, other in (test.operands, test.operands[::-1]):
            sides = side_of(own, inner, outer), side_of(other, inner, outer)
            if sides == ("inner", "outer") and not asks_for_blank(other):
                return own, other
    return None


def side_of(tree: Tree, inner: Collection[str], outer: Collection[str]) -> Side:
    """Whose indices a tree uses. A constant counts as outer."""
    used = mentioned(tree)
    if used.isdisjoint(inner):
        return "outer"
    return "inner" if used.difference(inner).isdisjoint(outer) else "both"


def comparable(
    context: Context,
    tree: Tree,
    parts: list[KeyPart],
    numeric: tuple[bool, ...],
    size: int,
    blank: bool = False,
) -> list[Ints]:
    pool = context.pool
    return [
        (numbers_to_match(context, tree, part, size) + 0.0).view(np.int64)
        if is_numeric
        else pool.identities(spread_codes(key_codes(part, pool, allow_blank=blank), size))
        for part, is_numeric in zip(parts, numeric, strict=True)
    ]


def numbers_or_nan(context: Context, part: KeyPart, size: int) -> Floats:
    if isinstance(part, Words):
        return spread(context.pool.numbers(part.codes), size)
    if isinstance(part, Cells):
        return spread(part.table.numbers_or_nan(part.columns, part.rows), size)
    return spread(part, size)


def refuse_unreadable(context: Context, part: KeyPart, is_text: Bools) -> None:
    """A cell that is blank, or is plainly meant as a number, does not pass for text."""
    if isinstance(part, Cells):
        codes = spread_codes(key_codes(part, context.pool), len(is_text))
        texts = Numbering(codes[is_text]).distinct.tolist()
        bad = [code for code in texts if _MEANT_AS_NUMBER.fullmatch(context.pool.texts[code])]
        part.table.refuse(is_text & np.isin(codes, bad), part.columns, part.rows)


def numbers_to_match(context: Context, tree: Tree, part: KeyPart, size: int) -> Floats:
    """Warns of text among numbers: any cell, and a set's member that has a digit."""
    numbers = numbers_or_nan(context, part, size)
    if not isinstance(part, Words | Cells) or not (is_text := np.isnan(numbers)).any():
        return numbers
    refuse_unreadable(context, part, is_text)
    remedy = 'correct it; or, if it is meant as text, compare with text, as in == "5"'
    if isinstance(part, Cells) and part.table.has_numbers(part.columns):
        column, row = (int(spread_codes(place, size)[is_text.argmax()]) for place in part[1:])
        problem = part.table.table.not_a_number(row, column)
        message = f"{problem.message}, so in a condition it equals none"
        context.scope.warn(problem._replace(message=message, remedy=remedy))
    elif isinstance(part, Words) and part.among and part.among.has_numbers:
        codes = Numbering(spread_codes(part.codes, size)[is_text]).distinct.tolist()
        if texts := sorted(filter(_DIGIT.search, (context.pool.texts[code] for code in codes))):
            context.warn(tree, f"'{texts[0]}' is not a number, so it equals none here", remedy)
    return numbers


def positions_in(context: Context, key: Key, among: Tree, domain: Domain, size: int) -> Ints:
    """Where each key stands among the domain's members, or -1."""
    parts, members, numeric = matched(context, key, Key(among, key_parts(domain.members)))
    index = kept_index(
        context, domain, numeric, lambda: comparable(context, among, members, numeric, domain.size)
    )
    return index.first_rows[index.find(comparable(context, key.tree, parts, numeric, size))]


def kept_index(
    context: Context, domain: Domain, label: Hashable, parts: Callable[[], list[Ints]]
) -> KeyIndex:
    """Goals written out one by one each join the same column, so its index is kept."""
    if label not in domain.indexes:
        with context.scope.withheld_warnings() as warnings:
            domain.indexes[label] = KeyIndex(parts()), warnings
    index, warnings = domain.indexes[label]
    context.scope.warn(*warnings)
    return index


def whole_parts(key: Key, frame: Frame, *, at_hand: bool = False) -> list[KeyPart | None]:
    """For each part, the whole column or set that it comes from, if it is known and varies.

    With `at_hand`, numbers that were worked out, such as t + 100, stand for themselves.
    """
    items: list[Any] = key_items(key.tree)
    items = items if len(items) == len(key.parts) else [None] * len(key.parts)
    wholes = [_whole(item, part, frame) for item, part in zip(items, key.parts, strict=True)]
    return [
        part
        if whole is None and at_hand and isinstance(part, np.ndarray) and frame.size > 1
        else whole
        for part, whole in zip(key.parts, wholes, strict=True)
    ]


def _whole(tree: Tree | None, part: KeyPart, frame: Frame) -> KeyPart | None:
    if isinstance(part, Cells):
        is_column = isinstance(part.columns, int) and not isinstance(part.rows, int)
        return part if is_column else None
    if isinstance(part, Words):
        varies = not isinstance(part.codes, int)
        return Words(part.among.codes) if part.among and varies else None
    domain = frame.names.get(tree.name) if isinstance(tree, Name) else None
    return key_parts(domain.members)[0] if domain else None


def warn_if_disjoint(
    context: Context,
    trees: Sequence[Tree],
    ours: Sequence[KeyPart | None],
    theirs: Sequence[KeyPart | None],
) -> None:
    """For a test that nothing passed. The rows at hand may be few, so whole columns decide."""
    told = {warning.location for warning in context.scope.warnings}
    if any(context.formula.problem("", at=tree.at).location in told for tree in trees):
        return
    for pair in zip(ours, theirs, strict=True):
        sides = [part for part in pair if part is not None]
        by_value = not all(isinstance(part, Words | Cells) for part in sides)
        if len(sides) < 2:
            continue
        (own, one), (others, other) = (_filled(context, part, by_value) for part in sides)
        if one and other and not np.isin(own, others).any():
            message = f"nothing matches here: one side has keys such as '{one}', "
            remedy = "check that the two hold the same kind of key, spelled alike"
            context.warn(trees[0], f"{message}and the other such as '{other}'", remedy)
            return


def _filled(context: Context, part: KeyPart, by_value: bool) -> tuple[Floats | Ints, str]:
    """What the keys of a part, or of its whole column, compare as; and the first not blank."""
    pool = context.pool
    if not isinstance(part, Words | Cells):
        numbers = spread(part, 1)
        return numbers, shown(numbers, 0) if len(numbers) else ""
    keys = declared_keys(part) if isinstance(part, Cells) else None
    codes = keys.codes if keys else spread_codes(key_codes(part, pool), 1)
    first = next(filter(None, map(pool.texts.__getitem__, codes[:2].tolist())), "")
    if not by_value:
        return pool.identities(codes), first
    if isinstance(part, Cells):
        part = part._replace(rows=np.arange(part.table.table.size))
    return numbers_or_nan(context, part, len(codes)), first
