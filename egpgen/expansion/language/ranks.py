"""What comes first: numbers go by value, dates by the calendar, and other text as it is listed."""

import numpy as np

from egpgen.expansion.indexing.frames import (
    Cells,
    Domain,
    Frame,
    KeyPart,
    Order,
    Words,
    key_codes,
    key_parts,
)
from egpgen.expansion.indexing.keys import Numbering, spread_codes
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.equality import numbers_or_nan, refuse_unreadable
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.matching import declared_keys, numeric_parts
from egpgen.spec.syntax import Tree
from egpgen.support.arrays import Floats, Ints


def ordinals(context: Context, *sides: tuple[Tree, Frame]) -> list[Floats]:
    """Numbers that stand in the same order as the two sides of a comparison."""
    start, keys = sides[0][0], [context.parts(tree, frame) for tree, frame in sides]
    if numeric_parts(context, start, *keys) == (False,):
        parts, sizes = [key[0] for key in keys], [frame.size for _, frame in sides]
        if ranks := _of_text(context, start, parts, sizes):
            return ranks
    return [spread(context.numbers(tree, frame), frame.size) for tree, frame in sides]


def amounts(context: Context, part: KeyPart, size: int) -> Floats:
    """NaN for text, and for a column of only such cells as 2024/25 or 08:00."""
    if isinstance(part, Cells) and not part.table.has_amounts(part.columns):
        return np.full(size, np.nan)
    return numbers_or_nan(context, part, size)


def _of_text(context: Context, tree: Tree, parts: list[KeyPart], sizes: list[int]) -> list[Floats]:
    """Nothing if the keys are to be read as numbers."""
    pool, sized = context.pool, list(zip(parts, sizes, strict=True))
    are_text = [np.isnan(amounts(context, *part)) for part in sized]
    if not any(is_text.any() for is_text in are_text):
        return []
    codes = [pool.identities(spread_codes(key_codes(part, pool), size)) for part, size in sized]
    used = Numbering(np.concatenate(codes))
    ranks = pool.moments(used.distinct)
    if np.isnan(ranks).any():
        if not all(is_text.all() for is_text in are_text):
            return []
        for part, is_text in zip(parts, are_text, strict=True):
            if not pool.date_doubt(used.distinct):
                refuse_unreadable(context, part, is_text)
        ranks = _as_listed(context, tree, parts, used.distinct).astype(np.float64)
    return [ranks[used.find(side)] for side in codes]


def _as_listed(context: Context, tree: Tree, parts: list[KeyPart], used: Ints) -> Ints:
    listed = (keys.places(used) for part in parts if (keys := _listing(part)))
    orders = [places.argsort().argsort() for places in listed if (places >= 0).all()]
    if orders and np.array_equal(orders[0], orders[-1]):
        if doubt := _broken_calendar(context, used[orders[0].argsort()]):
            context.warn(tree, *doubt)
        return orders[0]
    remedy = "compare members of one set, which go by its order; or dates such as 2026-01-31"
    context.warn(tree, "this compares text alphabetically", remedy)
    return (
        np.array([context.pool.texts[code] for code in used.tolist()], object).argsort().argsort()
    )


def _listing(part: KeyPart) -> Vocabulary | None:
    """The order of a table's rows means something only for its one key."""
    if isinstance(part, Cells) and np.ravel(part.columns).tolist() != part.table.key_columns:
        return None
    return declared_keys(part)


def _broken_calendar(context: Context, listed: Ints) -> tuple[str, str] | None:
    if doubt := context.pool.date_doubt(listed):
        return doubt
    moments = context.pool.moments(listed)
    is_text = np.isnan(moments)
    if (np.diff(moments[~is_text]) >= 0).all():
        return None
    text = context.pool.texts[listed[is_text.argmax()]]
    message = f"'{text}' is not a date, so these keys go as they are listed, not by the calendar"
    return message, "correct it, or list the keys from first to last"


def order_of(context: Context, tree: Tree, domain: Domain) -> Order:
    """The order that first, last, prev, next and position follow."""
    if domain.order is None:
        members, doubt = _sequence(context, domain)
        domain.order = Order(members, members.argsort(), doubt)
    if domain.order.doubt:
        context.warn(tree, *domain.order.doubt)
    return domain.order


def _sequence(context: Context, domain: Domain) -> tuple[Ints, tuple[str, str] | None]:
    """Numbers may be labels, as in a tour, so a list or a table keeps its own order of them."""
    as_listed, (part, *others) = np.arange(domain.size), key_parts(domain.members)
    if others:
        return as_listed, None
    numbers = amounts(context, part, domain.size)
    if isinstance(part, Words | Cells):
        codes = spread_codes(key_codes(part, context.pool), domain.size)
        if not np.isnan(moments := context.pool.moments(codes)).any():
            return moments.argsort(kind="stable"), None
        if np.isnan(numbers).any():
            return as_listed, _broken_calendar(context, codes)
    if domain.listing == "values":
        return numbers.argsort(kind="stable"), None
    if domain.listing == "list" or (np.diff(numbers) >= 0).all():
        return as_listed, None
    message = "this follows the order in the table, where the numbers do not rise"
    return as_listed, (message, "to go by value, sort the table or run over distinct(table.column)")
