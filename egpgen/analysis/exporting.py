"""Chooses the model that a file holds."""

import math

from egpgen.formulation.formulator import Formulator
from egpgen.formulation.hazards import as_warnings, hazards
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
    if not position and not program.goals.aims.may_need_solver:
        model = formulator.ranked_model() if is_ranked else formulator.model(levels[0])
        return _with_hazards(formulator, model, warnings)

    from egpgen.analysis.checking.session import Session
    from egpgen.analysis.ideals import held_before, settled
    from egpgen.analysis.search import Search

    def session() -> Session:
        return Session(solver, time_limit=time_limit, solver_options=solver_options)

    if is_ranked:
        formulator = settled(formulator, session, "find the ideals")
        return _with_hazards(formulator, formulator.ranked_model(), warnings)
    if not position and not formulator.unsettled(levels[0]).any():
        return _with_hazards(formulator, formulator.model(levels[0]), warnings)
    search = Search(formulator, session())
    held = held_before(search, position, f"write priority {level}" if level else "find the ideals")
    model = search.formulator.model(
        levels[position], [own.hold()._replace(is_rounded=True) for own in held]
    )
    warnings = search.all_warnings() + search.assumptions.verdict()[1]
    return _with_hazards(search.formulator, model, warnings)


def _with_hazards(
    formulator: Formulator, model: LinearModel, warnings: list[Problem]
) -> tuple[LinearModel, list[Problem]]:
    return model, list(dict.fromkeys([*warnings, *as_warnings(hazards(formulator.program, model))]))
