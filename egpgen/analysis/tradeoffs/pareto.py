"""The payoff table and the Pareto set of chosen goals."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from egpgen.analysis.criteria.choice import Choice, named, of_priority, traded
from egpgen.analysis.criteria.engine import Engine
from egpgen.analysis.criteria.questions import Found
from egpgen.analysis.ideals import measured_from, with_found_ideals
from egpgen.analysis.search import achieved_at
from egpgen.analysis.tradeoffs.efficient import Listed, efficient_points
from egpgen.analysis.tradeoffs.study import Account, Plan, Study
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError

Wanted = str | Sequence[str] | None


class Compared(NamedTuple):
    """Plans, each with its figures by name. `senses` is -1 for a figure that is maximised."""

    names: list[str]
    senses: list[float]  # and 1 for one that is minimised, or 0 for a penalty
    plans: list[tuple[dict[str, float], Plan]]
    account: Account
    firsts: Sequence[str] = ()  # in a payoff table, the goal that each plan puts first


def payoff_table(study: Study, wanted: Wanted) -> Compared:
    choice, plans, firsts = _chosen(study, wanted), [], []
    with study.running("make the payoff table"):
        engine = _begun(study, choice)
        rows = engine.extremes()
        firsts = [name for name, row in zip(choice.names, rows, strict=True) if row]
        plans = _finished(study, choice, engine, [row for row in rows if row])
    note = "With three goals or more, the nadir is an estimate: an efficient point can be worse."
    notes = [note] * (len(choice.names) > 2) + _hints(choice)
    account = study.account(firsts == choice.names, notes)
    return Compared(choice.names, choice.senses.tolist(), plans, account, firsts)


def pareto_set(study: Study, wanted: Wanted) -> Compared:
    choice, plans, listed = _chosen(study, wanted), [], Listed([], False)
    with study.running("list the efficient points"):
        engine = _begun(study, choice)
        listed = efficient_points(engine, engine.extremes())
        plans = _finished(study, choice, engine, listed.points)
    notes = [listed.note] * bool(listed.note) + _hints(choice)
    account = study.account(listed.is_proved, notes)
    return Compared(choice.names, choice.senses.tolist(), plans, account)


def _chosen(study: Study, wanted: Wanted) -> Choice:
    program = study.search.program
    if wanted is None:
        return of_priority(program.goals, program.levels[0].priority)
    return named(program.goals, wanted)


def _begun(study: Study, choice: Choice) -> Engine:
    """Penalties are those that `solve` would charge, so their ideals and norms come first."""
    search, program = study.search, study.search.program
    priorities, is_penalty = choice.priorities(program.goals), ~choice.values()
    held, is_chosen = study.reach(priorities[0]), (choice.owner >= 0).any(axis=0)
    for priority in priorities:
        level = program.levels[program.position_of(priority)]
        is_own = program.goals.at_priority(priority) & is_penalty
        needs_ideals = bool((is_own & is_chosen & program.goals.aims.is_open).any())
        if needs_ideals or (is_own & search.formulator.unsettled(level)).any():
            study.settle(level, needs_ideals)
        elif (program.goals.at_priority(priority) & search.program.goals.aims.in_range).any():
            with suppress(InputError):  # No figure depends on it, and the table shows the cause.
                study.settle(level, every=False)
    return study.begin(traded(search.formulator, choice), held)


def _finished(
    study: Study, choice: Choice, engine: Engine, points: list[Found]
) -> list[tuple[dict[str, float], Plan]]:
    trade = engine.trade
    starts = []
    for found in points:
        pairs = zip(trade.criteria, found.figures.tolist(), strict=True)
        starts.append((found.point, [achieved_at(trade.formulator, *pair, None) for pair in pairs]))
    plans = study.finished(starts)
    best = np.append(np.where(choice.senses < 0, -1, 1) * engine.subproblems.ideal, np.nan)
    ideals = np.where(choice.values(), best[choice.owner.max(axis=0)], np.nan)
    return [(trade.shown(plan.point), _as_declared(plan, study.declared, ideals)) for plan in plans]


def _as_declared(plan: Plan, program: GoalProgram, traded_ideals: Floats) -> Plan:
    """Reported under the user's priorities and weights, with the ideals and norms it found."""
    goals, own = program.goals, plan.program.goals
    ideals = np.where(own.aims.sense > 0, own.over.edge, own.under.edge)
    ideals = np.where(np.isnan(traded_ideals), ideals, traded_ideals)
    is_new = goals.aims.is_open & ~own.aims.is_open & np.isfinite(ideals)
    is_new &= ~goals.aims.in_percent | (ideals != 0)
    goals = with_found_ideals(program, np.where(is_new, ideals, np.nan))
    goals = goals.with_norms(np.where(goals.aims.in_range, own.aims.norm, np.nan))
    return plan._replace(
        program=program._replace(goals=measured_from(program, goals, plan.point)[0])
    )


def _hints(choice: Choice) -> list[str]:
    if len(choice.names) > 1:
        return []
    (name,) = choice.names
    is_family = np.count_nonzero(choice.owner.max(axis=0) >= 0) > 1
    members = f", such as '{name}[*]' for each of its members" if is_family else ""
    return [f"Only {name} is traded. --goals picks others{members}."]
