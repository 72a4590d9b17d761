"""The payoff table and the Pareto set, and what they share with the frontier."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from egpgen.analysis.scoring import true_score
from egpgen.analysis.tradeoffs.pareto import Compared
from egpgen.analysis.tradeoffs.study import Account, Plan
from egpgen.formats.writing.write import write_model
from egpgen.reports.display import Block, Grid, as_text, number
from egpgen.reports.export import check_result_path
from egpgen.reports.pages.page import Page
from egpgen.reports.pages.tradeoffs import Option, comparison_page
from egpgen.reports.point import NamedPoint
from egpgen.reports.spreadsheets import Row, write_csv, write_workbook
from egpgen.support.errors import InputError, Problem, warn
from egpgen.support.files import PathLike, as_json, optional_path, refuse_replacing, write_text
from egpgen.support.wording import counted

Column = tuple[str, Sequence[Any]]
MOST_COLUMNS = 6  # of variables, beside the figures


class Point(NamedPoint):
    """A listed solution. `values` has the figures that were traded, by name."""

    def __init__(self, plan: Plan, values: dict[str, float], inputs: Sequence[Path]) -> None:
        super().__init__(plan.program, plan.point, true_score(plan.program.goals, plan.point))
        self.values, self._plan, self._inputs = values, plan, inputs

    def to_dict(self) -> dict[str, Any]:
        return {
            "values": dict(self.values),
            "variables": dict(self.variables),
            "expressions": dict(self.expressions),
        }

    def write(self, path: PathLike, *, format: str | None = None) -> None:
        """Write an MPS or LP file whose optimum has this point's figures."""
        refuse_replacing(self._inputs, [path])
        model, warnings = self._plan.model(self.values)
        warn([*warnings, *write_model(model, path, format=format).warnings])

    def __repr__(self) -> str:
        return f"<Point {', '.join(f'{k} {number(v)}' for k, v in self.values.items())}>"


class Tradeoff(ABC):
    """`complete` is true if nothing is missing, by proof. `at_limit`, if the search was stopped."""

    def __init__(self, account: Account, inputs: Sequence[Path]) -> None:
        self._account = account
        self.complete, self.at_limit = account.complete, account.at_limit
        self.solver, self.solves = account.solver, account.solves
        self.notes, self.warnings, self._inputs = account.notes, account.warnings, inputs

    @abstractmethod
    def listed(self) -> Sequence[Point]:
        """The solutions, in the order in which the tables number them from 1."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """What the command prints."""

    @abstractmethod
    def _leading_columns(self) -> list[Column]:
        """What a saved table says of each solution, before its variables."""

    @abstractmethod
    def _draw(self, path: Path) -> None: ...

    @abstractmethod
    def _page(self) -> Page: ...

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return {
            "complete": self.complete,
            "at_limit": self.at_limit,
            "solver": self.solver,
            "solves": self.solves,
            "notes": list(self.notes),
            "warnings": [str(warning) for warning in self.warnings],
        }

    def save(self, path: PathLike, templates: PathLike | None = None) -> None:
        """Write .html, .xlsx, .csv or .json. `templates` overrides those of the page."""
        refuse_replacing(self._inputs, [path])
        suffix, points = check_result_path(Path(path)), self.listed()
        if suffix == ".json":
            return write_text(Path(path), as_json(self.to_dict()) + "\n")
        if suffix == ".html":
            return self._page().write(Path(path), optional_path(templates))
        leading, variables = self._leading_columns(), columns_of(points, "variables")
        expressions = columns_of(points, "expressions")
        if suffix == ".csv":
            complete = "complete", [self.complete] * len(points)
            return write_csv(Path(path), _rows([*leading, complete, *variables, *expressions]))
        sheets = {"summary": self._summary(), "points": _rows(leading)}
        for name, columns in (("variables", variables), ("expressions", expressions)):
            if columns:  # A sheet has room for far more rows than columns.
                sheets[name] = [(head, *cells) for head, cells in (leading[0], *columns)]
        return write_workbook(Path(path), sheets)

    def plot(self, path: PathLike) -> None:
        """Draw the trade as .svg or .png. Needs matplotlib."""
        if not self.listed():
            raise InputError(Problem("cannot plot a search that found no point"))
        self._draw(Path(path))

    def _summary(self) -> list[Row]:
        return [
            ("name", "value"),
            *((field, getattr(self, field)) for field in ("complete", "solver", "solves")),
            *(("note", note) for note in self.notes),
            *(("warning", warning.message) for warning in self.warnings),
        ]

    def __str__(self) -> str:
        return as_text(self.blocks())

    def _repr_html_(self) -> str:
        return self._page().in_notebook(self.blocks())


class _Comparison(Tradeoff):
    """`goals` names what was traded. `maximized` lists those of which more is better."""

    def __init__(self, compared: Compared, inputs: Sequence[Path] = ()) -> None:
        super().__init__(compared.account, inputs)
        self.goals = compared.names
        kinds = list(zip(compared.names, compared.senses, strict=True))
        self.maximized = [name for name, sense in kinds if sense < 0]
        words = {-1.0: "max", 0.0: "penalty", 1.0: "min"}
        self.headers = [f"{name} ({words[sense]})" for name, sense in kinds]
        self.points = [Point(plan, values, inputs) for values, plan in compared.plans]

    def listed(self) -> Sequence[Point]:
        return self.points

    def to_dict(self) -> dict[str, Any]:
        points = [point.to_dict() for point in self.points]
        own = {"goals": list(self.goals), "maximized": list(self.maximized), "points": points}
        return own | super().to_dict()

    def _figures(self, headers: Sequence[str]) -> list[Column]:
        pairs = zip(headers, self.goals, strict=True)
        return [(header, [point.values[name] for point in self.points]) for header, name in pairs]

    def _draw(self, path: Path) -> None:
        from egpgen.reports.tradeoff_plots import plot_points

        figures = [list(point.values.values()) for point in self.points]
        signs = [-1 if name in self.maximized else 1 for name in self.goals]
        plot_points(self._title(), self.headers, signs, figures, self._labels(), path)

    def _page(self) -> Page:
        names = self._labels() or [str(n + 1) for n in range(len(self.points))]
        options = [
            Option(name, point._plan, list(point.values.values()))
            for name, point in zip(names, self.points, strict=True)
        ]
        signs = [-1 if name in self.maximized else 1 for name in self.goals]
        return comparison_page(self._account, self.headers, options, signs, bool(self._labels()))

    @abstractmethod
    def _title(self) -> str: ...

    def _labels(self) -> list[str]:
        return []


class Payoff(_Comparison):
    """`rows[n]` has the figures of `points[n]`, which puts the goal `firsts[n]` first.

    If the search was stopped, `ideal` is None for a goal without a row, and `nadir` for all.
    """

    def __init__(self, compared: Compared, inputs: Sequence[Path] = ()) -> None:
        super().__init__(compared, inputs)
        self.firsts, self.rows = list(compared.firsts), [point.values for point in self.points]
        self.ideal: dict[str, float | None] = dict.fromkeys(self.goals)
        self.nadir: dict[str, float | None] = dict.fromkeys(self.goals)
        for name, row in zip(self.firsts, self.rows, strict=True):
            self.ideal[name], worst = row[name], min if name in self.maximized else max
            if self.firsts == self.goals:
                self.nadir[name] = worst(other[name] for other in self.rows)

    def to_dict(self) -> dict[str, Any]:
        rows = {"firsts": list(self.firsts), "rows": [dict(row) for row in self.rows]}
        ends = {"ideal": dict(self.ideal), "nadir": dict(self.nadir)}
        return {"goals": list(self.goals)} | rows | ends | super().to_dict()

    def blocks(self) -> list[Block]:
        rows: list[Any] = [
            (name, *row.values()) for name, row in zip(self.firsts, self.rows, strict=True)
        ]
        for name, end in (("Ideal", self.ideal), ("Nadir", self.nadir)) if rows else ():
            rows.append((name, *("?" if value is None else value for value in end.values())))
        variables = ever_used(columns_of(self.points, "variables"))
        return [
            f"{self._title()} ({self.solver})",
            Grid(["Put first", *self.headers], rows),
            Grid(["Variable", *self._labels()], [(name, *row) for name, row in variables]),
            "\n".join(self.notes),
        ]

    def _leading_columns(self) -> list[Column]:
        return [("first", self.firsts), *self._figures(self.goals)]

    def _summary(self) -> list[Row]:
        ends = ("ideal", self.ideal), ("nadir", self.nadir)
        figures = [(f"{word} of {name}", end[name]) for word, end in ends for name in self.goals]
        return [*super()._summary(), *figures]

    def _title(self) -> str:
        return "Payoff table" + ", incomplete" * (self.firsts != self.goals)

    def _labels(self) -> list[str]:
        return [f"{name} first" for name in self.firsts]

    def __repr__(self) -> str:
        return f"<Payoff of {counted(len(self.goals), 'goal')}>"


class Pareto(_Comparison):
    """`points` are efficient, from the best in the first goal."""

    def blocks(self) -> list[Block]:
        columns = [("Point", range(1, len(self.points) + 1)), *self._figures(self.headers)]
        variables, notes = ever_used(columns_of(self.points, "variables")), list(self.notes)
        if len(variables) <= MOST_COLUMNS:
            columns += variables
        else:
            notes.append("-o FILE saves the variables of each point.")
        return [f"{self._title()} ({self.solver})", grid_of(columns), "\n".join(notes)]

    def _leading_columns(self) -> list[Column]:
        return [("point", range(1, len(self.points) + 1)), *self._figures(self.goals)]

    def _title(self) -> str:
        count = counted(len(self.points), "efficient point")
        return f"{count}, {'complete' if self.complete else 'incomplete'}"

    def __repr__(self) -> str:
        return f"<Pareto set of {self._title()}>"


def columns_of(points: Sequence[Point], section: str) -> list[Column]:
    maps = [getattr(point, section) for point in points]
    return [(name, [values[name] for values in maps]) for first in maps[:1] for name in first]


def ever_used(columns: Iterable[Column]) -> list[Column]:
    return [column for column in columns if any(number(value) != "0" for value in column[1])]


def grid_of(columns: Sequence[Column]) -> Grid:
    headers, *rows = _rows(columns)
    return Grid(headers, rows)


def _rows(columns: Sequence[Column]) -> list[Any]:
    return [[name for name, _ in columns], *zip(*(cells for _, cells in columns), strict=True)]
