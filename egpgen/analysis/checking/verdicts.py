"""Deciding what is true of a model from a solver's doubtful word on it."""

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.branching import BIG_M_REMEDY, solve_checked
from egpgen.model.linear import LinearModel
from egpgen.solvers.check import is_plainly_infeasible, objective_at
from egpgen.solvers.protocol import Solution
from egpgen.solvers.runner import GRACE_SECONDS, Runner
from egpgen.support.arrays import Bools
from egpgen.support.errors import SolverError

_DIRECTION_TOLERANCE = 1e-9
_BIG_M = 1e5
_SAME_OBJECTIVE = 1e-8
_LEAST_PATIENCE = 5.0


def decide(runner: Runner, model: LinearModel, label: str | None = None) -> Solution:
    """A checked point, or a confirmed reason why there is none."""
    if (evident := _evident(runner, model)) is not None:
        runner.keep_model(model, label)
        return evident
    started = runner.seconds_spent
    try:
        answer = solve_checked(runner, model, "usual", label)
    except SolverError as error:
        answer = _after_failure(runner, model, label, error)
    else:
        if answer.status == "infeasible" and _has_unbounded_integers(model):
            answer = _confirmed_in_time(runner, model, answer, runner.seconds_spent - started)
        elif answer.status in ("infeasible", "unbounded"):
            answer = _confirmed(runner, model, answer)
    if answer.status != "optimal" or not model.integer.any():
        return answer
    seconds = runner.seconds_spent - started
    # HiGHS calls some unbounded integer models optimal.
    if (verdict := _ray_verdict(runner, model)) is not None:
        return answer._replace(status="feasible", at_limit=True) if verdict.at_limit else verdict
    return _with_second_opinion(runner, model, answer, seconds)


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


def _with_second_opinion(
    runner: Runner, model: LinearModel, first: Solution, seconds: float
) -> Solution:
    """Beside a big M, rounding error can make any solver discard the branch with the optimum."""
    big_m = variants.big_m_sizes(model).max(initial=0)
    if big_m < _BIG_M or first.objective is None or not model.cost.any():
        return first
    try:
        with runner.limited_to(GRACE_SECONDS + 3 * seconds):
            second = solve_checked(runner, model, "other")
    except SolverError:
        return first
    if second.objective is None:
        return first
    gain = (first.objective - second.objective) * (-1 if model.maximize else 1)
    if gain <= _SAME_OBJECTIVE * max(1.0, abs(first.objective)):
        return first
    if second.at_limit:
        message = (
            f"{runner.installed.name} beat its own optimum, so there may be a better one still"
        )
        runner.warn(message, BIG_M_REMEDY)
    return second._replace(at_limit=False)


def _after_failure(
    runner: Runner, model: LinearModel, label: str | None, error: SolverError
) -> Solution:
    """Other settings may succeed. If not, the first failure is the one to report."""
    try:
        answer = solve_checked(runner, model, "plain", label)
    except SolverError:
        raise error from None
    if answer.status == "unbounded" or (answer.status == "infeasible" and model.cost.any()):
        return _diagnosed(runner, model)
    return answer


def _confirmed(runner: Runner, model: LinearModel, first: Solution) -> Solution:
    """Tight tolerances and big coefficients cause false verdicts, so ask again another way."""
    try:
        second = solve_checked(runner, model, "plain")
    except SolverError:
        second = first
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


def _confirmed_in_time(
    runner: Runner, model: LinearModel, first: Solution, seconds: float
) -> Solution:
    """Among unbounded integers, the search for a point that does not exist may never end."""
    with runner.limited_to(patience_after(seconds)):
        second = _confirmed(runner, model, first)
    if second.values is not None and second.at_limit:
        finished = solve_checked(runner, model, "plain")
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
        terms = cone.cost * direction.values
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
