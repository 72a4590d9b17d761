"""One run of a solver program: write the model, wait, and read the answer back."""

import math
import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from egpgen.formats.kinds import MAP_SUFFIX, Format, extension
from egpgen.formats.writing.layout import Layout
from egpgen.formats.writing.write import write_model
from egpgen.model.labels import Labels
from egpgen.model.linear import LinearModel
from egpgen.model.sparse import Matrix
from egpgen.solvers import recall
from egpgen.solvers.check import INTEGRALITY, has_crossed_bounds
from egpgen.solvers.discovery import SOLVERS, Installed
from egpgen.solvers.process import Halt, run_program, scratch_directory
from egpgen.solvers.protocol import SOLUTION_FILE, Request, Settings, Solution
from egpgen.support.arrays import Floats, sum_by
from egpgen.support.errors import InputError, Problem, SolverError, listed, printable
from egpgen.support.files import refuse_replacing, replacing

_LOG_FILE = "solver.log"
_MAP_FILE = "map.json"
_LOG_LINES_SHOWN = 12
# A solver that overruns its limit by this much, plus a tenth of the limit, is killed.
GRACE_SECONDS = 2.0
_OBJECTIVE_TOLERANCE = 1e-6


class Options(NamedTuple):
    format: Format = "mps"
    time_limit: float | None = None
    gap: float = 0.0
    threads: int | None = None
    keep: Path | None = None
    templates: Path | None = None
    inputs: tuple[Path, ...] = ()  # what no kept file may replace
    solver_options: Mapping[str, str] = {}


class Runner:
    """Runs one solver, counting its runs and their time against the limit."""

    def __init__(self, installed: Installed, options: Options, halt: Halt | None = None) -> None:
        self.halt = halt or Halt()
        self.installed = installed
        self.options = options
        self.runs = 0
        self.warnings: dict[Problem, None] = {}
        self.seconds_spent = 0.0
        self._stop_at = options.time_limit or math.inf
        self._subject: LinearModel | None = None
        self._solver, self._answers = SOLVERS[installed.name], recall.serving.get()
        self._model_file = "model" + extension(options.format)

    def begin(self, model: LinearModel) -> None:
        """Name the user's model. The writer's warnings about models derived from it are dropped."""
        self._subject = model

    @contextmanager
    def limited_to(self, seconds: float | None) -> Iterator[None]:
        """Stop the runs within once they have taken this long."""
        outer = self._stop_at
        self._stop_at = min(self._stop_at, self.seconds_spent + (seconds or math.inf))
        try:
            yield
        finally:
            self._stop_at = outer

    @property
    def has_time(self) -> bool:
        return self.seconds_spent < self._stop_at

    def warn(self, message: str, remedy: str) -> None:
        self.warnings[Problem(message, remedy=remedy)] = None

    def run(
        self,
        model: LinearModel,
        label: str | None = None,
        *,
        settings: Settings = "usual",
        overtime: bool = False,
        start: Floats | None = None,
    ) -> Solution:
        """The solver's own answer, for the model's own rows and columns, with the point unchecked.

        `overtime` grants the grace period to a run that saves a point already found. `start` is a
        point to begin an integer model's search from, with NaN for what is not known.
        """
        seconds = self._stop_at - self.seconds_spent
        if overtime:
            seconds = max(seconds, GRACE_SECONDS)
        if seconds <= 0 or self.halt.is_set:
            self.keep_model(model, label)
            return Solution("no_solution", True)
        options = self.options
        # The last resort has every digit, in case the rounding of fixed MPS was the trouble.
        format = "mps" if (options.format, settings) == ("fixed-mps", "plain") else options.format
        kept = self._kept_paths(label)
        with scratch_directory() as directory:
            try:
                layout = self._write(model, directory, format, kept)
                request = Request(
                    directory,
                    self._model_file,
                    format,
                    layout.model,
                    None if math.isinf(seconds) else seconds,
                    options.gap,
                    options.threads,
                    settings,
                    {} if settings == "default" else options.solver_options,
                    _named(start, layout) if settings == "usual" else {},
                )
                return _as_given(self._recalled(request), layout, model)
            finally:
                _keep(directory, kept)

    def keep_model(self, model: LinearModel, label: str | None) -> None:
        """Leave the file of a model that the solver is not given as it stands."""
        if (kept := self._kept_paths(label)) and not has_crossed_bounds(model):
            with scratch_directory() as directory:
                self._write(model, directory, self.options.format, kept)
                _keep(directory, kept)

    def _write(
        self, model: LinearModel, directory: Path, format: Format, kept: dict[str, Path]
    ) -> Layout:
        written = write_model(
            model,
            directory / self._model_file,
            format=format,
            templates=self.options.templates,
            map_path=directory / _MAP_FILE if kept else None,
        )
        if self._subject is model:
            self.warnings.update(dict.fromkeys(written.warnings))
        return written.layout

    def _kept_paths(self, label: str | None) -> dict[str, Path]:
        """Where each of a run's files is to be left, if anywhere."""
        if label is None or self.options.keep is None:
            return {}
        endings = {
            self._model_file: extension(self.options.format),
            _MAP_FILE: extension(self.options.format) + MAP_SUFFIX,
            _LOG_FILE: ".log",
            SOLUTION_FILE: ".sol",
        }
        paths = {name: self.options.keep / (label + ending) for name, ending in endings.items()}
        refuse_replacing(self.options.inputs, paths.values())
        return paths

    def _recalled(self, request: Request) -> Solution:
        return self._answers.to(request, self._answer) if self._answers else self._answer(request)

    def _answer(self, request: Request) -> Solution:
        log_path = request.directory / _LOG_FILE
        status = self._launch(request, log_path)
        if status is None:
            if self.seconds_spent >= (self.options.time_limit or math.inf):
                message = f"{self._solver.name} overran the time limit and was killed"
                self.warn(message, "allow more time, or try another solver")
            return Solution("no_solution", True)
        log = log_path.read_text("utf-8", "replace")
        if request.options and (refusal := re.search(self._solver.refusal, log)):
            given = listed(f"{name}={value}" for name, value in request.options.items())
            message = f"{self._solver.name} does not accept {given}. It says: {refusal[0].strip()}"
            raise InputError(Problem(message, remedy="see the solver's own list of options"))
        if status not in self._solver.good_exits:
            reason = f"it exited with status {status}" if status > 0 else f"it got signal {-status}"
            raise self._failure(reason, log)
        try:
            answer = self._solver.read(request, log)
            _check_shape(answer, request.model)
        except OSError:
            raise self._failure("it wrote no solution file", log) from None
        except InputError as error:
            problem = error.problems[0]
            where = f"line {problem.location.line} of " if problem.location else ""
            raise self._failure(f"at {where}its solution, {problem.message}", log) from None
        except SolverError as error:
            raise self._failure(str(error), log) from None
        return answer

    def _launch(self, request: Request, log: Path) -> int | None:
        command = [
            str(self.installed.path),
            *self._solver.arguments(request, self.installed.version),
        ]
        phases = self._solver.phases if request.has_integers else 1
        patience = request.seconds and (phases + 0.1) * request.seconds + GRACE_SECONDS
        self.runs += 1
        started = time.monotonic()
        try:
            return run_program(command, log, self.installed.environment(), patience, self.halt)
        except OSError as error:
            raise SolverError(f"cannot run {command[0]}: {error.strerror or error}") from None
        finally:
            self.seconds_spent += time.monotonic() - started

    def _failure(self, reason: str, log: str) -> SolverError:
        lines = re.findall(r"\S.*", log[-20_000:])[-_LOG_LINES_SHOWN:]
        tail = "".join(f"\n    {printable(line[:200])}" for line in lines)
        ending = f". Its log ends:{tail}" if tail else ", and its log is empty"
        return SolverError(f"{self._solver.name} failed: {printable(reason)}{ending}")


def try_options(installed: Installed, options: Mapping[str, str]) -> None:
    """Raises an InputError if the solver refuses them."""
    name, one = Labels.verbatim(["x"]), np.ones(1)
    term = Matrix.from_terms(np.zeros(1, int), np.zeros(1, int), one, 1, 1)
    model = LinearModel("trial", name, 0 * one, one, one > 0, one, name, one, one, term)
    with suppress(SolverError):
        Runner(installed, Options(solver_options=options)).run(model)


def _named(start: Floats | None, layout: Layout) -> dict[str, float]:
    """A value for each written column, or none. A linear program gains nothing from a start."""
    if start is None or not layout.model.integer.any():
        return {}
    values = np.full(len(layout.model.cost), np.nan)
    values[: len(start)] = start
    return dict(zip(layout.column_names(), values.tolist(), strict=True))


def _keep(directory: Path, kept: dict[str, Path]) -> None:
    for name, target in kept.items():
        if (directory / name).is_file():
            with (directory / name).open("rb") as source, replacing(target) as stream:
                shutil.copyfileobj(source, stream)
        elif target.is_file():
            # An earlier run's solution must not pass for this one's.
            target.unlink()


def _check_shape(answer: Solution, written: LinearModel) -> None:
    """A solver that misread the file shows it in its counts or in its objective."""
    if answer.values is None or answer.objective is None:
        return
    if len(answer.values) != len(written.cost):
        raise SolverError(
            f"it gave {len(answer.values):,} values for {len(written.cost):,} columns"
        )
    if not np.isfinite(answer.values).all():
        raise SolverError("it gave a value that is not a number")
    if (
        answer.duals is not None
        and not written.integer.any()
        and len(answer.duals) != len(written.rows)
    ):
        raise SolverError(f"it gave {len(answer.duals):,} rows for {len(written.rows):,}")
    terms = written.cost * answer.values
    allowed = _OBJECTIVE_TOLERANCE * (1 + np.abs(terms).sum()) + 1e-9 * np.abs(written.cost).sum()
    # GLPK rounds the integers after it has summed the objective.
    allowed += INTEGRALITY * np.abs(written.cost[written.integer]).sum()
    if answer.status == "optimal" and not abs(terms.sum() - answer.objective) <= allowed:
        raise SolverError(
            f"it gave the objective {answer.objective:.12g}, but its values give {terms.sum():.12g}"
        )


def _as_given(answer: Solution, layout: Layout, model: LinearModel) -> Solution:
    """Undo what writing did: the added columns, the split rows and the negated objective."""
    if answer.values is None or answer.objective is None:
        return answer
    sign = -1.0 if layout.negated else 1.0
    duals = None
    if answer.duals is not None and answer.status == "optimal" and not model.integer.any():
        real = layout.row_origin >= 0
        duals = sum_by(layout.row_origin[real], sign * answer.duals[real], len(model.rows)) + 0.0
    values = answer.values[: len(model.cost)]
    return answer._replace(values=values, objective=sign * answer.objective, duals=duals)
