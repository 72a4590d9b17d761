"""Evaluates one formula for all the rows of a frame at once."""

import re
from typing import Any

import numpy as np

from egpgen.expansion import arithmetic, conditions, loops, references
from egpgen.expansion.keys import Codes, spread_codes
from egpgen.expansion.linear import Linear, first_column
from egpgen.expansion.matching import Key
from egpgen.expansion.scope import Scope
from egpgen.expansion.values import (
    Cells,
    Constant,
    Frame,
    KeyPart,
    Rows,
    Value,
    Words,
    first_row,
    key_codes,
    key_parts,
    shown,
)
from egpgen.spec.syntax import (
    Call,
    Chain,
    Choice,
    Formula,
    Index,
    Listing,
    Loops,
    Name,
    Number,
    Text,
    Tree,
    Unary,
)
from egpgen.support.arrays import Numbers
from egpgen.support.errors import InputError

_LEADING_ZERO = re.compile(r"0[0-9]+")
_DECIMAL = re.compile(r"[0-9.]+")


class Evaluator:
    """`target` is what a percentage is taken of, where the formula may hold one."""

    def __init__(self, scope: Scope, formula: Formula, target: Numbers | None = None) -> None:
        self.scope, self.formula, self.target = scope, formula, target
        self.pool = scope.pool

    def value(self, tree: Tree, frame: Frame) -> Value:
        match tree:
            case Number():
                return self._number(tree, frame)
            case Name():
                return references.named(self, tree, frame)
            case Index():
                return references.indexed(self, tree, frame)
            case Text():
                return Words(self.pool.code(tree.value))
            case Chain(kind="sum"):
                return arithmetic.add(self, tree, frame)
            case Chain(kind="product"):
                return arithmetic.multiply(self, tree, frame)
            case Unary(operator="-" | "%"):
                return arithmetic.unary(self, tree, frame)
            case Loops():
                return self._sum(tree, frame)
            case Choice():
                return arithmetic.choose(
                    self, tree, frame, conditions.test(self, tree.condition, frame)
                )
            case Call():
                return references.called(self, tree, frame)
        raise self._misplaced(tree)

    def linear(self, tree: Tree, frame: Frame) -> Numbers | Linear:
        value = self.value(tree, frame)
        if isinstance(value, float | np.ndarray | Linear):
            return value
        if isinstance(value, Rows):
            if len(value.table.key_columns) > 1:
                message = f"a row of '{value.table.name}' is not a number"
                raise self.error(tree, message, "name one of its columns, as in row.price")
            value = value.key_cells()[0]
        return self._as_numbers(value, tree, frame)

    def numbers(self, tree: Tree, frame: Frame) -> Numbers:
        value = self.linear(tree, frame)
        if isinstance(value, Linear):
            raise self._needs_constant(tree, value)
        return value

    def _as_numbers(self, part: KeyPart, tree: Tree, frame: Frame) -> Numbers:
        if isinstance(part, Cells):
            return part.table.numbers(part.columns, part.rows) if frame.size else np.zeros(0)
        if not isinstance(part, Words):
            return part
        if part.why_not_a_number:
            raise InputError(part.why_not_a_number)
        numbers = self.pool.numbers(part.codes)
        if (row := first_row(np.isnan(numbers), frame)) is not None:
            text = self.pool.texts[spread_codes(part.codes, frame.size)[row]]
            remedy = "use a number here, or look one up, as in table[key].column"
            raise self.error(tree, f"'{text}' is not a number", remedy, frame, row)
        return numbers

    def parts(self, tree: Tree, frame: Frame, *, as_spelled: bool = False) -> list[KeyPart]:
        """The parts of a key. A literal such as 007 is text; with `as_spelled`, so is 1.10."""
        if isinstance(tree, Listing) and tree.bracket == "(":
            return [
                p for item in tree.items for p in self.parts(item, frame, as_spelled=as_spelled)
            ]
        if isinstance(tree, Choice):
            return self._chosen_parts(tree, frame)
        spelling = self.spelling(tree, frame)
        if spelling and (_DECIMAL if as_spelled else _LEADING_ZERO).fullmatch(spelling):
            return [Words(self.pool.code(spelling))]
        value = self.value(tree, frame)
        if isinstance(value, Linear):
            raise self._needs_constant(tree, value)
        return key_parts(value)

    def compared(self, tree: Tree, frame: Frame) -> Key:
        """One side of a test of equality."""
        return Key(tree, self.parts(tree, frame), self.spelling(tree, frame))

    def key(self, items: tuple[Tree, ...], frame: Frame) -> list[Codes]:
        parts = (part for item in items for part in self.parts(item, frame, as_spelled=True))
        return [key_codes(part, self.pool) for part in parts]

    def require(
        self, holds: Any, numbers: Numbers, frame: Frame, message: str, remedy: str
    ) -> None:
        """Refuse the formula's first value that fails a rule; `message` has {} for the value."""
        if holds is not True and (row := first_row(np.logical_not(holds), frame)) is not None:
            message = message.replace("{}", shown(numbers, row))
            raise self.error(Text(0, ""), message, remedy, frame, row)

    def error(
        self, tree: Tree, message: str, remedy: str, frame: Frame | None = None, row: int = 0
    ) -> InputError:
        where = frame.describe(row, self.pool) if frame else ""
        return self.formula.error(message + where, remedy, tree.at)

    def warn(self, tree: Tree, message: str, remedy: str) -> None:
        self.scope.warn(self.formula.problem(message, remedy, tree.at))

    def variable_in(self, linear: Linear) -> str:
        column = first_column(linear)
        return "a sum of variables" if column is None else self.scope.column_name(column)

    def _sum(self, tree: Loops, frame: Frame) -> Numbers | Linear:
        node = self.formula.node
        return self.scope.reused(
            ("sum", node.line, node.column, tree.at),
            (node, tree, frame, self.target),
            lambda: arithmetic.total(self, tree, frame, loops.frame_of(self, tree.loops, frame)),
        )

    def _number(self, tree: Number, frame: Frame) -> float:
        if tree.rival and (self.scope.find(tree.rival) or tree.rival in frame.names):
            digits = re.split("[eE]", tree.text)[0]
            message = f"'{tree.text}' could be a number, or {digits} times '{tree.rival}'"
            raise self.error(tree, message, f"write {digits} * {tree.rival}, or {tree.value:g}")
        return tree.value

    def spelling(self, tree: Tree, frame: Frame) -> str | None:
        if isinstance(tree, Number):
            return tree.text
        if isinstance(tree, Chain) and tree.kind in ("sum", "product"):
            texts = [part.text for part in tree.operands if isinstance(part, Number)]
            signed = map(str.__add__, ("", *tree.operators), texts)
            return "".join(signed) if len(texts) == len(tree.operands) else None
        if isinstance(tree, Name) and tree.name not in frame.names:
            symbol = self.scope.find(tree.name)
            return symbol.spelling if isinstance(symbol, Constant) else None
        return None

    def _chosen_parts(self, tree: Choice, frame: Frame) -> list[KeyPart]:
        holds = conditions.test(self, tree.condition, frame)
        then = self.key((tree.then,), frame.take(np.flatnonzero(holds)))
        otherwise = self.key((tree.otherwise,), frame.take(np.flatnonzero(~holds)))
        if len(then) != len(otherwise):
            raise self.error(tree, "these two keys differ in length", "give both the same parts")
        codes = np.zeros((len(then), frame.size), np.int64)
        for merged, chosen, other in zip(codes, then, otherwise, strict=True):
            merged[holds], merged[~holds] = chosen, other
        return [Words(merged) for merged in codes]

    def _needs_constant(self, tree: Tree, value: Linear) -> InputError:
        message = f"this must be known before solving, but it uses {self.variable_in(value)}"
        return self.error(tree, message, "use only numbers, parameters and table cells here")

    def _misplaced(self, tree: Tree) -> InputError:
        if isinstance(tree, Listing):
            remedy = "group with ( ), and write numbers with a decimal point and no commas"
            return self.error(tree, "a list is not a value", remedy)
        remedy = "a comparison is a whole constraint or goal, or follows 'if'"
        return self.error(tree, "a comparison or condition is not a value", remedy)
