"""What an index can run over: a set, table, range or list, a table's columns or values."""

import numpy as np

from egpgen.expansion.indexing.frames import (
    HIDDEN,
    Domain,
    Frame,
    Members,
    Parts,
    Rows,
    TableDomain,
    Words,
    first_row,
    key_codes,
    key_parts,
    pick,
    shown,
)
from egpgen.expansion.indexing.keys import KeyIndex, Pool, spread_codes
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.indexing.vocabulary import Vocabulary
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.matching import Key, matched
from egpgen.expansion.language.references import columns_named, symbol_of
from egpgen.spec.syntax import Call, Chain, Index, Listing, Name, Tree, comparison, mentioned
from egpgen.support import limits
from egpgen.support.arrays import Floats, Ints, owners, spans
from egpgen.support.errors import InputError

# The members of a set for each row of a frame: the row that owns each, rising, and the members.
Owned = tuple[Ints, Members]


def is_range(tree: Tree) -> bool:
    return isinstance(tree, Chain) and tree.kind == "range"


def is_combination(tree: Tree) -> bool:
    return isinstance(tree, Chain) and tree.kind == "set"


def is_set(context: Context, tree: Tree, frame: Frame) -> bool:
    if isinstance(tree, Name):
        return tree.name not in frame.names and isinstance(symbol_of(context, tree, frame), Domain)
    if isinstance(tree, Call):
        return tree.function in ("columns", "distinct")
    return isinstance(tree, Listing) or is_range(tree) or is_combination(tree)


def varies(tree: Tree, frame: Frame) -> bool:
    return bool(frame.names) and not mentioned(tree).isdisjoint(frame.names)


def domain_of(context: Context, tree: Tree) -> Domain:
    """A domain that is the same for every row of a frame."""
    frame = Frame()
    match tree:
        case Name() if isinstance(symbol := symbol_of(context, tree, frame), Domain):
            return symbol
        case Chain(kind="range"):
            (first,), (count,) = range_ends(context, tree, frame)
            return Domain(first + np.arange(count), int(count))
        case Listing(bracket="["):
            return Domain(_listed(context, tree, frame)[1], len(tree.items), "list")
        case Chain(kind="set"):
            rows, members = _combined(context, tree, frame)
            if "union" in tree.operators:
                return Domain(members, len(rows))
            return Domain(members, len(rows), domain_of(context, tree.operands[0]).listing)
        case Call(function="columns", arguments=(Name() as name,)):
            table = _table(context, name)
            codes, doubts = table.other_columns()
            context.scope.warn(*doubts)
            return Domain.of_texts(context.pool, codes, "table")
        case Call(function="distinct", arguments=(Index(base=Name() as name) as column,)):
            table = _table(context, name)
            number = spread_codes(columns_named(context, column, table, frame), 1)[0]
            return distinct(table, int(number))
    raise _no_set(context, tree)


def members_by_row(context: Context, tree: Tree, frame: Frame) -> Owned:
    """The members of a set that may depend on the frame's indices."""
    match tree:
        case Chain(kind="range"):
            first, counts = range_ends(context, tree, frame)
            check_combinations(context, int(counts.sum()))
            return owners(counts), spans(first.astype(np.int64), counts).astype(np.float64)
        case Listing(bracket="["):
            return _listed(context, tree, frame)
        case Chain(kind="set"):
            return _combined(context, tree, frame)
    if varies(tree, frame):
        raise _no_set(context, tree)
    domain = domain_of(context, tree)
    check_combinations(context, frame.size * domain.size)
    positions = np.tile(np.arange(domain.size), frame.size)
    return np.arange(frame.size).repeat(domain.size), domain.at(positions)


def check_combinations(context: Context, count: int) -> None:
    limits.COMBINATIONS.check(count, "this 'for'", context.formula.node.location)


def range_ends(context: Context, tree: Tree, frame: Frame) -> tuple[Floats, Ints]:
    """The first member and the number of members, for each row."""
    assert isinstance(tree, Chain)
    first, last = (spread(context.numbers(end, frame), frame.size) for end in tree.operands)
    for end, numbers in zip(tree.operands, (first, last), strict=True):
        if (row := first_row((numbers % 1 != 0) | (np.abs(numbers) > 2**53), frame)) is not None:
            message = f"a range cannot end at {shown(numbers, row)}"
            raise context.error(end, message, "use whole numbers", frame, row)
    counts = np.maximum(last - first + 1, 0)
    limits.SET_SIZE.check(counts.max(initial=0), "the range", context.formula.node.location)
    return first, counts.astype(np.int64)


def _table(context: Context, name: Name) -> KeyedTable:
    symbol = symbol_of(context, name, Frame())
    if not isinstance(symbol, TableDomain):
        raise context.error(name, f"'{name.name}' is not a table", "name a table here")
    return symbol.table


def _no_set(context: Context, tree: Tree) -> InputError:
    remedy = "write a set or table's name, [a, b], 1..52, columns(table) or distinct(table.column)"
    return context.error(tree, "this is not a set", remedy)


def _listed(context: Context, tree: Listing, frame: Frame) -> Owned:
    pool, count = context.pool, len(tree.items)
    check_combinations(context, frame.size * count)
    keys = [context.key((item,), frame) for item in tree.items]
    for item, key in zip(tree.items, keys, strict=True):
        if len(key) != len(keys[0]):
            raise context.error(item, "these keys differ in length", "give all the same parts")
    parts = [
        np.column_stack([spread_codes(codes, frame.size) for codes in part]).ravel()
        for part in zip(*keys, strict=True)
    ]
    rows = np.arange(frame.size).repeat(count)
    for repeat, _ in KeyIndex([rows, *map(pool.identities, parts)]).repeats(1):
        row, place = divmod(repeat, count)
        remedy = "remove one, or write [a] union [b]" if frame.names else "remove one"
        raise context.error(tree.items[place], "this member is listed twice", remedy, frame, row)
    return rows, _of_codes(pool, parts)


def _of_codes(pool: Pool, parts: list[Ints]) -> Members:
    words = tuple(Words(codes, among=Vocabulary(pool, codes)) for codes in parts)
    return words[0] if len(words) == 1 else Parts(words)


def _combined(context: Context, tree: Chain, frame: Frame) -> Owned:
    rows, members = members_by_row(context, tree.operands[0], frame)
    for operator, operand in zip(tree.operators, tree.operands[1:], strict=True):
        if operator == "union":
            other = members_by_row(context, operand, frame)
            rows, members = _united(context, operand, (rows, members), other)
            continue
        test = comparison(Name(tree.at, HIDDEN), "in", operand)
        is_shared = context.holds(test, frame.extended(rows, [HIDDEN], members))
        kept = np.flatnonzero(is_shared == (operator == "intersect"))
        rows, members = rows[kept], pick(members, kept)
    return rows, members


def _united(context: Context, tree: Tree, *sets: Owned) -> Owned:
    pool, (left, right) = context.pool, (members for _, members in sets)
    matched(context, Key(tree, key_parts(left)), Key(tree, key_parts(right)))
    rows = np.concatenate([own for own, _ in sets])
    parts = [
        np.concatenate([spread_codes(key_codes(part, pool), 1) for part in pair])
        for pair in zip(key_parts(left), key_parts(right), strict=True)
    ]
    kept = np.sort(KeyIndex([rows, *map(pool.identities, parts)]).first_rows[:-1])
    kept = kept[rows[kept].argsort(kind="stable")]
    if isinstance(left, Rows) and isinstance(right, Rows) and left.table is right.table:
        return rows[kept], Rows(left.table, np.append(left.rows, right.rows)[kept])
    return rows[kept], _of_codes(pool, [codes[kept] for codes in parts])


def distinct(table: KeyedTable, column: int) -> Domain:
    pool, codes = table.pool, table.spellings(column)
    size = len(codes)
    firsts = np.full(len(pool.texts), size)
    np.minimum.at(firsts, pool.identities(codes), np.arange(size))
    return Domain.of_texts(pool, codes[np.sort(firsts[firsts < size])], "values")
