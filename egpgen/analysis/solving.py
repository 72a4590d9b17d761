"""The whole of a solve: from a program to what is reported."""

from egpgen.analysis.answer import Answer
from egpgen.analysis.approximations import approximations
from egpgen.analysis.checking.session import Session
from egpgen.analysis.ideals import beaten, for_report, norms_note, solve_levels
from egpgen.analysis.scoring import true_score
from egpgen.analysis.search import UNBOUNDED_REMEDY, Search, why_unbounded
from egpgen.formulation.formulator import Formulator


def solve_program(formulator: Formulator, session: Session, efficient: bool = False) -> Answer:
    program, search = formulator.program, Search(formulator, session)
    outcome = solve_levels(search, program.levels)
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
        notes, warnings = [], search.all_warnings()
        if outcome.status == "unbounded":
            notes = [f"{why_unbounded(program.goals, outcome)}: {UNBOUNDED_REMEDY}."]
        return Answer(
            program, outcome.status, session.name, outcome.at_limit, notes=notes, warnings=warnings
        )
    point, efficiency, stopped = outcome.point, None, False
    notes, doubts = search.assumptions.verdict()
    if efficient:
        from egpgen.analysis.efficiency import restore_efficiency

        point, efficiency, more, stopped = restore_efficiency(search, point)
        notes += more
    goals, more = for_report(search, outcome._replace(point=point))
    program, scored = program._replace(goals=goals), true_score(goals, point)
    stated, unmet = approximations(program, point)
    doubts += unmet + beaten(goals, scored.value, scored.tolerance)
    duals, stated = outcome.duals, stated + norms_note(goals)
    if program.functions and duals is not None:
        duals = program.functions.prices(outcome.point, duals)
    return Answer(
        program,
        outcome.status,
        session.name,
        at_limit=outcome.at_limit or stopped,
        point=point,
        scored=scored,
        duals=duals,
        efficiency=efficiency,
        best=[achieved.point_or(point) for achieved in outcome.achieved],
        notes=notes + more + stated,
        warnings=search.all_warnings() + doubts,
    )
