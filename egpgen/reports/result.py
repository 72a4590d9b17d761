"""The result of a solve."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from egpgen.analysis.answer import Answer
from egpgen.reports.display import Block, as_text
from egpgen.reports.export import check_result_path, save_csv, save_workbook
from egpgen.reports.pages.result import result_page
from egpgen.reports.point import NamedPoint, by_name
from egpgen.reports.standing import levels_of
from egpgen.reports.terminal import result_blocks
from egpgen.support.errors import InputError, Problem, suggest
from egpgen.support.files import PathLike, as_json, optional_path, refuse_replacing, write_text

_SUMMARY = "status", "objective", "max_penalty", "total_penalty", "solver"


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
        self._answer, self._inputs = answer, inputs
        self.levels = levels_of(answer)
        last = self.levels[-1] if self.levels else None
        self.objective = last.objective if last else None
        self.max_penalty = last.max_penalty if last else None
        self.total_penalty = last.total_penalty if last else None

    @cached_property
    def shadow_prices(self) -> dict[str, float]:
        """The objective's change for a unit more of each constraint's limit. Pure LPs only."""
        return by_name(self._program.declared_constraints, self._answer.duals)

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

    def save(self, path: PathLike, templates: PathLike | None = None) -> None:
        """Write .html, .xlsx, .csv or .json. `templates` overrides those of the page."""
        refuse_replacing(self._inputs, [path])
        if (suffix := check_result_path(Path(path))) == ".json":
            return write_text(Path(path), as_json(self.to_dict()) + "\n")
        if suffix == ".html":
            return result_page(self._answer).write(Path(path), optional_path(templates))
        summary = [(field, getattr(self, field)) for field in _SUMMARY]
        summary += [("note", note) for note in self.notes]
        summary += [("warning", warning.message) for warning in self.warnings]
        if suffix == ".csv":
            return save_csv(summary, self.records, Path(path))
        return save_workbook(self._standing, summary, self.records, Path(path))

    def plot(self, path: PathLike) -> None:
        """Draw the worst goals' penalty functions, as .svg or .png. Needs matplotlib."""
        from egpgen.reports.plots import plot_goals

        if self._scored is None:
            raise InputError(Problem(f"cannot plot a result that is {self.status}"))
        plot_goals(self._program, self._scored, Path(path))

    def _blocks(self, width: int | None = None) -> list[Block]:
        return result_blocks(self._answer, width)

    def __str__(self) -> str:
        return as_text(self._blocks())

    def __repr__(self) -> str:
        return f"<Result {self.status}, objective {self.objective}>"

    def _repr_html_(self) -> str:
        return result_page(self._answer).in_notebook(self._blocks())
