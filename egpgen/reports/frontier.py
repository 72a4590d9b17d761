"""The result of tracing the λ frontier."""

import os
from pathlib import Path
from typing import Any

from egpgen.analysis.frontier import Span, Traced
from egpgen.analysis.scoring import score
from egpgen.reports import display
from egpgen.reports.point import NamedPoint


class Segment(NamedPoint):
    """A solution, and the range of λ over which it is optimal."""

    def __init__(self, traced: Traced, span: Span) -> None:
        program, point = traced.program, span.outcome.point
        assert point is not None
        scored = score(program.goals, point)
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

        plot_frontier(self, Path(path))

    def __str__(self) -> str:
        return display.as_text(display.frontier_blocks(self))

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.segments)} segments>"

    def _repr_html_(self) -> str:
        return display.as_html(display.frontier_blocks(self))
