"""The trade between goals.

A time limit or Ctrl-C ends each search with what it has proved, and sets `at_limit`. `progress`
is given a line of text whenever the search has moved on.
"""

from collections.abc import Callable, Sequence
from numbers import Integral
from pathlib import Path

from egpgen.analysis.checking.session import Session
from egpgen.analysis.criteria.engine import Effort
from egpgen.analysis.tradeoffs.frontier import trace_frontier
from egpgen.analysis.tradeoffs.pareto import pareto_set, payoff_table
from egpgen.analysis.tradeoffs.study import Study
from egpgen.api.specification import Spec, document_of
from egpgen.expansion.expand import expand
from egpgen.expansion.sources import input_files
from egpgen.formulation.formulator import Formulator
from egpgen.reports.frontier import Frontier
from egpgen.reports.tradeoffs import Pareto, Payoff
from egpgen.solvers.protocol import SolverOptions, checked_time_limit
from egpgen.support.errors import InputError, Problem, warn

_MOST_JOBS = 256
_Progress = Callable[[str], None] | None


def payoff(
    spec: Spec,
    *,
    goals: str | Sequence[str] | None = None,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    format: str = "mps",
    formulation: str = "compact",
    time_limit: float | None = None,
    jobs: int = 1,
    progress: _Progress = None,
) -> Payoff:
    """What all goals get when each is put first. By default, those of the highest priority."""
    effort = _effort(jobs, None, time_limit, progress)
    study, inputs = _study(spec, solver, solver_options, format, formulation, effort)
    compared = payoff_table(study, goals)
    warn(compared.account.warnings)
    return Payoff(compared, inputs)


def pareto(
    spec: Spec,
    *,
    goals: str | Sequence[str] | None = None,
    points: int | None = None,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    format: str = "mps",
    formulation: str = "compact",
    time_limit: float | None = None,
    jobs: int = 1,
    progress: _Progress = None,
) -> Pareto:
    """The plans at which no goal can gain unless another loses; at most `points` of them.

    These are all, for goals that move in steps; the corners, for two goals of a linear program;
    and otherwise a well-spread sample.
    """
    effort = _effort(jobs, points, time_limit, progress)
    study, inputs = _study(spec, solver, solver_options, format, formulation, effort)
    compared = pareto_set(study, goals)
    warn(compared.account.warnings)
    return Pareto(compared, inputs)


def frontier(
    spec: Spec,
    *,
    solver: str | None = None,
    solver_options: SolverOptions | None = None,
    format: str = "mps",
    formulation: str = "compact",
    level: int | None = None,
    time_limit: float | None = None,
    points: int | None = None,
    all: bool = False,
    jobs: int = 1,
    progress: _Progress = None,
) -> Frontier:
    """Every range of λ with its solution. `level` is the priority to vary; default the highest.

    `points` bounds the number of ranges. `all` adds the efficient points that no λ selects.
    """
    effort = _effort(jobs, points, time_limit, progress)
    study, inputs = _study(spec, solver, solver_options, format, formulation, effort)
    traced = trace_frontier(study, level, all)
    warn(traced.account.warnings)
    return Frontier(traced, inputs)


def _effort(jobs: int, points: int | None, seconds: float | None, progress: _Progress) -> Effort:
    if not (isinstance(jobs, Integral) and 1 <= jobs <= _MOST_JOBS):
        remedy = f"give a whole number from 1 to {_MOST_JOBS}"
        raise InputError(Problem(f"the number of jobs is {jobs!r}", remedy=remedy))
    if points is not None and not (isinstance(points, Integral) and points >= 1):
        remedy = "give a whole number, at least 1"
        raise InputError(Problem(f"the number of points is {points!r}", remedy=remedy))
    return Effort(jobs, points, checked_time_limit(seconds), progress or Effort().show)


def _study(
    spec: Spec,
    solver: str | None,
    options: SolverOptions | None,
    format: str,
    formulation: str,
    effort: Effort,
) -> tuple[Study, list[Path]]:
    document = document_of(spec)
    formulator = Formulator(expand(document), formulation)
    session = Session(solver, format=format, solver_options=options)
    return Study(formulator, session, effort), input_files(document)
