"""What every search shares: the priorities before and after it, its end, and its account."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from egpgen.analysis.approximations import approximations
from egpgen.analysis.checking.session import Session
from egpgen.analysis.criteria.choice import Trade
from egpgen.analysis.criteria.engine import Effort, Engine, InfeasibleError
from egpgen.analysis.criteria.questions import StoppedError
from egpgen.analysis.ideals import for_report, measured_from, settle, solve_levels
from egpgen.analysis.search import (
    START,
    WIDENINGS,
    Achieved,
    Outcome,
    Search,
    optimum,
)
from egpgen.formulation.formulator import Formulator
from egpgen.formulation.hazards import as_warnings, hazards
from egpgen.model.linear import LinearModel
from egpgen.model.program import GoalProgram, Level
from egpgen.solvers.process import stopped_by
from egpgen.support.arrays import Floats
from egpgen.support.errors import InputError, NoSolutionError, Problem, SolverError, listed


class Plan(NamedTuple):
    """The variables, and the levels that were held or minimised on the way to them."""

    point: Floats
    achieved: tuple[Achieved, ...]
    formulator: Formulator  # with the ideals and norms, which later levels have for each plan
    program: GoalProgram  # as it is reported

    def model(self, figures: Mapping[str, float]) -> tuple[LinearModel, list[Problem]]:
        """Its optimum has this plan's figures. So has, nearly, any point that a gap lets pass."""
        *earlier, last = self.achieved
        exact = last._replace(level=last.level._replace(tolerance=0.0, relative_tolerance=0.0))
        holds = [achieved.hold() for achieved in earlier]
        holds.append(exact.hold()._replace(bound=exact.hold(WIDENINGS[-1]).bound))
        model = self.formulator.model(last.level, [h._replace(is_rounded=True) for h in holds])
        shown = ", ".join(f"{name} {figure:.12g}" for name, figure in figures.items())
        heading = f"An efficient point, reproduced by holding what it achieves: {shown}"
        warnings = as_warnings(hazards(self.formulator.program, model))
        return replace(model, comments=(heading, *model.comments)), list(warnings)


class Account(NamedTuple):
    """How a search went."""

    complete: bool
    at_limit: bool
    solver: str
    solves: int
    notes: list[str]
    warnings: list[Problem]


class Study:
    def __init__(self, formulator: Formulator, session: Session, effort: Effort) -> None:
        self.search, self._effort, self._purpose = Search(formulator, session), effort, ""
        self._searches, self._outcome = [self.search], START
        self._engine: Engine | None = None
        self._is_stopped, self._plans = False, list[Plan]()
        self.held: tuple[Achieved, ...] = ()

    @contextmanager
    def running(self, purpose: str) -> Iterator[None]:
        """Within, the end of the time or Ctrl-C stops the solves, and what was found stands."""
        self._purpose, session = purpose, self.search.session
        with stopped_by(session.stop, self._effort.seconds):
            try:
                yield
            except StoppedError:
                self._is_stopped = True
            except InfeasibleError:
                self._require(Outcome("infeasible", achieved=self.held))
            except BaseException:
                session.stop()
                raise

    @property
    def declared(self) -> GoalProgram:
        """With the user's own priorities and weights, and what has been settled."""
        return self._searches[0].program

    def reach(self, priority: int) -> tuple[Achieved, ...]:
        """Solve the levels above a priority."""
        program, done = self.search.program, len(self._outcome.achieved)
        levels = program.levels[done : program.position_of(priority)]
        self._outcome = self._require(solve_levels(self.search, levels, self._outcome))
        return self._outcome.achieved

    def settle(self, level: Level, every: bool) -> None:
        self._require(settle(self.search, level, self.reach(level.priority), every))

    def begin(self, trade: Trade, held: tuple[Achieved, ...]) -> Engine:
        self.search, self.held = self.search.aside(trade.formulator), held
        self._searches.append(self.search)
        self._engine = Engine(trade, held, self.search.session, self._effort, self._purpose)
        return self._engine

    def finished(self, starts: Sequence[tuple[Floats, Sequence[Achieved]]]) -> list[Plan]:
        """Each point, kept to what it achieved, with the later priorities optimised."""
        assert self._engine is not None
        engine, formulator = self._engine, self.search.formulator
        program, later, plans = formulator.program, engine.trade.later, []
        for point, own in starts:
            shown = program._replace(goals=measured_from(program, program.goals, point)[0])
            plans.append(Plan(point, (*self.held, *own), formulator, shown))

        def finish(session: Session, number: int) -> Plan | str:
            search, plan = copy(self.search), plans[number]
            search.session = session
            start = Outcome("optimal", point=plan.point, achieved=plan.achieved)
            try:
                outcome = solve_levels(search, later, start)
                if outcome.at_limit:
                    raise StoppedError
                point = optimum(search, outcome, "optimise them").point
            except (InputError, NoSolutionError, SolverError) as error:
                return str(error).splitlines()[0]
            assert point is not None
            shown = program._replace(goals=for_report(search, outcome)[0])
            return Plan(point, outcome.achieved, search.formulator, shown)

        waiting, left, reasons = iter(range(len(plans))), len(plans) * bool(later), []
        for number, plan in engine.side_by_side(
            lambda: next(waiting, None) if later else None, finish
        ):
            if isinstance(plan, str):
                reasons.append(f": {plan}")
            else:
                plans[number], left = plan, left - 1
            self._effort.show(f"other goals for {len(plans) - left} of {len(plans)} points")
        if left:
            message = f"the goals that are not traded are not optimised at {left} of the points"
            self.search.warnings.append(Problem(message + "".join(reasons[:1])))
        self._plans += plans
        return plans

    def account(
        self, is_proved: bool, notes: Sequence[str], most: float = sys.float_info.max
    ) -> Account:
        """`most` bounds each goal's penalty at any point that the search could have wanted."""
        engine, session = self._engine, self.search.session
        is_stopped = self._is_stopped or bool(engine and engine.is_stopped)
        for level in engine.trade.criteria if engine else ():
            self.search.assumptions.record(level, most, [own.hold() for own in self.held])
        verdicts = [search.assumptions.verdict() for search in self._searches]
        cut_off = [problem for _, problems in verdicts for problem in problems]
        doubts, stated = cut_off + (engine.doubts() if engine else []), dict[str, None]()
        for plan in self._plans:
            said, unmet = approximations(plan.program, plan.point)
            stated |= dict.fromkeys(said)
            doubts += unmet[: not doubts]
        warnings = list(dict.fromkeys([*self.search.all_warnings(), *doubts]))
        if is_stopped:
            message = "the search was stopped, so the result is incomplete"
            warnings.append(Problem(message, remedy="allow it more time, or more jobs"))
        notes = [*([] if cut_off or is_stopped else verdicts[-1][0]), *stated, *notes]
        complete = is_proved and not (is_stopped or doubts or session.warnings)
        return Account(complete, is_stopped, session.name, session.solves, notes, warnings)

    def _require(self, outcome: Outcome) -> Outcome:
        if outcome.at_limit:
            raise StoppedError
        if outcome.status == "infeasible":
            raise self._infeasible(outcome)
        return optimum(self.search, outcome, self._purpose)

    def _infeasible(self, outcome: Outcome) -> NoSolutionError:
        """The search for the conflict also tests the solver's word."""
        from egpgen.analysis.conflicts import diagnose

        conflict = diagnose(self.search, outcome).conflict
        reason, remedy = "the model is infeasible", "'egpgen solve' shows the conflict"
        if culprits := [member for member in conflict if member.kind == "big_m"]:
            limits = listed((f"{member.name} {member.condition}" for member in culprits), 5)
            reason = f"the constraints can be met, but not within big_m, which assumes {limits}"
            remedy = "raise big_m, or bound the variables so that none is needed"
        elif conflict:
            reason += f"; these conflict: {listed(dict.fromkeys(m.name for m in conflict), 5)}"
        problem = Problem(f"cannot {self._purpose}, because {reason}", remedy=remedy)
        return NoSolutionError(str(problem), "infeasible")
