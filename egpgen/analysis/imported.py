"""Checks a solution that was computed elsewhere, from an exported file."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from egpgen.analysis.answer import Answer
from egpgen.analysis.approximations import approximations
from egpgen.analysis.assumptions import Assumptions
from egpgen.analysis.ideals import measured_from, of_sole_goals
from egpgen.analysis.scoring import Score, score, true_score
from egpgen.analysis.search import Achieved, agreement
from egpgen.formats.writing.layout import lay_out
from egpgen.formulation.achievement import Hold
from egpgen.formulation.formulator import FORMULATIONS, Formulator
from egpgen.model.functions import RELATIVE_TOLERANCE
from egpgen.model.linear import LinearModel
from egpgen.model.program import GoalProgram, Level
from egpgen.model.region import region
from egpgen.solvers.check import tidied, violations
from egpgen.solvers.protocol import FileSolution, Status
from egpgen.solvers.solution_files import read_solution_file
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, Location, Problem, SolverError, listed

# Gurobi adds a column for each ranged row that it reads.
_RANGE_COLUMNS = ("Rg", "MPS_Rg")


class _Export(NamedTuple):
    """A model that `build` may have written. Without a level, it is the multi-objective one."""

    formulator: Formulator
    level: Level | None
    model: LinearModel


class _Match(NamedTuple):
    export: _Export
    point: Floats  # the decision variables
    is_whole: bool  # the file lacks no column that it would list


def check_solution_file(program: GoalProgram, path: Path, formulation: str) -> Answer:
    found = read_solution_file(path)
    if found.status in ("infeasible", "unbounded", "no_solution"):
        note = f"{path} holds no solution; this status is its word, unchecked."
        return Answer(
            program,
            found.status,
            found.solver,
            notes=[note],
            at_limit=found.status == "no_solution",
        )
    matches = _matches(program, found, path, formulation)
    first = next(matches)
    point = first.point
    precision = max(10.0 ** (1 - found.digits), RELATIVE_TOLERANCE)
    feasible = region(program)
    if broken := violations(feasible, point, tolerance=max(precision, 1e-8)):
        raise SolverError("\n  ".join([f"the solution in {path} failed the check:", *broken]))
    point = program.true_point(tidied(feasible, point), precision)
    scored = score(program.goals, point, precision)
    achieved = [
        Achieved(level, scored.of_level(program.goals, level).objective) for level in program.levels
    ]
    notes: list[str] = []
    warnings = list(program.warnings)
    # An earlier level's columns are among a later one's, so the objective must decide.
    candidates = chain([first], matches)
    fitting = (match.export for match in candidates if _fits(found, scored, match))
    export = next(fitting, None)
    if export is None:
        actual = scored.of_level(program.goals, first.export.level or program.levels[-1]).objective
        message = "it lacks some of the model's columns"
        if first.is_whole or found.status != "optimal":
            message = f"its objective is {found.objective:.9g}, but its values score {actual:.9g}"
        remedy = "check that it was solved to the end, for this specification, λ and data"
        warnings.append(Problem(message, Location(str(path)), remedy))
    status: Status = "feasible"
    if found.status == "optimal" and export and export.level == program.levels[-1]:
        status = "optimal"
        assumptions = Assumptions(export.formulator)
        for position, own in enumerate(achieved):
            assumptions.record(*own[:2], [earlier.hold() for earlier in achieved[:position]])
        notes, doubts = assumptions.verdict()
        notes.append("The solution passed the check. That it is optimal is the file's word.")
        warnings += doubts
    else:
        notes.append("The solution passed the check. The file does not show that it is optimal.")
    goals, levels = program.goals, program.levels
    # What a level's tolerance gave up is not in the file.
    best = [
        point if status == "optimal" and (not own.has_tolerance or own is levels[-1]) else None
        for own in levels
    ]
    at_best = [own for own, known in zip(achieved, best, strict=True) if known is not None]
    goals, more = measured_from(
        program, goals.with_ideals(of_sole_goals(goals, at_best, point)), point
    )
    stated, unmet = approximations(program, point)
    return Answer(
        program._replace(goals=goals),
        status,
        found.solver,
        point=point,
        scored=true_score(goals, point, precision),
        best=best,
        notes=notes + more + stated,
        warnings=warnings + unmet,
    )


def _fits(found: FileSolution, scored: Score, match: _Match) -> bool:
    """A multi-objective file's objective may be any level's."""
    if found.status == "optimal" and not match.is_whole:
        return False
    export, program = match.export, match.export.formulator.program
    for level in [export.level] if export.level else program.levels:
        actual = scored.of_level(program.goals, level).objective
        if found.objective is None:
            return True
        measure = export.formulator.measures.of(level)
        # An MPS file minimises the negative of what an LP file maximises.
        claims = (measure.achievement(sign * found.objective) for sign in (1, measure.sign))
        if min(abs(actual - c) for c in claims) <= agreement(
            program, scored, level, actual + measure.origin
        ):
            return True
    return False


def _matches(
    program: GoalProgram, found: FileSolution, path: Path, formulation: str
) -> Iterator[_Match]:
    """The exports whose columns the file has: at least one, or an error."""
    count = len(program.variables.lower)
    given = dict(zip(found.names or [], found.values.tolist(), strict=False))
    complaints: list[tuple[int, str]] = []
    is_matched = False
    for export in _exports(program, formulation):
        for format in ("mps", "fixed-mps"):
            names = lay_out(export.model, format).column_names()
            if complaint := _misfit(found, given, names, count):
                complaints.append(complaint)
                continue
            is_matched = True
            if found.names is None:
                yield _Match(export, found.values[:count], True)
            else:
                point = np.array([given.get(name, 0.0) for name in names[:count]])
                yield _Match(export, point, found.omits_zeros or given.keys() >= set(names))
            break
    if not is_matched:
        _, nearest = min(complaints, key=lambda complaint: complaint[0])
        message = f"this is not a solution of the specification: {nearest}"
        remedy = "export the model again with the same data, --set and --lambda, and solve that"
        raise InputError(Problem(message, Location(str(path)), remedy))


def _misfit(
    found: FileSolution, given: dict[str, float], names: list[str], count: int
) -> tuple[int, str] | None:
    """How far the file is from these columns, and how. The first `count` are the variables."""
    if found.names is None:
        size = len(found.values)
        return None if size == len(names) else (0, f"it has {size:,} columns, not {len(names):,}")
    known = set(names)
    unknown = [n for n in given if n not in known and not n.startswith(_RANGE_COLUMNS)]
    missing = [] if found.omits_zeros else [n for n in names[:count] if n not in given]
    if unknown:
        return len(unknown) + len(missing), f"the model has no column {listed(unknown, 5)}"
    return (len(missing), f"it has no value for {listed(missing, 5)}") if missing else None


def _formulators(program: GoalProgram, preferred: str) -> Iterator[Formulator]:
    """Stored solutions may come from files that were written without conditioning."""
    formulators = [Formulator(program, preferred)]
    yield formulators[0]
    for other in FORMULATIONS.keys() - {preferred}:
        with suppress(InputError):
            formulators.append(Formulator(program, other))
            yield formulators[-1]
    yield from (formulator.unconditioned() for formulator in formulators)


def _exports(program: GoalProgram, preferred: str) -> Iterator[_Export]:
    """The likeliest first. Columns do not depend on the bounds of the holds."""
    levels = program.levels
    for formulator in _formulators(program, preferred):
        for position in reversed(range(len(levels))):
            holds = [Hold(level, 0.0) for level in levels[:position]]
            yield _Export(formulator, levels[position], formulator.model(levels[position], holds))
        if len(levels) > 1:
            yield _Export(formulator, None, formulator.ranked_model())
