"""Finds what only a solver can tell of a goal: its ideal, and the norms made from that or a range.

A goal's ideal is its best value while the higher priorities are held.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from egpgen.analysis.checking.session import Session
from egpgen.analysis.search import START, Achieved, Outcome, Search, optimum
from egpgen.formulation.formulator import Formulator
from egpgen.model.bounds import Ranges, activity_ranges, goal_ranges
from egpgen.model.goals import Goals
from egpgen.model.powers import with_pieces
from egpgen.model.program import GoalProgram, Level
from egpgen.support.arrays import Bools, Floats, Ints
from egpgen.support.errors import InputError, Problem, SolverError, listed

_MOST_FOR_REPORT = 50  # solves, for ideals that change no optimum
_SET_ASIDE = 2**62  # a priority that no level has
_SAME = 1e-9


def solve_levels(search: Search, levels: Iterable[Level], outcome: Outcome = START) -> Outcome:
    """Settle and optimise each level in turn. `search.program` gains what was found."""
    for level in levels:
        found = settle(search, level, outcome.achieved)
        if found.status == "optimal":
            # The last level's solve gives the shadow prices.
            met = None if level is search.program.levels[-1] else search.already_met(level, outcome)
            label = search.label(level)
            found = met or search.minimize(level, outcome.achieved, label, outcome.values)
        if found.status == "unbounded" and not found.endless:
            found = found._replace(endless=_endless(search, level, outcome.achieved))
        outcome = search.after(outcome, found, level)
        if found.point is None:
            break
    return outcome


def settle(search: Search, level: Level, held: Sequence[Achieved], every: bool = False) -> Outcome:
    """Fill in what the level's optimum depends on, or `every` ideal of the level.

    The outcome is "optimal", or else says what failed.
    """
    goals = search.program.goals
    own, wanted = goals.at_priority(level.priority), search.formulator.unsettled(level)
    has_ranges = (wanted & goals.aims.in_range).any()
    if every or has_ranges:
        wanted = goals.aims.is_open & own
    if not (wanted.any() or has_ranges):
        return START
    ideals = np.full(goals.size, np.nan)
    for goal in np.flatnonzero(wanted).tolist():
        if np.isnan(ideals[goal]):
            found = _alone(search, goal, level, held)
            if found.status != "optimal" or found.point is None:
                status = "no_solution" if found.status == "feasible" else found.status
                return Outcome(status, found.at_limit, achieved=tuple(held), endless=(goal,))
            _note(search, ideals, wanted, goal, found.point)
    if (is_zero := goals.aims.in_percent & (np.abs(ideals) <= _SAME)).any():
        goal = int(is_zero.argmax())
        message = f"cannot measure {goals.labels.name(goal)} in percent of its ideal, which is 0"
        raise InputError(
            Problem(message, goals.labels.location(goal), "normalize by a positive number")
        )
    search.use(with_found_ideals(search.program, ideals))
    return _with_ranges(search, level, held) if has_ranges else START


def with_found_ideals(program: GoalProgram, ideals: Floats) -> Goals:
    """A power that waited for one of them is cut into its pieces."""
    goals = program.goals.with_ideals(ideals)
    if not (goals.powers.is_waiting & ~np.isnan(ideals)).any():
        return goals
    program = program._replace(goals=goals)
    return with_pieces(program, goal_ranges(program), program.variables.integer)


def _with_ranges(search: Search, level: Level, held: Sequence[Achieved]) -> Outcome:
    from egpgen.analysis.criteria.engine import InfeasibleError
    from egpgen.analysis.criteria.questions import StoppedError
    from egpgen.analysis.ranges import range_norms

    try:
        search.use(search.program.goals.with_norms(range_norms(search, level, held)))
    except StoppedError:
        return Outcome("no_solution", True, achieved=tuple(held))
    except InfeasibleError:
        return Outcome("infeasible", achieved=tuple(held))
    return START


def settled(formulator: Formulator, session: Callable[[], Session], purpose: str) -> Formulator:
    """With all that any level's optimum depends on. A session is made only if one is needed."""
    levels = formulator.program.levels if formulator.program.goals.aims.may_need_solver else ()
    waiting = [n for n, level in enumerate(levels) if formulator.unsettled(level).any()]
    if not waiting:
        return formulator
    search = Search(formulator, session())
    held_before(search, waiting[-1], purpose)
    return search.formulator


def held_before(search: Search, position: int, purpose: str) -> tuple[Achieved, ...]:
    """Solve the levels before a position, and settle the one there."""
    levels = search.program.levels
    held = optimum(search, solve_levels(search, levels[:position]), purpose).achieved
    optimum(search, settle(search, levels[position], held), purpose)
    return held


def of_sole_goals(goals: Goals, achieved: Sequence[Achieved], point: Floats) -> Floats:
    """A goal that has a level to itself is at its ideal where that level is at its best."""
    ideals, values = np.full(goals.size, np.nan), goals.expressions.values(point)
    for level in achieved if goals.aims.is_open.any() else ():
        own = goals.at_priority(level.level.priority)
        if own.sum() == 1 and goals.aims.is_open[own] and goals.weight[own]:
            at_best = values if level.point is None else goals.expressions.values(level.point)
            ideals[own] = at_best[own]
    return ideals


def for_report(search: Search, outcome: Outcome) -> tuple[Goals, list[str]]:
    """The goals with the ideals that changed no optimum, and a note on any that is missing."""
    goals, solves = search.program.goals, 0
    assert outcome.point is not None
    if outcome.status != "optimal" or not goals.aims.is_open.any():
        return measured_from(search.program, goals, outcome.point)
    ideals = of_sole_goals(goals, outcome.achieved, outcome.point)
    _note(search, ideals, goals.aims.is_open, None, outcome.point)
    for goal in np.flatnonzero(goals.aims.is_open).tolist():
        if np.isnan(ideals[goal]) and solves < _MOST_FOR_REPORT:
            solves += 1
            position = search.program.position_of(goals.priority[goal])
            level, held = search.program.levels[position], outcome.achieved[:position]
            with suppress(SolverError):
                found = _alone(search, goal, level, held)
                if found.status == "optimal" and found.point is not None:
                    wanted = goals.aims.is_open & goals.at_priority(level.priority)
                    _note(search, ideals, wanted, goal, found.point)
    return measured_from(search.program, goals.with_ideals(ideals), outcome.point)


def measured_from(program: GoalProgram, goals: Goals, point: Floats) -> tuple[Goals, list[str]]:
    """Where an ideal is still not known, a bound stands in for it, or else the value itself."""
    is_open = goals.aims.is_open
    if not is_open.any():
        return goals, []
    bound, values = _best_conceivable(program), goals.expressions.values(point)
    stand_ins = np.where(is_open, np.where(np.isfinite(bound), bound, values), np.nan)
    unscaled = goals.aims._replace(in_percent=goals.aims.in_percent & (stand_ins != 0))
    filled = goals._replace(aims=unscaled).with_ideals(stand_ins)
    note = (
        f"No ideal was found for {_names(goals, np.flatnonzero(is_open))}. The penalty shown is "
        "from the best that the variables' bounds allow, or 0 without such a bound. The solution "
        "does not depend on it."
    )
    return filled._replace(aims=goals.aims), [note]


def _best_conceivable(program: GoalProgram) -> Floats:
    """For each goal without a target, the value that its variables' bounds alone allow."""
    (_, matrix, constant), variables = program.goals.expressions, program.variables
    low, high = activity_ranges(matrix, Ranges(variables.lower, variables.upper))
    return np.where(program.goals.aims.sense > 0, low, high) + constant


def norms_note(goals: Goals) -> list[str]:
    """States the norms that were found."""
    if not len(own := np.flatnonzero(~np.isnan(goals.aims.norm))):
        return []
    pairs = zip(goals.labels.take(own).names(), goals.aims.norm[own].tolist(), strict=True)
    return [f"The norms found are: {listed(f'{name} {norm:.9g}' for name, norm in pairs)}."]


def beaten(goals: Goals, values: Floats, tolerance: Floats) -> list[Problem]:
    """A warning if a value is better than the ideal given for it."""
    rate, ideal = goals.lines()
    marked = np.flatnonzero(np.sign(rate) * (ideal - values) > tolerance + 1e-6 * np.abs(ideal))
    if not len(marked):
        return []
    message = f"the solution beats the ideal of {_names(goals, marked)}, so the penalty is below 0"
    return [Problem(message, goals.labels.location(int(marked[0])), "correct or remove 'ideal'")]


def _alone(search: Search, goal: int, level: Level, held: Sequence[Achieved]) -> Outcome:
    """Optimise one goal of a level, whatever its weight."""
    goals = search.program.goals
    is_it = np.arange(goals.size) == goal
    goals = goals.with_priorities(lambda p: np.where((p == level.priority) & ~is_it, _SET_ASIDE, p))
    alone = search.aside(search.formulator.with_goals(goals.by_value(is_it)))
    return alone.minimize(Level(level.priority, 1.0), held)


def _note(search: Search, ideals: Floats, wanted: Bools, goal: int | None, point: Floats) -> None:
    """The point is ideal for `goal`, and for any other that it brings to its variables' bounds."""
    goals = search.program.goals
    values = goals.expressions.values(point)
    is_best = wanted & (
        np.abs(values - _best_conceivable(search.program)) <= _SAME * np.abs(values)
    )
    if goal is not None:
        is_best[goal] = True
    ideals[is_best] = values[is_best]


def _endless(search: Search, level: Level, held: Sequence[Achieved]) -> tuple[int, ...]:
    """The goals that make a level unbounded."""
    goals = search.program.goals
    own = np.flatnonzero(goals.at_priority(level.priority) & (goals.lines()[0] != 0)).tolist()
    if 1 < len(own) <= _MOST_FOR_REPORT:
        own = [g for g in own if _alone(search, g, level, held).status == "unbounded"] or own
    return tuple(own)


def _names(goals: Goals, chosen: Ints) -> str:
    return listed(goals.labels.take(chosen).names(), 5)
