"""Every efficient point of discrete criteria, after Tamby and Vanderpooten (2021).

To search a zone, minimise one criterion with the others limited to it. The optimum is efficient
once its ties are broken, and it proves all that lies below it empty, which closes this zone and
often others. Here that criterion is always the same one, so it need not be discrete itself.
"""

from collections.abc import Sequence

import numpy as np

from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found, Question
from egpgen.analysis.tradeoffs import zones
from egpgen.support.arrays import Floats
from egpgen.support.wording import counted

# One solve both minimises and breaks ties if its objective, counted in steps, stays below this.
_MOST_STEPS = 1e8


class Enumeration:
    """Starts from efficient points, and adds to `points`."""

    def __init__(self, engine: Engine, seeds: Sequence[Found]) -> None:
        self._engine, self._ideal = engine, engine.subproblems.ideal
        self._lattice = engine.subproblems.lattice
        self._unit = np.ptp([seed.figures for seed in seeds], axis=0) + seeds[0].noise
        self._axis = int((self._lattice.steps / self._unit).argmin())
        self._others = np.arange(engine.size) != self._axis
        self._open = zones.everywhere(engine.size)
        # The corners of what is proved empty, and of what is being searched or defeated the solver.
        self._empty = self._open[:0]
        self._asked: dict[int, tuple[Floats, Question]] = {}
        self.is_exact = True  # no two figures were too near to tell apart
        self.points: list[Found] = []
        for seed in seeds:
            self._add(seed)

    def run(self, most: float) -> bool:
        """Stop at more than so many points. True if they are proved to be all."""
        engine = self._engine
        for question, found in engine.answers(
            lambda: self._ask() if len(self.points) <= most else None
        ):
            corner, _ = self._asked.pop(id(question))
            best = np.inf if found is None else found.figures[self._axis]
            self._empty = np.vstack([self._empty, np.where(self._others, corner, best)])
            self._open = self._open[~zones.covered(self._open, self._empty[-1:])]
            if found is not None and not (question.then and best > question.cutoff):
                self._add(found)
            left = counted(len(self._open), "zone")
            engine.effort.show(f"{counted(len(self.points), 'point')}, {left} to search")
        self.is_exact &= not engine.subproblems.is_blurred
        return self.is_exact and not len(self._open)

    def _add(self, found: Found) -> None:
        inside = zones.containing(self._open, found.figures)
        if not inside.any():
            return
        self.is_exact &= bool(found.gaps[self._others].all())
        corners = zones.split(self._open, inside, found.figures - found.noise)
        is_futile = (corners < self._ideal).any(axis=1) | zones.covered(corners, self._empty)
        self._open = corners[~is_futile]
        self.points.append(found)

    def _ask(self) -> Question | None:
        """Large zones go first, since their answers close the most."""
        if not len(corners := self._unasked(self._open)):
            corners = self._halved(self._open)
            corners = self._unasked(corners[~zones.covered(corners, self._empty)])
        if not len(corners):
            return None
        sides = np.minimum((corners - self._ideal) / self._unit, 1e3)
        corner = corners[sides[:, self._others].prod(axis=1).argmax()]
        question = self._question(corner)
        self._asked[id(question)] = corner, question
        return question

    def _unasked(self, corners: Floats) -> Floats:
        for pending, _ in self._asked.values():
            corners = corners[(corners != pending)[:, self._others].any(axis=1)]
        return corners

    def _halved(self, corners: Floats) -> Floats:
        """Work for idle jobs. With two criteria, each point leads to just one more zone."""
        if self._engine.size > 2:
            return corners[:0]
        known = np.array([found.figures for found in self.points])[:, self._others]
        halves = corners.copy()
        for half in halves:
            top = half[self._others]
            bottom = known[known <= top].max(initial=-np.inf)
            half[self._others] = (top + bottom) / 2
        return halves[np.isfinite(halves).all(axis=1)]

    def _question(self, corner: Floats) -> Question:
        steps, others = self._lattice.steps, self._others
        limits = np.where(others, corner, np.inf)
        if steps.all():
            spread = ((np.minimum(corner, self._lattice.highest) - self._ideal) / steps)[others]
            weights = np.where(others, 1.0, np.ceil(spread.sum()) + 1) / steps
            largest = np.abs([self._ideal, *(found.figures for found in self.points)]).max(axis=0)
            if np.isfinite(weights).all() and weights @ largest < _MOST_STEPS:
                return Question(weights, limits)
        return Question(1.0 * ~others, limits, [others / self._unit], cutoff=corner[self._axis])
