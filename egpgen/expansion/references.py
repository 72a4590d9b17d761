"""Resolves names, indices, cells and the rows and columns of the base model."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from egpgen.expansion.keys import TRUTH_VALUES, Codes, Directory, Numbering, spread_codes
from egpgen.expansion.linear import Linear, Terms
from egpgen.expansion.tables import KeyedTable
from egpgen.expansion.values import (
    Cells,
    Constant,
    Domain,
    ExpressionFamily,
    Frame,
    Rows,
    Symbol,
    TableDomain,
    Value,
    VariableFamily,
    first_row,
)
from egpgen.model.sparse import Matrix
from egpgen.spec.syntax import Call, Index, Name
from egpgen.support import limits
from egpgen.support.arrays import Floats, Ints
from egpgen.support.errors import MOST_NAMES_SEARCHED, InputError, nearest, suggest

if TYPE_CHECKING:
    from egpgen.expansion.evaluator import Evaluator

INFINITY_NAMES = frozenset({"inf", "Inf", "infinity", "Infinity", "∞"})
BUILT_IN_VALUES = dict.fromkeys(INFINITY_NAMES, math.inf) | TRUTH_VALUES


def symbol_of(evaluator: Evaluator, tree: Name, frame: Frame) -> Symbol:
    scope = evaluator.scope
    if (symbol := scope.find(tree.name)) is not None:
        return symbol
    if tree.name in scope.failed:
        raise InputError
    if tree.name in BUILT_IN_VALUES:
        return Constant(BUILT_IN_VALUES[tree.name])
    remedy = f'declare it; if it is text, put it in quotes: "{tree.name}"'
    if scope.base:
        remedy = f'declare it; for a column of the base, write column("{tree.name}")'
    if close := nearest(tree.name, [*frame.names, *scope.symbols]):
        remedy = f"did you mean {repr(close) if close.isidentifier() else f'`{close}`'}?"
    raise evaluator.error(tree, f"unknown name '{tree.name}'", remedy)


def named(evaluator: Evaluator, tree: Name, frame: Frame) -> Value:
    if tree.name in frame.names:
        return frame[tree.name]
    symbol = symbol_of(evaluator, tree, frame)
    if isinstance(symbol, Constant):
        return symbol.value
    if isinstance(symbol, Domain):
        remedy = f"run over it with 'for i in {tree.name}', or look up {tree.name}[key].column"
        raise evaluator.error(tree, f"'{tree.name}' is a whole set or table, not a value", remedy)
    if symbol.family.keys:
        remedy = f"name one member, as in {tree.name}[...], or add them up with sum(...)"
        raise evaluator.error(tree, f"'{tree.name}' needs an index", remedy)
    return _members(evaluator, symbol, 0, frame)


def indexed(evaluator: Evaluator, tree: Index, frame: Frame) -> Value:
    base = tree.base
    if isinstance(base, Name) and base.name not in frame.names:
        symbol = symbol_of(evaluator, base, frame)
        if isinstance(symbol, TableDomain):
            directory = symbol.table.directory
            return Rows(symbol.table, _find(evaluator, tree, base.name, directory, frame))
        if isinstance(symbol, VariableFamily | ExpressionFamily):
            members = _find(evaluator, tree, base.name, symbol.directory, frame)
            return _members(evaluator, symbol, members, frame)
    row = evaluator.value(base, frame)
    if not isinstance(row, Rows):
        message = "only a table's row has columns, and this is not one"
        raise evaluator.error(base, message, "look the row up first, as in table[key].column")
    return Cells(row.table, columns_named(evaluator, tree, row.table, frame), row.rows)


def columns_named(evaluator: Evaluator, tree: Index, table: KeyedTable, frame: Frame) -> Codes:
    key = evaluator.key(tree.items, frame)
    if len(key) != 1:
        raise evaluator.error(tree, "a cell is named by one column", "write row[column]")

    def column(code: int) -> int:
        name = evaluator.pool.texts[code]
        if (found := table.table.find(name)) is None:
            raise evaluator.error(tree.items[0], *table.no_such_column(name))
        return found

    if isinstance(key[0], int):
        return column(key[0])
    names = Numbering(key[0])
    codes = names.distinct.tolist()
    # In order of spelling, so that an error does not depend on what was compiled before.
    columns = {code: column(code) for code in sorted(codes, key=evaluator.pool.texts.__getitem__)}
    return np.array([columns[code] for code in codes], np.int64)[names.find(key[0])]


def called(evaluator: Evaluator, tree: Call, frame: Frame) -> Value:
    base, function = evaluator.scope.base, tree.function
    if function not in ("column", "row"):
        remedy = suggest(
            function, ["sum", "column", "row"], "the only functions are sum, column and row"
        )
        if function in evaluator.scope.symbols or function in frame.names:
            remedy = f"write {function}[...] for an index, or {function} * (...) for a product"
        raise evaluator.error(tree, f"'{function}' is not a function that gives a value", remedy)
    if base is None:
        remedy = "name an MPS or LP file under 'base'"
        raise evaluator.error(
            tree, f"{function}(...) refers to a base model, and there is none", remedy
        )
    lookup = Index(tree.at, tree, tree.arguments)
    if function == "column":
        columns = _find(evaluator, lookup, "the base model", base.columns, frame, "column")
        return Linear([Terms(None, columns, 1.0)], 0.0)
    rows = spread_codes(
        _find(evaluator, lookup, "the base model", base.rows, frame, "row"), frame.size
    )
    offset = np.where(rows == len(base.row_names), base.model.offset, 0.0)
    return _matrix_rows(evaluator, base.matrix, rows, offset)


def _members(
    evaluator: Evaluator, symbol: VariableFamily | ExpressionFamily, members: Codes, frame: Frame
) -> Value:
    if isinstance(symbol, VariableFamily):
        return Linear([Terms(None, members + symbol.first_column, 1.0)], 0.0)
    rows = spread_codes(members, frame.size)
    if not symbol.has_variables:
        return symbol.constant[rows]
    return _matrix_rows(evaluator, symbol.matrix, rows, symbol.constant[rows])


def _matrix_rows(evaluator: Evaluator, matrix: Matrix, rows: Ints, constant: Floats) -> Linear:
    count = int((matrix.starts[rows + 1] - matrix.starts[rows]).sum())
    limits.TERMS.check(count, "the expression", evaluator.formula.node.location)
    return Linear.from_rows(matrix.take(rows), constant)


def _find(
    evaluator: Evaluator,
    tree: Index,
    owner: str,
    directory: Directory,
    frame: Frame,
    noun: str = "key",
) -> Codes:
    key = evaluator.key(tree.items, frame)
    if len(key) != len(directory.parts):
        wanted = len(directory.parts)
        message = f"{owner} takes {wanted} {'index' if wanted == 1 else 'indices'}, not {len(key)}"
        remedy = "give one for each part of its key" if wanted else "remove the index, or add 'for'"
        raise evaluator.error(tree, message, remedy)
    found = directory.find(key, frame.size)
    if (row := first_row(found < 0, frame)) is None:
        return found
    # What looked like arithmetic, such as 2024/25, may be a key.
    spelled = [evaluator.spelling(item, frame) for item in tree.items]
    if any(spelled) and len(spelled) == len(key):
        pairs = zip(spelled, key, strict=True)
        again = directory.find([evaluator.pool.code(s) if s else k for s, k in pairs], frame.size)
        if first_row(again < 0, frame) is None:
            return again
    text = ", ".join(evaluator.pool.texts[spread_codes(part, frame.size)[row]] for part in key)
    raise evaluator.error(
        tree.items[0], f"{owner} has no {noun} '{text}'", _key_remedy(text, directory), frame, row
    )


def _key_remedy(text: str, directory: Directory) -> str:
    otherwise = "add it, or leave this member out with 'if'"
    count = min(len(directory.parts[0]), MOST_NAMES_SEARCHED)
    close = nearest(text, map(directory.key_text, range(count)))
    return f"the nearest is '{close}'; correct it, {otherwise}" if close else otherwise
