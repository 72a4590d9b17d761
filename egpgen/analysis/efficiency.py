"""Moves an optimum to one that no other point beats on some goal without losing on another.

A goal that pays on one side always prefers a value further to the other. A goal that pays on
both prefers a smaller penalty, then a value nearer its interval, and is indifferent inside it.
"""

from typing import Literal, NamedTuple

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.session import Session
from egpgen.analysis.scoring import Score, affordable, score
from egpgen.analysis.search import MISHANDLED_NUMBERS, Search
from egpgen.formulation.formulator import Formulator
from egpgen.model.bounds import Ranges
from egpgen.model.goals import Goals
from egpgen.model.labels import Role
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, Level
from egpgen.model.region import values_within
from egpgen.support.arrays import Bools, Floats, sum_by
from egpgen.support.errors import Problem, SolverError, listed

Efficiency = Literal["efficient", "improved", "unbounded", "unknown"]

_NO_WORSE = Role("noworse", "no worse than at the optimum")
# Among large numbers, rounding can shut out the optimum itself. Each goal then gets this share of
# its terms as room, which is too little to pass a jump.
_SLACKS = (0.0, 1e-14, 1e-12, 1e-10)


class Restored(NamedTuple):
    point: Floats
    efficiency: Efficiency
    notes: list[str]
    at_limit: bool = False


class _UndecidedError(Exception):
    """The solver stopped before it proved an optimum."""


def restore_efficiency(search: Search, start: Floats) -> Restored:
    for slack in _SLACKS:
        try:
            return _described(search.program.goals, start, *_moved(search, start, slack))
        except _UndecidedError:
            notes = ["The solver stopped before efficiency was settled."]
            return Restored(start, "unknown", notes, at_limit=True)
        except SolverError:
            continue
    message = f"{search.session.name} could not test whether this optimum is efficient"
    search.warnings.append(Problem(message, remedy=MISHANDLED_NUMBERS))
    return Restored(start, "unknown", [])


def _moved(search: Search, point: Floats, slack: float) -> tuple[Floats, Bools]:
    goals = search.program.goals
    point = _least_total_penalty(search, point, slack)
    # A goal that reaches its interval stops pulling, which may free the others.
    for _ in range(goals.size + 1):
        directions = _directions(goals, score(goals, point))
        point, endless = _pushed(search, point, directions, slack)
        if np.array_equal(directions, _directions(goals, score(goals, point))):
            break
    return point, endless


def _described(goals: Goals, start: Floats, point: Floats, endless: Bools) -> Restored:
    improved = _gains(goals, score(goals, start), score(goals, point))
    notes = []
    if improved.any():
        notes.append(
            f"The first optimum was not efficient. This one gains on {_names(goals, improved)}."
        )
    if endless.any():
        notes.append(
            f"The improvement is unbounded: {_names(goals, endless)} can get better without end, "
            "so no efficient point exists. Bound the variables to get one."
        )
    if not notes:
        return Restored(
            start, "efficient", ["The optimum is efficient: no goal can gain unless one loses."]
        )
    return Restored(point, "unbounded" if endless.any() else "improved", notes)


def _directions(goals: Goals, scored: Score) -> Floats:
    """+1 where a higher value is better, -1 where a lower one is, else 0."""
    up, down = goals.under.charges(), goals.over.charges()
    rising = up & (~down | (scored.under > scored.tolerance))
    falling = down & (~up | (scored.over > scored.tolerance))
    return 1.0 * rising - falling


def _gains(goals: Goals, before: Score, after: Score) -> Bools:
    moved = _directions(goals, before) * (after.value - before.value)
    return moved > before.tolerance


def _no_worse(goals: Goals, point: Floats, slack: float, may_cross: bool) -> Constraints:
    """With `may_cross`, a value may pass through its interval to a penalty no larger."""
    scored, room = score(goals, point), slack * goals.expressions.matrix.magnitudes(point)
    low, high = affordable(goals, scored.penalty)
    up, down = goals.under.charges(), goals.over.charges()
    low = np.where(up & ~(may_cross & (scored.over > 0)), goals.under.edge, low)
    high = np.where(down & ~(may_cross & (scored.under > 0)), goals.over.edge, high)
    low = np.where(up & ~down, scored.value, np.minimum(low, scored.value))
    high = np.where(down & ~up, scored.value, np.maximum(high, scored.value))
    return values_within(goals, Ranges(low - room, high + room), _NO_WORSE)


def _least_total_penalty(search: Search, point: Floats, slack: float) -> Floats:
    """Only whole-number models gain by this: their values can leap to the cheaper side."""
    program, goals = search.program, search.program.goals
    scored = score(goals, point)
    two_sided = goals.under.charges() & goals.over.charges()
    if not (program.variables.integer.any() and scored.penalty[two_sided].any()):
        return point
    level = Level(1, 1.0)
    flat = program._replace(
        constraints=program.constraints.joined(_no_worse(goals, point, slack, may_cross=True)),
        goals=goals.with_priorities(np.ones_like),
        levels=(level,),
    )
    outcome = Search(Formulator(flat), search.session).minimize(level, ())
    if outcome.status == "infeasible":
        raise SolverError("the solver rejects its own optimum")
    if outcome.status == "unbounded":  # The pushing that follows names the goal.
        return point
    if outcome.point is None or outcome.at_limit:
        raise _UndecidedError
    total = scored.penalty.sum()
    is_better = outcome.achieved[0].achievement < total - 1e-7 * abs(total)
    return outcome.point if is_better else point


def _pushed(
    search: Search, point: Floats, directions: Floats, slack: float
) -> tuple[Floats, Bools]:
    """The best point in the given directions, and the goals that have no best value."""
    goals, session = search.program.goals, search.session
    no_worse = _no_worse(goals, point, slack, may_cross=False)
    matrix = goals.expressions.matrix
    rows = matrix.rows()
    rates = directions / np.maximum(matrix.row_maxima(np.abs(matrix.values)), 1e-300)
    endless = np.zeros(len(directions), bool)
    while True:
        cost = -sum_by(
            matrix.columns, matrix.values * np.where(endless, 0, rates)[rows], matrix.width
        )
        cost[np.abs(cost) < 1e-12] = 0.0
        model = search.formulator.region_model(cost, no_worse)
        found = session.solve(model)
        if found.status != "unbounded":
            break
        gaining = (rates * matrix.times(_ray(session, model)) > 1e-9) & ~endless
        if not gaining.any():
            raise _UndecidedError
        endless |= gaining
    if found.status == "infeasible":
        raise SolverError("the solver rejects its own optimum")
    if found.values is None or found.at_limit:
        raise _UndecidedError
    return search.program.true_point(found.values), endless


def _ray(session: Session, model: LinearModel) -> Floats:
    ray = session.solve(variants.directions(model)).values
    if ray is None:
        raise _UndecidedError
    return ray


def _names(goals: Goals, marked: Bools) -> str:
    return listed(goals.labels.take(np.flatnonzero(marked)).names(), 8)
