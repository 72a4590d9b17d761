"""The result of tracing the λ frontier."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from egpgen.analysis.scoring import true_score
from egpgen.analysis.tradeoffs.frontier import Span, Traced
from egpgen.analysis.tradeoffs.study import Plan
from egpgen.model.program import Level
from egpgen.reports.display import Block, Grid
from egpgen.reports.pages.page import Page
from egpgen.reports.pages.tradeoffs import Option, frontier_page
from egpgen.reports.spreadsheets import Row
from egpgen.reports.tradeoffs import (
    MOST_COLUMNS,
    Column,
    Point,
    Tradeoff,
    columns_of,
    ever_used,
    grid_of,
)

_MOST_RANGES_SIDE_BY_SIDE = 12


class FrontierPoint(Point):
    """A solution with its D and Z."""

    def __init__(self, plan: Plan, level: Level, inputs: Sequence[Path]) -> None:
        *_, worst, total = true_score(plan.program.goals, plan.point).of_level(
            plan.program.goals, level
        )
        super().__init__(plan, {"max_penalty": worst, "total_penalty": total}, inputs)
        self.max_penalty, self.total_penalty = worst, total

    def to_dict(self) -> dict[str, Any]:
        return {**self.values, **self._point_fields()}


class Segment(FrontierPoint):
    """A solution, and the range of λ over which it is optimal."""

    def __init__(self, span: Span, level: Level, inputs: Sequence[Path]) -> None:
        super().__init__(span.plan, level, inputs)
        self.lambda_from, self.lambda_to = span.lambda_from, span.lambda_to

    def to_dict(self) -> dict[str, Any]:
        return {"lambda_from": self.lambda_from, "lambda_to": self.lambda_to, **super().to_dict()}

    def __repr__(self) -> str:
        return f"<Segment λ {self.lambda_from:g} to {self.lambda_to:g}>"


class Frontier(Tradeoff):
    """`segments` are in rising λ. `priority` is the level that was varied.

    `max_error` is the most by which a λ's segment can miss its optimum, relatively, or None if
    that is not known. `points` is None unless all efficient points were asked for.
    """

    def __init__(self, traced: Traced, inputs: Sequence[Path] = ()) -> None:
        super().__init__(traced.account, inputs)
        level, plans = traced.level, traced.points
        self._lambda = level.lambda_
        self.priority, self.max_error = level.priority, traced.max_error
        self.segments = [Segment(span, level, inputs) for span in traced.spans]
        self.points = None if plans is None else [FrontierPoint(p, level, inputs) for p in plans]

    def listed(self) -> Sequence[FrontierPoint]:
        return self.points or self.segments

    def to_dict(self) -> dict[str, Any]:
        own: dict[str, Any] = {"segments": [segment.to_dict() for segment in self.segments]}
        if self.points is not None:
            own["points"] = [point.to_dict() for point in self.points]
        return own | {"priority": self.priority, "max_error": self.max_error} | super().to_dict()

    def blocks(self) -> list[Block]:
        if not self.segments:
            return ["No solution was found before the limit"]
        blocks = self._ranges()
        if self.points:
            columns = [
                ("Point", range(1, len(self.points) + 1)),
                *_measures(self.points, "D", "Z"),
                ("Optimal for λ", [_span_text(self._segment_at(p)) for p in self.points]),
            ]
            variables = ever_used(columns_of(self.points, "variables"))
            blocks.append(grid_of(columns + variables * (len(variables) <= MOST_COLUMNS)))
        return [*blocks, "\n".join(self.notes)]

    def _ranges(self) -> list[Block]:
        """The paper's table. When that would be too wide, the solutions stand below it."""
        segments = self.segments
        variables = ever_used(columns_of(segments, "variables"))
        deviations = ever_used(
            (f"{name} {side}", [getattr(segment.goals[name], side) for segment in segments])
            for name in segments[0].goals
            for side in ("under", "over")
        )
        ranges, measures = _ends(segments, "λ from", "λ to"), _measures(segments, "D", "Z")
        if len(variables) + len(deviations) <= MOST_COLUMNS:
            return [grid_of([*ranges, *variables, *deviations, *measures])]
        numbers = range(1, len(segments) + 1)
        headers, table = [f"Range {n}" for n in numbers], [("Range", numbers), *ranges, *measures]
        if len(segments) > _MOST_RANGES_SIDE_BY_SIDE:
            return [grid_of(table), "-o FILE saves the variables of each range."]
        return [
            grid_of(table),
            Grid(["Variable", *headers], [(name, *values) for name, values in variables]),
            Grid(["Deviation", *headers], [(name, *values) for name, values in deviations]),
        ]

    def _segment_at(self, point: FrontierPoint) -> Segment | None:
        """The segment that has this point's D and Z, if a λ selects it."""

        def distance(a: FrontierPoint, b: FrontierPoint) -> float:
            return abs(a.max_penalty - b.max_penalty) + abs(a.total_penalty - b.total_penalty)

        if isinstance(point, Segment):
            return point
        nearest = min(self.segments, key=lambda segment: distance(segment, point))
        return nearest if min(self.listed(), key=lambda p: distance(p, nearest)) is point else None

    def _leading_columns(self) -> list[Column]:
        points = self.listed()
        return [
            ("point", range(1, len(points) + 1)),
            *_ends([self._segment_at(point) for point in points], "lambda_from", "lambda_to"),
            *_measures(points, "max_penalty", "total_penalty"),
        ]

    def _summary(self) -> list[Row]:
        return [*super()._summary(), ("priority", self.priority), ("max_error", self.max_error)]

    def _draw(self, path: Path) -> None:
        from egpgen.reports.tradeoff_plots import plot_frontier

        rows = [(s.lambda_from, s.lambda_to, s.max_penalty, s.total_penalty) for s in self.segments]
        others = [p for p in self.points or () if self._segment_at(p) is None]
        plot_frontier(rows, [(p.max_penalty, p.total_penalty) for p in others], path)

    def _page(self) -> Page:
        points = [(point, self._segment_at(point)) for point in self.listed()]
        found = {segment for _, segment in points}
        points += [(segment, segment) for segment in self.segments if segment not in found]
        options = [
            Option(
                str(n),
                p._plan,
                [p.max_penalty, p.total_penalty],
                (s.lambda_from, s.lambda_to) if s else None,
            )
            for n, (p, s) in enumerate(points, 1)
        ]
        return frontier_page(self._account, options, self._lambda)

    def __repr__(self) -> str:
        return f"<Frontier of {len(self.segments)} segments>"


def _ends(segments: Sequence[Segment | None], start: str, end: str) -> list[Column]:
    return [
        (start, [s and s.lambda_from for s in segments]),
        (end, [s and s.lambda_to for s in segments]),
    ]


def _measures(points: Sequence[FrontierPoint], worst: str, total: str) -> list[Column]:
    return [(worst, [p.max_penalty for p in points]), (total, [p.total_penalty for p in points])]


def _span_text(segment: Segment | None) -> str:
    return f"{segment.lambda_from:.6g} to {segment.lambda_to:.6g}" if segment else ""
