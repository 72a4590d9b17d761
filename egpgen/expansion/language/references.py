"""Resolves names, indices, cells and the rows and columns of the base model."""

import math

import numpy as np

from egpgen.expansion.indexing.frames import Cells, Domain, Frame, Rows, TableDomain, first_row
from egpgen.expansion.indexing.keys import (
    Codes,
    Directory,
    Numbering,
    as_number,
    is_truth_word,
    spread_codes,
)
from egpgen.expansion.indexing.tables import KeyedTable
from egpgen.expansion.language.context import Context, Value
from egpgen.expansion.language.linear import Linear, Terms
from egpgen.expansion.language.scope import Constant, ExpressionFamily, Symbol, VariableFamily
from egpgen.model.sparse import Matrix
from egpgen.spec.syntax import Call, Index, Name
from egpgen.support import limits
from egpgen.support.arrays import Floats, Ints
from egpgen.support.errors import MOST_NAMES_SEARCHED, InputError, listed, nearest

INFINITY_NAMES = frozenset({"inf", "Inf", "infinity", "Infinity", "∞"})


def is_built_in(name: str) -> bool:
    return name in INFINITY_NAMES or is_truth_word(name)


def symbol_of(context: Context, tree: Name, frame: Frame) -> Symbol:
    scope = context.scope
    if (symbol := scope.find(tree.name)) is not None:
        return symbol
    if tree.name in scope.failed:
        raise InputError
    if is_built_in(tree.name):
        return Constant(math.inf if tree.name in INFINITY_NAMES else as_number(tree.name))
    remedy = f'declare it; if it is text, put it in quotes: "{tree.name}"'
    if scope.base:
        remedy = f'declare it; for a column of the base, write column("{tree.name}")'
    if close := nearest(tree.name, [*frame.shown_names(), *scope.symbols]):
        remedy = f"did you mean {repr(close) if close.isidentifier() else f'`{close}`'}?"
    raise context.error(tree, f"unknown name '{tree.name}'", remedy)


def named(context: Context, tree: Name, frame: Frame) -> Value:
    if tree.name in frame.names:
        return frame[tree.name]
    symbol = symbol_of(context, tree, frame)
    if isinstance(symbol, Constant):
        return symbol.value
    if isinstance(symbol, Domain):
        remedy = f"run over it with 'for i in {tree.name}'"
        remedy += f", or look up {tree.name}[key].column" * isinstance(symbol, TableDomain)
        raise context.error(tree, f"'{tree.name}' is a whole set or table, not a value", remedy)
    if symbol.family.keys:
        remedy = f"name one member, as in {tree.name}[...], or add them up with sum(...)"
        raise context.error(tree, f"'{tree.name}' needs an index", remedy)
    return _members(context, symbol, 0, frame)


def indexed(context: Context, tree: Index, frame: Frame) -> Value:
    base = tree.base
    if isinstance(base, Name) and base.name not in frame.names:
        symbol = symbol_of(context, base, frame)
        if isinstance(symbol, TableDomain):
            directory = symbol.table.directory
            return Rows(symbol.table, find(context, tree, base.name, directory, frame))
        if isinstance(symbol, VariableFamily | ExpressionFamily):
            members = find(context, tree, base.name, symbol.directory, frame)
            return _members(context, symbol, members, frame)
    row = context.value(base, frame)
    if not isinstance(row, Rows):
        message = "only a table's row has columns, and this is not one"
        raise context.error(base, message, "look the row up first, as in table[key].column")
    return Cells(row.table, columns_named(context, tree, row.table, frame), row.rows)


def columns_named(context: Context, tree: Index, table: KeyedTable, frame: Frame) -> Codes:
    key = context.key(tree.items, frame)
    if len(key) != 1:
        raise context.error(tree, "a cell is named by one column", "write row[column]")

    def column(code: int) -> int:
        name = context.pool.texts[code]
        if (found := table.find(code)) is None:
            raise context.error(tree.items[0], *table.no_such_column(name))
        return found

    if isinstance(key[0], int):
        return column(key[0])
    names = Numbering(key[0])
    codes = names.distinct.tolist()
    # In order of spelling, so that an error does not depend on what was compiled before.
    columns = {code: column(code) for code in sorted(codes, key=context.pool.texts.__getitem__)}
    return np.array([columns[code] for code in codes], np.int64)[names.find(key[0])]


def of_base(context: Context, tree: Call, frame: Frame) -> Value:
    base, function = context.scope.base, tree.function
    if base is None:
        remedy = "name an MPS or LP file under 'base'"
        raise context.error(
            tree, f"{function}(...) refers to a base model, and there is none", remedy
        )
    lookup = Index(tree.at, tree, tree.arguments)
    if function == "column":
        columns = find(context, lookup, "the base model", base.columns, frame, "column")
        return Linear([Terms(None, columns, 1.0)], 0.0)
    objectives = listed(f'row("{objective.name}")' for objective in base.objectives)
    hint = f"the objective{' is' if len(base.objectives) == 1 else 's are'} {objectives}"
    found = find(context, lookup, "the base model", base.rows, frame, "row", hint)
    rows = spread_codes(found, frame.size)
    return _matrix_rows(context, base.matrix, rows, base.constants[rows])


def _members(
    context: Context, symbol: VariableFamily | ExpressionFamily, members: Codes, frame: Frame
) -> Value:
    if isinstance(symbol, VariableFamily):
        return Linear([Terms(None, members + symbol.first_column, 1.0)], 0.0)
    rows = spread_codes(members, frame.size)
    if not symbol.has_variables:
        return symbol.constant[rows]
    return _matrix_rows(context, symbol.matrix, rows, symbol.constant[rows])


def _matrix_rows(context: Context, matrix: Matrix, rows: Ints, constant: Floats) -> Linear:
    count = int((matrix.starts[rows + 1] - matrix.starts[rows]).sum())
    limits.TERMS.check(count, "the expression", context.formula.node.location)
    return Linear.from_rows(matrix.take(rows), constant)


def find(
    context: Context,
    tree: Index,
    owner: str,
    directory: Directory,
    frame: Frame,
    noun: str = "key",
    hint: str = "",
) -> Codes:
    key = context.key(tree.items, frame)
    if len(key) != len(directory.parts):
        wanted = len(directory.parts)
        message = f"{owner} takes {wanted} {'index' if wanted == 1 else 'indices'}, not {len(key)}"
        remedy = "give one for each part of its key" if wanted else "remove the index, or add 'for'"
        raise context.error(tree, message, remedy)
    found = directory.find(key, frame.size)
    if (row := first_row(found < 0, frame)) is None:
        return found
    # What looked like arithmetic, such as 2024/25, may be a key.
    spelled = [context.spelling(item, frame) for item in tree.items]
    if any(spelled) and len(spelled) == len(key):
        pairs = zip(spelled, key, strict=True)
        again = directory.find([context.pool.code(s) if s else k for s, k in pairs], frame.size)
        if first_row(again < 0, frame) is None:
            return again
    text = ", ".join(context.pool.texts[spread_codes(part, frame.size)[row]] for part in key)
    message = f"{owner} has no {noun} '{text}'" + (f"; {hint}" if hint else "")
    raise context.error(tree.items[0], message, _key_remedy(text, directory), frame, row)


def _key_remedy(text: str, directory: Directory) -> str:
    otherwise = "add it, or leave this member out with 'if'"
    count = min(len(directory.parts[0]), MOST_NAMES_SEARCHED)
    close = nearest(text, map(directory.key_text, range(count)))
    return f"the nearest is '{close}'; correct it, {otherwise}" if close else otherwise
