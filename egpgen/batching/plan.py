"""Crosses the specifications with the scenario table and the grid, into tasks."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

from egpgen.batching import names
from egpgen.batching.inputs import Inputs, renamed, shown_path
from egpgen.batching.jobs import Input, Task
from egpgen.batching.scenarios import Cell, Row, Variations
from egpgen.expansion.sources import file_path
from egpgen.spec import loading
from egpgen.spec.declarations import Document
from egpgen.spec.nodes import Scalar, Source
from egpgen.support.errors import InputError, Location, Problem, Problems, listed, suggest
from egpgen.tables.columns import fold, trim
from egpgen.tables.numerals import is_numeral

_LAMBDA_NAMES = "lambda", "λ"


class Target(NamedTuple):
    """What a column sets. `kind` is "parameter", "table" or "lambda"."""

    kind: str
    name: str


class Subject:
    """One specification of a batch. If it cannot be loaded, `document` is None."""

    def __init__(self, name: str, path: Path, inputs: Inputs) -> None:
        self.name, self.path, self._inputs = name, path.absolute(), inputs
        self.document: Document | None = None
        self.problems: tuple[Problem, ...] = ()
        self.targets: dict[str, Target] = {}
        self.shown = name if name.endswith(path.name) else name + path.suffix
        self._own: tuple[Input, ...] = ()
        self._declared: dict[str | None, Input] = {}
        try:
            self._own = (inputs.add("specification", None, path, self.shown, None),)
            self.document = loading.load_file(self.path)
        except InputError as error:
            self.problems = error.problems

    def choices(self) -> dict[str, Target]:
        choices = {name: Target("lambda", "lambda") for name in _LAMBDA_NAMES}
        if self.document is not None:
            choices |= {name: Target("table", name) for name in self.document.tables}
            choices |= {name: Target("parameter", name) for name in self.document.parameters}
        return choices

    def match(self, column: str) -> bool:
        """Settle what a column sets here: by its exact name, or else but for case and spaces."""
        choices = self.choices()
        alike = [name for name in choices if fold(name) == fold(column)]
        found = [name for name in alike if name == trim(column)] or alike
        if len(found) == 1:
            self.targets[column] = choices[found[0]]
        return len(found) == 1

    def task(self, name: str, stem: str, given: Mapping[Target, Cell], more: list[Input]) -> Task:
        parameters = {
            to.name: cell.text if to.name in self._number_like_keys else cell.value
            for to, cell in given.items()
            if to.kind == "parameter"
        }
        lambda_ = next((cell.value for to, cell in given.items() if to.kind == "lambda"), None)
        swaps = {to.name: cell for to, cell in given.items() if to.kind == "table"}
        problems = [*self.problems, *(cell.fault for cell in given.values() if cell.fault)]
        read: list[Input] = []
        try:
            read = [] if problems else self._files(swaps)
        except InputError as error:
            problems += error.problems
        error_text = self._describe(problems) if problems else None
        shown = {table: shown_path(cell.text) for table, cell in swaps.items()}
        return Task(name, stem, parameters, lambda_, shown, (*self._own, *read, *more), error_text)

    @cached_property
    def _number_like_keys(self) -> set[str]:
        """The parameters written like 1,5, which a specification takes for text."""
        parameters = self.document.parameters if self.document else {}
        texts = {name: parameter.value.text.strip() for name, parameter in parameters.items()}
        return {name for name, text in texts.items() if is_numeral(text) and {*text} & {*", '"}}

    def _files(self, swaps: Mapping[str, Cell]) -> list[Input]:
        assert self.document is not None
        read = []
        for name, table in self.document.tables.items():
            if cell := swaps.get(name):
                path = file_path(Scalar(cell.text, Source(name)), cell.folder)
                read.append(self._inputs.add("table", name, path, cell.text, cell.location))
            elif table.file:
                read.append(self._declared_file(name, table.file))
        if self.document.base:
            read.append(self._declared_file(None, self.document.base))
        return read

    def _declared_file(self, table: str | None, file: Scalar) -> Input:
        if table not in self._declared:
            role, path = "table" if table else "base", file_path(file, self.path.parent)
            self._declared[table] = self._inputs.add(role, table, path, file.text, file.location)
        return self._declared[table]

    def _describe(self, problems: Iterable[Problem]) -> str:
        text = str(InputError(*map(without_folder, problems)))
        return renamed(text, [(str(self.path), self.shown)])


def without_folder(problem: Problem) -> Problem:
    if problem.location is None:
        return problem
    file = os.path.basename(problem.location.file)  # noqa: PTH119
    return problem._replace(location=problem.location._replace(file=file))


def load_subjects(paths: Sequence[Path], inputs: Inputs) -> list[Subject]:
    subjects = [
        Subject(name, path, inputs)
        for name, path in zip(names.specification_names(paths), paths, strict=True)
    ]
    if not any(subject.document for subject in subjects):
        raise InputError(*(problem for subject in subjects for problem in subject.problems))
    return subjects


def match_columns(subjects: Sequence[Subject], columns: Mapping[str, Location]) -> list[Problem]:
    """Settle what each column sets in each specification, and return the warnings."""
    loaded = [subject for subject in subjects if subject.document]
    problems, warnings = Problems(), []
    for column, place in columns.items():
        unmatched = [subject for subject in subjects if not subject.match(column)]
        lacking = [subject.name for subject in unmatched if subject.document]
        # A specification that could not be read may be the one that has it.
        if len(lacking) == len(subjects):
            choices = dict.fromkeys(name for subject in loaded for name in subject.choices())
            message = f"'{column}' is not lambda, nor a parameter or table of any specification"
            problems.add(Problem(message, place, suggest(column, choices)))
        elif lacking:
            message = f"'{column}' changes nothing in {listed(lacking)}"
            warnings.append(Problem(message, place, "declare it there, if it should"))
        elif any(_hides_lambda(subject.targets[column]) for subject in loaded):
            message = f"'{column}' sets what the specification declares by that name, and not λ"
            warnings.append(Problem(message, place, "rename that, if λ is meant"))
    problems.raise_any()
    return warnings


def _hides_lambda(target: Target) -> bool:
    return target.kind != "lambda" and fold(target.name) in _LAMBDA_NAMES


def plan(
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
        defaults[subject] = {Target("lambda", "lambda"): lambda_} if lambda_ else {}
        defaults[subject] |= _targeted(subject, fixed)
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
