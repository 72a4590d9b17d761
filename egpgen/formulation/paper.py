"""Jones and Tamiz's formulation, as the paper prints it: a row, an n and a p per breakpoint."""

import numpy as np

from egpgen.formulation.assembly import Assembly, Penalties
from egpgen.formulation.big_m import Reach
from egpgen.model.bounds import big_m
from egpgen.model.goals import Side
from egpgen.support.arrays import Bools


def add_goals(assembly: Assembly, active: Bools, reaches: dict[str, Reach]) -> Penalties:
    under, over = (side.of_goals(active) for side in assembly.program.goals.sides)
    return Penalties.joined(
        [
            *_add_side(assembly, under, reaches["under"], reaches["over"]),
            *_add_side(assembly, over, reaches["over"], reaches["under"]),
        ]
    )


def _add_side(assembly: Assembly, side: Side, far: Reach, near: Reach) -> list[Penalties]:
    """value + n - p = breakpoint, and the unwanted deviation costs the change of slope."""
    pieces = np.arange(len(side.goal))
    right = side.at - assembly.program.goals.expressions.constant[side.goal]
    rows = assembly.rows.add_for_steps(side, pieces, "", "deviations from {}", right, right)
    n = assembly.columns.add_for_steps(side, pieces, ".n", "shortfall from {}", 0.0, np.inf)
    p = assembly.columns.add_for_steps(side, pieces, ".p", "excess over {}", 0.0, np.inf)
    assembly.put_expressions(rows, side.goal)
    assembly.put(rows, n, 1.0)
    assembly.put(rows, p, -1.0)
    unwanted, wanted = (n, p) if side.sign < 0 else (p, n)
    change = side.slope_change()

    # Block (5). A jump needs only its first row.
    breaks = np.flatnonzero(side.needs_binary())
    binaries = assembly.add_binaries(side, breaks)
    rows = assembly.rows.add_for_steps(
        side, breaks, ".open", "passing {} sets its binary", -np.inf, 0.0
    )
    assembly.put(rows, unwanted[breaks], 1.0)
    assembly.put(rows, binaries, -big_m(side.sign * (far.limit[side.goal] - side.at)[breaks]))
    falls = breaks[change[breaks] < 0]
    room = big_m(side.sign * (side.at - near.limit[side.goal])[falls])
    rows = assembly.rows.add_for_steps(
        side, falls, ".shut", "only one deviation from {}", -np.inf, room
    )
    assembly.put(rows, wanted[falls], 1.0)
    assembly.put(rows, binaries[change[breaks] < 0], room)
    return [
        Penalties.of(side, side.goal, unwanted, change),
        Penalties.of(side, side.goal[breaks], binaries, side.jump[breaks]),
    ]
