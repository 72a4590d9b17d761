"""Checks a solution that was computed elsewhere, from an exported file."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from egpgen.analysis.assumptions import Assumptions
from egpgen.analysis.region import region
from egpgen.analysis.scoring import RELATIVE_TOLERANCE, score
from egpgen.analysis.search import Achieved, agreement
from egpgen.arrays import Floats
from egpgen.compile.formulation.formulator import FORMULATIONS, Formulator, Hold
from egpgen.compile.program import GoalProgram, Level
from egpgen.errors import InputError, Location, Problem, SolverError, listed
from egpgen.formats.layout import lay_out
from egpgen.model import LinearModel
from egpgen.results.result import Result
from egpgen.solvers.check import tidied, violations
from egpgen.solvers.solution_files import FileSolution, read_solution_file

# Gurobi adds a column for each ranged row that it reads.
_RANGE_COLUMNS = ("Rg", "MPS_Rg")


class _Export(NamedTuple):
    """A model that `build` may have written. Without a level, it is the multi-objective one."""

    formulator: Formulator
    level: Level | None
    model: LinearModel


def check_solution_file(program: GoalProgram, path: Path, formulation: str) -> Result:
    found = read_solution_file(path)
    if found.status in ("infeasible", "unbounded", "no_solution"):
        note = f"{path} holds no solution; this status is its word, unchecked."
        return Result(
            program,
            found.status,
            found.solver,
            notes=[note],
            at_limit=found.status == "no_solution",
        )
    export, point = _recognised(program, found, path, formulation)
    precision = max(10.0 ** (1 - found.digits), RELATIVE_TOLERANCE)
    feasible = region(program)
    if broken := violations(feasible, point, tolerance=max(precision, 1e-8)):
        raise SolverError("\n  ".join([f"the solution in {path} failed the check:", *broken]))
    point = tidied(feasible, point)
    scored = score(program.goals, point, precision)
    achieved = [
        Achieved(level, scored.of_level(program.goals, level).objective) for level in program.levels
    ]
    notes: list[str] = []
    warnings = list(program.warnings)
    is_optimal = found.status == "optimal" and export.level == program.levels[-1]
    if export.level and found.objective is not None:
        actual = scored.of_level(program.goals, export.level).objective
        if abs(actual - found.objective) > agreement(program, scored, export.level, actual):
            is_optimal = False
            message = f"its objective is {found.objective:.9g}, but its values score {actual:.9g}"
            remedy = "check that it was solved to the end, for this specification, λ and data"
            warnings.append(Problem(message, Location(str(path)), remedy))
    if is_optimal:
        assumptions = Assumptions(export.formulator)
        for position, own in enumerate(achieved):
            assumptions.record(*own, [earlier.hold() for earlier in achieved[:position]])
        notes, doubts = assumptions.verdict()
        notes.append("The solution passed the check. That it is optimal is the file's word.")
        warnings += doubts
    else:
        notes.append("The solution passed the check. The file does not show that it is optimal.")
    status = "optimal" if is_optimal else "feasible"
    return Result(
        program, status, found.solver, point=point, scored=scored, notes=notes, warnings=warnings
    )


def _recognised(
    program: GoalProgram, found: FileSolution, path: Path, formulation: str
) -> tuple[_Export, Floats]:
    """The export whose columns the file has, and the values of the decision variables."""
    count = len(program.variables.lower)
    given = dict(zip(found.names or [], found.values.tolist(), strict=False))
    complaints: list[tuple[int, str]] = []
    for export in _exports(program, formulation):
        for format in ("mps", "fixed-mps"):
            names = lay_out(export.model, format).column_names()
            if found.names is None:
                if len(names) == len(found.values):
                    return export, found.values[:count]
                complaints.append((0, f"it has {len(found.values):,} columns, not {len(names):,}"))
                break
            known = set(names)
            unknown = [n for n in given if n not in known and not n.startswith(_RANGE_COLUMNS)]
            missing = [] if found.omits_zeros else [n for n in names[:count] if n not in given]
            if not (unknown or missing):
                return export, np.array([given.get(name, 0.0) for name in names[:count]])
            complaint = f"it has no value for {listed(missing, 5)}"
            if unknown:
                complaint = f"the model has no column {listed(unknown, 5)}"
            complaints.append((len(unknown) + len(missing), complaint))
    message = (
        f"this is not a solution of the specification: {min(complaints, key=lambda c: c[0])[1]}"
    )
    remedy = "export the model again with the same data, --set and --lambda, and solve that file"
    raise InputError(Problem(message, Location(str(path)), remedy))


def _exports(program: GoalProgram, preferred: str) -> Iterator[_Export]:
    """The likeliest first. Columns do not depend on the bounds of the holds."""
    formulators = [Formulator(program, preferred)]
    for other in FORMULATIONS:
        with suppress(InputError):
            formulators += [Formulator(program, other)] if other != preferred else []
    levels = program.levels
    for formulator in formulators:
        for position in reversed(range(len(levels))):
            holds = [Hold(level, 0.0) for level in levels[:position]]
            yield _Export(formulator, levels[position], formulator.model(levels[position], holds))
        if len(levels) > 1:
            yield _Export(formulator, None, formulator.ranked_model())
