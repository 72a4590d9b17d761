"""Writes every format, reads each back, and solves each on every installed solver.

Each file is solved twice: as `solve` would, and at the defaults that its recipient would use.
"""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from egpgen.analysis.checking.session import Session
from egpgen.analysis.ideals import settle
from egpgen.analysis.search import Achieved, Search, achieved_at
from egpgen.auditing.agreement import Run, judged
from egpgen.auditing.findings import Finding, finding, of_problems
from egpgen.auditing.subject import Subject
from egpgen.diffing import compare, read_operand
from egpgen.formats.kinds import FORMATS, Format, extension
from egpgen.formats.writing.checks import refuse_unwritable
from egpgen.formats.writing.layout import rounded_source
from egpgen.formats.writing.write import Written, write_model
from egpgen.formulation.formulator import Formulator
from egpgen.model.linear import LinearModel
from egpgen.solvers.discovery import find_solver, survey
from egpgen.solvers.process import scratch_directory
from egpgen.solvers.protocol import SolverOptions, checked_solver_options, checked_time_limit
from egpgen.solvers.runner import Options, Runner, try_options
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, LimitError, Problem, SolverError, listed
from egpgen.support.wording import counted

# Room in a held level's achievement for the digits that fixed MPS drops.
_WIDENING = 100.0


class CrossCheck:
    def __init__(
        self, time_limit: float | None, templates: Path | None, options: SolverOptions | None = None
    ) -> None:
        self._solvers = [solver.name for solver in survey() if solver.path] or [find_solver().name]
        self._time_limit, self._templates = checked_time_limit(time_limit), templates
        self._options = _shared_out(checked_solver_options(options), self._solvers)
        self.runs: list[Run] = []
        self.findings: list[Finding] = []

    @np.errstate(all="ignore")  # Numbers that overflow are findings already.
    def extend(self, subject: Subject, known: list[Finding]) -> list[Finding]:
        """The known findings and the cross-check's own, less the doubts that it settles."""
        if subject.program is None and subject.model.ranked:
            message = "this is not cross-checked, because the file has several objectives"
            self._add("cross-check-incomplete", message, subject.file, "audit its specification")
        elif subject.program is None:
            self._check(subject.model, None, subject.file)
        elif subject.formulator is None:
            self._skip("the goals cannot be formulated", subject.file)
        elif self._check_levels(subject.formulator, subject.file):
            known = [found for found in known if found.code != "assumed-big-m"]
        return [*known, *self.findings]

    def _check_levels(self, formulator: Formulator, file: str) -> bool:
        """Whether big_m was judged too. All solvers get the same hold on the earlier levels."""
        levels = formulator.program.levels
        held: list[Achieved] = []
        search = Search(formulator, self._session(self._solvers[0], "mps"))
        assumptions = search.assumptions
        for level in levels:
            where = f"{file}, priority {level.priority}" if len(levels) > 1 else file
            if settle(search, level, held).status != "optimal":
                self._skip("the ideals cannot be found", where)
                return False
            holds = [achieved.hold(_WIDENING) for achieved in held]
            optimum = self._check(search.formulator.model(level, holds), level.priority, where)
            if optimum is None:
                if later := [str(other.priority) for other in levels[len(holds) + 1 :]]:
                    reason = f"priority {level.priority} has no proved optimum"
                    self._skip(reason, f"{file}, priority {listed(later)}")
                return False
            achievement = search.formulator.measures.of(level).achievement(optimum)
            assumptions.record(level, achievement, holds)
            point = search.minimize(level, held).point if level.goal_tolerance < math.inf else None
            held.append(achieved_at(search.formulator, level, achievement, point))
        try:
            self.findings += of_problems("unproved-big-m", assumptions.verdict()[1])
        except SolverError:
            return False
        return True

    def _check(self, model: LinearModel, priority: int | None, where: str) -> float | None:
        """The model's optimum, if a solver proved one."""
        try:
            refuse_unwritable(model)
        except InputError as error:
            self._skip(error.problems[0].message, where)
            return None
        runs, is_rounded = [], False
        for format in FORMATS:
            with scratch_directory() as directory:
                path = directory / f"model{extension(format)}"
                written = write_model(model, path, format=format, templates=self._templates)
                if fault := _read_back(written, path):
                    self._add("read-back-differs", f"the {format} file {fault}", where)
            # An answer to the rounded file is judged by the rounded numbers.
            stated = rounded_source(written.layout) if format == "fixed-mps" else model
            is_rounded |= not _same_numbers(stated, model)
            runs += [
                Run(
                    priority,
                    format,
                    not fault,
                    solver,
                    *self._solve(stated, solver, format, where),
                    *self._at_defaults(stated, solver, format),
                )
                for solver in self._solvers
            ]
        self.runs += runs
        self.findings += judged(runs, model.maximize, is_rounded, where)
        optima = (run for run in runs if run.status == "optimal" and run.reads_back)
        return next((run.objective for run in optima), None)

    def _solve(
        self, model: LinearModel, solver: str, format: Format, where: str
    ) -> tuple[str, float | None]:
        try:
            solution = self._session(solver, format).solve(model)
        except SolverError as error:
            self._add("solver-failed", f"on the {format} file, {str(error).splitlines()[0]}", where)
            return "failed", None
        return solution.status, solution.objective

    def _at_defaults(
        self, model: LinearModel, solver: str, format: Format
    ) -> tuple[str, float | None]:
        options = Options(format, self._time_limit, templates=self._templates)
        try:
            solution = Runner(find_solver(solver), options).run(model, settings="default")
        except SolverError:
            return "failed", None
        return solution.status, solution.objective

    def _session(self, solver: str, format: Format) -> Session:
        return Session(
            solver,
            format=format,
            time_limit=self._time_limit,
            templates=self._templates,
            solver_options=self._options[solver],
        )

    def _skip(self, reason: str, where: str) -> None:
        message = f"this is not cross-checked, because {reason}"
        self._add("cross-check-incomplete", message, where, "mend the other findings first")

    def _add(self, code: str, message: str, where: str, remedy: str = "") -> None:
        self.findings.append(finding(code, message, where, remedy))


def _shared_out(options: dict[str, str], solvers: list[str]) -> dict[str, dict[str, str]]:
    """For each solver, the options that it accepts."""
    shares: dict[str, dict[str, str]] = {solver: {} for solver in solvers}
    for name, value in options.items():
        refusals: list[Problem] = []
        for solver in solvers:
            try:
                try_options(find_solver(solver), {name: value})
                shares[solver][name] = value
            except InputError as error:
                refusals += error.problems
        if len(refusals) == len(solvers):
            raise InputError(*refusals)
    return shares


def _read_back(written: Written, path: Path) -> str:
    """What is wrong with the file, if anything."""
    try:
        read = read_operand(path)
    except LimitError:
        raise
    except InputError as error:
        return f"cannot be read back: {error.problems[0].message}"
    if differences := compare(written.layout.source, read):
        return (
            f"reads back as a second model, with {counted(len(differences), 'difference')}: "
            f"{differences[0].description}"
        )
    # Comparing by meaning forgives the last digit, and this does not.
    return "" if _same_numbers(written.layout.model, read.model) else "does not keep every digit"


def _same_numbers(one: LinearModel, other: LinearModel) -> bool:
    return one is other or all(map(np.array_equal, _numbers(one), _numbers(other)))


def _numbers(model: LinearModel) -> Iterator[Floats]:
    limits = model.lower, model.upper, model.row_lower, model.row_upper
    return map(np.unique, (model.matrix.values, model.cost, *limits))
