"""Which way the model would gain if a function's column could leave its true value.

Only that way needs a row. Where a max is pulled down, or a min up, the use is convex.
"""

from collections.abc import Sequence

import numpy as np

from egpgen.expansion.converters.limits import Limits
from egpgen.model.functions import Call
from egpgen.model.goals import Goals
from egpgen.model.program import Constraints
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools


class Pulls:
    """Masks over all columns."""

    def __init__(
        self, constraints: Constraints, goals: Goals, calls: Sequence[Call], limits: Limits
    ) -> None:
        self.used, self.down, self.up = np.zeros((3, limits.width), bool)
        low, high = limits.of(constraints.matrix, np.zeros(constraints.matrix.height))
        self._add(constraints.matrix, True, high > constraints.upper, low < constraints.lower)

        _, matrix, constant = goals.expressions
        low, high = limits.of(matrix, constant)
        under, over = (
            side.charges() | (side.hard_step > 0) | (goals.aims.sense == side.sign)
            for side in goals.sides
        )
        # In abs(x) = 0, the side that cannot be reached must not cost a binary.
        both = goals.under.charges() & goals.over.charges()
        under &= ~both | (low < goals.under.edge)
        over &= ~both | (high > goals.over.edge)
        self._add(matrix, True, over, under)

        for call in reversed(calls):
            used, down, up = (
                mask[call.columns][call.owner] for mask in (self.used, self.down, self.up)
            )
            if call.function == "clip":
                down = up = used
            self._add(call.matrix, used, down, up)

    def _add(self, matrix: Matrix, used: Bools | bool, down: Bools, up: Bools) -> None:
        """The rows that are in the model, and those that gain by falling and by rising."""
        rows, is_positive = matrix.rows(), matrix.values > 0
        self.used[matrix.columns[np.broadcast_to(used, matrix.height)[rows]]] = True
        self.down[matrix.columns[np.where(is_positive, down[rows], up[rows])]] = True
        self.up[matrix.columns[np.where(is_positive, up[rows], down[rows])]] = True
