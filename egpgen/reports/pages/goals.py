"""Each goal drawn against its satisfied interval and its scale, in one plan or in several."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from egpgen.analysis.curves import penalty_curve
from egpgen.reports.display import readable
from egpgen.reports.pages.page import Live, label, left_out, live
from egpgen.reports.pages.scales import Scale, Tick, path, spaced
from egpgen.reports.standing import Standing
from egpgen.support.arrays import Floats, Ints

_MOST_GOALS, _MOST_FIGURES = 200, 10_000  # the latter over all plans
_FEWEST_OPEN, _MOST_OPEN = 5, 12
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
    rows = list(map(partial(_row, plans), shown.tolist(), _reaches(plans, shown)))
    wanted = len(rows) if len(rows) <= _MOST_OPEN else max(int(short.sum()), _FEWEST_OPEN)
    cut = min(wanted, _MOST_OPEN)
    rest, where = shown[cut:], " in some plan" * (len(plans) > 1)
    missed = int((short & plans[0].has_target)[rest].sum())
    state = (
        f", {missed} missed{where}"
        if missed
        else ", all met" * int(plans[0].has_target[rest].all())
    )
    return GoalList(
        rows[:cut],
        rows[cut:],
        f"{len(rest)} more{state}",
        left_out(len(rows), len(order), "goals, the worst first"),
        plans[0].has_levels,
        any(row.gauge and row.gauge.forbidden for row in rows),
        live(plan.verdict() for plan in plans),
    )


def _reaches(plans: Sequence[Standing], shown: Ints) -> list[Floats]:
    """The values that each goal's scale must span, so that the misses in a family compare by eye:
    its furthest misses, as shares of their targets, or as they are from a target of 0."""
    own = plans[0]
    edge = np.where(np.isfinite(own.low), own.low, own.high)[shown]
    edge[np.isinf(edge)] = 0.0
    size, group = np.abs(edge) + (edge == 0), 2 * own.goals.labels.family_numbers()[shown]
    group += edge == 0
    misses = np.nan_to_num([(plan.over - plan.under)[shown] / size for plan in plans])
    reaches = []
    for n in range(len(shown)):
        peers = misses[:, group == group[n]]
        reaches.append(edge[n] + size[n] * np.array([peers.min(), peers.max()]))
    return reaches


def _row(plans: Sequence[Standing], goal: int, reach: Floats) -> GoalRow:
    wanted = live(in_words(plan.wanted(goal, readable)) for plan in plans)
    if len(wanted) > 1:  # An ideal that depends on the plan would be read as that of all.
        wanted = live(words.partition(", ideal")[0] for words in wanted)
    return GoalRow(
        label(plans[0].name(goal)),
        live(str(plan.priority[goal]) for plan in plans),
        wanted,
        live(plan.status(goal) for plan in plans),
        live(readable(plan.value[goal]) for plan in plans),
        live(plan.miss(goal) or plan.status(goal) for plan in plans),
        live(readable(plan.penalty[goal]) for plan in plans),
        _gauge(plans, goal, reach),
    )


def in_words(wanted: str) -> str:
    words = {"<=": "at most", ">=": "at least", "=": "exactly", "any": "any value"}
    words |= {"min": "as low as possible", "max": "as high as possible"}
    first, space, rest = wanted.partition(" ")
    sign = first.removesuffix(",")
    return first.replace(sign, words.get(sign, sign)) + space + rest


def _gauge(plans: Sequence[Standing], goal: int, reach: Floats) -> Gauge | None:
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
        is_power = own.goals.powers.exponent[goal] > 1
        # With one mark and so no size of its own, the least miss would fill the picture.
        if len({*(edges if is_power else breaks), *curve.hard}) == 1:
            near = [share * edge for edge in edges for share in (0.9, 1.1)]
            curve = penalty_curve(own.goals, goal, *values, *near, *reach.tolist())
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
