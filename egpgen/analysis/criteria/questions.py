"""What an algorithm can ask, and how one question becomes solves with checked answers."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from egpgen.analysis.checking.session import Session
from egpgen.analysis.criteria.choice import Trade
from egpgen.analysis.criteria.lattice import Lattice
from egpgen.analysis.criteria.models import Models
from egpgen.analysis.scoring import score
from egpgen.analysis.search import (
    MISHANDLED_NUMBERS,
    UNBOUNDED_REMEDY,
    WIDENINGS,
    Achieved,
    agreement,
    slack,
)
from egpgen.formulation.hazards import as_warnings, hazards
from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Bools, Floats
from egpgen.support.errors import NoSolutionError, Problem, SolverError, listed

# As shares of a figure's margin: its noise, and the finest step that is told from noise.
_NOISE, _FINEST = 1e-2, 1e-3
# In units of noise, what is taken from a limit which a solver's tolerance let a point slip past.
_NARROWINGS = (0.0, 1.0, 1e2, 1e3)


class StoppedError(Exception):
    """Time ran out, or the user has had enough."""


class Found(NamedTuple):
    """The arrays have an entry for each criterion, but `point` holds the variables."""

    figures: Floats
    margin: Floats  # the most by which a solver may disagree with them
    gaps: Floats  # how far below each the next can be; 0 if too near to tell
    point: Floats
    untied: "Found | None" = None  # the optimum before its ties were broken

    @property
    def noise(self) -> Floats:
        """Figures that differ by less are the same."""
        return np.where(self.gaps > 0, self.gaps / 2, _NOISE * self.margin)


class Question(NamedTuple):
    """Minimise weights · figures, with the figures within `limits`.

    Each of `then` breaks the ties that are left, at no loss to a criterion weighed before it.
    """

    weights: Floats
    limits: Floats
    then: Sequence[Floats] = ()
    cutoff: float = np.inf  # ties above it are not worth breaking
    along: bool = False  # minimise t instead, with the figures within limits + t · weights


class Subproblems:
    def __init__(self, trade: Trade, held: Sequence[Achieved], purpose: str) -> None:
        self._trade, self._held, self._purpose = trade, held, purpose
        self.lattice = Lattice(trade)
        self._models = {0.0: self._held_loosely(0.0)}
        self._widening = 0.0
        self.is_linear = not self.models.base.integer.any()
        self.is_blurred = False  # limits were narrowed, so a point just within one may be missed
        self.ideal = self.lattice.lowest.copy()  # or a bound on it, until it is known
        self.doubts: list[Problem] = []
        self._hazards = list(as_warnings(hazards(trade.formulator.program, self.models.base)))

    @property
    def models(self) -> Models:
        return self._models[self._widening]

    def answer(self, session: Session, question: Question) -> Found | None:
        """None if nothing lies within the limits."""
        weights, limits = question.weights, question.limits
        if question.along:
            first = self._solved(session, self.models.along(weights, limits), None)
            limits = np.full(len(limits), np.inf)
        elif np.isinf(limits).all():
            first = self._unlimited(session, weights, limits)
        else:
            first = self._strictly_within(session, weights, limits)
        if first is None or weights @ first.figures > question.cutoff:
            return first
        found, held = first, weights > 0
        for weights in question.then:
            if (found.figures > self.ideal + _FINEST * _NOISE * found.noise)[weights > 0].any():
                found = self._improved(session, weights, limits, found, held)
            held = held | (weights > 0)
        return found if found is first else found._replace(untied=first)

    def scored(self, point: Floats) -> Found:
        program, criteria = self._trade.formulator.program, self._trade.criteria
        scored = score(program.goals, point)
        figures = np.array([scored.of_level(program.goals, level).objective for level in criteria])
        pairs = zip(criteria, figures.tolist(), strict=True)
        margin = np.array([agreement(program, scored, *pair) for pair in pairs])
        gaps = self.lattice.gaps(figures)
        return Found(figures, margin, np.where(gaps > _FINEST * margin, gaps, 0.0), point)

    def _held_loosely(self, widening: float) -> Models:
        holds = [achieved.hold(widening) for achieved in self._held]
        return Models(self._trade, holds, self.lattice.steps)

    def _unlimited(self, session: Session, weights: Floats, limits: Floats) -> Found | None:
        """The higher priorities can be met, so only rounding makes their holds infeasible."""
        for widening in WIDENINGS[WIDENINGS.index(self._widening) : -1] if self._held else ():
            with suppress(SolverError):
                if found := self._minimum(session, weights, limits):
                    return found
            wider = WIDENINGS[WIDENINGS.index(widening) + 1]
            self._models[wider] = self._held_loosely(wider)
            self._widening = max(self._widening, wider)
        return self._minimum(session, weights, limits)

    def _strictly_within(self, session: Session, weights: Floats, limits: Floats) -> Found | None:
        noise = np.zeros(len(limits))
        for narrowing in _NARROWINGS:
            found = self._minimum(session, weights, limits - narrowing * noise)
            if found is None or (found.figures <= limits).all():
                return found
            noise = np.where(found.figures > limits, _NOISE * found.margin, noise)
            self.is_blurred = True
        raise _failure(session, "it does not keep to a limit on a goal")

    def _improved(
        self, session: Session, weights: Floats, limits: Floats, start: Found, held: Bools
    ) -> Found:
        for widening in WIDENINGS:
            room = np.maximum(start.gaps / 2, widening * slack(start.figures))
            kept = np.where(held, start.figures + room, limits)
            with suppress(SolverError):  # Too little room can defeat a solver in any way.
                found = self._minimum(session, weights, kept)
                if found is not None and (found.figures <= kept + found.noise).all():
                    gain = weights @ (start.figures - found.figures)
                    least = slack(found.figures)  # or more, if the room may have bought it
                    least = np.maximum(least, found.noise * bool(widening))
                    return found if gain > weights @ least else start
        self._doubt(f"{session.name} could not break a tie")
        return start

    def _minimum(self, session: Session, weights: Floats, limits: Floats) -> Found | None:
        return self._solved(session, self.models.weighted(weights, limits), weights)

    def _solved(self, session: Session, model: LinearModel, weights: Floats | None) -> Found | None:
        solution, trade = session.solve(model), self._trade
        if solution.at_limit:
            raise StoppedError
        if solution.status == "unbounded":
            raise self._unbounded(session, weights)
        if solution.values is None:
            return None
        if solution.status != "optimal":
            self._doubt(f"{session.name} did not prove an optimum")
        if not solution.is_proved:
            self.doubts += self._hazards
        found = self.scored(trade.formulator.program.true_point(solution.values))
        # Columns that cost nothing may float upwards, so only the weighted sum of claims is exact.
        spare = self.models.claimed(solution.values) - found.figures
        if (excess := -spare - found.margin).max() > 0:
            name = trade.names[excess.argmax()]
            raise _failure(session, f"its variables are worse for {name} than it says")
        if weights is not None and weights @ (spare - found.margin) > 0:
            self._doubt(f"a point scores better than the optimum that {session.name} gave for it")
        return found

    def _doubt(self, reason: str) -> None:
        message = f"{reason}, so a listed point may be dominated"
        self.doubts.append(Problem(message, remedy=MISHANDLED_NUMBERS))

    def _unbounded(self, session: Session, weights: Floats | None) -> Exception:
        if weights is None or not (endless := (weights > 0) & np.isinf(self.ideal)).any():
            return _failure(session, "it calls a penalty unbounded")
        names = listed(self._trade.names[number] for number in np.flatnonzero(endless))
        message = f"cannot {self._purpose}, because {names} can get better without end"
        return NoSolutionError(str(Problem(message, remedy=UNBOUNDED_REMEDY)), "unbounded")


def rounded(numbers: Floats) -> Floats:
    """Without the noise of arithmetic."""
    return np.array([float(f"{number:.12g}") for number in numbers.tolist()])


def _failure(session: Session, reason: str) -> SolverError:
    message = f"the answer of {session.name} failed the check: {reason}"
    return SolverError(str(Problem(message, remedy=MISHANDLED_NUMBERS)))
