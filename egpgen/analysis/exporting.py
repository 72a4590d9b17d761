"""Chooses the model that a file holds."""

import math

import numpy as np

from egpgen.formulation.achievement import Hold
from egpgen.formulation.formulator import Formulator
from egpgen.model.linear import LinearModel
from egpgen.solvers.protocol import SolverOptions
from egpgen.support.errors import InputError, Problem, listed


def exported_model(
    formulator: Formulator,
    level: int | None,
    dialect: str | None,
    solver: str | None,
    time_limit: float | None = None,
    solver_options: SolverOptions | None = None,
) -> tuple[LinearModel, list[Problem]]:
    """The model for a file, and its warnings. A solver runs for earlier levels and for ideals."""
    program = formulator.program
    levels, warnings = program.levels, list(program.warnings)
    if level is not None and dialect is not None:
        message = "a file holds one level, or all of them in a dialect"
        raise InputError(Problem(message, remedy="give --level or --dialect, not both"))
    is_ranked = level is None and len(levels) > 1
    if is_ranked and dialect is None:
        priorities = listed(str(other.priority) for other in levels)
        message = (
            f"the goals have the priorities {priorities}, but a standard file has one objective"
        )
        remedy = (
            "give --level N for that level's model, which solves the earlier levels first; "
            "or --dialect gurobi|cplex for one multi-objective file that only those two read"
        )
        raise InputError(Problem(message, remedy=remedy))
    if is_ranked and any(other.goal_tolerance < math.inf for other in levels[:-1]):
        message = "a multi-objective file cannot state goal_tolerance"
        raise InputError(Problem(message, remedy="give --level N, which solves the earlier levels"))
    position = 0 if level is None else program.position_of(level)
    if is_ranked and program.goals.aims.is_open.any():
        waiting = (n for n, other in enumerate(levels) if formulator.unsettled(other).any())
        position = max(waiting, default=0)
    holds = []
    if position or formulator.unsettled(levels[0]).any():
        from egpgen.analysis.checking.session import Session
        from egpgen.analysis.ideals import settle, solve_levels
        from egpgen.analysis.search import Search, optimum

        session = Session(solver, time_limit=time_limit, solver_options=solver_options)
        search, purpose = Search(formulator, session), f"write priority {levels[position].priority}"
        held = optimum(search, solve_levels(search, levels[:position]), purpose).achieved
        optimum(search, settle(search, levels[position], held), purpose)
        formulator, holds = search.formulator, [_rounded_up(own.hold()) for own in held]
        warnings = search.all_warnings() + search.assumptions.verdict()[1]
    if is_ranked:
        return formulator.ranked_model(), warnings
    return formulator.model(levels[position], holds), warnings


def _rounded_up(hold: Hold) -> Hold:
    """To 12 digits: another solver's optimum may differ in the last ones."""
    caps = None if hold.caps is None else np.array(list(map(_ceiling, hold.caps.tolist())))
    return Hold(hold.level, _ceiling(hold.bound), caps)


def _ceiling(number: float) -> float:
    from decimal import ROUND_CEILING, Context

    return float(Context(12, ROUND_CEILING).create_decimal(f"{number:.14e}")) + 0.0
