"""Each goal drawn against its satisfied interval and its scale, in one plan or in several."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.analysis.curves import penalty_curve
from egpgen.reports.display import readable
from egpgen.reports.pages.page import Live, label, left_out, live
from egpgen.reports.pages.scales import Scale, Tick, path, spaced
from egpgen.reports.standing import Standing

_MOST_GOALS, _MOST_FIGURES = 200, 10_000  # the latter over all plans
_ALWAYS_OPEN, _MOST_OPEN = 12, 25
_MOST_TICKS = 8  # A power has many breakpoints, which the user did not write.

Span = tuple[float, float]  # its start and its length


class Gauge(NamedTuple):
    """In percent. `curve` is the penalty function as an SVG path, and `dot` is a CSS position."""

    curve: str
    satisfied: list[Span]
    forbidden: list[Span]
    ticks: list[Tick]
    dot: Live


class GoalRow(NamedTuple):
    name: str
    priority: Live
    wanted: Live
    status: Live
    value: Live
    miss: Live
    penalty: Live
    gauge: Gauge | None


class GoalList(NamedTuple):
    """The worst come `first`. The `rest` are folded away under `rest_title`."""

    first: list[GoalRow]
    rest: list[GoalRow]
    rest_title: str
    omitted: str
    has_levels: bool
    has_hard_steps: bool
    verdict: Live


def goal_list(plans: Sequence[Standing]) -> GoalList:
    short = np.any([plan.is_short for plan in plans], axis=0)
    order = plans[0].order
    if len(plans) > 1:
        worst = np.max([plan.penalty for plan in plans], axis=0).astype(np.float32)
        order = np.lexsort((-worst * short, plans[0].goals.priority, ~short))
    shown = order[: min(_MOST_GOALS, _MOST_FIGURES // len(plans))]
    rows = [_row(plans, goal) for goal in shown.tolist()]
    cut = len(rows) if len(rows) <= _ALWAYS_OPEN else min(max(int(short.sum()), 5), _MOST_OPEN)
    are_met = not short[shown[cut:]].any() and plans[0].has_target[shown[cut:]].all()
    return GoalList(
        rows[:cut],
        rows[cut:],
        f"{len(rows) - cut} more"
        + (", all met" + " in every plan" * (len(plans) > 1)) * int(are_met),
        left_out(len(rows), len(order), "goals, the worst first"),
        plans[0].has_levels,
        any(row.gauge and row.gauge.forbidden for row in rows),
        live(plan.verdict() for plan in plans),
    )


def _row(plans: Sequence[Standing], goal: int) -> GoalRow:
    return GoalRow(
        label(plans[0].name(goal)),
        live(str(plan.priority[goal]) for plan in plans),
        live(in_words(plan.wanted(goal, readable)) for plan in plans),
        live(plan.status(goal) for plan in plans),
        live(readable(plan.value[goal]) for plan in plans),
        live(plan.miss(goal) or plan.status(goal) for plan in plans),
        live(readable(plan.penalty[goal]) for plan in plans),
        _gauge(plans, goal),
    )


def in_words(wanted: str) -> str:
    words = {"<=": "at most", ">=": "at least", "=": "exactly", "any": "any value"}
    words |= {"min": "as low as possible", "max": "as high as possible"}
    first, space, rest = wanted.partition(" ")
    sign = first.removesuffix(",")
    return first.replace(sign, words.get(sign, sign)) + space + rest


def _gauge(plans: Sequence[Standing], goal: int) -> Gauge | None:
    """None where there is no one scale to draw, as when the ideal is unknown or moves."""
    own, values = plans[0], [float(plan.value[goal]) for plan in plans]
    ends = np.array([(plan.low[goal], plan.high[goal]) for plan in plans])
    if own.goals.aims.is_open[goal] or np.isnan(values).any() or not np.allclose(ends, ends[0]):
        return None
    edges = [edge for edge in ends[0].tolist() if math.isfinite(edge)]
    if own.is_ratio[goal]:  # Its penalty depends on the divisor too, so it has no curve.
        across = Scale.around(np.array([*edges, *values]), 0.3)
        dots = live(f"left:{across.at(value)}%;bottom:0" for value in values)
        return Gauge("", [_span(across, *ends[0])], [], spaced(across.marks(edges)), dots)
    with np.errstate(all="ignore"):
        curve = penalty_curve(own.goals, goal, *values)
        breaks = [start for (start, _), _ in curve.segments[1:]]
        if len({*breaks, *curve.hard}) == 1:  # Or else the least miss would fill the picture.
            near = [share * edge for edge in edges for share in (0.9, 1.1)]
            curve = penalty_curve(own.goals, goal, *values, *near)
    if not math.isfinite(curve.right - curve.left + curve.highest):
        return None
    across, up = Scale(curve.left, curve.right), Scale(0, curve.highest or 1.0)
    lines = [line for line in (*curve.segments, *curve.jumps) if line[0] != line[1]]
    marks = list(dict.fromkeys(edges + curve.hard + breaks * (len(breaks) <= _MOST_TICKS)))
    return Gauge(
        "".join(
            path([across.at(x) for x, _ in line], [up.at(y) for _, y in line]) for line in lines
        ),
        [_span(across, *curve.satisfied)] * bool(own.has_target[goal]),
        [
            _span(across, side.hard[goal], side.sign * np.inf)
            for side in own.goals.sides
            if side.hard_step[goal]
        ],
        spaced(across.marks(marks)),
        live(
            f"left:{across.at(plan.value[goal])}%;bottom:{up.at(plan.penalty[goal])}%"
            for plan in plans
        ),
    )


def _span(scale: Scale, one: float, other: float) -> Span:
    start, end = sorted((scale.at(one), scale.at(other)))
    return start, round(end - start, 1)
