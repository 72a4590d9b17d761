"""Pictures of the goals' penalty functions, and the style of all plots."""

from __future__ import annotations

import importlib.util
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from egpgen.analysis.curves import penalty_curve
from egpgen.analysis.scoring import Score
from egpgen.model.program import GoalProgram
from egpgen.reports.display import clipped
from egpgen.support import files
from egpgen.support.errors import InputError, Problem, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_GOALS = 12
LINE, POINT, SATISFIED, FORBIDDEN = "#1f5fa8", "#d1495b", "#e3f1e0", "#777777"
_STYLE = {
    "text.parse_math": False,  # A $ in a name is text.
    "svg.fonttype": "none",
    "svg.hashsalt": "egpgen",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "font.size": 9,
    "figure.constrained_layout.hspace": 0.08,
}


def check_plot_path(path: Path) -> str:
    suffix = files.checked_suffix(path, (".svg", ".png"), "a plot")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError(Problem("plots need matplotlib", remedy="pip install matplotlib"))
    return suffix


@contextmanager
def drawing(path: Path, width: float, height: float) -> Iterator[Figure]:
    suffix = check_plot_path(path)
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        if suffix == ".svg":  # The viewer's fonts draw the text.
            warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure
        metadata = {"Date": None, "Creator": None} if suffix == ".svg" else {"Software": None}
        with files.replacing(path) as stream:
            figure.savefig(stream, format=suffix[1:], dpi=130, metadata=metadata)


def shortened(name: str, most: int) -> str:
    return clipped(printable(name), most)


def plot_goals(program: GoalProgram, scored: Score, path: Path) -> None:
    count = len(scored.penalty)
    shown = np.argsort(-scored.penalty, kind="stable")[:_MOST_GOALS].tolist()
    across = min(len(shown), 2 if len(shown) == 4 else 3)
    down = math.ceil(len(shown) / across)
    with drawing(path, max(3.6 * across, 5.5), 2.5 * down + 0.5) as figure:
        which = "Goals" if count == len(shown) else f"The {len(shown)} worst of {count:,} goals"
        figure.suptitle(f"{which}, by penalty. Green is satisfied; the dot is the result.")
        figure.supylabel("penalty")
        for place, goal in enumerate(shown, 1):
            _draw_goal(figure.add_subplot(down, across, place), program, scored, goal)


def _draw_goal(axes: Axes, program: GoalProgram, scored: Score, goal: int) -> None:
    value, penalty = float(scored.value[goal]), float(scored.penalty[goal])
    curve = penalty_curve(program.goals, goal, value)
    axes.axvspan(*curve.satisfied, color=SATISFIED, linewidth=3)
    for segment in curve.segments:
        axes.plot(*zip(*segment, strict=True), color=LINE, linewidth=2)
    for at, past in curve.jumps:
        axes.plot(*zip(at, past, strict=True), ":", color=LINE)
        axes.plot(*at, "o", color=LINE, markersize=4)
        axes.plot(*past, "o", color=LINE, markersize=4, markerfacecolor="white")
    for side, end in zip(program.goals.sides, (curve.left, curve.right), strict=True):
        if side.hard_step[goal]:
            axes.axvspan(
                side.hard[goal], end, fill=False, hatch="////", color=FORBIDDEN, linewidth=0
            )
    axes.plot(value, penalty, "o", color=POINT, markersize=8, zorder=5)
    axes.set_title(shortened(program.goals.labels.name(goal), 44))
    axes.set(
        xlabel=f"value {value:.6g}, penalty {round(penalty, 7):.6g}", xlim=(curve.left, curve.right)
    )
    axes.locator_params(nbins=5)
