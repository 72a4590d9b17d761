"""One model, with a row for each criterion. A question changes only its costs and limits."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from egpgen.analysis.criteria.choice import Trade
from egpgen.formulation.achievement import Hold
from egpgen.model.labels import Family, Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Floats

_LIMIT, _STEP = Role("limit", "is limited"), Role("step", "distance along the direction")
_LEAST_STEP, _MOST_COEFFICIENT = 1e-3, 1e7


class Models:
    def __init__(self, trade: Trade, holds: Sequence[Hold], steps: Floats) -> None:
        formulator, self._steps = trade.formulator, steps
        ranked = formulator.ranked_model(trade.criteria, holds)
        origins = [formulator.measures.of(level).origin for level in trade.criteria]
        self.base = replace(ranked, ranked=(), comments=())
        self._constants = np.array([objective.offset for objective in ranked.ranked]) - origins
        self._costs = Matrix.stack([objective.terms for objective in ranked.ranked], self._width)
        costs = np.split(self._costs.values, self._costs.starts[1:-1])
        self._scales = np.array(list(map(_scale, costs, steps)))
        rows = self._costs._replace(values=self._costs.values * self._scales[self._costs.rows()])
        families = [Family("level", f"criterion{n + 1}") for n in range(rows.height)]
        self._rows, self._model = (
            rows,
            replace(
                self.base,
                rows=Labels.concat([self.base.rows, Labels.of(families, _LIMIT)]),
                row_lower=np.append(self.base.row_lower, np.full(rows.height, -np.inf)),
                matrix=Matrix.stack([self.base.matrix, rows], self._width),
            ),
        )

    def claimed(self, values: Floats) -> Floats:
        """The figures that a solution's columns add up to."""
        figures: Floats = self._costs.times(values) + self._constants
        return figures

    def weighted(self, weights: Floats, limits: Floats) -> LinearModel:
        terms = self._costs.values * weights[self._costs.rows()]
        merged = Matrix.of_row(self._costs.columns, terms, self._width)
        cost = np.zeros(self._width)
        cost[merged.columns] = merged.values
        step = (weights * self._steps)[weights > 0].min()
        return replace(self._limited(limits), cost=cost * _scale(merged.values, step))

    def along(self, direction: Floats, limits: Floats) -> LinearModel:
        """Minimise t, with the figures within limits + t · direction."""
        model, rates, count = self._limited(limits), direction * self._scales, len(limits)
        rates *= _scale(rates, 0.0)
        column = Matrix(np.arange(count + 1), np.full(count, self._width), -rates, self._width + 1)
        return replace(
            model,
            columns=Labels.concat([model.columns, Labels.of([Family("level", "search")], _STEP)]),
            lower=np.append(model.lower, -np.inf),
            upper=np.append(model.upper, np.inf),
            integer=np.append(model.integer, False),
            cost=np.append(np.zeros(self._width), 1.0),
            matrix=Matrix.stack([self.base.matrix, self._rows.beside(column)], column.width),
        )

    @property
    def _width(self) -> int:
        return len(self.base.cost)

    def _limited(self, limits: Floats) -> LinearModel:
        upper = (limits - self._constants) * self._scales
        return replace(self._model, row_upper=np.append(self.base.row_upper, upper))


def _scale(coefficients: Floats, step: float) -> float:
    """A power of two that centres their sizes on 1, but keeps a step of their sum in sight.

    Solvers' tolerances are absolute.
    """
    if not len(sizes := np.abs(coefficients)):
        return 1.0
    scale = 1 / np.sqrt(sizes.min()) / np.sqrt(sizes.max())
    if step * _MOST_COEFFICIENT > _LEAST_STEP * sizes.max():
        scale = max(scale, _LEAST_STEP / step)
    return float(2.0 ** np.round(np.log2(scale)))
