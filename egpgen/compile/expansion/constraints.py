"""Turns constraint declarations into rows, after those of the base model."""

import numpy as np

from egpgen.arrays import Bools, Coded
from egpgen.compile.expansion.comparisons import rearrange
from egpgen.compile.expansion.evaluator import Evaluator
from egpgen.compile.expansion.families import expand_family
from egpgen.compile.expansion.linear import RowPile
from egpgen.compile.expansion.scope import Scope
from egpgen.compile.expansion.variables import refuse_clashes
from egpgen.compile.pile import Pile
from egpgen.compile.program import Constraints
from egpgen.labels import CONSTRAINT, Family, Labels
from egpgen.spec.declarations import Statement
from egpgen.spec.rules import as_comparison


class ConstraintPile:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.families: list[Family] = []
        self.rows, self.lower, self.upper = RowPile(), Pile(), Pile()

    def add(self, declared: Statement) -> None:
        family, frame = expand_family(self.scope, "constraint", declared)
        chain = as_comparison(declared.expr)
        assert chain
        halves = rearrange(Evaluator(self.scope, declared.expr), chain, frame)
        for body, lower, upper in halves:
            self.rows.add(body, frame.size, declared.key.location)
            self.lower.add(-np.inf if lower is None else lower, frame.size)
            self.upper.add(np.inf if upper is None else upper, frame.size)
        self.families.append(family if len(halves) == 1 else _in_halves(family))

    def finish(self, softened: Bools) -> Constraints:
        """`softened` marks the base rows that have become goals."""
        constants = self.rows.constants()
        constraints = Constraints(
            Labels.of(self.families, CONSTRAINT),
            self.rows.matrix(self.scope.width),
            self.lower.array() - constants,
            self.upper.array() - constants,
        )
        if self.scope.base:
            base = self.scope.base.model
            binds = np.isfinite(base.row_lower) | np.isfinite(base.row_upper)
            rows = Constraints(base.rows, base.matrix, base.row_lower, base.row_upper)
            constraints = rows.take(np.flatnonzero(binds & ~softened)).joined(constraints)
        refuse_clashes(constraints.labels)
        return constraints


def _in_halves(family: Family) -> Family:
    keys = [Coded(np.tile(part.codes, 2), part.vocabulary) for part in family.keys]
    half = Coded(np.arange(2).repeat(family.size), ["lower", "upper"])
    return family._replace(size=2 * family.size, keys=(*keys, half))
