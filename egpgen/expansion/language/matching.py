"""Prepares two keys for a test of equality, and warns where it fails against expectation."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Cells, Frame, KeyPart, Words
from egpgen.expansion.indexing.keys import Pool, spread_codes
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.expansion.language.context import Context
from egpgen.spec.syntax import Text, Tree
from egpgen.support.errors import MOST_NAMES_SEARCHED, nearest


class Key(NamedTuple):
    """`spelling` is how a number was written, such as 2024/25, in case it was meant as text."""

    tree: Tree
    parts: list[KeyPart]
    spelling: str | None = None


class Matched(NamedTuple):
    left: list[KeyPart]
    right: list[KeyPart]
    numeric: tuple[bool, ...]


def compared(context: Context, tree: Tree, frame: Frame) -> Key:
    """One side of a test of equality."""
    return Key(tree, context.parts(tree, frame), context.spelling(tree, frame))


def numeric_parts(
    context: Context, tree: Tree, left: list[KeyPart], right: list[KeyPart]
) -> tuple[bool, ...]:
    """Which parts of two keys compare as numbers: those where either side is a number."""
    if len(left) != len(right):
        message = f"cannot compare a key of {len(left)} parts with one of {len(right)}"
        raise context.error(tree, message, "compare single columns, as in row.item == i")
    pairs = zip(left, right, strict=True)
    return tuple(any(not isinstance(part, Words | Cells) for part in pair) for pair in pairs)


def matched(context: Context, left: Key, right: Key) -> Matched:
    numeric_parts(context, left.tree, left.parts, right.parts)
    ours, theirs = _facing(context, left, right), _facing(context, right, left)
    numeric = numeric_parts(context, left.tree, ours, theirs)
    for own, other, is_numeric in zip(ours, theirs, numeric, strict=True):
        if not is_numeric and not _warn_of_near_miss(context, left.tree, own, other):
            _warn_of_misspelling(context, left.tree, other)
            _warn_of_misspelling(context, right.tree, own)
    return Matched(ours, theirs, numeric)


def declared_keys(part: KeyPart) -> Vocabulary | None:
    """Those of the set or the column that a part comes from."""
    if isinstance(part, Cells) and isinstance(part.columns, int):
        return part.table.vocabulary(part.columns)
    return part.among if isinstance(part, Words) else None


def _facing(context: Context, key: Key, other: Key) -> list[KeyPart]:
    """A number can never equal text, so it stands for its spelling or draws a warning."""
    parts = list(key.parts)
    for position, (part, faced) in enumerate(zip(key.parts, other.parts, strict=True)):
        if isinstance(part, Words | Cells) or not (keys := _only_text(context.pool, faced)):
            continue
        if key.spelling and keys.has(code := context.pool.code(key.spelling)):
            parts[position] = Words(code)
        elif not (isinstance(faced, Cells) and faced.table.has_numbers(faced.columns)):
            message = f"this is a number, so it never equals text such as '{max(keys.texts)}'"
            remedy = "if it is meant as text, put it in quotes, and spell it as the data does"
            context.warn(key.tree, message, remedy)
    return parts


def _only_text(pool: Pool, part: KeyPart) -> Vocabulary | None:
    """A cell such as 1/2 is both a number and text."""
    if isinstance(part, Cells) and part.table.has_amounts(part.columns):
        return None
    keys = _keys(pool, part)
    return keys if keys and not keys.has_numbers and any(keys.texts) else None


def _warn_of_near_miss(context: Context, tree: Tree, left: KeyPart, right: KeyPart) -> bool:
    ours, theirs = (_keys(context.pool, part) for part in (left, right))
    if pair := ours and theirs and ours.near_miss(theirs):
        one, other = (context.pool.texts[code] for code in pair)
        message = f"'{one}' and '{other}' are different keys, so they do not match here"
        remedy = "if they are meant to be the same, spell them alike"
        if doubt := context.pool.date_doubt(np.array(pair)):
            message, remedy = f"{doubt[0]}, so '{one}' and '{other}' do not match here", doubt[1]
        context.warn(tree, message, remedy)
    return bool(pair)


def _keys(pool: Pool, part: KeyPart) -> Vocabulary | None:
    keys = declared_keys(part)
    if keys is None and isinstance(part, Words):
        return Vocabulary(pool, spread_codes(part.codes, 1))
    return keys


def _warn_of_misspelling(context: Context, tree: Tree, other: KeyPart) -> None:
    if not (isinstance(tree, Text) and tree.value and (keys := declared_keys(other))):
        return
    if keys.has(context.pool.code(tree.value)) or len(keys.texts) > MOST_NAMES_SEARCHED:
        return
    if close := nearest(tree.value, sorted(keys.texts)):
        message = f"'{tree.value}' is not among the keys that it is compared with"
        context.warn(tree, message, f"did you mean '{close}'?")
