"""What an index can run over: a set, a table, a range, a list, columns(...) or distinct(...)."""

import numpy as np

from egpgen.expansion.indexing.frames import Domain, Frame, TableDomain, first_row, shown
from egpgen.expansion.indexing.keys import KeyIndex, spread_codes
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.language.context import Context
from egpgen.expansion.language.linear import spread
from egpgen.expansion.language.references import columns_named, symbol_of
from egpgen.spec.syntax import Call, Chain, Index, Listing, Name, Tree
from egpgen.support import limits
from egpgen.support.arrays import Floats, Ints


def is_range(tree: Tree) -> bool:
    return isinstance(tree, Chain) and tree.kind == "range"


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
            return _listed(context, tree)
        case Call(function="columns", arguments=(Name() as name,)):
            table = _table(context, name)
            names = [h for n, h in enumerate(table.table.headers) if n not in table.key_columns]
            for header in names:
                table.table.find(header)  # Refuses a header that stands twice.
            return Domain.of_texts(context.pool, context.pool.codes(names))
        case Call(function="distinct", arguments=(Index(base=Name() as name) as column,)):
            return _distinct(context, _table(context, name), column)
    remedy = "write a set or table's name, [a, b], 1..52, columns(table) or distinct(table.column)"
    raise context.error(tree, "this is not a set", remedy)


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


def _listed(context: Context, tree: Listing) -> Domain:
    keys = [context.key((item,), Frame()) for item in tree.items]
    if any(len(key) != 1 for key in keys):
        raise context.error(tree, "a list holds single keys", "use a table for keys in parts")
    codes = np.concatenate([spread_codes(key[0], 1) for key in keys])
    for repeat, _ in KeyIndex([context.pool.identities(codes)]).repeats(1):
        raise context.error(tree.items[repeat], "this member is listed twice", "remove one")
    return Domain.of_texts(context.pool, codes)


def _distinct(context: Context, table: KeyedTable, tree: Index) -> Domain:
    column = int(spread_codes(columns_named(context, tree, table, Frame()), 1)[0])
    size = table.table.size
    codes = spread_codes(table.codes(column, np.arange(size)), size)
    firsts = np.full(len(context.pool.texts), size)
    np.minimum.at(firsts, context.pool.identities(codes), np.arange(size))
    members = codes[np.sort(firsts[firsts < size])]
    return Domain.of_texts(context.pool, members)
