"""Finding a small set of rows and bounds that cannot all hold."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from egpgen.analysis.checking import variants
from egpgen.analysis.checking.session import Session
from egpgen.model.linear import LinearModel
from egpgen.support.arrays import Bools, Ints, sum_by
from egpgen.support.errors import SolverError

# Freed of their bounds, integer columns can make a solver search for ever.
_LEAST_PATIENCE = 1.0
_MOST_UNDECIDED = 4
_PRICE_NOISE = 1e-9


class Conflict(NamedTuple):
    rows: Ints
    lower_bounds: Ints  # column numbers
    upper_bounds: Ints
    needs_integrality: bool
    minimal: bool  # if so, the rest can hold once any one member is dropped
    solves: int


def find_conflict(model: LinearModel, session: Session, budget: int = 200) -> Conflict:
    """Narrow down an infeasible model, solving at most `budget` parts of it.

    The set is infeasible even if the budget or the time limit ends the search.
    """
    search = _Search(variants.without_cost(model), session, budget)
    members = search.narrowed()
    height, width = len(model.rows), len(model.cost)
    rows, lower, upper = (
        np.flatnonzero(part) for part in np.split(members, [height, height + width])
    )
    needs_integrality = bool(search.model.integer.any())
    return Conflict(rows, lower, upper, needs_integrality, not search.undecided, search.solves)


class _Search:
    """A set of members is a mask over the rows, then the lower bounds, then the upper bounds."""

    def __init__(self, model: LinearModel, session: Session, budget: int) -> None:
        self.model = model
        self.solves = 0
        self.undecided = 0
        self._session = session
        self._budget = budget
        self._patience: float | None = None
        self._height = len(model.rows)

    def narrowed(self) -> Bools:
        model = self.model
        bounded = np.isfinite(model.lower), np.isfinite(model.upper)
        members = np.concatenate([model.limited_rows(), *bounded])
        if model.integer.any():
            self._drop_integrality_if_needless(members)
        is_row = np.arange(len(members)) < self._height
        if not self.model.integer.any():
            members = self._priced(members)
        # Rows go first, since most bounds then belong to columns in none of the rows left.
        members = self._without_idle_bounds(members)
        members = self._reduced(members, is_row, later=int(members[~is_row].sum()))
        return self._reduced(self._without_idle_bounds(members), ~is_row, later=0)

    def _drop_integrality_if_needless(self, members: Bools) -> None:
        model = self.model
        self.model = variants.relaxed(model)
        if not self._is_infeasible(members):
            self.model = model
            started = time.monotonic()
            self._is_infeasible(members)
            self._patience = _LEAST_PATIENCE + 5 * (time.monotonic() - started)

    def _priced(self, members: Bools) -> Bools:
        """Only what has a price in the least total violation, which is infeasible alone."""
        if self.solves + 2 > self._budget or not self._height:
            return members
        self.solves += 1
        try:
            duals = self._session.probe(variants.elastic(self.model)).duals
        except SolverError:
            return members
        if duals is None:
            return members
        matrix = self.model.matrix
        terms = matrix.values * duals[matrix.rows()]
        pull = sum_by(matrix.columns, terms, matrix.width)
        noise = _PRICE_NOISE * sum_by(matrix.columns, np.abs(terms), matrix.width)
        for bounds in ([pull < -noise, pull > noise], [np.ones(2 * matrix.width, bool)]):
            fewer: Bools = members & np.concatenate([duals != 0, *bounds])
            if self._is_infeasible(fewer):
                return fewer
        return members

    def _without_idle_bounds(self, members: Bools) -> Bools:
        model = self.model
        rows = np.flatnonzero(members[: self._height])
        matters = np.zeros(len(model.cost), bool)
        matters[model.matrix.take(rows).columns] = True
        whole = variants.with_whole_bounds(model)
        matters |= whole.lower > whole.upper
        kept: Bools = np.concatenate([np.ones(self._height, bool), matters, matters])
        return members & kept

    def _reduced(self, members: Bools, among: Bools, later: int) -> Bools:
        """Drop all that can be dropped among some members, trying halves before quarters.

        Groups are given up when the budget just covers each member, and `later` more, singly.
        """
        members = members.copy()
        pending = [np.flatnonzero(members & among)]
        while pending:
            group = pending.pop()
            if not len(group):
                continue
            if self._is_spent():
                self.undecided += 1
                break
            untried = later + len(group) + sum(map(len, pending))
            if len(group) > 1 and untried == self._budget - self.solves:
                pending += np.array_split(group, len(group))
                continue
            members[group] = False
            if not self._is_infeasible(members):
                members[group] = True
                if len(group) > 1:
                    pending += np.array_split(group, 2)
        return members

    def _is_spent(self) -> bool:
        return self.solves >= self._budget or self.undecided >= _MOST_UNDECIDED

    def _is_infeasible(self, members: Bools) -> bool:
        """True only if that is proved."""
        if self._is_spent():
            self.undecided += 1
            return False
        self.solves += 1
        try:
            answer = self._session.probe(self._part(members), self._patience)
        except SolverError:
            self.undecided += 1
            return False
        self.undecided += answer.status == "no_solution"
        return answer.status == "infeasible"

    def _part(self, members: Bools) -> LinearModel:
        model = self.model
        has_lower, has_upper = members[self._height :].reshape(2, -1)
        return replace(
            variants.with_rows(model, np.flatnonzero(members[: self._height])),
            lower=np.where(has_lower, model.lower, -np.inf),
            upper=np.where(has_upper, model.upper, np.inf),
        )
