"""Well-spread efficient points of any model, after Dächert and Teichert's boxes (2020).

Points that are still to be found lie in boxes, between a lower and an upper corner. The largest
box is searched along its diagonal. The point found rules out all that is above it, and the end of
the search on the diagonal rules out all that is below that.
"""

from collections.abc import Sequence

import numpy as np

from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found, Question
from egpgen.analysis.tradeoffs import zones
from egpgen.support.arrays import Floats
from egpgen.support.wording import counted

# With three criteria or more, points can lie beyond all that are known. Boxes reach this far past.
_OVERHANG = 0.2
_THINNEST = 1e-6


class Boxes:
    """Starts from efficient points, and adds to `points`."""

    def __init__(self, engine: Engine, seeds: Sequence[Found]) -> None:
        self._engine, self._ideal = engine, engine.subproblems.ideal
        self._upper = zones.everywhere(engine.size)
        self._lower = -self._ideal[None]  # negated, so that they split as upper corners do
        self._asked: set[bytes] = set()
        self._pending: dict[int, Floats] = {}
        self.points: list[Found] = []
        for seed in seeds:
            self._add(seed)

    def run(self, most: int) -> None:
        """Stop at so many points, or when no box is left."""

        def ask() -> Question | None:
            return self._ask() if len(self.points) + len(self._pending) < most else None

        for question, found in self._engine.answers(ask):
            corner = self._pending.pop(id(question))
            if found is not None:
                self._add(found)
                step = ((found.figures - question.limits) / question.weights).max()
                reached = -(corner + step * question.weights)
                self._lower = zones.split(self._lower, (reached < self._lower).all(axis=1), reached)
            self._engine.effort.show(f"{counted(len(self.points), 'point')} of {most}")

    def _add(self, found: Found) -> None:
        inside = zones.containing(self._upper, found.figures + found.noise)
        if inside.any():
            self._upper = zones.split(self._upper, inside, found.figures)
            self.points.append(found)

    def _ask(self) -> Question | None:
        worst = np.max([found.figures for found in self.points], axis=0)
        unit = worst - self._ideal
        unit = np.where(unit > self.points[0].noise, unit, np.maximum(np.abs(worst), 1.0))
        tops = np.minimum(self._upper, worst + _OVERHANG * unit)
        sides = ((tops[:, None] + self._lower[None]) / unit).clip(min=0)
        volumes = np.where((sides > _THINNEST).all(axis=2), sides.prod(axis=2), 0.0)
        for zone in np.argsort(-volumes.max(axis=1, initial=0.0), kind="stable").tolist():
            limits = self._upper[zone]
            if volumes[zone].any() and limits.tobytes() not in self._asked:
                self._asked.add(limits.tobytes())
                diagonal = sides[zone, volumes[zone].argmax()] * unit
                question = Question(diagonal, limits, [1 / unit], along=True)
                self._pending[id(question)] = limits
                return question
        return None
