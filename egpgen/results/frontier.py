"""The result of tracing the λ frontier."""

import os
from pathlib import Path
from typing import Any

from egpgen.analysis.scoring import score
from egpgen.arrays import Floats
from egpgen.compile.program import GoalProgram, Level
from egpgen.errors import Problem
from egpgen.results import display
from egpgen.results.point import NamedPoint


class Segment(NamedPoint):
    """A solution, and the range of λ over which it is optimal."""

    def __init__(
        self,
        program: GoalProgram,
        point: Floats,
        level: Level,
        lambda_from: float,
        lambda_to: float,
    ) -> None:
        scored = score(program.goals, point)
        super().__init__(program, point, scored)
        self.lambda_from, self.lambda_to = lambda_from, lambda_to
        achieved = scored.of_level(program.goals, level)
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

    def __init__(
        self,
        priority: int,
        segments: list[Segment],
        solver: str,
        solves: int,
        notes: list[str],
        warnings: list[Problem],
    ) -> None:
        self.priority, self.segments, self.solver, self.solves = priority, segments, solver, solves
        self.notes, self.warnings = notes, warnings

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
        from egpgen.results.plots import plot_frontier

        plot_frontier(self, Path(path))

    def __str__(self) -> str:
        return display.as_text(display.frontier_blocks(self))

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.segments)} segments>"

    def _repr_html_(self) -> str:
        return display.as_html(display.frontier_blocks(self))
