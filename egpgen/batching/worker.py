"""Runs scenarios one after another, reading each specification and table only once."""

import hashlib
import os
import re
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from egpgen.analysis.exporting import exported_model
from egpgen.batching import remarks
from egpgen.batching.documents import Documents
from egpgen.batching.inputs import digest, renamed
from egpgen.batching.jobs import (
    FIGURES,
    MAP_ENDING,
    MODEL_ENDINGS,
    RESULT_ENDING,
    Input,
    Outcome,
    Outcomes,
    Settings,
    Task,
    refused,
)
from egpgen.expansion.expand import expand
from egpgen.expansion.sources import Sources
from egpgen.formats.kinds import Format
from egpgen.formats.writing.stencils import stencilled
from egpgen.formats.writing.write import write_model
from egpgen.formulation.formulator import Formulator
from egpgen.model.linear import LinearModel
from egpgen.model.reuse import Memory
from egpgen.solvers.recall import Answers
from egpgen.spec.declarations import Document
from egpgen.support import files
from egpgen.support.errors import (
    EgpgenError,
    InputError,
    NoSolutionError,
    Problem,
    SolverError,
)
from egpgen.support.files import optional_path
from egpgen.version import __version__

_BUFFER = 1 << 16
_TURN_SECONDS, _MOST_IN_A_TURN = 0.1, 64


def versions_here(settings: Settings) -> dict[str, str]:
    """Of egpgen, and of the solver if one may run."""
    versions = {"egpgen": __version__}
    if settings.solve or settings.level is not None:
        from egpgen.solvers.discovery import find_solver

        try:
            solver = find_solver(settings.solver)
        except SolverError:
            if settings.solve:  # The first level's model needs none.
                raise
        else:
            versions[solver.name] = solver.version()
    return versions


class Worker:
    """Writes to `scratch`, from where the files are moved into place.

    `locate` says where this machine has an input. `documents` are those parsed already, by path.
    """

    def __init__(
        self,
        settings: Settings,
        scratch: str,
        documents: Mapping[str, Document] | None = None,
        locate: Callable[[Input], str] = lambda file: file.path,
    ) -> None:
        self._settings, self._scratch, self._locate = settings, scratch, locate
        self._sources, self._memory, self._answers = Sources(), Memory(), Answers()
        self._unsaved: dict[str, bytes] = {}
        self._documents = Documents(documents or {}, locate, self._memory)

    def run_some(self, hand: Sequence[Task]) -> list[Outcome]:
        """The first few. Quick tasks share the cost of a message, and slow ones wait for none."""
        outcomes, deadline = [], time.monotonic() + _TURN_SECONDS
        for task in hand:
            self._unsaved = {}
            outcomes.append((self.run(task), self._unsaved))
            if time.monotonic() > deadline:
                break
        # Calls to the system between small scenarios would cost them the processor's caches.
        return [_saved(*outcome) for outcome in outcomes]

    def run_all(self, tasks: Sequence[Task]) -> Outcomes:
        done = 0
        while hand := tasks[done : done + _MOST_IN_A_TURN]:
            yield from zip(hand, outcomes := self.run_some(hand), strict=False)
            done += len(outcomes)

    def run(self, task: Task) -> Outcome:
        try:
            with self._memory.serving(), self._answers.serving():
                return self._run(task)
        except InputError as error:
            return refused(error.problems, lambda text: self._portable(text, task))
        except EgpgenError as error:
            reason = str(error)
        except MemoryError:
            reason = "out of memory"
        except OSError as error:
            return _unwritten(error)
        except Exception as error:  # Even a fault of ours must cost only this scenario.
            reason = f"egpgen failed: {type(error).__name__}: {error}"
        finally:
            self._sources.trim()
        return Outcome(self._portable(reason, task))

    def _run(self, task: Task) -> Outcome:
        settings = self._settings
        program = expand(self._documents.of(task), self._sources, self._memory)
        formulator = Formulator(program, settings.formulation, self._memory)
        start = f"{self._scratch}{os.sep}{files.system_name(task.stem)}"
        answer = self._solve(formulator, task) if settings.solve else None
        # The folder may override only the summary's page.
        templates = settings.templates if task.inputs[-1].role == "template" else None
        hashes: dict[str, str] = {}
        try:
            model, problems = self._model(formulator, answer) if settings.formats else (None, [])
        except NoSolutionError as reason:
            if answer is None or answer["status"] == "optimal":
                raise
            # The result tells why, and may name a conflict.
            model, problems = None, [Problem(f"no model is written: {str(reason).splitlines()[0]}")]
        for format in settings.formats:
            problems += self._write(model, format, templates, start, hashes) if model else ()
        warnings = [self._portable(str(problem), task) for problem in problems]
        error = result = None
        if answer is not None:
            content = files.as_json(answer).encode() + b"\n"
            hashes[RESULT_ENDING] = self._kept(start + RESULT_ENDING, content)
            error, result = (
                remarks.failure(answer),
                {key: answer[key] for key in ("status", *FIGURES)},
            )
            is_last = model is not None and settings.level is None and settings.dialect is None
            doubts = remarks.doubts(answer["status"], is_last and len(program.levels) > 1)
            warnings = [*doubts, *answer["warnings"], *warnings]
        return Outcome(error, hashes, remarks.first_few(warnings), result)

    def _write(
        self,
        model: LinearModel,
        format: Format,
        templates: str | None,
        start: str,
        hashes: dict[str, str],
    ) -> Sequence[Problem]:
        """Notes the hash of each file, and gives the warnings."""
        settings, ending = self._settings, MODEL_ENDINGS[format]
        if not templates and (quick := stencilled(model, format, settings.dialect)):
            hashes[ending] = self._kept(start + ending, quick[0])
            return quick[1]
        has_map = format == "fixed-mps"
        with open(start + ending, "wb") as stream:  # noqa: PTH123
            written = write_model(
                model,
                stream,
                format=format,
                templates=optional_path(templates),
                map_path=Path(start + MAP_ENDING) if has_map else None,
                dialect=settings.dialect,
            )
        hashes |= {end: digest(start + end) for end in [ending] + [MAP_ENDING] * has_map}
        return written.warnings

    def _kept(self, path: str, content: bytes) -> str:
        """Gives its hash."""
        self._unsaved[path] = content
        return hashlib.sha256(content).hexdigest()

    def _solve(self, formulator: Formulator, task: Task) -> dict[str, Any]:
        from egpgen.analysis.checking.session import Session
        from egpgen.analysis.solving import solve_program
        from egpgen.reports.result import Result

        settings = self._settings
        session = Session(
            settings.solver, time_limit=settings.time_limit, solver_options=settings.solver_options
        )
        answer = Result(solve_program(formulator, session)).to_dict()
        for section in ("warnings", "notes"):
            answer[section] = [self._portable(text, task) for text in answer[section]]
        for member in answer["conflict"]:
            member["where"] = self._portable(member["where"], task)
        return answer

    def _model(
        self, formulator: Formulator, answer: Mapping[str, Any] | None
    ) -> tuple[LinearModel, list[Problem]]:
        settings, program = self._settings, formulator.program
        level = settings.level
        if answer is not None and level is None and settings.dialect is None:
            # The result's objective is the last level's. Only an optimum can be held for it.
            level = program.levels[-1 if answer["status"] == "optimal" else 0].priority
        return exported_model(
            formulator,
            level,
            settings.dialect,
            settings.solver,
            settings.time_limit,
            settings.solver_options,
        )

    def _portable(self, text: str, task: Task) -> str:
        """Text that is the same wherever the scenario ran."""
        names = [(at, file.shown) for file in task.inputs for at in (file.path, self._locate(file))]
        names += [(at + os.sep, "") for at in (self._scratch, self._settings.templates) if at]
        solver_scratch = re.escape(f"{tempfile.gettempdir()}{os.sep}egpgen-") + r"\w+[/\\]"
        return re.sub(solver_scratch, "", renamed(text, names))


def _saved(outcome: Outcome, contents: Mapping[str, bytes]) -> Outcome:
    try:
        for path, content in contents.items():
            with open(path, "wb", _BUFFER) as stream:  # noqa: PTH123 - a Path costs as much again
                stream.write(content)
    except OSError as error:
        return _unwritten(error)
    return outcome


def _unwritten(error: OSError) -> Outcome:
    return Outcome(f"cannot write the scenario's files: {error.strerror or error}")
