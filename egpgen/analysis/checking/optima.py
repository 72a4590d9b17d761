"""Whether a solver's optimum is in doubt, and confirming it by other routes if so."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.points import Route, solve_checked
from egpgen.model.linear import LinearModel
from egpgen.solvers.check import possible_gain
from egpgen.solvers.discovery import SOLVERS
from egpgen.solvers.protocol import Solution
from egpgen.solvers.runner import GRACE_SECONDS, Runner
from egpgen.support.errors import SolverError

BIG_M_REMEDY = "give the variables tighter bounds or a smaller big_m, or try another solver"
_BIG_M = 1e5
_SMALL_COST, _LARGEST_LIFTED_COST, _WIDE_COSTS = 1e-4, 1e8, 1e6
_SAME_OBJECTIVE = 1e-8


def confirmed(runner: Runner, model: LinearModel, first: Solution, seconds: float) -> Solution:
    """The best checked point of several routes, each given thrice the first one's `seconds`."""
    first = _with_proof(model, first)
    best, name = first, runner.installed.name
    if first.at_limit or not _is_in_doubt(model, first, SOLVERS[name].trusted_unit):
        return first
    for route in _other_routes(model):
        with suppress(SolverError), runner.limited_to(GRACE_SECONDS + 3 * seconds):
            best = _better(model, best, _with_proof(model, solve_checked(runner, model, route)))
        if best.is_proved:
            break
    if best.is_short:
        message = f"{name} takes nearly whole numbers for whole ones, so the optimum is not settled"
        runner.warn(message, BIG_M_REMEDY)
    elif best.at_limit:
        runner.warn(
            f"{name} beat its own optimum, so there may be a better one still", BIG_M_REMEDY
        )
    return best._replace(at_limit=False)


def _with_proof(model: LinearModel, answer: Solution) -> Solution:
    if answer.values is None or answer.status != "optimal":
        return answer
    noise = _SAME_OBJECTIVE * np.abs(model.cost * answer.values).sum()
    gains = (possible_gain(model, answer.values, duals) for duals in (None, answer.duals))
    return answer._replace(is_proved=any(gain <= noise for gain in gains))


def _is_in_doubt(model: LinearModel, answer: Solution, trusted_unit: float) -> bool:
    """A linear program must have a proof. An integer model is judged by its numbers."""
    if answer.status != "optimal" or answer.is_proved:
        return answer.is_short
    if not model.integer.any() or (model.units and model.units.columns.max() > trusted_unit):
        return True
    costs = np.abs(model.cost[model.cost != 0])
    is_wide = costs.max() >= _WIDE_COSTS * costs.min() or _lift(model) > 1
    reach = model.upper[model.integer & model.columns.having(lambda role: role.is_link)]
    return bool(is_wide or reach.max(initial=variants.big_m_sizes(model).max()) >= _BIG_M)


def _other_routes(model: LinearModel) -> Iterator[Route]:
    if (lift := _lift(model)) > 1:
        yield Route("usual", lift)
    yield Route("other", lift)
    yield Route("default")
    if not model.integer.any():
        yield Route("plain", lift)
    elif variants.with_chains(model) is not model:
        yield Route("usual", lift, is_chained=True)


def _lift(model: LinearModel) -> float:
    """A power of two that lifts tiny costs clear of the solvers' dual tolerance, or else 1."""
    sizes = np.abs(model.cost)
    passed = model.matrix.passed_along(sizes[model.matrix.columns])
    smallest = min(sizes[sizes > 0].min(initial=1.0), passed[passed > 0].min(initial=1.0))
    if smallest >= _SMALL_COST:
        return 1.0
    largest = max(sizes.max(), abs(model.offset) * 1e-6)
    wanted = min(-math.log2(smallest), math.log2(_LARGEST_LIFTED_COST) - math.log2(largest), 500)
    return 2.0 ** max(0, math.floor(wanted))


def _better(model: LinearModel, best: Solution, other: Solution) -> Solution:
    if best.objective is None or other.objective is None:
        return best
    gain = (best.objective - other.objective) * (-1 if model.maximize else 1)
    noise = _SAME_OBJECTIVE * abs(best.objective)
    return other if gain > noise or (gain >= -noise and _settles(best, other)) else best


def _settles(best: Solution, other: Solution) -> bool:
    return other.is_proved or (best.status != "optimal" and other.status == "optimal")
