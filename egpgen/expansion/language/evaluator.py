"""Evaluates a formula for all the rows of a frame, handing each construct to its own module."""

import re

from egpgen.expansion.indexing.frames import Frame, Words
from egpgen.expansion.indexing.keys import Codes
from egpgen.expansion.language import arithmetic, conditions, functions, loops, order, references
from egpgen.expansion.language.context import Context, Value
from egpgen.expansion.language.linear import Linear
from egpgen.spec.syntax import (
    Call,
    Chain,
    Choice,
    Index,
    Listing,
    Loops,
    Name,
    Number,
    Text,
    Tree,
    Unary,
)
from egpgen.support.arrays import Bools, Numbers
from egpgen.support.errors import InputError

_ARITHMETIC = {"sum": arithmetic.add, "product": arithmetic.multiply, "power": functions.power}


class Evaluator(Context):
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
            case Chain() if tree.kind in _ARITHMETIC:
                return _ARITHMETIC[tree.kind](self, tree, frame)
            case Unary(operator="-" | "%"):
                return arithmetic.unary(self, tree, frame)
            case Loops(function="sum"):
                return self._sum(tree, frame)
            case Loops():
                return functions.extreme_over(self, tree, frame)
            case Choice():
                return arithmetic.choose(self, tree, frame)
            case Call():
                return functions.called(self, tree, frame)
        raise self._misplaced(tree)

    def holds(self, tree: Tree, frame: Frame) -> Bools:
        return conditions.test(self, tree, frame)

    def key(self, items: tuple[Tree, ...], frame: Frame) -> list[Codes]:
        return super().key(tuple(order.as_step(self, item, frame) for item in items), frame)

    def _sum(self, tree: Loops, frame: Frame) -> Numbers | Linear:
        node = self.formula.node
        return self.scope.reused(
            ("sum", node.line, node.column, tree.at),
            (node, tree, frame, self.target),
            lambda: arithmetic.total(self, *loops.summands(self, tree, frame), frame),
        )

    def _number(self, tree: Number, frame: Frame) -> float:
        if tree.rival and (self.scope.find(tree.rival) or tree.rival in frame.names):
            digits = re.split("[eE]", tree.text)[0]
            message = f"'{tree.text}' could be a number, or {digits} times '{tree.rival}'"
            raise self.error(tree, message, f"write {digits} * {tree.rival}, or {tree.value:g}")
        return tree.value

    def _misplaced(self, tree: Tree) -> InputError:
        if isinstance(tree, Listing):
            remedy = "group with ( ), and write numbers with a decimal point and no commas"
            return self.error(tree, "a list is not a value", remedy)
        if isinstance(tree, Chain) and tree.kind in ("range", "set"):
            return self.error(tree, "a set is not a value", "run over it with 'for'")
        remedy = "a comparison is a whole constraint or goal, or follows 'if'"
        return self.error(tree, "a comparison or condition is not a value", remedy)
