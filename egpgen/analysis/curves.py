"""A goal's penalty function as lines to draw."""

from typing import NamedTuple

import numpy as np

from egpgen.model.goals import Goals, Side

Point = tuple[float, float]


class Curve(NamedTuple):
    """Points are (value, penalty). The curve is drawn from `left` to `right`."""

    left: float
    right: float
    satisfied: tuple[float, float]  # cut to what is drawn
    segments: list[tuple[Point, Point]]  # the satisfied interval included
    jumps: list[tuple[Point, Point]]  # from the penalty at a breakpoint to that just past it
    hard: list[float]

    @property
    def highest(self) -> float:
        return max(penalty for segment in self.segments for _, penalty in segment)


def penalty_curve(goals: Goals, goal: int, *reached: float) -> Curve:
    """Wide enough to show every breakpoint, the last slopes, and the values `reached`."""
    pieces = [side.pieces_of(goal) for side in goals.sides]
    hard = [float(side.hard[goal]) for side in goals.sides if side.hard_step[goal]]
    marks = hard + [float(s.at[n]) for s, own in zip(goals.sides, pieces, strict=True) for n in own]
    if goals.powers.exponent[goal] > 1:  # Its pieces go far beyond what matters.
        marks = hard + [float(s.edge[goal]) for s in goals.sides if np.isfinite(s.edge[goal])]
    marks += reached
    least, most = min(marks, default=0.0), max(marks, default=0.0)
    margin = 0.3 * (most - least) if not np.isclose(least, most) else 0.1 * abs(most) or 1.0
    left, right = least - margin, most + margin
    low, high = (float(end[goal]) for end in goals.satisfied())
    low, high = max(left, low), min(right, high)
    curve = Curve(left, right, (low, high), [((low, 0.0), (high, 0.0))], [], hard)
    for side, own, end in zip(goals.sides, pieces, (left, right), strict=True):
        _add_side(curve, side, own, end)
    return curve


def _add_side(curve: Curve, side: Side, pieces: range, end: float) -> None:
    penalty = 0.0
    for piece in pieces:
        at, jump = float(side.at[piece]), float(side.jump[piece])
        if side.sign * (at - end) >= 0:
            break
        if jump:
            curve.jumps.append(((at, penalty), (at, penalty + jump)))
        length = min(float(side.length[piece]), abs(end - at))
        start = at, penalty + jump
        penalty += jump + float(side.slope[piece]) * length
        curve.segments.append((start, (at + side.sign * length, penalty)))
