"""The result of a solve."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from egpgen.analysis.answer import Answer
from egpgen.analysis.scoring import LevelScore, true_score
from egpgen.reports.display import Block, Grid, as_html, as_text, number
from egpgen.reports.export import check_result_path, save_tables
from egpgen.reports.point import GoalResult, NamedPoint, by_name
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.support.files import as_json, refuse_replacing, write_text

_SUMMARY = "status", "objective", "max_penalty", "total_penalty", "solver"
_HEADLINES = {
    "optimal": "Optimal solution",
    "feasible": "Feasible solution, not proved optimal",
    "infeasible": "The model is infeasible",
    "unbounded": "The model is unbounded",
    "no_solution": "No solution was found before the limit",
}
_LEVEL_HEADERS = "Priority", "λ", "Objective", "D (worst penalty)", "Z (total penalty)"


class LevelResult(LevelScore):
    """`best` is the level's optimum before later levels spent its tolerance, if that is known."""

    best: float | None = None

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), "best": self.best}


def _levels(answer: Answer) -> list[LevelResult]:
    goals, scored = answer.program.goals, answer.scored
    if scored is None:
        return []
    levels = [LevelResult(*scored.of_level(goals, level)) for level in answer.program.levels]
    for found, level, point in zip(levels, answer.program.levels, answer.best, strict=False):
        if point is not None:
            at_best = scored if point is answer.point else true_score(goals, point)
            found.best = at_best.of_level(goals, level).objective
    return levels


class Result(NamedPoint):
    """`status` is "optimal", "feasible", "infeasible", "unbounded" or "no_solution".

    `objective`, `max_penalty` and `total_penalty` are the last level's, or None with no solution.
    """

    def __init__(self, answer: Answer, inputs: Sequence[Path] = ()) -> None:
        program, scored = answer.program, answer.scored
        super().__init__(program, answer.point, scored)
        self.status, self.solver, self.at_limit = answer.status, answer.solver, answer.at_limit
        self.efficiency = answer.efficiency
        self.conflict, self.conflict_is_minimal = list(answer.conflict), answer.conflict_is_minimal
        self.notes, self.warnings = list(answer.notes), list(answer.warnings)
        self._duals, self._inputs = answer.duals, inputs
        self.levels = _levels(answer)
        last = self.levels[-1] if self.levels else None
        self.objective = last.objective if last else None
        self.max_penalty = last.max_penalty if last else None
        self.total_penalty = last.total_penalty if last else None

    @cached_property
    def shadow_prices(self) -> dict[str, float]:
        """The objective's change for a unit more of each constraint's limit. Pure LPs only."""
        return by_name(self._program.declared_constraints, self._duals)

    def records(self, section: str = "goals") -> list[dict[str, Any]]:
        """Rows for a data frame: "goals", "variables", "expressions", "shadow_prices",
        "levels" or "conflict"."""
        program = self._program
        named = {
            "goals": program.goals.labels,
            "variables": program.declared_variables,
            "expressions": program.expressions.labels,
            "shadow_prices": program.declared_constraints,
        }
        if section in ("levels", "conflict"):
            rows = (row._asdict() for row in getattr(self, section))
            return [{key.rstrip("_"): value for key, value in row.items()} for row in rows]
        if section not in named:
            remedy = suggest(section, [*named, "levels", "conflict"])
            raise InputError(Problem(f"a result has no section '{section}'", remedy=remedy))
        values = getattr(self, section).items()
        return [
            {"name": name, "family": family, "key": key}
            | (value._asdict() if section == "goals" else {"value": value})
            for (name, value), (family, key) in zip(values, named[section].keys(), strict=False)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `egpgen solve --json` prints."""
        return {
            "status": self.status,
            "objective": self.objective,
            "max_penalty": self.max_penalty,
            "total_penalty": self.total_penalty,
            "levels": self.records("levels"),
            **self._point_fields(),
            "shadow_prices": dict(self.shadow_prices),
            "solver": self.solver,
            "at_limit": self.at_limit,
            "efficiency": self.efficiency,
            "conflict": self.records("conflict"),
            "conflict_is_minimal": self.conflict_is_minimal,
            "notes": list(self.notes),
            "warnings": [str(warning) for warning in self.warnings],
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write .csv, .xlsx or .json."""
        refuse_replacing(self._inputs, [path])
        if check_result_path(Path(path)) == ".json":
            return write_text(Path(path), as_json(self.to_dict()) + "\n")
        summary = [(field, getattr(self, field)) for field in _SUMMARY]
        summary += [("note", note) for note in self.notes]
        summary += [("warning", warning.message) for warning in self.warnings]
        return save_tables(summary, self.records, Path(path))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the worst goals' penalty functions, as .svg or .png. Needs matplotlib."""
        from egpgen.reports.plots import plot_goals

        if self._scored is None:
            raise InputError(Problem(f"cannot plot a result that is {self.status}"))
        plot_goals(self._program, self._scored, Path(path))

    def __str__(self) -> str:
        return as_text(result_blocks(self))

    def __repr__(self) -> str:
        return f"<Result {self.status}, objective {self.objective}>"

    def _repr_html_(self) -> str:
        return as_html(result_blocks(self))


def result_blocks(result: Result) -> list[Block]:
    blocks: list[Block] = [f"{_HEADLINES[result.status]} ({result.solver})"]
    if result.conflict:
        blocks += [
            "These cannot all hold:",
            Grid(("Kind", "Name", "Must be", "Where"), result.conflict),
        ]
    if result.levels:
        blocks += [_goals(result), _levels_grid(result.levels)]
        blocks.append(_not_zero("Variable", "Value", result.variables) or "Every variable is 0.")
        blocks.append(Grid(("Expression", "Value"), list(result.expressions.items())))
        blocks.append(_not_zero("Constraint", "Shadow price", result.shadow_prices) or "")
    return [*blocks, "\n".join(result.notes)]


def _levels_grid(levels: list[LevelResult]) -> Grid:
    bests = [level.objective if level.best is None else level.best for level in levels]
    rows = [
        (*level, best, level.objective - best) for level, best in zip(levels, bests, strict=True)
    ]
    if all(number(row[-1]) == "0" for row in rows):
        return Grid(_LEVEL_HEADERS, levels)
    return Grid((*_LEVEL_HEADERS, "Best", "Given up"), rows)


def _goals(result: Result) -> Grid:
    aims = result._program.goals.aims
    has_levels = len(result.levels) > 1
    rows: list[tuple[Any, ...]] = [
        (
            name,
            *[goal.priority] * has_levels,
            goal.value,
            _aim(goal, sense, is_open) if sense else _interval(goal),
            goal.under,
            goal.over,
            goal.penalty,
        )
        for (name, goal), sense, is_open in zip(
            result.goals.items(), aims.sense, aims.is_open, strict=True
        )
    ]
    headers = "Goal", *["Priority"] * has_levels, "Value", "Satisfied", "Under", "Over", "Penalty"
    return Grid(headers, rows)


def _aim(goal: GoalResult, sense: float, is_open: bool) -> str:
    word, ideal = ("min", goal.high) if sense > 0 else ("max", goal.low)
    return word if is_open or ideal is None else f"{word}, ideal {number(ideal)}"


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
