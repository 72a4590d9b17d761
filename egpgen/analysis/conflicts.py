"""Says why a program is infeasible, in the user's names."""

from typing import NamedTuple

import numpy as np

from egpgen.analysis.answer import Conflicting
from egpgen.analysis.assumptions import assumed_goals
from egpgen.analysis.checking import variants
from egpgen.analysis.checking.verdicts import patience_after
from egpgen.analysis.narrowing import find_conflict
from egpgen.analysis.search import MISHANDLED_NUMBERS, Outcome, Search
from egpgen.formulation.big_m import assumed_limits
from egpgen.model.bounds import Ranges
from egpgen.model.labels import Labels, Role
from egpgen.model.linear import LinearModel
from egpgen.model.program import Constraints, GoalProgram
from egpgen.model.region import region, values_within
from egpgen.support.errors import Problem, SolverError

BUDGET = 200
_ASSUMED = Role("assumed", "range assumed by big_m")


class Diagnosis(NamedTuple):
    conflict: list[Conflicting]
    is_minimal: bool
    notes: list[str]


def diagnose(search: Search, outcome: Outcome) -> Diagnosis:
    model = region(search.program)
    verdict = "optimal" if outcome.achieved else _status(search, model)
    if verdict == "infeasible":
        return _narrowed(search, *_without_switches(search, model))
    if verdict == "no_solution":
        return Diagnosis([], False, ["Time ran out before the conflict was found."])
    if not assumed_goals(search.formulator).any():
        message = (
            f"{search.session.name} calls the model infeasible, though its constraints can be met"
        )
        raise SolverError(str(Problem(message, remedy=MISHANDLED_NUMBERS)))
    notes = ["The constraints can be met, but not within big_m: raise it."]
    assumed = _assumed_ranges(search)
    model = region(search.program, assumed)
    if outcome.achieved and _status(search, model) != "infeasible":
        model = region(search.program._replace(constraints=assumed))
        members = [_row(search, model, row) for row in range(len(assumed.lower))]
        return Diagnosis(
            members, False, [*notes, "It conflicts with what earlier levels achieved."]
        )
    return _narrowed(search, model, notes)


def _without_switches(search: Search, model: LinearModel) -> tuple[LinearModel, list[str]]:
    """A row that is switched off still states the limit behind its big-M, which misleads."""
    is_switch = np.array([role.is_switch for role in model.rows.roles], bool)[model.rows.role]
    if not is_switch.any():
        return model, []
    rest = variants.with_rows(model, np.flatnonzero(~is_switch))
    if _status(search, rest) == "infeasible":
        return rest, []
    return model, ["Bounds and constraints that limit these variables may play a part too."]


def _status(search: Search, model: LinearModel) -> str:
    """Without costs to guide it, a search among unbounded integers may never end."""
    session = search.session
    return session.probe(model, patience_after(session.seconds)).status


def _assumed_ranges(search: Search) -> Constraints:
    goals, reaches = search.program.goals, search.formulator.reaches
    return values_within(goals, Ranges(*assumed_limits(goals, reaches)), _ASSUMED)


def _narrowed(search: Search, model: LinearModel, notes: list[str]) -> Diagnosis:
    found = find_conflict(model, search.session, BUDGET)
    members = [_row(search, model, row) for row in found.rows.tolist()]
    for columns, sign, bounds in (
        (found.lower_bounds, ">=", model.lower),
        (found.upper_bounds, "<=", model.upper),
    ):
        members += [
            _member("bound", model.columns, j, f"{sign} {bounds[j]:.12g}") for j in columns.tolist()
        ]
    members = list(dict.fromkeys(members))  # A function may take several rows.
    if found.needs_integrality:
        notes = [*notes, "The conflict holds only because some variables must be whole numbers."]
    if not found.minimal:
        notes = [
            *notes,
            f"The search for it ended early (it has {BUDGET} solves), so some may be needless.",
        ]
    return Diagnosis(members, found.minimal, notes)


def _row(search: Search, model: LinearModel, row: int) -> Conflicting:
    family, member, role = model.rows.origin(row)
    kind, constant = "constraint", 0.0
    lower, upper = model.row_lower[row], model.row_upper[row]
    if family.kind == "goal":
        kind = "big_m" if role is _ASSUMED else "hard step"
        goals = search.program.goals
        number = [other.name for other in goals.labels.families].index(family.name)
        constant = goals.expressions.constant[goals.labels.family_starts[number] + member]
    elif role.is_switch or _compares_ratio(search.program, model.rows.owner[row]):
        stated = (
            line.removeprefix("expr: ")
            for line in family.written
            if line.startswith(("expr", "when"))
        )
        return _member(kind, model.rows, row, ", ".join(stated))
    ends = (
        [(">=", lower + constant), ("<=", upper + constant)]
        if lower < upper
        else [("=", lower + constant)]
    )
    condition = " and ".join(f"{sign} {end:.12g}" for sign, end in ends if np.isfinite(end))
    return _member(kind, model.rows, row, condition)


def _compares_ratio(program: GoalProgram, owner: int) -> bool:
    functions, owners = program.functions, program.constraints.labels.owner
    return functions is not None and owner in owners[functions.multiplied.rows]


def _member(kind: str, labels: Labels, position: int, condition: str) -> Conflicting:
    family, member, _ = labels.origin(position)
    if family.kind == "function":
        return Conflicting("function", family.name, "its true value", str(family.location or ""))
    return Conflicting(
        kind, family.member_name(member), condition, str(labels.location(position) or "")
    )
