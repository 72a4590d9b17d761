"""The exact trade between the worst penalty D and the total Z.

A solution is the line (1 - λ) D + λ Z over λ, and the optimum is the lowest line. Solving where
two known lines cross finds a lower line, or proves that the crossing is a break point.
"""

from itertools import pairwise
from typing import NamedTuple

from egpgen.analysis.approximations import approximations
from egpgen.analysis.checking.session import Session
from egpgen.analysis.ideals import for_report, held_before, settle, solve_levels
from egpgen.analysis.scoring import score
from egpgen.analysis.search import Achieved, Outcome, Search, achieved_at, optimum
from egpgen.formulation.formulator import Formulator
from egpgen.model.program import GoalProgram, Level
from egpgen.support.errors import Problem

_PURPOSE = "trace the frontier"
_SAME = 1e-7


class Span(NamedTuple):
    lambda_from: float
    lambda_to: float
    outcome: Outcome
    program: GoalProgram  # with the ideals, which later levels have for each range


class Traced(NamedTuple):
    program: GoalProgram
    level: Level  # the one that was varied
    spans: list[Span]
    solver: str
    solves: int
    notes: list[str]
    warnings: list[Problem]


class _Line(NamedTuple):
    worst: float
    total: float
    outcome: Outcome

    def at(self, lambda_: float) -> float:
        return (1 - lambda_) * self.worst + lambda_ * self.total

    def crossing(self, right: "_Line") -> float:
        rise, fall = right.worst - self.worst, self.total - right.total
        return rise / (rise + fall)


def trace_frontier(formulator: Formulator, session: Session, priority: int | None) -> Traced:
    program, search = formulator.program, Search(formulator, session)
    position = 0 if priority is None else program.position_of(priority)
    level, spans, solves = program.levels[position], _spans(search, position), session.solves
    notes, doubts = search.assumptions.verdict()
    for span in spans:
        assert span.outcome.point is not None
        stated, unmet = approximations(span.program, span.outcome.point)
        notes += [note for note in stated if note not in notes]
        doubts += unmet[: not doubts]
    if len(program.levels) > 1:
        notes.append(f"λ, D and Z are those of priority {level.priority}; --level picks another.")
    if program.variables.integer.any() or not program.goals.are_convex():
        notes.append("The model has integers: efficient points that no λ selects are not listed.")
    warnings = search.all_warnings() + doubts
    return Traced(program, level, spans, session.name, solves, notes, warnings)


def _spans(search: Search, position: int) -> list[Span]:
    """Vary λ for the level at `position`, and optimise the later levels within each range."""
    levels = search.program.levels
    level, later = levels[position], levels[position + 1 :]
    held = held_before(search, position, _PURPOSE)
    optimum(search, settle(search, level, held, every=True), _PURPOSE)
    goals = search.program.goals
    lines = _Tracer(search, level, held).lowest_lines()
    breaks = [0.0, *(left.crossing(right) for left, right in pairwise(lines)), 1.0]
    spans = []
    for line, (start, end) in zip(lines, pairwise(breaks), strict=True):
        middle = level._replace(lambda_=(start + end) / 2)
        search.use(goals)
        achieved = achieved_at(
            search.formulator, middle, line.at(middle.lambda_), line.outcome.point
        )
        outcome = solve_levels(search, later, line.outcome._replace(achieved=(*held, achieved)))
        reported, _ = for_report(search, optimum(search, outcome, _PURPOSE))
        spans.append(Span(start, end, outcome, search.program._replace(goals=reported)))
    return spans


class _Tracer:
    def __init__(self, search: Search, level: Level, held: tuple[Achieved, ...]) -> None:
        self.search, self.priority, self.held = search, level.priority, held

    def lowest_lines(self) -> list[_Line]:
        lines, pending = [self._end(0.0)], [self._end(1.0)]
        while pending:
            left, right = lines[-1], pending[-1]
            if not _is_below(right.total, left.total):
                pending.pop()
            elif not _is_below(left.worst, right.worst):
                lines[-1] = pending.pop()
            else:
                lambda_ = left.crossing(right)
                between = self._solve(lambda_, self.held)
                if _is_below(between.at(lambda_), left.at(lambda_)):
                    pending.append(between)
                else:
                    lines.append(pending.pop())
        return _without_single_points(lines)

    def _end(self, lambda_: float) -> _Line:
        """Best in one measure, and among those best in the other."""
        first = self._solve(lambda_, self.held)
        other = 1 - lambda_
        second = self._solve(other, first.outcome.achieved)
        return second if _is_below(second.at(other), first.at(other)) else first

    def _solve(self, lambda_: float, held: tuple[Achieved, ...]) -> _Line:
        level, goals = Level(self.priority, lambda_), self.search.program.goals
        outcome = optimum(self.search, self.search.minimize(level, held), _PURPOSE)
        assert outcome.point is not None
        scored = score(goals, outcome.point).of_level(goals, level)
        return _Line(scored.max_penalty, scored.total_penalty, outcome)


def _is_below(lower: float, higher: float) -> bool:
    return lower < higher - _SAME * max(abs(higher), 0.1)


def _without_single_points(lines: list[_Line]) -> list[_Line]:
    """A solver may return a tie from the middle of an edge, which is optimal at one λ only."""
    kept: list[_Line] = []
    for line in lines:
        while len(kept) > 1:
            lambda_ = kept[-2].crossing(line)
            if _is_below(kept[-1].at(lambda_), line.at(lambda_)):
                break
            kept.pop()
        kept.append(line)
    return kept
