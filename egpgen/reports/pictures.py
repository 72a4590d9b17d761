"""Penalty functions scaled to the unit square, for a template to draw."""

from typing import NamedTuple

import numpy as np

from egpgen.analysis.curves import Point, penalty_curve
from egpgen.model.goals import Goals

_LABEL_WIDTH = 0.03  # of one character, as a share of the picture
_SKETCH_WIDTH, _SKETCH_HEIGHT = 56, 8

Line = tuple[float, float, float, float]


class Picture(NamedTuple):
    """x runs from 0 at the left to 1, and y from no penalty to 1 at `highest`."""

    name: str
    highest: str
    satisfied: tuple[float, float]
    segments: list[Line]
    jumps: list[Line]
    hard: list[float]
    ticks: list[tuple[float, str]]

    def sketch(self) -> str:
        """The picture in plain characters. It holds none of the user's text."""
        grid = np.full((_SKETCH_HEIGHT + 1, _SKETCH_WIDTH + 1), " ")
        walls = [(x, 0.0, x, 1.0) for x in self.hard]
        for mark, lines in ((":", self.jumps), ("*", self.segments), ("#", walls)):
            for x1, y1, x2, y2 in lines:
                x, y = np.linspace((x1, y1), (x2, y2), 2 * _SKETCH_WIDTH).T
                grid[
                    np.rint(y * _SKETCH_HEIGHT).astype(int), np.rint(x * _SKETCH_WIDTH).astype(int)
                ] = mark
        margin = len(self.highest) + 1
        axis, labels = ["-"] * (_SKETCH_WIDTH + 1), ""
        for at, label in self.ticks:
            axis[column := round(at * _SKETCH_WIDTH)] = "+"
            labels = f"{labels} ".ljust(margin + 1 + column - len(label) // 2) + label
        scale = [self.highest, *[""] * (_SKETCH_HEIGHT - 1), "0"]
        rows = (f"{y:<{margin}}|{''.join(row)}" for y, row in zip(scale, grid[::-1], strict=True))
        return "\n".join([*map(str.rstrip, rows), f"{'':{margin}}+{''.join(axis)}", labels])


def picture_of(goals: Goals, goal: int) -> Picture | None:
    """None if the numbers are too large to draw."""
    with np.errstate(all="ignore"):
        curve = penalty_curve(goals, goal)
    width, height = curve.right - curve.left, curve.highest or 1.0
    if not np.isfinite(width + height):
        return None

    def across(value: float) -> float:
        return round(min(max((value - curve.left) / width, 0.0), 1.0), 4)

    def lines(pairs: list[tuple[Point, Point]]) -> list[Line]:
        return [
            (across(x1), round(y1 / height, 4), across(x2), round(y2 / height, 4))
            for (x1, y1), (x2, y2) in pairs
        ]

    ticks: list[tuple[float, str]] = []
    for value in sorted({*curve.hard, *(start for (start, _), _ in curve.segments[1:])}):
        at, label = across(value), f"{value + 0.0:.6g}"
        if not ticks or at - ticks[-1][0] > _LABEL_WIDTH * (len(label + ticks[-1][1]) + 1) / 2:
            ticks.append((at, label))
    return Picture(
        goals.labels.name(goal),
        f"{height:.4g}",
        (across(curve.satisfied[0]), across(curve.satisfied[1])),
        lines(curve.segments),
        lines(curve.jumps),
        list(map(across, curve.hard)),
        ticks,
    )
