"""How far each goal's value can go, where binaries need to know. Every big-M comes from here."""

from typing import NamedTuple

import numpy as np

from egpgen.model.goals import Goals, Side
from egpgen.model.program import GoalProgram
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import InputError, Problem

# Beyond this, a derived bound is so weak that the user's own big_m is preferred.
WEAK = 1e6


class Reach(NamedTuple):
    """For each goal, the furthest value in one direction; infinite where none is needed."""

    limit: Floats
    assumed: Bools  # it rests on the user's big_m, and does not follow from the model


def reaches(program: GoalProgram, bounds_both_ways: bool) -> dict[str, Reach]:
    """By side. The paper's block (5) bounds a falling slope's value both ways."""
    goals = program.goals
    count = goals.size
    if goals.are_convex():
        return {
            s.name: Reach(np.full(count, s.sign * np.inf), np.zeros(count, bool))
            for s in goals.sides
        }

    from egpgen.model.bounds import goal_ranges

    found, problems = {}, []
    for side, opposite, derived in zip(
        goals.sides, goals.sides[::-1], goal_ranges(program), strict=True
    ):
        own = side.goals_with(side.needs_binary())
        falls = (opposite.slope_change() < 0) & bounds_both_ways
        needed = own | opposite.goals_with(falls)
        outermost = np.full(count, -np.inf)
        np.maximum.at(outermost, side.goal, side.sign * side.at)
        np.maximum.at(outermost, opposite.goal[falls], side.sign * opposite.at[falls])
        distance = side.sign * derived[needed] - outermost[needed]
        assumed = np.zeros(count, bool)
        assumed[needed] = (distance > WEAK) & (goals.big_m[needed] < distance)
        limit = np.where(needed, derived, side.sign * np.inf)
        limit[assumed] = side.sign * (outermost[assumed] + goals.big_m[assumed])
        found[side.name] = Reach(limit, assumed)
        problems += _refusals(goals, side, needed & np.isinf(limit), own)
    if problems:
        raise InputError(*problems)
    return found


def assumed_limits(goals: Goals, reaches: dict[str, Reach]) -> tuple[Floats, Floats]:
    """The lowest and highest value that the user's big_m allows each goal, where it is used."""
    low, high = (
        np.where(reaches[s.name].assumed, reaches[s.name].limit, s.sign * np.inf)
        for s in goals.sides
    )
    return low, high


def _refusals(goals: Goals, side: Side, unbounded: Bools, own: Bools) -> list[Problem]:
    """One problem for each family."""
    members = np.flatnonzero(unbounded)
    _, firsts, counts = np.unique(
        goals.labels.family_numbers()[members], return_index=True, return_counts=True
    )
    problems = []
    for goal, count in zip(members[firsts].tolist(), counts.tolist(), strict=True):
        others = f" (and {count - 1:,} more of its family)" if count > 1 else ""
        remedy = f"bound its variables, end '{side.name}' with a hard step, or give big_m"
        if not own[goal]:
            remedy += "; the compact formulation does not need this bound"
        message = (
            f"cannot formulate the goal {goals.labels.name(goal)}{others}, because its slope "
            f"falls or jumps and no limit was found on how {'low' if side.sign < 0 else 'high'} "
            "its value can go"
        )
        problems.append(Problem(message, goals.labels.location(goal), remedy))
    return problems
