"""Turning a solver's point into a checked one, which for big-M rows may take more solves.

In u <= M z, a solver takes z = 1e-7 for 0, and so u gets a free share of a large M. Rounding z
exposes that. The integers are then fixed and the rest solved again. If that falls short of the
objective that the solver claimed, we branch on the column at fault.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.model.linear import LinearModel
from egpgen.solvers.check import excess, is_plainly_infeasible, objective_at, tidied, violations
from egpgen.solvers.protocol import Settings, Solution, Status
from egpgen.solvers.runner import Runner
from egpgen.support.arrays import Floats
from egpgen.support.errors import Problem, SolverError, printable

MOST_SOLVES = 400
BIG_M_REMEDY = "give the variables tighter bounds or a smaller big_m, or try another solver"
_ROW_NOISE = 1e-9
_ROUNDING = 1e-14
_OBJECTIVE_NOISE = 1e-9
# With no fractional column to blame, a shortfall up to this is the solver's row tolerance.
_BLAMELESS_SHORTFALL = 1e-7


def solve_checked(
    runner: Runner, model: LinearModel, settings: Settings, label: str | None = None
) -> Solution:
    """The solver's answer, with a tidy point that passes the check and the objective there."""
    answer = runner.run(model, label, settings=settings)
    if answer.values is None:
        return answer
    if model.integer.any() and _leaks(model, tidied(model, answer.values)).any():
        return _Search(runner, model, settings).starting_from(answer)
    values = tidied(model, answer.values)
    if faults := violations(model, answer.values) or violations(model, values):
        if answer.at_limit:
            # The simplex method was stopped on its way to a first feasible point.
            return Solution("no_solution", True)
        raise _rejection(runner, faults)
    return answer._replace(values=values, objective=objective_at(model, values))


def _rejection(runner: Runner, faults: list[str]) -> SolverError:
    shown = "".join(f"\n    {printable(fault)}" for fault in faults[:5])
    return SolverError(f"the answer of {runner.installed.name} failed the check:{shown}")


def _leaks(model: LinearModel, values: Floats) -> Floats:
    """Each row's violation beyond rounding noise."""
    missed = excess(model.matrix.times(values), model.row_lower, model.row_upper)
    return (missed - _ROW_NOISE - _ROUNDING * model.matrix.magnitudes(values)).clip(min=0)


class _Node(NamedTuple):
    """A part of the search: no point in it costs less than `bound`."""

    bound: float
    lower: Floats
    upper: Floats


class _Search:
    def __init__(self, runner: Runner, model: LinearModel, settings: Settings) -> None:
        self._settings = settings
        self._runner = runner
        self._model = model
        self._cost = variants.minimized_cost(model)
        self._best: Floats | None = None
        self._open: list[_Node] = []
        self._proven = True
        self._at_limit = False

    def starting_from(self, answer: Solution) -> Solution:
        model, runner = self._model, self._runner
        last_run = runner.runs + MOST_SOLVES
        self._visit(model, answer)
        while self._open and not self._at_limit and runner.runs < last_run:
            node = self._open.pop()
            if self._could_improve(node.bound):
                part = replace(model, lower=node.lower, upper=node.upper)
                self._visit(part, self._solve(part))
        unfinished = any(self._could_improve(node.bound) for node in self._open)
        if unfinished and not self._at_limit:
            self._give_up()
        if self._best is None:
            return Solution("no_solution" if self._at_limit else "infeasible", self._at_limit)
        status: Status = "optimal" if self._proven and not unfinished else "feasible"
        return Solution(status, self._at_limit, self._best, objective_at(model, self._best))

    def _give_up(self) -> None:
        message = (
            f"{self._runner.installed.name} keeps taking nearly whole numbers for whole ones, "
            f"and {MOST_SOLVES} more solves did not settle the optimum"
        )
        if self._best is None:
            raise SolverError(str(Problem(message, remedy=BIG_M_REMEDY)))
        self._runner.warn(message, BIG_M_REMEDY)

    def _solve(self, part: LinearModel) -> Solution:
        with suppress(SolverError):
            answer = self._run(part, self._settings, gear=True)
            if answer.values is not None or answer.at_limit:
                return answer
        answer = self._run(part, "plain")
        # The whole model had an optimum, so "infeasible or unbounded" means infeasible.
        return Solution("infeasible") if answer.status == "unbounded" else answer

    def _run(self, part: LinearModel, settings: Settings, gear: bool = False) -> Solution:
        asked = variants.with_integers_substituted(part)
        if is_plainly_infeasible(asked):
            return Solution("infeasible")
        asked = variants.geared(asked) if gear else asked
        # A point found just before the time limit is worth one more linear program.
        answer = self._runner.run(asked, settings=settings, overtime=not asked.integer.any())
        if answer.values is None:
            return answer
        return answer._replace(values=answer.values[: len(part.cost)])

    def _visit(self, part: LinearModel, answer: Solution) -> None:
        self._at_limit |= answer.at_limit
        self._proven &= answer.status in ("optimal", "infeasible")
        if answer.values is None or answer.objective is None:
            return
        claimed = (answer.objective - part.offset) * (-1 if part.maximize else 1)
        bound = min(claimed, float((self._cost * answer.values).sum()))
        if not self._could_improve(bound):
            return
        rounded = tidied(part, answer.values)
        leaks = _leaks(part, rounded)
        point = self._polished(part, rounded) if leaks.any() else rounded
        if point is not None:
            self._offer(point)
        if not self._could_improve(bound):
            return
        culprit = _culprit(
            part, answer.values, rounded, leaks, self._could_improve(bound, _BLAMELESS_SHORTFALL)
        )
        if culprit is not None:
            self._branch(part, culprit, rounded[culprit], bound)
        elif point is None:
            if faults := violations(part, rounded):
                raise _rejection(self._runner, faults)
            self._offer(rounded)

    def _polished(self, part: LinearModel, rounded: Floats) -> Floats | None:
        """The best point that has these integers."""
        lower = np.where(part.integer, rounded, part.lower)
        upper = np.where(part.integer, rounded, part.upper)
        fixed = replace(part, lower=lower, upper=upper)
        answer = self._solve(fixed)
        self._at_limit |= answer.at_limit
        if answer.values is None:
            return None
        point = tidied(fixed, answer.values)
        return None if violations(part, point) else point

    def _offer(self, point: Floats) -> None:
        if self._best is None or (self._cost * (point - self._best)).sum() < 0:
            self._best = point

    def _could_improve(self, bound: float, noise: float = _OBJECTIVE_NOISE) -> bool:
        if self._best is None:
            return True
        best = float((self._cost * self._best).sum())
        return bound < best - noise * max(1.0, abs(best))

    def _branch(self, part: LinearModel, column: int, value: float, bound: float) -> None:
        """At, below and above the value. Fixing the column is what takes its tolerance away."""
        # The side that the solver leant towards is searched first, as it most likely has a point.
        ranges = (value, value), (part.lower[column], value - 1), (value + 1, part.upper[column])
        for low, high in ranges:
            if low <= high:
                lower, upper = part.lower.copy(), part.upper.copy()
                lower[column], upper[column] = low, high
                self._open.append(_Node(bound, lower, upper))


def _culprit(
    part: LinearModel, raw: Floats, rounded: Floats, leaks: Floats, must_blame: bool
) -> int | None:
    """The unfixed integer column that most likely caused the violated rows."""
    matrix = part.matrix
    entry_leaks = leaks[matrix.rows()]
    suspects = (part.integer & (part.lower < part.upper))[matrix.columns] & (entry_leaks > 0)
    sizes = np.abs(matrix.values) * suspects
    moved = sizes * np.abs(raw - rounded)[matrix.columns]
    if moved.max(initial=0) > _ROW_NOISE:
        return int(matrix.columns[moved.argmax()])
    # Solvers may round the integers before they print them.
    if must_blame and suspects.any():
        return int(matrix.columns[(sizes * entry_leaks).argmax()])
    return None
