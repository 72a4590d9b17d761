"""Writes every format, reads each back, and solves each on every installed solver."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from egpgen.analysis.assumptions import Assumptions
from egpgen.analysis.checking.session import Session
from egpgen.analysis.search import Achieved
from egpgen.auditing.findings import Finding, finding, of_problems
from egpgen.auditing.subject import Subject
from egpgen.diffing import compare, read_operand
from egpgen.formats.kinds import FORMATS, Format, extension
from egpgen.formats.writing.checks import refuse_unwritable
from egpgen.formats.writing.layout import rounded_source
from egpgen.formats.writing.write import Written, write_model
from egpgen.formulation.formulator import Formulator, Hold
from egpgen.model.linear import LinearModel
from egpgen.solvers.discovery import find_solver, survey
from egpgen.solvers.process import scratch_directory
from egpgen.solvers.protocol import Solution
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, LimitError, SolverError, listed
from egpgen.support.wording import brief, counted

_AGREEMENT, _ROUNDED_AGREEMENT = 1e-6, 1e-4
# Room in a held level's achievement for the digits that fixed MPS drops.
_WIDENING = 100.0
_VERDICTS = ("optimal", "infeasible", "unbounded")
_REMEDIES = {
    "infeasible": "'egpgen solve' names the conflict; for a model file, give it as 'base:'",
    "unbounded": "bound the variables that improve the objective without end",
}


class Run(NamedTuple):
    """One format on one solver. `status` is that of a solve, or "failed"."""

    priority: int | None
    format: Format
    reads_back: bool
    solver: str
    status: str
    objective: float | None

    @property
    def outcome(self) -> str:
        if self.objective is None:
            return "out of time" if self.status == "no_solution" else self.status
        return brief(self.objective) + " (not proved)" * (self.status != "optimal")


class CrossCheck:
    def __init__(self, time_limit: float | None, templates: Path | None) -> None:
        self._solvers = [solver.name for solver in survey() if solver.path] or [find_solver().name]
        self._time_limit, self._templates = time_limit, templates
        self._session(self._solvers[0], "mps")  # Refuses a bad time limit before the work starts.
        self.runs: list[Run] = []
        self.findings: list[Finding] = []
        self._repaired: dict[tuple[str, str], Finding] = {}

    @np.errstate(all="ignore")  # Numbers that overflow are findings already.
    def extend(self, subject: Subject, known: list[Finding]) -> list[Finding]:
        """The known findings and the cross-check's own, less the doubts that it settles."""
        if subject.program is None:
            self._check(subject.model, None, subject.file)
        elif subject.formulator is None:
            self._skip("the goals cannot be formulated", subject.file)
        elif self._check_levels(subject.formulator, subject.file):
            known = [found for found in known if found.code != "assumed-big-m"]
        return [*known, *self.findings, *self._repaired.values()]

    def _check_levels(self, formulator: Formulator, file: str) -> bool:
        """Whether big_m was judged too. All solvers get the same hold on the earlier levels."""
        levels = formulator.program.levels
        holds: list[Hold] = []
        assumptions = Assumptions(formulator, self._session(self._solvers[0], "mps"))
        for level in levels:
            where = f"{file}, priority {level.priority}" if len(levels) > 1 else file
            optimum = self._check(formulator.model(level, holds), level.priority, where)
            if optimum is None:
                if later := [str(other.priority) for other in levels[len(holds) + 1 :]]:
                    reason = f"priority {level.priority} has no proved optimum"
                    self._skip(reason, f"{file}, priority {listed(later)}")
                return False
            assumptions.record(level, optimum, holds)
            holds.append(Achieved(level, max(optimum, 0.0)).hold(_WIDENING))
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
                    priority, format, not fault, solver, *self._solve(stated, solver, format, where)
                )
                for solver in self._solvers
            ]
        self.runs += runs
        self.findings += _judged(runs, model.maximize, is_rounded, where)
        optima = (run for run in runs if run.status == "optimal" and run.reads_back)
        return next((run.objective for run in optima), None)

    def _solve(
        self, model: LinearModel, solver: str, format: Format, where: str
    ) -> tuple[str, float | None]:
        session = self._session(solver, format)
        try:
            solution = session.solve(model)
        except SolverError as error:
            self._add("solver-failed", f"on the {format} file, {str(error).splitlines()[0]}", where)
            return "failed", None
        if (first := session.first_answer) and _is_overturned(first, solution):
            said = Run(None, format, True, solver, first.status, first.objective)
            checked = said._replace(status=solution.status, objective=solution.objective)
            message = f"{_told(said)} by itself, and {checked.outcome} only after egpgen's repair"
            self._repaired.setdefault((solver, where), finding("repaired-answer", message, where))
        return solution.status, solution.objective

    def _session(self, solver: str, format: Format) -> Session:
        return Session(
            solver, format=format, time_limit=self._time_limit, templates=self._templates
        )

    def _skip(self, reason: str, where: str) -> None:
        message = f"this is not cross-checked, because {reason}"
        self._add("cross-check-incomplete", message, where, "mend the other findings first")

    def _add(self, code: str, message: str, where: str, remedy: str = "") -> None:
        self.findings.append(finding(code, message, where, remedy))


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


def _judged(runs: list[Run], maximize: bool, is_rounded: bool, where: str) -> Iterator[Finding]:
    stopped = [run for run in runs if run.status in ("feasible", "no_solution")]
    names = listed(f"{run.solver} on {run.format}" for run in stopped)
    reference = next((run for run in runs if run.status in _VERDICTS), None)
    if stopped:
        code = "out-of-time" if reference else "cross-check-incomplete"
        message = f"no optimum was proved in time by {names}"
        yield finding(code, message, where, "raise --time-limit", len(stopped))
    if reference is None:
        return
    if dissent := [run for run in runs if _contradicts(run, reference, maximize, is_rounded)]:
        message = f"{_told(reference)}, but {listed(map(_told, dissent))}"
        yield finding("solvers-disagree", message, where, count=len(dissent))
    elif reference.status != "optimal":
        yield finding(
            "no-optimum", f"the model is {reference.status}", where, _REMEDIES[reference.status]
        )


def _contradicts(run: Run, reference: Run, maximize: bool, is_rounded: bool) -> bool:
    """A point that is not proved optimal may be worse than the optimum, but never better."""
    if run.objective is None or reference.objective is None:
        if run.status == "feasible":
            return reference.status == "infeasible"
        return run.status in _VERDICTS and run.status != reference.status
    other_digits = is_rounded and (run.format == "fixed-mps") != (reference.format == "fixed-mps")
    allowed = (_ROUNDED_AGREEMENT if other_digits else _AGREEMENT) * max(
        1, abs(reference.objective)
    )
    gain = (reference.objective - run.objective) * (-1 if maximize else 1)
    return (abs(gain) if run.status == "optimal" else gain) > allowed


def _is_overturned(first: Solution, checked: Solution) -> bool:
    """Solvers do not tell infeasible from unbounded, so that is no fault of theirs."""
    if first.at_limit or checked.at_limit:
        return False
    if first.objective is None or checked.objective is None:
        return first.objective != checked.objective
    return abs(first.objective - checked.objective) > _ROUNDED_AGREEMENT * max(
        1, abs(checked.objective)
    )


def _told(run: Run) -> str:
    return f"{run.solver} on {run.format} gives {run.outcome}"
