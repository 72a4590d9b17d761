"""Answers an algorithm's questions, several at a time, until they end or the search is stopped."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple, TypeVar

import numpy as np

from egpgen.analysis.checking.session import Session
from egpgen.analysis.criteria.choice import Trade
from egpgen.analysis.criteria.questions import Found, Question, StoppedError, Subproblems
from egpgen.analysis.search import MISHANDLED_NUMBERS, Achieved
from egpgen.model.reuse import Memory
from egpgen.support.errors import EgpgenError, Problem, SolverError
from egpgen.support.wording import counted

_MOST_REASON = 200  # characters
_WAKE_SECONDS = 0.1

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Effort(NamedTuple):
    """How a search is run. `show` is given a line about its progress from time to time."""

    jobs: int = 1
    points: int | None = None
    seconds: float | None = None
    show: Callable[[str], None] = lambda _: None


class InfeasibleError(EgpgenError):
    """Even without limits, there is no point."""


class Engine:
    """A search that was stopped just gets no more answers."""

    def __init__(
        self, trade: Trade, held: Sequence[Achieved], session: Session, effort: Effort, purpose: str
    ) -> None:
        self.trade, self.effort, self.size = trade, effort, len(trade.criteria)
        self.subproblems, self.is_stopped = Subproblems(trade, held, purpose), False
        self.anywhere = np.full(self.size, np.inf)
        self._session = session
        sessions = session, *(session.fork() for _ in range(effort.jobs - 1))
        self._idle = [(own, Memory()) for own in sessions]
        self._log: list[tuple[Question, Found | None]] = []

    def answers(
        self, ask: Callable[[], Question | None]
    ) -> Iterator[tuple[Question, Found | None]]:
        """`ask` gives None if it has no question now. One that defeats the solver is left out."""

        def attempt(session: Session, question: Question) -> Found | EgpgenError | None:
            try:
                return self.subproblems.answer(session, question)
            except EgpgenError as error:
                return error

        fatal: list[Exception] = []  # It waits for the solves that are under way.
        failures: list[SolverError] = []
        for question, answer in self.side_by_side(lambda: None if fatal else ask(), attempt):
            if answer is None and np.isinf(question.limits).all():
                lost = SolverError(f"{self._session.name} lost the points that it had found")
                answer = lost if self._log else InfeasibleError()
            if isinstance(answer, SolverError):
                failures.append(answer)
                reason = " ".join(str(answer).split("\n  fix:")[0].split())[:_MOST_REASON]
                message = f"a part of the search was left out: {reason}"
                self.subproblems.doubts.append(Problem(message, remedy=MISHANDLED_NUMBERS))
            elif isinstance(answer, EgpgenError):
                fatal.append(answer)
            else:
                self._log.append((question, answer))
                yield question, answer
        if fatal or (failures and not self._log):
            raise [*fatal, *failures][0]

    def extremes(self) -> list[Found | None]:
        """The payoff table: each criterion put first, and the others after it in their order."""
        units, rows = np.eye(self.size), dict[int, Found]()
        questions = (
            Question(units[n], self.anywhere, list(np.delete(units, n, axis=0)))
            for n in range(self.size)
        )
        for question, found in self.answers(lambda: next(questions, None)):
            assert found is not None
            rows[first := int(question.weights.argmax())] = found
            self.subproblems.ideal[first] = (found.untied or found).figures[first]
            self.effort.show(f"{len(rows)} of {counted(self.size, 'extreme')}")
        return [rows.get(number) for number in range(self.size)]

    def side_by_side(
        self, ask: Callable[[], _Task | None], work: Callable[[Session, _Task], _Result]
    ) -> Iterator[tuple[_Task, _Result]]:
        """Does the tasks, and gives each with its result, unless it was stopped."""

        def serve(session: Session, memory: Memory, task: _Task) -> list[tuple[_Task, _Result]]:
            try:
                with memory.serving():  # The text that a model shares with the last is kept.
                    return [(task, work(session, task))]
            except StoppedError:
                self.is_stopped = True
                return []

        def tasks() -> Iterator[_Task]:
            while self._idle and not self.is_stopped and (task := ask()) is not None:
                yield task

        if self.effort.jobs == 1:
            for task in tasks():
                yield from serve(*self._idle[0], task)
            return
        running: dict[Future[list[tuple[_Task, _Result]]], tuple[Session, Memory]] = {}
        with ThreadPoolExecutor(self.effort.jobs) as pool:
            while True:
                for task in tasks():
                    helper = self._idle.pop()
                    running[pool.submit(serve, *helper, task)] = helper
                if not running:
                    return
                # Which points make up a limited number must not depend on timing.
                awaited = list(running)[: 1 if self.effort.points else None]
                while not (done := wait(awaited, _WAKE_SECONDS, FIRST_COMPLETED).done):
                    pass  # A signal that lands on another thread is handled only once we wake.
                future = done.pop()
                self._idle.append(running.pop(future))
                yield from future.result()

    def doubts(self) -> list[Problem]:
        """Every point that was found is also a test of every optimum that was claimed."""
        points = [found for _, found in self._log if found]
        highs = np.array([found.figures + found.noise for found in points])
        for question, found in self._log if points else ():
            rivals = highs[(highs <= question.limits).all(axis=1)] @ question.weights
            best = found and (found.untied or found)
            claimed = question.weights @ (best.figures - best.noise) if best else np.inf
            if not question.along and (rivals < claimed).any():
                name = self._session.name
                message = f"{name} beat one of its own optima, so points may be wrong or missing"
                return [*self.subproblems.doubts, Problem(message, remedy=MISHANDLED_NUMBERS)]
        return list(self.subproblems.doubts)
