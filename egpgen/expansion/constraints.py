"""Turns constraint declarations into rows, after those of the base model."""

import numpy as np

from egpgen.expansion.comparisons import rearrange
from egpgen.expansion.families import expand_family
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import RowPile, Terms
from egpgen.expansion.language.scope import Scope
from egpgen.expansion.variables import refuse_clashes
from egpgen.model.labels import CONSTRAINT, Family, Labels
from egpgen.model.program import Constraints
from egpgen.model.reuse import NO_MEMORY
from egpgen.model.sparse import Matrix
from egpgen.spec.declarations import Statement
from egpgen.spec.rules import as_comparison
from egpgen.support.arrays import Bools, Coded, Ints
from egpgen.support.pile import Pile


class ConstraintPile:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.families: list[Family] = []
        self.rows, self.lower, self.upper = RowPile(), Pile(), Pile()
        self._terms: list[tuple[Terms, ...]] = []

    def add(self, declared: Statement) -> None:
        family, frame = expand_family(self.scope, "constraint", declared)
        chain = as_comparison(declared.expr)
        assert chain
        halves = rearrange(Evaluator(self.scope, declared.expr), chain, frame)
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
