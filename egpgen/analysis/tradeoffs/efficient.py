"""Picks the algorithm that lists a trade's efficient points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found, rounded
from egpgen.analysis.tradeoffs.aneja_nair import Hull
from egpgen.analysis.tradeoffs.dachert_teichert import Boxes
from egpgen.analysis.tradeoffs.tamby_vanderpooten import Enumeration

_USUAL_POINTS = 20
_LEAST_RANGE = 1e-5  # as a share of the figures, of which a narrower one holds only rounding


class Listed(NamedTuple):
    points: list[Found]  # from the best in the first criterion
    is_proved: bool  # to be all
    note: str = ""


def efficient_points(engine: Engine, extremes: Sequence[Found | None]) -> Listed:
    """`extremes` starts with the payoff table, and may go on with other efficient points."""
    seeds = [found for found in extremes if found is not None]
    if len(seeds) < len(extremes):
        listed = Listed(seeds, False)
    elif best := [s for s in seeds if (s.figures <= engine.subproblems.ideal + s.noise).all()]:
        listed = Listed(best[:1], True, "One point is the best in every way." * (engine.size > 1))
    elif engine.subproblems.is_linear and engine.size == 2:
        listed = _corners(engine, seeds)
    elif np.count_nonzero(engine.subproblems.lattice.steps == 0) <= 1:
        listed = _all(engine, seeds)
    else:
        note = "The goals vary continuously, so these points are a sample; --points sets its size."
        listed = Listed(_spread(engine, seeds, engine.effort.points or _USUAL_POINTS), False, note)
    points, most = _undominated(listed.points), engine.effort.points
    ordered = sorted(points[:most], key=lambda found: rounded(found.figures).tolist())
    return Listed(ordered, listed.is_proved and len(ordered) == len(points), listed.note)


def _corners(engine: Engine, seeds: list[Found]) -> Listed:
    figures = np.array([seed.figures for seed in seeds])
    unit = np.maximum(np.ptp(figures, axis=0), _LEAST_RANGE * np.abs(figures).max(axis=0))
    unit = np.maximum(unit, seeds[0].noise)
    hull = Hull(engine.subproblems.ideal - unit, unit, seeds)
    is_proved = hull.refine(engine)
    note = "These are the corners. Every mix of two neighbours is efficient too." * is_proved
    return Listed([line.found for line in hull.lines], is_proved, note)


def _all(engine: Engine, seeds: list[Found]) -> Listed:
    """Within a limited number, the points are spread before the gaps between them are searched."""
    most = engine.effort.points
    enumeration = Enumeration(engine, _spread(engine, seeds, most) if most else seeds)
    is_proved = enumeration.run(most or np.inf)
    note = "Some figures lie too close for the solver to prove that nothing is between them."
    return Listed(enumeration.points, is_proved, note * (not enumeration.is_exact))


def _spread(engine: Engine, seeds: list[Found], most: int) -> list[Found]:
    boxes = Boxes(engine, seeds)
    boxes.run(most)
    return boxes.points


def _undominated(points: list[Found]) -> list[Found]:
    """Of points that are the same, the first stays."""
    figures, kept = np.array([found.figures for found in points]), np.ones(len(points), bool)
    for number, found in reversed(list(enumerate(points))):
        kept[number] = False
        kept[number] = not (figures[kept] <= found.figures + 1e-3 * found.noise).all(axis=1).any()
    return [found for found, is_kept in zip(points, kept, strict=True) if is_kept]
