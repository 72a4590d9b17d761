"""Pictures of the frontier, the payoff table and the Pareto set."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Final

import numpy as np

from egpgen.reports.plots import FORBIDDEN, LINE, POINT, drawing, shortened
from egpgen.support.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS, _LABEL_ROOM = 12, 0.04
_CORNERS: Final = ("lower left", "lower right"), ("upper left", "upper right")
_Rows = Sequence[Sequence[float]]


def plot_frontier(segments: _Rows, others: _Rows, path: Path) -> None:
    """Each segment is λ from, λ to, D and Z. `others` are the D and Z that no λ selects."""
    starts, ends, worst, total = np.array(segments).T
    with drawing(path, 10, 4.2) as figure:
        trade, by_lambda = figure.subplots(1, 2, width_ratios=(3, 2))
        trade.plot(worst, total, ":", color=FORBIDDEN)
        trade.set(
            title="The trade between balance and total",
            xlabel="D, the worst penalty",
            ylabel="Z, the total penalty",
        )
        trade.margins(0.08)
        listed = np.sort(np.argsort(starts - ends)[:_MOST_LABELS])
        trade.plot(worst, total, ".", color=LINE)
        for number, marker in zip(listed.tolist(), "osD^vP<>Xph*", strict=False):
            label = f"λ {starts[number]:.4g} to {ends[number]:.4g}"
            trade.plot(worst[number], total[number], marker, markersize=7, label=label)
        if others:
            trade.plot(
                *zip(*others, strict=True), "o", color=FORBIDDEN, fillstyle="none", label="no λ"
            )
        trade.legend(title="Optimal for" if len(listed) == len(segments) else "Widest ranges")
        edges = [0.0, *ends]
        by_lambda.stairs(total, edges, baseline=None, color=LINE, linewidth=2, label="Z")
        by_lambda.stairs(
            worst, edges, baseline=None, color=POINT, linewidth=2, linestyle="--", label="D"
        )
        by_lambda.set(title="What each λ gives", xlabel="λ", ylabel="penalty", xlim=(0, 1))
        by_lambda.set_ylim(bottom=0)
        by_lambda.legend()


def plot_points(
    title: str,
    goals: Sequence[str],
    signs: Sequence[int],
    rows: _Rows,
    labels: Sequence[str],
    path: Path,
) -> None:
    """`signs` is -1 for a goal of which more is better. Rows without labels are numbered."""
    figures, labels = np.array(rows), [shortened(label, 40) for label in labels]
    with drawing(path, min(max(7, 1.3 * len(goals) + 2), 40), 4.8) as figure:
        axes = figure.subplots()
        axes.set_title(title, pad=18)
        if len(goals) == 2:
            _scatter(axes, goals, np.array(signs), figures, labels)
        else:
            _paths(axes, goals, np.array(signs), figures, labels)


def _scatter(
    axes: Axes, goals: Sequence[str], signs: Floats, figures: Floats, labels: Sequence[str]
) -> None:
    axes.plot(*figures.T, "o", color=LINE, markersize=5)
    ideal = signs * (signs * figures).min(axis=0)
    axes.plot(*ideal, "*", color=POINT, markersize=11, label="the best of each")
    scaled, taken = (figures - ideal) / np.ptp(figures, axis=0).clip(min=1e-300), list[int]()
    for number, place in enumerate(figures.tolist()):
        if labels or (np.abs(scaled[taken] - scaled[number]).max(axis=1) > _LABEL_ROOM).all():
            taken.append(number)
            text = labels[number] if labels else str(number + 1)
            away = tuple(-9 * signs)  # from the other points
            axes.annotate(text, place, away, textcoords="offset points", ha="center", va="center")
    axes.set(xlabel=shortened(goals[0], 70), ylabel=shortened(goals[1], 50))
    axes.margins(0.1)
    axes.legend(loc=_CORNERS[int(signs[1] > 0)][int(signs[0] > 0)])


def _paths(
    axes: Axes, goals: Sequence[str], signs: Floats, figures: Floats, labels: Sequence[str]
) -> None:
    """Each point is a line across the goals, which all run from their worst up to their best."""
    costs, places = signs * figures, np.arange(len(goals))
    best, worst = costs.min(axis=0), costs.max(axis=0)
    heights = 1 - (costs - best) / np.where(worst > best, worst - best, 1.0)
    axes.vlines(places, 0, 1, color=FORBIDDEN, linewidth=0.8)
    if 0 < len(labels) <= _MOST_LABELS:
        lines = axes.plot(places, heights.T, "o-")
        axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5))
    else:
        from matplotlib import colormaps

        axes.set_prop_cycle(color=colormaps["viridis"](0.9 * heights[:, 0]))
        axes.plot(places, heights.T, ".-", linewidth=1, alpha=max(0.3, 0.99 ** len(heights)))
    for place, top, bottom in zip(places.tolist(), signs * best, signs * worst, strict=True):
        axes.text(place, 1.03, f"{top + 0.0:.6g}", ha="center", va="bottom")
        axes.text(place, -0.03, f"{bottom + 0.0:.6g}", ha="center", va="top")
    axes.set_xticks(places, ["\n".join(shortened(g, 30).rsplit(" ", 1)) for g in goals])
    axes.set_yticks([0, 1], ["worst listed", "best listed"])
    axes.set(xlim=(-0.3, len(goals) - 0.7), ylim=(-0.1, 1.05))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
