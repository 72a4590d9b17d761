"""The compact formulation: each goal's expression once, and a bounded column for each piece."""

import numpy as np

from egpgen.formulation.assembly import Assembly, Penalties
from egpgen.formulation.big_m import Reach
from egpgen.model.bounds import big_m
from egpgen.model.goals import Side
from egpgen.model.labels import Role
from egpgen.support.arrays import Bools, Ints

_GOAL_ROW = Role("goal", "value and deviations")
_INSIDE = Role("inside", "position in the satisfied interval")


def add_goals(assembly: Assembly, active: Bools, reaches: dict[str, Reach]) -> Penalties:
    """value + pieces under - pieces over lies in the satisfied interval."""
    goals = assembly.program.goals
    chosen = np.flatnonzero(active)
    low, high = goals.under.edge[chosen], goals.over.edge[chosen]
    constant = goals.expressions.constant[chosen]
    # An interval takes a bounded column, since LP format has no row with two sides.
    is_interval = np.isfinite(low) & np.isfinite(high) & (low < high)
    upper = np.where(is_interval, low, high)
    row_of_goal = np.zeros(len(active), np.int64)
    row_of_goal[chosen] = rows = assembly.rows.add(
        chosen, _GOAL_ROW, low - constant, upper - constant
    )
    assembly.put_expressions(rows, chosen)
    penalties = [
        penalty
        for side in goals.sides
        for penalty in _add_side(assembly, side.of_goals(active), row_of_goal, reaches[side.name])
    ]
    inside = assembly.columns.add(chosen[is_interval], _INSIDE, 0.0, (high - low)[is_interval])
    assembly.put(rows[is_interval], inside, -1.0)
    return Penalties.joined(penalties)


def _add_side(assembly: Assembly, side: Side, row_of_goal: Ints, reach: Reach) -> list[Penalties]:
    needs_binary = side.needs_binary()
    if needs_binary.any():
        ends = side.is_last() & side.goals_with(needs_binary)[side.goal]
        length = side.length.copy()
        room = big_m(side.sign * (reach.limit[side.goal[ends]] - side.at[ends]))
        length[ends] = np.minimum(length[ends], room)
        side = side._replace(length=length)
    pieces = np.arange(len(side.goal))
    columns = assembly.columns.add_for_steps(side, pieces, "", "length along {}", 0.0, side.length)
    assembly.put(row_of_goal[side.goal], columns, -side.sign)
    penalties = [Penalties.of(side, side.goal, columns, side.slope)]
    if needs_binary.any():
        penalties.append(_add_order(assembly, side, columns, np.flatnonzero(needs_binary)))
    return penalties


def _add_order(assembly: Assembly, side: Side, columns: Ints, breaks: Ints) -> Penalties:
    """Rising slopes fill in order unaided. Between such runs, a binary enforces the order."""
    binaries = assembly.add_binaries(side, breaks)
    pieces = np.arange(len(side.goal))
    following = breaks.searchsorted(pieces, side="right")
    for suffix, meaning, nearest, lower, upper in (
        (".open", "{} is used only past its break", following - 1, -np.inf, 0.0),
        (".full", "{} is full before the next break", following, 0.0, np.inf),
    ):
        exists = (nearest >= 0) & (nearest < len(breaks))
        tied = pieces[exists & (side.goal[breaks.take(nearest, mode="clip")] == side.goal)]
        rows = assembly.rows.add_for_steps(side, tied, suffix, meaning, lower, upper)
        assembly.put(rows, columns[tied], 1.0)
        assembly.put(rows, binaries[nearest[tied]], -side.length[tied])
    return Penalties.of(side, side.goal[breaks], binaries, side.jump[breaks])
