"""The corners of the convex hull of two criteria, after Aneja and Nair (1979).

A point (a, b) is the line (1 - λ) a + λ b over λ, and the optimum is the lowest line. So the
lines found bound the optimum from above. It is concave, so the chords between the optima that
were proved bound it from below. The bounds are furthest apart where two lines cross, and a solve
there finds a lower line or proves the crossing a break point.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found, Question
from egpgen.support.arrays import Floats
from egpgen.support.wording import counted

_SAME = 1e-7


class Line(NamedTuple):
    first: float
    second: float
    found: Found

    def at(self, lambda_: float) -> float:
        return (1 - lambda_) * self.first + lambda_ * self.second

    def crossing(self, right: "Line") -> float:
        rise, fall = right.first - self.first, self.second - right.second
        return rise / (rise + fall)


class Hull:
    """`lines` are in rising λ. They measure the figures from `origin`, in `unit`s."""

    def __init__(self, origin: Floats, unit: Floats, extremes: Sequence[Found | None]) -> None:
        self._origin, self._unit = origin, unit
        self.lines: list[Line] = []
        self.floors: dict[float, float] = {}  # by λ: no point does better
        for lambda_, found in zip((0.0, 1.0), extremes, strict=True):
            if found is not None:
                self._add(found.untied or found, lambda_)
                self._add(found, lambda_)

    def refine(self, engine: Engine) -> bool:
        """Solve where the error can be largest. True if that proves the lines to be all."""
        most, asked = engine.effort.points or np.inf, dict[int, tuple[float, Question]]()
        tried = set[float]()

        def ask() -> Question | None:
            untried = [gap for gap in self._gaps() if gap[1] not in tried]
            if not untried or len(self.lines) > most:
                return None
            _, lambda_ = max(untried)
            question = Question(np.array([1 - lambda_, lambda_]) / self._unit, engine.anywhere)
            asked[id(question)] = lambda_, question
            tried.add(lambda_)
            return question

        for question, found in engine.answers(ask):
            assert found is not None
            self._add(found, asked.pop(id(question))[0])
            error = self.error(self.lines)
            engine.effort.show(f"{counted(len(self.lines), 'point')}, within {error:.2%}")
        is_proved = {0, 1} <= self.floors.keys() and not self._gaps() and len(self.lines) <= most
        while len(self.lines) > most:  # The ends stay, if two may.
            spare = range(1, len(self.lines) - 1) or range(2)
            self.lines = min((self.lines[:n] + self.lines[n + 1 :] for n in spare), key=self.error)
        return is_proved

    def breaks(self) -> list[float]:
        """The ends of the lines' ranges of λ."""
        return _breaks(self.lines)

    def error(self, lines: Sequence[Line], breaks: Sequence[float] = ()) -> float:
        """The most by which a line can miss the optimum within its range, relatively."""
        if 0 not in self.floors:
            return np.inf
        ranges = list(pairwise(breaks or _breaks(lines)))
        heights = [line.at(end) for line, ends in zip(lines, ranges, strict=True) for end in ends]
        return max(map(_error, heights, self._floors_at(np.ravel(ranges))))

    def line(self, found: Found) -> Line:
        first, second = ((found.figures - self._origin) / self._unit).tolist()
        return Line(first, second, found)

    def _add(self, found: Found, optimal_at: float) -> None:
        self.lines = _lowest([*self.lines, self.line(found)])
        self.floors[optimal_at] = min(line.at(optimal_at) for line in self.lines)

    def _gaps(self) -> list[tuple[float, float]]:
        """The possible error at each crossing that is not settled, and its λ."""
        crossings = self.breaks()[1:-1]
        floors = self._floors_at(np.array(crossings)) if crossings else []
        gaps = (
            (_error(line.at(lambda_), floor), lambda_)
            for line, lambda_, floor in zip(self.lines, crossings, floors, strict=False)
        )
        return [gap for gap in gaps if gap[0] > 0 and gap[1] not in self.floors]

    def _floors_at(self, lambdas: Floats) -> list[float]:
        known = np.array(sorted(self.floors.items()))
        return list(np.interp(lambdas, known[:, 0], known[:, 1]).tolist())


def _breaks(lines: Sequence[Line]) -> list[float]:
    return [0.0, *(left.crossing(right) for left, right in pairwise(lines)), 1.0]


def _error(height: float, floor: float) -> float:
    if not _is_below(floor, height):
        return 0.0
    return (height - floor) / floor if floor > 0 else np.inf


def _is_below(lower: float, higher: float) -> bool:
    return lower < higher - _SAME * max(abs(higher), 0.1)


def _lowest(lines: list[Line]) -> list[Line]:
    """Those that are lowest over a range. A tie from the middle of an edge is so at one λ only."""
    kept: list[Line] = []
    for line in sorted(lines, key=lambda line: line[:2]):
        if kept and not _is_below(line.second, kept[-1].second):
            continue
        while kept and not _is_below(kept[-1].first, line.first):
            kept.pop()
        while len(kept) > 1:
            lambda_ = kept[-2].crossing(line)
            if _is_below(kept[-1].at(lambda_), line.at(lambda_)):
                break
            kept.pop()
        kept.append(line)
    return kept
