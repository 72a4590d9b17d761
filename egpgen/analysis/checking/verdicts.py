"""Deciding what is true of a model from a solver's doubtful word on it."""

from contextlib import suppress

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.optima import confirmed
from egpgen.analysis.checking.points import Route, solve_checked
from egpgen.model.linear import LinearModel
from egpgen.solvers.check import is_plainly_infeasible, objective_at
from egpgen.solvers.protocol import Solution
from egpgen.solvers.runner import Runner
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import SolverError

_DIRECTION_TOLERANCE = 1e-9
_LEAST_PATIENCE = 5.0


def decide(
    runner: Runner, model: LinearModel, label: str | None = None, start: Floats | None = None
) -> Solution:
    """A checked point, or a confirmed reason why there is none."""
    if (evident := _evident(runner, model)) is not None:
        runner.keep_model(model, label)
        return evident
    started = runner.seconds_spent
    try:
        answer = solve_checked(runner, model, Route("usual"), label, start)
    except SolverError as error:
        answer = _after_failure(runner, model, label, error)
    else:
        if answer.status == "infeasible" and _has_unbounded_integers(model):
            answer = _asked_again_in_time(runner, model, answer, runner.seconds_spent - started)
        elif answer.status in ("infeasible", "unbounded"):
            answer = _asked_again(runner, model, answer)
    seconds = runner.seconds_spent - started
    # HiGHS calls some unbounded integer models optimal.
    is_suspect = answer.status == "optimal" and model.integer.any()
    if is_suspect and (verdict := _ray_verdict(runner, model)) is not None:
        return answer._replace(status="feasible", at_limit=True) if verdict.at_limit else verdict
    return confirmed(runner, model, answer, seconds)


def _evident(runner: Runner, model: LinearModel) -> Solution | None:
    """The outcome of a degenerate model, which solvers cannot be trusted with."""
    if is_plainly_infeasible(model):
        return Solution("infeasible")
    if not len(model.cost):
        nothing = np.zeros(0)
        duals = np.zeros(len(model.rows))
        return Solution("optimal", False, nothing, objective_at(model, nothing), duals)
    in_no_row = np.bincount(model.matrix.columns, minlength=len(model.cost)) == 0
    if (_open_ended(model) & in_no_row).any():
        # CBC calls such a model infeasible.
        point = decide(runner, variants.without_cost(model))
        return point if point.values is None else Solution("unbounded")
    return None


def _open_ended(model: LinearModel) -> Bools:
    """The columns that have no bound in the direction that improves the objective."""
    cost = variants.minimized_cost(model)
    return ((cost < 0) & np.isinf(model.upper)) | ((cost > 0) & np.isinf(model.lower))


def _after_failure(
    runner: Runner, model: LinearModel, label: str | None, error: SolverError
) -> Solution:
    """Other settings may succeed. If not, the first failure is the one to report."""
    answer = Solution("no_solution")
    has_big_m = variants.with_chains(model) is not model
    for route in [Route("usual", is_chained=True)] * has_big_m + [Route("plain")]:
        with suppress(SolverError):
            # Without time for a run, the files that were kept must stay the failure's.
            answer = solve_checked(runner, model, route, label if runner.has_time else None)
        if answer.values is not None:
            break
    if answer.status == "no_solution":
        raise error
    if answer.status == "unbounded" or (answer.status == "infeasible" and model.cost.any()):
        return _diagnosed(runner, model)
    return answer


def _asked_again(runner: Runner, model: LinearModel, first: Solution) -> Solution:
    """Tight tolerances and big coefficients cause false verdicts, so ask again another way."""
    second = first
    for route in [Route("plain"), Route("other")][: 2 if model.units else 1]:
        with suppress(SolverError):
            second = solve_checked(runner, model, route)
        if second.values is not None:
            return second
    if first.status == "infeasible" and second.at_limit:
        return second if _has_unbounded_integers(model) else first
    if first.status == "infeasible" and not model.cost.any():
        return first
    if first.status == second.status == "infeasible" and not _open_ended(model).any():
        return first
    return _diagnosed(runner, model)


def _has_unbounded_integers(model: LinearModel) -> bool:
    return bool((model.integer & np.isinf(model.upper - model.lower)).any())


def _asked_again_in_time(
    runner: Runner, model: LinearModel, first: Solution, seconds: float
) -> Solution:
    """Among unbounded integers, the search for a point that does not exist may never end."""
    with runner.limited_to(patience_after(seconds)):
        second = _asked_again(runner, model, first)
    if second.values is not None and second.at_limit:
        finished = solve_checked(runner, model, Route("plain"))
        return second if finished.values is None else finished
    if second.at_limit:
        runner.warn(
            f"{runner.installed.name} found the model infeasible, but a second run with other "
            "settings did not finish",
            "give the integer variables bounds, or try another solver",
        )
        return first
    return second


def patience_after(seconds: float) -> float:
    """How long to wait for a run that follows up one of this length."""
    return _LEAST_PATIENCE + 3 * seconds


def _ray_verdict(runner: Runner, model: LinearModel) -> Solution | None:
    """The outcome of a feasible model, or None if no direction improves it for ever."""
    if not _open_ended(model).any():
        return None
    cone = variants.directions(model)
    direction = decide(runner, cone)
    if direction.values is not None:
        moves = np.abs(direction.values) > _DIRECTION_TOLERANCE
        terms = (cone.cost * direction.values)[moves]
        if terms.sum() < -_DIRECTION_TOLERANCE * np.abs(terms).sum():
            return Solution("unbounded")
    return Solution("no_solution", True) if direction.at_limit else None


def _diagnosed(runner: Runner, model: LinearModel) -> Solution:
    """Tell infeasible from unbounded, which takes a point and a direction to move it in."""
    if model.cost.any():
        point = decide(runner, variants.without_cost(model))
        if point.values is None:
            return point
    if (verdict := _ray_verdict(runner, model)) is not None:
        return verdict
    raise SolverError(
        f"{runner.installed.name} found no optimum, though the model is neither infeasible nor "
        "unbounded: try another solver, or bring the model's numbers closer in size"
    )
