"""Crosses the specifications with the scenario table and the grid, into tasks."""

import os
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from egpgen.batching import names
from egpgen.batching.inputs import Inputs
from egpgen.batching.jobs import Input, Settings, Task
from egpgen.batching.scenarios import Cell, Row, Variations, from_grid, from_table, given_cell
from egpgen.batching.subjects import LAMBDA, Subject, Target, load_subjects, match_columns
from egpgen.formats.kinds import template_name
from egpgen.spec.declarations import Document
from egpgen.support.errors import InputError, Location, Problem


class Plan(NamedTuple):
    """`documents` are the specifications, by path. `read` has the path of every file read."""

    tasks: list[Task]
    documents: dict[str, Document]
    inputs: Inputs
    read: list[str]
    warnings: list[Problem]
    reported: Sequence[str] = ()


def planned(
    paths: Sequence[Path],
    settings: Settings,
    scenarios: object,
    grid: Mapping[str, Iterable[object]],
    parameters: Mapping[str, object],
    lambda_: object,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Plan:
    inputs = Inputs()
    subjects = load_subjects(paths, inputs)
    table = from_table(scenarios, sheet, encoding)
    points = from_grid(grid, len(subjects) * len(table.rows))
    fixed = {name: given_cell(name, value) for name, value in parameters.items()}
    columns = {**dict.fromkeys(fixed, Location("--set")), **table.columns, **points.columns}
    warnings = [*table.warnings, *match_columns(subjects, columns)]
    used = {template_name(format) for format in settings.formats}
    templates = inputs.templates(Path(settings.templates), used) if settings.templates else []
    usual_lambda = None if lambda_ is None else given_cell("lambda", lambda_)
    tasks = _crossed(subjects, table, points, fixed, usual_lambda, templates)
    documents = {str(s.path): s.document for s in subjects if s.document}
    table_file = [os.fspath(scenarios)] if isinstance(scenarios, str | os.PathLike) else []
    return Plan(tasks, documents, inputs, [*inputs.paths(), *table_file], warnings)


def _crossed(
    subjects: Sequence[Subject],
    table: Variations,
    grid: Variations,
    fixed: Mapping[str, Cell],
    lambda_: Cell | None,
    templates: list[Input],
) -> list[Task]:
    """`fixed` and `lambda_` hold wherever the table leaves a cell blank."""
    defaults = {}
    for subject in subjects:
        defaults[subject] = ({LAMBDA: lambda_} if lambda_ else {}) | _targeted(subject, fixed)
        _refuse_rivals(subject, [*table.columns, *grid.columns], grid, defaults[subject])
    crossed = list(product(subjects, table.rows, grid.rows))
    titles = names.distinct([_name(*parts, len(subjects) > 1) for parts in crossed])
    return [
        subject.task(
            title,
            stem,
            defaults[subject] | _targeted(subject, {**row.cells, **point.cells}),
            templates,
        )
        for (subject, row, point), title, stem in zip(
            crossed, titles, names.file_stems(titles), strict=True
        )
    ]


def _name(subject: Subject, row: Row, point: Row, is_one_of_many: bool) -> str:
    parts = [subject.name * is_one_of_many, row.name, point.name]
    return "/".join(filter(None, parts)) or subject.name


def _targeted(subject: Subject, cells: Mapping[str, Cell]) -> dict[Target, Cell]:
    return {to: cell for column, cell in cells.items() if (to := subject.targets.get(column))}


def _refuse_rivals(
    subject: Subject, columns: list[str], grid: Variations, defaults: Mapping[Target, Cell]
) -> None:
    """Of two values for one thing, one would be dropped in silence."""
    seen: set[Target] = set()
    for column in columns:
        if target := subject.targets.get(column):
            if target in seen or (column in grid.columns and target in defaults):
                remedy = "give it in one column, one --grid, or --set or --lambda"
                raise InputError(Problem(f"'{target.name}' is given twice", remedy=remedy))
            seen.add(target)
