"""The trade between the worst penalty D and the total Z of one level."""

import math
from decimal import ROUND_CEILING, Context
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from egpgen.analysis.criteria.choice import worst_and_total
from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found
from egpgen.analysis.search import MISHANDLED_NUMBERS, Achieved, achieved_at
from egpgen.analysis.tradeoffs.aneja_nair import Hull
from egpgen.analysis.tradeoffs.efficient import Listed, efficient_points
from egpgen.analysis.tradeoffs.study import Account, Plan, Study
from egpgen.model.program import Level
from egpgen.support.arrays import Floats
from egpgen.support.errors import Problem

_DRIFT = 5e-7


class Span(NamedTuple):
    lambda_from: float
    lambda_to: float
    plan: Plan


class Traced(NamedTuple):
    level: Level  # the one that was varied
    spans: list[Span]
    max_error: float | None  # None if nothing bounds it
    points: list[Plan] | None  # the efficient ones, if they were asked for
    account: Account


def trace_frontier(study: Study, priority: int | None, every: bool) -> Traced:
    """`every` asks for the efficient points too, whether or not a λ selects them."""
    program = study.search.program
    level = program.levels[0 if priority is None else program.position_of(priority)]
    spans, points, notes, error, most, is_proved = [], [], [], math.inf, 0.0, False
    if len(program.levels) > 1:
        notes.append(f"λ, D and Z are those of priority {level.priority}; --level picks another.")
    with study.running("trace the frontier"):
        study.settle(level, every=True)
        trade = worst_and_total(study.search.formulator, level)
        engine = study.begin(trade, study.reach(level.priority))
        extremes = engine.extremes()
        hull = Hull(np.zeros(2), np.ones(2), extremes)
        is_proved, error = hull.refine(engine), hull.error(hull.lines)
        corners, ranges = [line.found for line in hull.lines], list(pairwise(hull.breaks()))
        most = max((found.figures[1] for found in corners), default=0.0)
        starts = [_start(engine, level, *pair) for pair in zip(corners, ranges, strict=False)]
        plans = study.finished(starts)
        spans = [Span(*ends, plan) for ends, plan in zip(ranges, plans, strict=False)]
        if plans and trade.later:
            moved = [hull.line(engine.subproblems.scored(plan.point)) for plan in plans]
            before, error = error, hull.error(moved, hull.breaks())
            if level.has_tolerance:
                notes.append("D and Z include what later priorities spent of the tolerance.")
            elif error > before + _DRIFT:
                message = (
                    "the solver did not quite hold D and Z while it optimised later priorities"
                )
                study.search.warnings.append(Problem(message, remedy=MISHANDLED_NUMBERS))
        if every:
            listed = Listed(corners, is_proved, "Every mix of two neighbours is efficient too.")
            if not engine.subproblems.is_linear:
                listed = efficient_points(engine, [*extremes, *corners])
            is_proved &= listed.is_proved
            notes += [listed.note] * bool(listed.note and len(listed.points) > 1)
            points = study.finished([_start(engine, level, found) for found in listed.points])
        elif not engine.subproblems.is_linear:
            notes.append("The model has integers: --all adds efficient points that no λ selects.")
    if 0 < error < math.inf:
        percent = Context(2, ROUND_CEILING).create_decimal(f"{100 * error:.9g}")
        notes.append(f"At any λ, the listed solution is within {percent:f}% of the optimum.")
    account, bound = study.account(is_proved, notes, most), error if error < math.inf else None
    return Traced(level, spans, bound, points if every else None, account)


def _start(
    engine: Engine, level: Level, found: Found, ends: tuple[float, float] | None = None
) -> tuple[Floats, list[Achieved]]:
    """Later levels keep D and Z. But they may spend a tolerance, at the middle of the range."""
    formulator, (worst, total) = engine.trade.formulator, found.figures.tolist()
    if ends and level.has_tolerance and engine.trade.later:
        middle = level._replace(lambda_=sum(ends) / 2)
        achieved = achieved_at(formulator, middle, middle.achievement(worst, total), found.point)
    else:
        caps = np.full(formulator.program.goals.at_priority(level.priority).sum(), worst)
        both = Level(level.priority, 1.0, goal_tolerance=0.0)
        achieved = achieved_at(formulator, both, total, None)._replace(penalties=caps)
    return found.point, [achieved]
