"""The whole of a solve, and of a frontier: from a program to what is reported."""

from egpgen.analysis.scoring import score
from egpgen.analysis.search import Search, optimum
from egpgen.compile.formulation.formulator import Formulator
from egpgen.errors import Problem
from egpgen.model import LinearModel
from egpgen.results.frontier import Frontier, Segment
from egpgen.results.result import Result
from egpgen.solvers.session import Session


def solve_program(formulator: Formulator, session: Session, efficient: bool = False) -> Result:
    program, search = formulator.program, Search(formulator, session)
    outcome = search.in_order(program.levels)
    if outcome.status == "infeasible":
        from egpgen.analysis.conflicts import diagnose

        conflict, is_minimal, notes = diagnose(search, outcome)
        return Result(
            program,
            "infeasible",
            session.name,
            conflict=conflict,
            conflict_is_minimal=is_minimal,
            notes=notes,
            warnings=_warnings(search),
        )
    if outcome.point is None:
        warnings = _warnings(search)
        return Result(
            program, outcome.status, session.name, at_limit=outcome.at_limit, warnings=warnings
        )
    point, efficiency, stopped = outcome.point, None, False
    notes, doubts = search.assumptions.verdict()
    if efficient:
        from egpgen.analysis.efficiency import restore_efficiency

        point, efficiency, more, stopped = restore_efficiency(search, point)
        notes += more
    return Result(
        program,
        outcome.status,
        session.name,
        at_limit=outcome.at_limit or stopped,
        point=point,
        scored=score(program.goals, point),
        duals=outcome.duals,
        efficiency=efficiency,
        notes=notes,
        warnings=_warnings(search) + doubts,
    )


def trace_frontier(formulator: Formulator, session: Session, priority: int | None) -> Frontier:
    from egpgen.analysis.frontier import trace

    program, search = formulator.program, Search(formulator, session)
    position = 0 if priority is None else program.position_of(priority)
    level = program.levels[position]
    segments = []
    for start, end, outcome in trace(search, position):
        assert outcome.point is not None
        segments.append(Segment(program, outcome.point, level, start, end))
    solves = session.solves
    notes, doubts = search.assumptions.verdict()
    if len(program.levels) > 1:
        notes.append(f"λ, D and Z are those of priority {level.priority}; --level picks another.")
    if program.variables.integer.any() or not program.goals.are_convex():
        notes.append("The model has integers: efficient points that no λ selects are not listed.")
    return Frontier(
        level.priority, segments, session.name, solves, notes, _warnings(search) + doubts
    )


def model_of_level(
    formulator: Formulator, session: Session, position: int
) -> tuple[LinearModel, list[Problem]]:
    """A later level's model, which needs the earlier ones solved."""
    levels, search = formulator.program.levels, Search(formulator, session)
    purpose = f"write priority {levels[position].priority}"
    held = optimum(search.in_order(levels[:position]), purpose).achieved
    model = formulator.model(levels[position], [achieved.hold() for achieved in held])
    return model, _warnings(search) + search.assumptions.verdict()[1]


def _warnings(search: Search) -> list[Problem]:
    return list(
        dict.fromkeys([*search.program.warnings, *search.session.warnings, *search.warnings])
    )
