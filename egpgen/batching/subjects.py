"""The specifications of a batch, and what each column of the scenarios sets in them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from egpgen.batching import names
from egpgen.batching.inputs import Inputs, renamed, shown_path
from egpgen.batching.jobs import Input, Task, refused
from egpgen.batching.scenarios import Cell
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


LAMBDA = Target("lambda", "lambda")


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
        declared = self.document.parameters if self.document else {}
        self._keys = {name for name, given in declared.items() if _is_key(given.value.text.strip())}

    def choices(self) -> dict[str, Target]:
        choices = dict.fromkeys(_LAMBDA_NAMES, LAMBDA)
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
        cells = {to.name: cell for to, cell in given.items() if to.kind == "parameter"}
        parameters = {name: c.text if name in self._keys else c.value for name, c in cells.items()}
        lambda_ = given[LAMBDA].value if LAMBDA in given else None
        swaps = {to.name: cell for to, cell in given.items() if to.kind == "table"}
        problems = [*self.problems, *(cell.fault for cell in given.values() if cell.fault)]
        read: list[Input] = []
        try:
            read = [] if problems else self._files(swaps)
        except InputError as error:
            problems += error.problems
        failure = refused(map(without_folder, problems), self._portable) if problems else None
        shown = {table: shown_path(cell.text) for table, cell in swaps.items()}
        inputs = *self._own, *read, *more
        return Task(name, stem, parameters, lambda_, shown, inputs, failure, str(self.path))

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

    def _portable(self, text: str) -> str:
        return renamed(text, [(str(self.path), self.shown)])


def _is_key(text: str) -> bool:
    """To a specification, 1,5 is text. So a scenario must not respell such a parameter."""
    return is_numeral(text) and bool({*text} & {*", '"})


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
        elif fold(column) in _LAMBDA_NAMES and any(s.targets[column] != LAMBDA for s in loaded):
            message = f"'{column}' sets what the specification declares by that name, and not λ"
            warnings.append(Problem(message, place, "rename that, if λ is meant"))
    problems.raise_any()
    return warnings
