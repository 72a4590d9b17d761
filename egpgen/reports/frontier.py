"""The result of tracing the λ frontier."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from egpgen.analysis.frontier import Span, Traced
from egpgen.analysis.scoring import true_score
from egpgen.reports.display import Block, Grid, as_html, as_text, number
from egpgen.reports.point import NamedPoint

_MOST_FRONTIER_COLUMNS = 6
_Column = tuple[str, Sequence[float]]


class Segment(NamedPoint):
    """A solution, and the range of λ over which it is optimal."""

    def __init__(self, traced: Traced, span: Span) -> None:
        program, point = span.program, span.outcome.point
        assert point is not None
        scored = true_score(program.goals, point)
        super().__init__(program, point, scored)
        self.lambda_from, self.lambda_to = span.lambda_from, span.lambda_to
        achieved = scored.of_level(program.goals, traced.level)
        self.max_penalty, self.total_penalty = achieved.max_penalty, achieved.total_penalty

    def to_dict(self) -> dict[str, Any]:
        return {
            "lambda_from": self.lambda_from,
            "lambda_to": self.lambda_to,
            "max_penalty": self.max_penalty,
            "total_penalty": self.total_penalty,
            **self._point_fields(),
        }

    def __repr__(self) -> str:
        return f"<Segment λ {self.lambda_from:g} to {self.lambda_to:g}>"


class Frontier:
    """`segments` are in rising λ. `priority` is the level that was varied."""

    def __init__(self, traced: Traced) -> None:
        self.priority, self.solver, self.solves = (
            traced.level.priority,
            traced.solver,
            traced.solves,
        )
        self.segments = [Segment(traced, span) for span in traced.spans]
        self.notes, self.warnings = traced.notes, traced.warnings

    def to_dict(self) -> dict[str, Any]:
        """What `egpgen frontier --json` prints."""
        return {
            "segments": [segment.to_dict() for segment in self.segments],
            "priority": self.priority,
            "solver": self.solver,
            "solves": self.solves,
            "notes": list(self.notes),
            "warnings": [str(warning) for warning in self.warnings],
        }

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw Z against D, as .svg or .png. Needs matplotlib."""
        from egpgen.reports.plots import plot_frontier

        rows = [(s.lambda_from, s.lambda_to, s.max_penalty, s.total_penalty) for s in self.segments]
        plot_frontier(rows, Path(path))

    def __str__(self) -> str:
        return as_text(frontier_blocks(self))

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.segments)} segments>"

    def _repr_html_(self) -> str:
        return as_html(frontier_blocks(self))


def frontier_blocks(frontier: Frontier) -> list[Block]:
    """The paper's table. When that would be too wide, the solutions stand in columns below it."""
    segments = frontier.segments
    variables = _ever_used(
        (name, [s.variables[name] for s in segments]) for name in segments[0].variables
    )
    deviations = _ever_used(
        (f"{name} {side}", [getattr(segment.goals[name], side) for segment in segments])
        for name in segments[0].goals
        for side in ("under", "over")
    )
    ranges = [
        ("λ from", [s.lambda_from for s in segments]),
        ("λ to", [s.lambda_to for s in segments]),
    ]
    measures = [
        ("D", [s.max_penalty for s in segments]),
        ("Z", [s.total_penalty for s in segments]),
    ]
    notes = "\n".join(frontier.notes)
    if len(variables) + len(deviations) <= _MOST_FRONTIER_COLUMNS:
        return [_of_columns([*ranges, *variables, *deviations, *measures]), notes]
    numbers = range(1, len(segments) + 1)
    headers = [f"Range {n}" for n in numbers]
    return [
        _of_columns([("Range", list(numbers)), *ranges, *measures]),
        Grid(["Variable", *headers], [(name, *values) for name, values in variables]),
        Grid(["Deviation", *headers], [(name, *values) for name, values in deviations]),
        notes,
    ]


def _ever_used(columns: Iterable[_Column]) -> list[_Column]:
    return [column for column in columns if any(number(value) != "0" for value in column[1])]


def _of_columns(columns: Sequence[_Column]) -> Grid:
    return Grid([name for name, _ in columns], list(zip(*(v for _, v in columns), strict=True)))
