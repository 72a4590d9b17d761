"""Turns constraint declarations into rows, after those of the base model."""

import numpy as np

from egpgen.expansion.comparisons import rearrange
from egpgen.expansion.converters.conditions import Conditions
from egpgen.expansion.converters.ratios import cleared, fraction_of
from egpgen.expansion.families import expand_family
from egpgen.expansion.indexing.frames import Frame, first_row
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import Linear, RowPile, Terms
from egpgen.expansion.language.scope import Scope
from egpgen.expansion.variables import refuse_clashes
from egpgen.model.functions import Multiplied
from egpgen.model.labels import CONSTRAINT, Family, Labels
from egpgen.model.program import Constraints, Variables
from egpgen.model.reuse import NO_MEMORY
from egpgen.model.sparse import Matrix
from egpgen.spec.declarations import Statement
from egpgen.spec.rules import as_comparison
from egpgen.spec.syntax import Call, Formula, Index, Name, Unary
from egpgen.support.arrays import Bools, Coded, Ints
from egpgen.support.pile import Pile


class ConstraintPile:
    def __init__(self, scope: Scope, variables: Variables) -> None:
        self.scope, self._variables = scope, variables
        self._conditions = Pile(np.int64), Pile(np.int64), Pile(bool)
        self._multiplied = Pile(np.int64), Pile(np.int64)
        self.families: list[Family] = []
        self.rows, self.lower, self.upper = RowPile(), Pile(), Pile()
        self._terms: list[tuple[Terms, ...]] = []

    def add(self, declared: Statement) -> None:
        family, frame = expand_family(self.scope, "constraint", declared)
        chain = as_comparison(declared.expr)
        assert chain
        evaluator = Evaluator(self.scope, declared.expr)
        halves = rearrange(evaluator, chain, frame)
        fraction = (
            fraction_of(evaluator, chain, frame, halves[0].body) if len(halves) == 1 else None
        )
        if fraction:
            halves = cleared(halves[0], fraction)
        if declared.when:
            halves = [row for half in halves for row in half.one_sided()]
        count = len(halves) * frame.size
        if fraction:
            self._multiplied[0].add(self.rows.height + np.arange(count), count)
            self._multiplied[1].add(fraction.first + np.arange(count) % max(frame.size, 1), count)
        if declared.when:
            binary, on = self._switch(declared.when, frame)
            parts = self.rows.height + np.arange(count), np.tile(binary, len(halves)), on
            for pile, part in zip(self._conditions, parts, strict=True):
                pile.add(part, count)
        for body, lower, upper in halves:
            self.rows.add(body, frame.size, declared.key.location)
            if self.scope.memory is not NO_MEMORY:  # A large model cannot spare the room.
                self._terms.append(tuple(body.terms))
            self.lower.add(-np.inf if lower is None else lower, frame.size)
            self.upper.add(np.inf if upper is None else upper, frame.size)
        self.families.append(family if len(halves) == 1 else _in_halves(family))

    def finish(self, softened: Bools) -> Constraints:
        """`softened` marks the base rows that have become goals."""
        scope, constants = self.scope, self.rows.constants()
        lower, upper = self.lower.array() - constants, self.upper.array() - constants
        kept = np.zeros(0, np.int64)
        if scope.base:
            base = scope.base.model
            kept = np.flatnonzero(base.limited_rows() & ~softened)
            lower = np.append(base.row_lower[kept], lower)
            upper = np.append(base.row_upper[kept], upper)
        labels = scope.reused("row labels", (kept, *self.families), lambda: self._labels(kept))
        inputs = kept, scope.width, *self.families, *self._terms
        matrix = scope.reused("row terms", inputs, lambda: self._matrix(kept))
        return Constraints(labels, matrix, lower, upper)

    def special_rows(self, finished: Constraints) -> tuple[Conditions, Multiplied]:
        """Those with `when`, and those that were multiplied by a divisor."""
        first = finished.matrix.height - self.rows.height
        rows, binary, on = (pile.array() for pile in self._conditions)
        multiplied, ratio = (pile.array() for pile in self._multiplied)
        return Conditions(first + rows, binary, on), Multiplied(first + multiplied, ratio)

    def _switch(self, when: Formula, frame: Frame) -> tuple[Ints, bool]:
        """Each member's binary, and the value at which it holds."""
        tree, on, evaluator = when.tree, True, Evaluator(self.scope, when)
        while isinstance(tree, Unary) and tree.operator == "not":
            tree, on = tree.operand, not on
        message = "'when' takes one binary variable, or 'not' one"
        remedy = "declare one with type: binary; for a test of the data, use 'if' in 'for'"
        if not isinstance(tree, Name | Index | Call):
            raise evaluator.error(tree, message, remedy)
        rows, (_, lower, upper, integer) = RowPile(), self._variables
        rows.add(Linear.of(evaluator.linear(tree, frame)), frame.size, when.node.location)
        matrix, is_binary = rows.matrix(self.scope.width), np.zeros(self.scope.width, bool)
        is_binary[: len(lower)] = integer & (lower >= 0) & (upper <= 1)
        is_one = matrix.row_sums(1.0 * (is_binary[matrix.columns] & (matrix.values == 1))) == 1
        is_odd = ~is_one | (matrix.counts() != 1) | (rows.constants() != 0)
        if (row := first_row(is_odd, frame)) is not None:
            raise evaluator.error(tree, message, remedy, frame, row)
        return matrix.columns, on

    def _labels(self, kept: Ints) -> Labels:
        labels = Labels.of(self.families, CONSTRAINT)
        if self.scope.base:
            labels = Labels.concat([self.scope.base.model.rows.take(kept), labels])
        refuse_clashes(labels)
        return labels

    def _matrix(self, kept: Ints) -> Matrix:
        base, matrix = self.scope.base, self.rows.matrix(self.scope.width)
        return (
            Matrix.stack([base.model.matrix.take(kept), matrix], matrix.width) if base else matrix
        )


def _in_halves(family: Family) -> Family:
    keys = [Coded(np.tile(part.codes, 2), part.vocabulary) for part in family.keys]
    half = Coded(np.arange(2).repeat(family.size), ("lower", "upper"))
    return family._replace(size=2 * family.size, keys=(*keys, half))
