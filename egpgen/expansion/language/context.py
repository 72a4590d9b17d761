"""What every part of the language may ask of the formula at hand: values of a kind, and errors."""

import re
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from egpgen.expansion.indexing.frames import (
    Cells,
    Frame,
    KeyPart,
    Parts,
    Rows,
    Words,
    first_row,
    key_codes,
    key_parts,
    shown,
)
from egpgen.expansion.indexing.keys import Codes, spread_codes
from egpgen.expansion.language.linear import Linear, first_column
from egpgen.expansion.language.scope import Constant, Scope
from egpgen.spec.syntax import Chain, Choice, Formula, Index, Listing, Name, Number, Text, Tree
from egpgen.support.arrays import Bools, Numbers
from egpgen.support.errors import InputError

Value = Numbers | Words | Cells | Rows | Parts | Linear

_LEADING_ZERO = re.compile(r"0[0-9]+")
_DECIMAL = re.compile(r"[0-9.]+")


class Context(ABC):
    """`target` is what a percentage is taken of, where the formula may hold one."""

    def __init__(self, scope: Scope, formula: Formula, target: Numbers | None = None) -> None:
        self.scope, self.formula, self.target = scope, formula, target
        self.pool = scope.pool

    @abstractmethod
    def value(self, tree: Tree, frame: Frame) -> Value: ...

    @abstractmethod
    def holds(self, tree: Tree, frame: Frame) -> Bools: ...

    def linear(self, tree: Tree, frame: Frame) -> Numbers | Linear:
        value = self.value(tree, frame)
        if isinstance(value, float | np.ndarray | Linear):
            return value
        if isinstance(value, Parts):
            remedy = "name its parts, as in 'for (a, b) in pairs'"
            raise self.error(tree, "a key of several parts is not a number", remedy)
        if isinstance(value, Rows):
            if len(value.table.key_columns) > 1:
                message = f"a row of '{value.table.name}' is not a number"
                raise self.error(tree, message, "name one of its columns, as in row.price")
            value = value.key_cells()[0]
        return self._as_numbers(value, tree, frame)

    def numbers(self, tree: Tree, frame: Frame) -> Numbers:
        value = self.linear(tree, frame)
        if isinstance(value, Linear):
            raise self.needs_constant(tree, value)
        return value

    def _as_numbers(self, part: KeyPart, tree: Tree, frame: Frame) -> Numbers:
        if isinstance(part, Cells):
            if not frame.size:
                return np.zeros(0)
            if isinstance(tree, Index) or part.table.has_numbers(part.columns):
                return part.table.numbers(part.columns, part.rows)
            part = Words(key_codes(part, self.pool))  # The fault is in the formula, not the key.
        if not isinstance(part, Words):
            return part
        if part.why_not_a_number:
            raise InputError(part.why_not_a_number)
        numbers = self.pool.numbers(part.codes)
        if (row := first_row(np.isnan(numbers), frame)) is not None:
            text = self.pool.texts[spread_codes(part.codes, frame.size)[row]]
            remedy = "use a number here, or look one up, as in table[key].column"
            if isinstance(tree, Name) and tree.name in frame.names:
                before, place = f"prev({tree.name})", f"position({tree.name})"
                remedy = f"write {before} for the member before, or {place} for its place from 1"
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
            raise self.needs_constant(tree, value)
        return key_parts(value)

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
        holds = self.holds(tree.condition, frame)
        then = self.key((tree.then,), frame.take(np.flatnonzero(holds)))
        otherwise = self.key((tree.otherwise,), frame.take(np.flatnonzero(~holds)))
        if len(then) != len(otherwise):
            raise self.error(tree, "these two keys differ in length", "give both the same parts")
        codes = np.zeros((len(then), frame.size), np.int64)
        for merged, chosen, other in zip(codes, then, otherwise, strict=True):
            merged[holds], merged[~holds] = chosen, other
        return [Words(merged) for merged in codes]

    def needs_constant(self, tree: Tree, value: Linear) -> InputError:
        message = f"this must be known before solving, but it uses {self.variable_in(value)}"
        remedy = (
            "use only numbers, parameters and table cells here; "
            "to let a binary variable switch a constraint, give the constraint 'when'"
        )
        return self.error(tree, message, remedy)
