"""Chooses the model that a file holds."""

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
    """The model for a file, and its warnings. Only a later level's runs the solver."""
    program = formulator.program
    levels, warnings = program.levels, list(program.warnings)
    if level is not None and dialect is not None:
        message = "a file holds one level, or all of them in a dialect"
        raise InputError(Problem(message, remedy="give --level or --dialect, not both"))
    if level is None and len(levels) > 1:
        if dialect is not None:
            return formulator.ranked_model(), warnings
        priorities = listed(str(other.priority) for other in levels)
        message = (
            f"the goals have the priorities {priorities}, but a standard file has one objective"
        )
        remedy = (
            "give --level N for that level's model, which solves the earlier levels first; "
            "or --dialect gurobi|cplex for one multi-objective file that only those two read"
        )
        raise InputError(Problem(message, remedy=remedy))
    position = 0 if level is None else program.position_of(level)
    if position == 0:
        return formulator.model(levels[0]), warnings

    from egpgen.analysis.checking.session import Session
    from egpgen.analysis.search import Search, optimum

    session = Session(solver, time_limit=time_limit, solver_options=solver_options)
    search = Search(formulator, session)
    held = optimum(search.in_order(levels[:position]), f"write priority {level}").achieved
    model = formulator.model(levels[position], [achieved.hold() for achieved in held])
    return model, search.all_warnings() + search.assumptions.verdict()[1]
