"""The norms of `normalize: range`: from the ideal to the nadir in a priority's payoff table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from egpgen.analysis.criteria.choice import Choice, Trade, of_members, of_priority, traded
from egpgen.analysis.criteria.engine import Effort, Engine
from egpgen.analysis.criteria.questions import StoppedError, rounded
from egpgen.analysis.scoring import penalties
from egpgen.analysis.search import MISHANDLED_NUMBERS, Achieved, Search
from egpgen.model.goals import Goals
from egpgen.model.program import Level
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, Problem, SolverError
from egpgen.support.wording import brief

_FAR = 1e150  # stands for a value without a bound


def range_norms(search: Search, level: Level, held: Sequence[Achieved]) -> Floats:
    """For each goal of the level that waits for its range, and NaN for the others."""
    goals = search.program.goals
    choice = of_priority(goals, level.priority)
    if len(choice.names) == 1:
        choice = of_members(goals, level.priority)
    trade = traded(search.formulator.with_goals(_unweighted(goals, choice)), choice)
    engine = Engine(trade, held, search.session, Effort(), "normalize by range")
    rows = [row for row in engine.extremes() if row]
    if engine.is_stopped:
        raise StoppedError
    if doubts := engine.doubts():
        message = f"the payoff table behind 'normalize: range' is in doubt: {doubts[0].message}"
        search.warnings.append(doubt := Problem(message, remedy=MISHANDLED_NUMBERS))
        if len(rows) < engine.size:
            raise SolverError(str(doubt))
    owner, figures = choice.owner.max(axis=0), np.array([row.figures for row in rows])
    best, worst = figures.min(axis=0), figures.max(axis=0)
    is_waiting = goals.aims.in_range & (owner >= 0)
    matters = is_waiting & (goals.weight > 0)
    if engine.size == 1 and matters.any():
        worst[0] = _worst(search, trade, int(matters.argmax()), held)
    is_zero = worst - best <= np.max([row.noise for row in rows], axis=0)
    if (flat := matters & is_zero[owner]).any():
        number = owner[goal := int(flat.argmax())]
        what = "value" if choice.senses[number] else "penalty"
        where = "in every row of the payoff table" if engine.size > 1 else "at every feasible point"
        figure = brief(trade.shown(rows[0].point)[choice.names[number]])
        raise _refusal(
            goals, goal, choice.names[number], f"is zero: its {what} is {figure} {where}"
        )
    exponent = np.where(choice.values(), 1.0, goals.powers.exponent)
    norms = np.where(is_zero, 1.0, rounded(worst - best))[owner] ** (1 / exponent)
    return np.where(is_waiting, norms, np.nan)


def _unweighted(goals: Goals, choice: Choice) -> Goals:
    """Each criterion's largest weight becomes 1. Scenarios that differ in it ask the same."""
    owner, largest = choice.owner.max(axis=0), np.zeros(len(choice.names) + 1)
    np.maximum.at(largest, owner, goals.weight)
    weights = np.where((owner >= 0) & (largest[owner] > 0), largest[owner], 1.0)
    sides = []
    for side in goals.sides:
        own, slope, jump = owner[side.goal] >= 0, side.slope.copy(), side.jump.copy()
        for rates in (slope, jump):
            rates[own] = rounded(rates[own] / weights[side.goal[own]])
        sides.append(side._replace(slope=slope, jump=jump))
    return goals._replace(under=sides[0], over=sides[1])


def _worst(search: Search, trade: Trade, goal: int, held: Sequence[Achieved]) -> float:
    """A goal alone has none to conflict with. Its worst is where its value is least or most."""
    formulator, (level,) = trade.formulator, trade.criteria
    program, goals = formulator.program, formulator.program.goals
    terms, name = goals.expressions.matrix.take(np.array([goal])), trade.names[0]
    if program.functions and (terms.columns >= program.functions.variables).any():
        raise _refusal(goals, goal, name, "cannot be found for a function of variables alone")
    holds = [achieved.hold() for achieved in held]
    idle = np.zeros(len(program.variables.lower))
    model = formulator.model(held[-1].level, holds) if held else formulator.region_model(idle)
    paid, exact = [], np.zeros(goals.size)
    for side in goals.sides:
        if side.priority[goal] == level.priority and side.charges()[goal]:
            cost = np.zeros(len(model.cost))
            cost[terms.columns] = side.sign * terms.values / np.abs(terms.values).max(initial=0)
            found = search.session.solve(replace(model, cost=cost, offset=0.0, maximize=True))
            if found.at_limit:
                raise StoppedError
            if found.values is None and found.status != "unbounded":
                raise SolverError(f"{search.session.name} lost the point that it had found")
            far = np.full(goals.size, side.sign * _FAR)
            value = far if found.values is None else goals.expressions.values(found.values)
            paid.append(float(penalties(goals, value, exact)[goal]))
    if (worst := max(paid, default=0.0)) > np.sqrt(_FAR):
        raise _refusal(goals, goal, name, "is unbounded: it can get worse without end")
    return worst


def _refusal(goals: Goals, goal: int, name: str, reason: str) -> InputError:
    message = f"cannot normalize {name} by its range, which {reason}"
    remedy = "normalize it by a positive number, or not at all"
    return InputError(Problem(message, goals.labels.location(goal), remedy))
