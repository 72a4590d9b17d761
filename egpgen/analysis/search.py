"""Minimises one level's achievement after another, and checks each answer against the goals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from egpgen.analysis.assumptions import Assumptions
from egpgen.analysis.checking.session import Session
from egpgen.analysis.scoring import Score, penalties, score, steepest_slopes
from egpgen.formulation.achievement import Hold
from egpgen.formulation.formulator import Formulator
from egpgen.formulation.hazards import as_warnings, hazards
from egpgen.model.goals import Goals
from egpgen.model.program import GoalProgram, Level
from egpgen.solvers.protocol import Solution, Status
from egpgen.support.arrays import Floats
from egpgen.support.errors import NoSolutionError, Problem, SolverError, listed

_ABSOLUTE_SLACK, _RELATIVE_SLACK = 1e-9, 1e-10
# Levels are held exactly. Only if rounding makes that infeasible do they get multiples of a slack.
WIDENINGS = (0.0, 1.0, 1e2, 1e4)
_AGREEMENT = 1e-6
UNBOUNDED_REMEDY = "bound its variables, or add the constraint that limits them"
MISHANDLED_NUMBERS = "run 'egpgen audit' for numbers that solvers mishandle, or try another solver"

_Size = TypeVar("_Size", float, Floats)


def slack(size: _Size) -> _Size:
    """What rounding may add to an achievement."""
    return _ABSOLUTE_SLACK + _RELATIVE_SLACK * abs(size)


class Achieved(NamedTuple):
    """`point` and the goals' `penalties` there are kept if later levels may move away from it."""

    level: Level
    achievement: float
    origin: float = 0.0  # as in the level's `Measure`
    point: Floats | None = None
    penalties: Floats | None = None

    def hold(self, widening: float = 0.0) -> Hold:
        level, size = self.level, abs(self.achievement + self.origin)
        allowed = max(level.tolerance, level.relative_tolerance * size)
        rounding = widening * slack(size)
        caps = None
        if self.penalties is not None and level.goal_tolerance < np.inf:
            caps = self.penalties + max(level.goal_tolerance, rounding)
        return Hold(level, self.achievement + max(allowed, rounding), caps)

    def point_or(self, later: Floats) -> Floats:
        """A point at which the level is at its best."""
        return later if self.point is None else self.point


def achieved_at(
    formulator: Formulator, level: Level, achievement: float, point: Floats | None
) -> Achieved:
    goals, origin = formulator.program.goals, formulator.measures.of(level).origin
    if point is None or not level.has_tolerance:
        return Achieved(level, achievement, origin)
    own = score(goals, point).penalties_of(goals, level)
    return Achieved(level, achievement, origin, point, own)


class Outcome(NamedTuple):
    """`achieved` lists the levels solved so far. `point` holds the decision variables."""

    status: Status
    at_limit: bool = False
    point: Floats | None = None
    duals: Floats | None = None  # of the constraints
    achieved: tuple[Achieved, ...] = ()
    endless: tuple[int, ...] = ()  # if it is unbounded, the goals that have no best value
    values: Floats | None = None  # the point as the solver gave it
    unmet: frozenset[int] | None = None  # the priorities with a goal that the point misses


START = Outcome("optimal")


class Search:
    def __init__(self, formulator: Formulator, session: Session) -> None:
        self.formulator, self.session, self.program = formulator, session, formulator.program
        self.assumptions = Assumptions(formulator, session)
        self.warnings: list[Problem] = []

    def use(self, goals: Goals) -> None:
        """Go on with these goals: the same, under other priorities, weights, norms or ideals."""
        self.formulator = self.formulator.with_goals(goals)
        self.program = self.formulator.program

    def aside(self, formulator: Formulator) -> "Search":
        """Another search, which shares the session and the warnings."""
        other = Search(formulator, self.session)
        other.warnings = self.warnings
        return other

    def all_warnings(self) -> list[Problem]:
        return list(dict.fromkeys([*self.program.warnings, *self.session.warnings, *self.warnings]))

    def label(self, level: Level) -> str:
        """The name under which a level's files are kept."""
        return f"level{level.priority}" if len(self.program.levels) > 1 else "model"

    def after(self, outcome: Outcome, following: Outcome, level: Level) -> Outcome:
        """Two levels' outcomes as one. If time ran out, the last point found stands."""
        if following.status == "no_solution" and outcome.point is not None:
            message = f"the search stopped before it had optimised priority {level.priority}"
            self.warnings.append(Problem(message, remedy="raise the time limit"))
            return outcome._replace(status="feasible", at_limit=True, duals=None)
        if outcome.status == "feasible" and following.point is not None:
            at_limit = outcome.at_limit or following.at_limit
            return following._replace(status="feasible", at_limit=at_limit)
        return following

    def minimize(
        self,
        level: Level,
        held: Sequence[Achieved],
        label: str | None = None,
        start: Floats | None = None,
    ) -> Outcome:
        """`start` is the `values` of an outcome that keeps the holds."""
        for is_last, holds in _ever_wider(held):
            try:
                model = self.formulator.model(level, holds)
                found = self.session.solve(model, label, start)
            except SolverError:  # A hold with too little room can defeat a solver in other ways.
                if is_last:
                    raise
                continue
            if found.status != "infeasible":
                break
        goals, measure = self.program.goals, self.formulator.measures.of(level)
        if found.status == "unbounded" and not len(measure.linear):
            raise SolverError(
                f"{self.session.name} calls the model unbounded, but no penalty is below 0"
            )
        if found.values is None:
            return Outcome(found.status, found.at_limit, achieved=tuple(held))
        if not found.is_proved:
            self.warnings += as_warnings(hazards(self.program, model))
        point = self.program.true_point(found.values)
        scored, claimed = score(goals, point), measure.achievement(found.objective or 0.0)
        status, achievement = self._checked(found._replace(objective=claimed), scored, level, holds)
        self.assumptions.record(level, achievement, holds)
        duals, count = found.duals, len(self.program.constraints.lower)
        if duals is not None:
            duals = duals[:count] / (model.units.rows[:count] if model.units else 1.0)
        achieved = achieved_at(self.formulator, level, achievement, point)
        unmet = frozenset(scored.priority[scored.under + scored.over > 0].tolist())
        values = found.values[: len(point)]
        return Outcome(status, found.at_limit, point, duals, (*held, achieved), (), values, unmet)

    def already_met(self, level: Level, outcome: Outcome) -> Outcome | None:
        """The outcome with this level too, if its point leaves nothing to gain there."""
        if outcome.unmet is None or level.priority in outcome.unmet:
            return None
        goals = self.program.goals
        if goals.aims.sense[goals.at_priority(level.priority)].any():
            return None
        achieved = achieved_at(self.formulator, level, 0.0, outcome.point)
        return outcome._replace(duals=None, achieved=(*outcome.achieved, achieved))

    def _checked(
        self, found: Solution, scored: Score, level: Level, holds: Sequence[Hold]
    ) -> tuple[Status, float]:
        goals, claimed = self.program.goals, found.objective or 0.0
        for checked, most, *_ in (*holds, Hold(level, claimed)):
            actual = scored.of_level(goals, checked).objective
            if actual > most and actual > most + self._margin(scored, checked, most):
                message = (
                    f"the answer of {self.session.name} failed the check: its variables give "
                    f"priority {checked.priority} an achievement of {actual:.9g}, not {most:.9g}"
                )
                raise SolverError(str(Problem(message, remedy=MISHANDLED_NUMBERS)))
        actual = scored.of_level(goals, level).objective
        margin = self._margin(scored, level, claimed)
        if actual >= claimed - margin:
            is_met = claimed == 0 and abs(actual) <= _ABSOLUTE_SLACK
            return found.status, 0.0 if is_met else max(actual, claimed)
        strictly = scored._replace(penalty=penalties(goals, scored.value, -scored.tolerance))
        highest = strictly.of_level(goals, level).objective
        if highest >= claimed - margin:
            return found.status, claimed  # The solver paid a jump that we forgive.
        if found.status == "optimal":
            message = f"the solver called {claimed:.9g} optimal, but its point scores {actual:.9g}"
            self.warnings.append(Problem(message, remedy="compare with another solver"))
        return "feasible", highest

    def _margin(self, scored: Score, level: Level, achievement: float) -> float:
        origin = self.formulator.measures.of(level).origin
        return agreement(self.program, scored, level, achievement + origin)


def _ever_wider(held: Sequence[Achieved]) -> Iterator[tuple[bool, list[Hold]]]:
    """The holds to try, and whether each is the last. Levels that were met give way last."""
    yield not held, [achieved.hold() for achieved in held]
    is_met = [achieved.achievement == 0 for achieved in held]
    if any(is_met) and not all(is_met):
        yield False, [achieved.hold(1.0 * (achieved.achievement != 0)) for achieved in held]
    for widening in WIDENINGS[1:] if held else ():
        yield widening == WIDENINGS[-1], [achieved.hold(widening) for achieved in held]


def agreement(program: GoalProgram, scored: Score, level: Level, achievement: float) -> float:
    """How far two honest computations of a level's achievement can differ."""
    own = program.goals.at_priority(level.priority)
    slips = (steepest_slopes(program.goals) * scored.tolerance)[own]
    return _AGREEMENT * abs(achievement) + 1e-9 + level.achievement(slips.max(), slips.sum())


def why_unbounded(goals: Goals, outcome: Outcome) -> str:
    names = listed(goals.labels.take(np.array(outcome.endless)).names(), 5)
    return f"{names} can get better without end"


def optimum(search: Search, outcome: Outcome, purpose: str) -> Outcome:
    """The outcome, if it is optimal."""
    if outcome.status == "unbounded":
        goals = search.program.goals
        reason = why_unbounded(goals, outcome) if outcome.endless else "the model is unbounded"
        problem = Problem(f"cannot {purpose}, because {reason}", remedy=UNBOUNDED_REMEDY)
        raise NoSolutionError(str(problem), "unbounded")
    if outcome.status == "infeasible":
        message = f"cannot {purpose}, because the model is infeasible"
        problem = Problem(message, remedy="'egpgen solve' names the conflict")
        raise NoSolutionError(str(problem), "infeasible")
    if outcome.status != "optimal":
        message = f"cannot {purpose}, because the solver stopped before it proved an optimum"
        raise NoSolutionError(message, outcome.status)
    return outcome
