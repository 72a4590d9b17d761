"""Turning a solver's point into a checked one.

In u <= M z, a solver takes z = 1e-7 for 0, and so u gets a free share of a large M. Rounding z
exposes that. The integers are then fixed, and the rest is solved again.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from egpgen.analysis.checking import variants
from egpgen.model.linear import LinearModel
from egpgen.solvers.check import excess, is_plainly_infeasible, objective_at, tidied, violations
from egpgen.solvers.protocol import Settings, Solution
from egpgen.solvers.runner import Runner
from egpgen.support.arrays import Floats
from egpgen.support.errors import SolverError, printable

_ROW_NOISE = 1e-9
_ROUNDING = 1e-14
_SHORTFALL = 1e-7  # of the objective, which the solver's row tolerance explains


class Route(NamedTuple):
    """One way to put a model to the solver."""

    settings: Settings
    lift: float = 1.0  # multiplies the objective
    is_chained: bool = False  # the user's own big-Ms get chains


def solve_checked(
    runner: Runner,
    model: LinearModel,
    route: Route,
    label: str | None = None,
    start: Floats | None = None,
) -> Solution:
    """The solver's answer, with a tidy point that passes the check and the objective there.

    If that falls short of what the solver claimed, the point is only "feasible".
    """
    answer = _run(runner, model, route, label=label, start=start)
    if answer.values is None or answer.objective is None:
        return answer
    values = tidied(model, answer.values)
    if model.integer.any() and _leaks(model, values):
        polished = _polished(runner, model, values, route)
        values = values if polished is None else polished
        faults = violations(model, values)
    else:
        faults = violations(model, answer.values) or violations(model, values)
    if faults and answer.at_limit:
        # The simplex method was stopped on its way to a first feasible point.
        return Solution("no_solution", True)
    if faults:
        shown = "".join(f"\n    {printable(fault)}" for fault in faults[:5])
        raise SolverError(f"the answer of {runner.installed.name} failed the check:{shown}")
    objective = objective_at(model, values)
    shortfall = (objective - answer.objective) * (-1 if model.maximize else 1)
    if model.integer.any() and shortfall > _SHORTFALL * max(1.0, abs(objective)):
        answer = answer._replace(status="feasible", is_short=True)
    return answer._replace(values=values, objective=objective)


def _run(runner: Runner, model: LinearModel, route: Route, **options: Any) -> Solution:
    settings, lift, is_chained = route
    asked = variants.with_chains(model) if is_chained else model
    if lift != 1:
        asked = replace(asked, cost=asked.cost * lift, offset=asked.offset * lift)
    answer = runner.run(asked, settings=settings, **options)
    if answer.values is None or answer.objective is None:
        return answer
    return answer._replace(
        values=answer.values[: len(model.cost)],
        objective=answer.objective / lift,
        duals=None if answer.duals is None else answer.duals / lift,
    )


def _leaks(model: LinearModel, values: Floats) -> bool:
    """Whether a row is violated by more than rounding noise."""
    missed = excess(model.matrix.times(values), model.row_lower, model.row_upper)
    return bool((missed > _ROW_NOISE + _ROUNDING * model.matrix.magnitudes(values)).any())


def _polished(runner: Runner, model: LinearModel, rounded: Floats, route: Route) -> Floats | None:
    """The best point that has these integers."""
    rest = variants.with_integers_fixed(model, rounded)
    if is_plainly_infeasible(rest):
        return None
    # A point found just before the time limit is worth one more linear program.
    values = _run(runner, rest, route, overtime=True).values
    return None if values is None else tidied(rest, values)
