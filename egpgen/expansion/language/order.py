"""The functions of a set's size and order: len, first, last, position, prev, next and the like."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import (
    Cells,
    Domain,
    Frame,
    Members,
    Rows,
    Words,
    first_row,
    key_codes,
    key_parts,
    pick,
    shown,
)
from egpgen.expansion.indexing.keys import spread_codes
from egpgen.expansion.language.context import Context, Value
from egpgen.expansion.language.domains import distinct, domain_of, is_set, members_by_row, varies
from egpgen.expansion.language.equality import numbers_or_nan, positions_in
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.matching import compared
from egpgen.expansion.language.ranks import order_of
from egpgen.spec.syntax import Call, Chain, Name, Number, Tree
from egpgen.support.arrays import Ints, Numbers

STEPS = {"prev": -1, "next": 1, "prevw": -1, "nextw": 1}
_ENDS = {"first": 0, "last": -1}


class _Placed(NamedTuple):
    """`places` count from 0. `steps` is the argument that is neither the member nor its set."""

    domain: Domain
    places: Ints
    steps: Tree | None


def length(context: Context, tree: Call, frame: Frame) -> Numbers:
    if not varies(tree, frame):
        return float(domain_of(context, tree.arguments[0]).size)
    rows, _ = members_by_row(context, tree.arguments[0], frame)
    return np.bincount(rows, minlength=frame.size).astype(np.float64)


def end(context: Context, tree: Call, frame: Frame) -> Value:
    domain = _fixed_set(context, tree.arguments[0], frame)
    if not domain.size:
        if frame.size:
            raise context.error(tree, "this set is empty", "check its members")
        return domain.members
    member = domain.at(order_of(context, tree, domain).members[[_ENDS[tree.function]]])
    return _for_all_rows(member, frame)


def position(context: Context, tree: Call, frame: Frame) -> Numbers:
    placed = _placed(context, tree, frame)
    if placed.steps:
        raise context.error(placed.steps, "this is not a set", "write position(t, weeks)")
    return (placed.places + 1).astype(np.float64)


def neighbour(context: Context, tree: Call, frame: Frame) -> Value:
    domain, places, count = _placed(context, tree, frame)
    steps = spread(context.numbers(count, frame) if count else 1.0, frame.size)
    if count and (row := first_row(steps % 1 != 0, frame)) is not None:
        message = f"cannot go {shown(steps, row)} steps"
        raise context.error(count, message, "use a whole number", frame, row)
    steps = steps * STEPS[tree.function]
    if tree.function.endswith("w"):
        reached = (places + steps % max(domain.size, 1)) % max(domain.size, 1)
    else:
        reached = places + steps
    if (row := first_row((reached < 0) | (reached >= domain.size), frame)) is not None:
        edge = "first" if reached[row] < 0 else "last"
        member = tree.arguments[0].name if isinstance(tree.arguments[0], Name) else "t"
        test = f"> {-steps[row]:g}" if edge == "first" else f"<= len(S) - {steps[row]:g}"
        remedy = (
            f"leave such members out with 'if position({member}) {test}', "
            f"or wrap around with {tree.function}w"
        )
        raise context.error(tree, f"this goes past the set's {edge} member", remedy, frame, row)
    return domain.at(order_of(context, tree, domain).members[reached.astype(np.int64)])


def as_step(context: Context, tree: Tree, frame: Frame) -> Tree:
    """As an index, t - 1 is prev(t) where t is a date or a time. It could have meant a day."""
    match tree:
        case Chain(kind="sum", operands=(Name(name=name) as member, Number() as count)):
            parts = key_parts(frame[name]) if name in frame.names and frame.size else []
        case _:
            return tree
    if len(parts) != 1 or not isinstance(parts[0], Words | Cells):
        return tree
    pool, first = context.pool, frame.take(np.zeros(1, np.int64))
    code = spread_codes(key_codes(key_parts(first[name])[0], pool), 1)
    if not np.isnan(pool.numbers(code)).all() or np.isnan(pool.moments(code)).all():
        return tree
    function = "prev" if tree.operators == ("-",) else "next"
    if context.scope.find(function) or function in frame.names:
        return tree
    meant = f"{function}({name}{f', {count.text}' * (count.value != 1)})"
    message = f"this counts members of the set, not days or hours, so it is read as {meant}"
    context.warn(tree, message, f"write {meant}")
    return Call(tree.at, function, (member, count))


def _for_all_rows(member: Members, frame: Frame) -> Value:
    if isinstance(member, np.ndarray):
        return float(member[0])
    if isinstance(member, Words):
        return member._replace(codes=int(np.ravel(member.codes)[0]))
    if isinstance(member, Rows):
        return member._replace(rows=int(np.ravel(member.rows)[0]))
    return pick(member, np.zeros(frame.size, np.int64))


def _placed(context: Context, tree: Call, frame: Frame) -> _Placed:
    member, *rest = tree.arguments
    counts = [argument for argument in rest if not is_set(context, argument, frame)]
    if max(len(counts), len(rest) - len(counts)) > 1:
        remedy = f"write it as in {tree.function}(t, 2, weeks)"
        raise context.error(tree, "this takes at most one count and one set", remedy)
    domain, key = _set_of(context, tree, frame), compared(context, member, frame)
    found = positions_in(context, key, member, domain, frame.size)
    if (row := first_row(found < 0, frame)) is not None:
        codes = (spread_codes(key_codes(part, context.pool), frame.size) for part in key.parts)
        text = ", ".join(context.pool.texts[part[row]] for part in codes)
        remedy = "add it, or leave this member out with 'if'"
        raise context.error(member, f"'{text}' is not in the set", remedy, frame, row)
    return _Placed(domain, order_of(context, tree, domain).places[found], next(iter(counts), None))


def _set_of(context: Context, tree: Call, frame: Frame) -> Domain:
    """The set that a call names; or else the one that its member comes from."""
    member, *rest = tree.arguments
    for argument in tree.arguments if tree.function in _ENDS else rest:
        if tree.function in _ENDS or is_set(context, argument, frame):
            return _fixed_set(context, argument, frame)
    if isinstance(member, Name) and (domain := frame.names.get(member.name)):
        return domain
    value = context.value(member, frame)
    if isinstance(member, Call) and member.function in (*STEPS, *_ENDS):
        return _set_of(context, member, frame)
    if isinstance(value, Rows) and isinstance(
        table := context.scope.find(value.table.name), Domain
    ):
        return table
    if isinstance(value, Cells) and isinstance(value.columns, int):
        column = distinct(value.table, value.columns)
        if _has_own_order(context, column):
            return column
    written = member.name if isinstance(member, Name) else "t"
    remedy = f"name the set, as in {tree.function}({written}, weeks)"
    raise context.error(member, "it is not clear which set gives this its order", remedy)


def _has_own_order(context: Context, column: Domain) -> bool:
    """Plain text first appears in a column in no order that can be trusted."""
    words = column.members
    assert isinstance(words, Words)
    codes = spread_codes(words.codes, column.size)
    values = numbers_or_nan(context, words, column.size), context.pool.moments(codes)
    return any(not np.isnan(numbers).any() for numbers in values)


def _fixed_set(context: Context, tree: Tree, frame: Frame) -> Domain:
    if varies(tree, frame):
        remedy = "name a set that uses no index; or, for numbers, use min or max"
        raise context.error(tree, "only a fixed set has an order", remedy)
    return domain_of(context, tree)
