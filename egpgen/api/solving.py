"""Solving a specification, or checking a solution that was found elsewhere."""

from functools import partial
from pathlib import Path

from egpgen.analysis.checking.session import Session
from egpgen.analysis.ideals import settled
from egpgen.analysis.solving import solve_program
from egpgen.api.specification import Spec, document_of
from egpgen.expansion.expand import expand
from egpgen.expansion.sources import input_files
from egpgen.formulation.formulator import Formulator
from egpgen.reports.result import Result
from egpgen.solvers.protocol import SolverOptions
from egpgen.support.errors import InputError, Problem, warn
from egpgen.support.files import PathLike, optional_path


def solve(
    spec: Spec,
    *,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    format: str = "mps",
    formulation: str = "compact",
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    keep: PathLike | None = None,
    efficient: bool = False,
    from_solution: PathLike | None = None,
) -> Result:
    """Solve each priority level in turn, and check the answer.

    An infeasible model or a time limit is a `status`, not an error. `keep` names a folder for
    the solver's files. With `from_solution`, no solver runs: that file's solution is checked.
    """
    document = document_of(spec)
    program, inputs = expand(document), input_files(document)
    if from_solution is None:
        formulator = Formulator(program, formulation)
        session = Session(
            solver,
            format=format,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            keep=optional_path(keep),
            inputs=inputs,
            solver_options=solver_options,
        )
        answer = solve_program(formulator, session, efficient)
    elif efficient:
        message = "cannot test efficiency on a solution file, because no solver runs"
        raise InputError(Problem(message, remedy="give --efficient or --from-solution, not both"))
    else:
        from egpgen.analysis.imported import check_solution_file

        inputs.append(Path(from_solution).absolute())
        if program.goals.aims.may_need_solver:
            formulator = Formulator(program, formulation)
            started = partial(Session, solver, time_limit=time_limit, solver_options=solver_options)
            program = settled(formulator, started, "find the ideals").program
        answer = check_solution_file(program, Path(from_solution), formulation)
    warn(answer.warnings)
    return Result(answer, inputs)
