"""Results as tables for people: in a terminal, and in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from egpgen.support.errors import printable

if TYPE_CHECKING:
    from egpgen.reports.frontier import Frontier
    from egpgen.reports.point import GoalResult
    from egpgen.reports.result import Result

_MOST_ROWS_IN_HTML = 200
_MOST_FRONTIER_COLUMNS = 6
_HEADLINES = {
    "optimal": "Optimal solution",
    "feasible": "Feasible solution, not proved optimal",
    "infeasible": "The model is infeasible",
    "unbounded": "The model is unbounded",
    "no_solution": "No solution was found before the limit",
}


class Grid(NamedTuple):
    """Numbers are aligned to the right, and text to the left."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str | float]]


Block = str | Grid


def number(value: float) -> str:
    """Six decimals, or six digits where that shows more. Solver noise reads as 0."""
    if abs(value) < 1e-8:
        return "0"
    return f"{value:.6g}" if abs(value) < 0.1 else f"{value:.6f}".rstrip("0").rstrip(".")


def result_blocks(result: Result) -> list[Block]:
    blocks: list[Block] = [f"{_HEADLINES[result.status]} ({result.solver})"]
    if result.conflict:
        blocks += [
            "These cannot all hold:",
            Grid(("Kind", "Name", "Must be", "Where"), result.conflict),
        ]
    if result.levels:
        blocks += [_goals(result), Grid(_LEVEL_HEADERS, result.levels)]
        blocks.append(_not_zero("Variable", "Value", result.variables) or "Every variable is 0.")
        blocks.append(Grid(("Expression", "Value"), list(result.expressions.items())))
        blocks.append(_not_zero("Constraint", "Shadow price", result.shadow_prices) or "")
    return [*blocks, "\n".join(result.notes)]


_LEVEL_HEADERS = "Priority", "λ", "Objective", "D (worst penalty)", "Z (total penalty)"


def _goals(result: Result) -> Grid:
    has_levels = len(result.levels) > 1
    rows: list[tuple[Any, ...]] = [
        (
            name,
            *[goal.priority] * has_levels,
            goal.value,
            _interval(goal),
            goal.under,
            goal.over,
            goal.penalty,
        )
        for name, goal in result.goals.items()
    ]
    headers = "Goal", *["Priority"] * has_levels, "Value", "Satisfied", "Under", "Over", "Penalty"
    return Grid(headers, rows)


def _interval(goal: GoalResult) -> str:
    if goal.low is None:
        return "any" if goal.high is None else f"<= {number(goal.high)}"
    if goal.high is None:
        return f">= {number(goal.low)}"
    low, high = number(goal.low), number(goal.high)
    return f"= {low}" if low == high else f"{low} to {high}"


def _not_zero(name: str, measure: str, values: dict[str, float]) -> Grid | None:
    rows = [(key, value) for key, value in values.items() if number(value) != "0"]
    return Grid((name, measure), rows) if rows else None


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


_Column = tuple[str, Sequence[float]]


def _ever_used(columns: Iterable[_Column]) -> list[_Column]:
    return [column for column in columns if any(number(value) != "0" for value in column[1])]


def _of_columns(columns: Sequence[_Column]) -> Grid:
    return Grid([name for name, _ in columns], list(zip(*(v for _, v in columns), strict=True)))


def as_text(blocks: Sequence[Block], most_rows: int | None = None) -> str:
    parts = (block if isinstance(block, str) else _grid_text(block, most_rows) for block in blocks)
    return "\n\n".join("\n".join(map(printable, part.split("\n"))) for part in parts if part)


def _grid_text(grid: Grid, most_rows: int | None) -> str:
    if not grid.rows:
        return ""
    columns = []
    for header, cells in zip(grid.headers, zip(*grid.rows[:most_rows], strict=True), strict=True):
        texts = [printable(header), *map(_cell, cells)]
        widths = list(map(_width, texts))
        widest = max(widths)
        gaps = [" " * (widest - width) for width in widths]
        pairs = (
            zip(texts, gaps, strict=True)
            if isinstance(cells[0], str)
            else zip(gaps, texts, strict=True)
        )
        padded = list(map("".join, pairs))
        columns.append([padded[0], "-" * widest, *padded[1:]])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    return "\n".join(lines + _rest(grid, most_rows))


def as_html(blocks: Sequence[Block]) -> str:
    from html import escape

    parts = []
    for block in blocks:
        if isinstance(block, str):
            parts += [f"<p>{escape(line)}</p>" for line in block.splitlines()]
        elif block.rows:
            head = "".join(f"<th>{escape(header)}</th>" for header in block.headers)
            rows = (
                "".join(f"<td>{escape(_cell(c))}</td>" for c in row)
                for row in block.rows[:_MOST_ROWS_IN_HTML]
            )
            body = "".join(f"<tr>{row}</tr>" for row in rows)
            parts.append(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>")
            parts += [f"<p>{line}</p>" for line in _rest(block, _MOST_ROWS_IN_HTML)]
    return "\n".join(parts)


def _rest(grid: Grid, most_rows: int | None) -> list[str]:
    hidden = len(grid.rows) - (most_rows or len(grid.rows))
    return [f"... and {hidden:,} more rows, which a saved result holds"] if hidden > 0 else []


def _cell(value: str | float) -> str:
    return printable(value) if isinstance(value, str) else number(value)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
