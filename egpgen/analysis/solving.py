"""The whole of a solve: from a program to what is reported."""

from egpgen.analysis.answer import Answer
from egpgen.analysis.checking.session import Session
from egpgen.analysis.scoring import score
from egpgen.analysis.search import Search
from egpgen.formulation.formulator import Formulator


def solve_program(formulator: Formulator, session: Session, efficient: bool = False) -> Answer:
    program, search = formulator.program, Search(formulator, session)
    outcome = search.in_order(program.levels)
    if outcome.status == "infeasible":
        from egpgen.analysis.conflicts import diagnose

        conflict, is_minimal, notes = diagnose(search, outcome)
        return Answer(
            program,
            "infeasible",
            session.name,
            conflict=conflict,
            conflict_is_minimal=is_minimal,
            notes=notes,
            warnings=search.all_warnings(),
        )
    if outcome.point is None:
        warnings = search.all_warnings()
        return Answer(
            program, outcome.status, session.name, at_limit=outcome.at_limit, warnings=warnings
        )
    point, efficiency, stopped = outcome.point, None, False
    notes, doubts = search.assumptions.verdict()
    if efficient:
        from egpgen.analysis.efficiency import restore_efficiency

        point, efficiency, more, stopped = restore_efficiency(search, point)
        notes += more
    return Answer(
        program,
        outcome.status,
        session.name,
        at_limit=outcome.at_limit or stopped,
        point=point,
        scored=score(program.goals, point),
        duals=outcome.duals,
        efficiency=efficiency,
        notes=notes,
        warnings=search.all_warnings() + doubts,
    )
