"""Minimises one level's achievement after another, and checks each answer against the goals."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from egpgen.analysis.assumptions import Assumptions
from egpgen.analysis.checking.session import Session
from egpgen.analysis.scoring import Score, penalties, score, steepest_slopes
from egpgen.formulation.formulator import Formulator, Hold
from egpgen.model.program import GoalProgram, Level
from egpgen.solvers.protocol import Solution, Status
from egpgen.support.arrays import Floats
from egpgen.support.errors import NoSolutionError, Problem, SolverError

_ABSOLUTE_SLACK, _RELATIVE_SLACK = 1e-9, 1e-10
# If rounding does make a level infeasible, the slack of the earlier ones grows by these factors.
_WIDENINGS = (1.0, 1e2, 1e4)
_AGREEMENT = 1e-6
MISHANDLED_NUMBERS = "run 'egpgen audit' for numbers that solvers mishandle, or try another solver"


class Achieved(NamedTuple):
    level: Level
    achievement: float

    def hold(self, widening: float = 1.0) -> Hold:
        level, achievement = self
        allowed = max(level.tolerance, level.relative_tolerance * achievement)
        rounding = widening * (_ABSOLUTE_SLACK + _RELATIVE_SLACK * achievement)
        return Hold(level, achievement + max(allowed, rounding))


class Outcome(NamedTuple):
    """`achieved` lists the levels solved so far. `point` holds the decision variables."""

    status: Status
    at_limit: bool = False
    point: Floats | None = None
    duals: Floats | None = None  # of the constraints
    achieved: tuple[Achieved, ...] = ()


START = Outcome("optimal")


class Search:
    def __init__(self, formulator: Formulator, session: Session) -> None:
        self.formulator, self.session, self.program = formulator, session, formulator.program
        self.assumptions = Assumptions(formulator, session)
        self.warnings: list[Problem] = []

    def all_warnings(self) -> list[Problem]:
        return list(dict.fromkeys([*self.program.warnings, *self.session.warnings, *self.warnings]))

    def in_order(self, levels: Iterable[Level], outcome: Outcome = START) -> Outcome:
        """Solve levels in turn. If time runs out, the last point found stands."""
        for level in levels:
            name = f"level{level.priority}" if len(self.program.levels) > 1 else "model"
            following = self.minimize(level, outcome.achieved, name)
            if following.status == "no_solution" and outcome.point is not None:
                message = f"the search stopped before it had optimised priority {level.priority}"
                self.warnings.append(Problem(message, remedy="raise the time limit"))
                return outcome._replace(status="feasible", at_limit=True, duals=None)
            if following.point is None:
                return following
            if outcome.status == "feasible":
                at_limit = outcome.at_limit or following.at_limit
                following = following._replace(status="feasible", at_limit=at_limit)
            outcome = following
        return outcome

    def minimize(self, level: Level, held: Sequence[Achieved], label: str | None = None) -> Outcome:
        for widening in _WIDENINGS if held else _WIDENINGS[:1]:
            holds = [achieved.hold(widening) for achieved in held]
            try:
                found = self.session.solve(self.formulator.model(level, holds), label)
            except SolverError:  # A hold with too little room can defeat a solver in other ways.
                if not held or widening == _WIDENINGS[-1]:
                    raise
                continue
            if found.status != "infeasible":
                break
        if found.status == "unbounded":
            raise SolverError(
                f"{self.session.name} calls the model unbounded, but no penalty is below 0"
            )
        if found.values is None:
            return Outcome(found.status, found.at_limit, achieved=tuple(held))
        point = found.values[: len(self.program.variables.lower)]
        status, achievement = self._checked(found, score(self.program.goals, point), level, holds)
        self.assumptions.record(level, achievement, holds)
        duals = None if found.duals is None else found.duals[: len(self.program.constraints.lower)]
        return Outcome(status, found.at_limit, point, duals, (*held, Achieved(level, achievement)))

    def _checked(
        self, found: Solution, scored: Score, level: Level, holds: Sequence[Hold]
    ) -> tuple[Status, float]:
        goals, claimed = self.program.goals, found.objective or 0.0
        for checked, most in (*holds, Hold(level, claimed)):
            actual = scored.of_level(goals, checked).objective
            if actual > most + agreement(self.program, scored, checked, most):
                message = (
                    f"the answer of {self.session.name} failed the check: its variables give "
                    f"priority {checked.priority} an achievement of {actual:.9g}, not {most:.9g}"
                )
                raise SolverError(str(Problem(message, remedy=MISHANDLED_NUMBERS)))
        actual = scored.of_level(goals, level).objective
        margin = agreement(self.program, scored, level, claimed)
        if actual >= claimed - margin:
            return found.status, max(actual, claimed)
        strictly = scored._replace(penalty=penalties(goals, scored.value, -scored.tolerance))
        highest = strictly.of_level(goals, level).objective
        if highest >= claimed - margin:
            return found.status, claimed  # The solver paid a jump that we forgive.
        if found.status == "optimal":
            message = f"the solver called {claimed:.9g} optimal, but its point scores {actual:.9g}"
            self.warnings.append(Problem(message, remedy="compare with another solver"))
        return "feasible", highest


def agreement(program: GoalProgram, scored: Score, level: Level, achievement: float) -> float:
    """How far two honest computations of a level's achievement can differ."""
    own = program.goals.priority == level.priority
    slips = (steepest_slopes(program.goals) * scored.tolerance)[own]
    return _AGREEMENT * abs(achievement) + 1e-9 + level.achievement(slips.max(), slips.sum())


def optimum(outcome: Outcome, purpose: str) -> Outcome:
    """The outcome, if it is optimal."""
    if outcome.status == "infeasible":
        message = f"cannot {purpose}, because the model is infeasible"
        problem = Problem(message, remedy="'egpgen solve' names the conflict")
        raise NoSolutionError(str(problem), "infeasible")
    if outcome.status != "optimal":
        message = f"cannot {purpose}, because the solver stopped before it proved an optimum"
        raise NoSolutionError(message, outcome.status)
    return outcome
