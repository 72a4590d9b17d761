"""The goals in numbers: their expressions, and their scales cut into pieces."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from egpgen.model.labels import Labels
from egpgen.model.sparse import Matrix
from egpgen.support.arrays import Bools, Floats, Ints


class Expressions(NamedTuple):
    labels: Labels
    matrix: Matrix
    constant: Floats

    def values(self, point: Floats) -> Floats:
        return self.matrix.times(point) + self.constant


class Side(NamedTuple):
    """One side of every goal's scale, cut into pieces of positive length.

    Pieces are in order of goal, then outwards. Slopes and jumps include the weight and the norm.
    """

    name: str  # "under" or "over"
    sign: float  # the direction in which a value gets worse: -1 or +1
    # For each goal; infinite, or 0 for the step, where there is none:
    edge: Floats  # of the satisfied interval
    hard: Floats
    hard_step: Ints
    priority: Ints  # the other side's, where there is no piece
    # For each piece:
    goal: Ints
    step: Ints
    at: Floats
    length: Floats
    slope: Floats
    jump: Floats

    def pieces_of(self, goal: int) -> range:
        return range(*self.goal.searchsorted([goal, goal + 1]))

    def is_first(self) -> Bools:
        first = np.ones(len(self.goal), bool)
        first[1:] = self.goal[1:] != self.goal[:-1]
        return first

    def is_last(self) -> Bools:
        last = np.ones(len(self.goal), bool)
        last[:-1] = self.goal[1:] != self.goal[:-1]
        return last

    def slope_change(self) -> Floats:
        change = self.slope.copy()
        change[1:] -= self.slope[:-1] * (self.goal[1:] == self.goal[:-1])
        return change

    def needs_binary(self) -> Bools:
        """Where the scale is not convex: the slope falls, or a jump is paid."""
        return (self.slope_change() < 0) | (self.jump > 0)

    def goals_with(self, pieces: Bools) -> Bools:
        marked = np.zeros(len(self.edge), bool)
        marked[self.goal[pieces]] = True
        return marked

    def charges(self) -> Bools:
        """The goals that can pay a penalty on this side."""
        return self.goals_with((self.slope > 0) | (self.jump > 0))

    def first_charge(self) -> Floats:
        """Where each goal starts to pay, or may go no further."""
        furthest = self.sign * self.hard
        pays = (self.slope > 0) | (self.jump > 0)
        np.minimum.at(furthest, self.goal[pays], self.sign * self.at[pays])
        return self.sign * furthest

    def of_goals(self, chosen: Bools) -> "Side":
        """The same side, with only the chosen goals' pieces."""
        return self.of_pieces(chosen[self.goal])

    def of_pieces(self, kept: Bools) -> "Side":
        if kept.all():
            return self
        pieces = ("goal", "step", "at", "length", "slope", "jump")
        return self._replace(**{field: getattr(self, field)[kept] for field in pieces})


class Aims(NamedTuple):
    """The goals to minimise or maximise. Each has one piece, which starts at its ideal."""

    sense: Floats  # the sign of that piece's side; 0 for a goal with a target
    is_open: Bools  # the ideal is not known, and stands at 0
    in_percent: Bools  # the norm is to be a hundredth of an ideal that is not known
    in_range: Bools  # of any goal: the norm is to come from a payoff table
    # What a solver has found:
    is_found: Bools  # the ideal
    norm: Floats  # or NaN

    @property
    def may_need_solver(self) -> bool:
        return bool(self.is_open.any() or self.in_range.any())


class Powers(NamedTuple):
    """For each goal. `near` and `far` are the deviations that its pieces follow.

    They are NaN if not given. `near` becomes 0 if the pieces are exact for small deviations.
    """

    exponent: Floats
    error: Floats
    near: Floats
    far: Floats
    is_waiting: Bools  # its sides are yet to be cut into those pieces


class Goals(NamedTuple):
    expressions: Expressions
    under: Side
    over: Side
    aims: Aims
    powers: Powers
    weight: Floats  # the larger of the sides'
    normalized: Bools
    big_m: Floats  # infinite where the user gave none

    @property
    def labels(self) -> Labels:
        return self.expressions.labels

    @property
    def sides(self) -> tuple[Side, Side]:
        return self.under, self.over

    @property
    def size(self) -> int:
        return len(self.weight)

    @property
    def priority(self) -> Ints:
        """The higher of the sides'."""
        return np.minimum(self.under.priority, self.over.priority)

    @property
    def is_linear(self) -> Bools:
        """The goals whose penalty is one line, which runs on below 0. They need no row."""
        is_linear: Bools = (self.aims.sense != 0) & (self.powers.exponent == 1)
        return is_linear

    def at_priority(self, priority: int) -> Bools:
        own: Bools = (self.under.priority == priority) | (self.over.priority == priority)
        return own

    def with_priorities(self, change: Callable[[Ints], Ints]) -> "Goals":
        under, over = (side._replace(priority=change(side.priority)) for side in self.sides)
        return self._replace(under=under, over=over)

    def with_norms(self, norms: Floats) -> "Goals":
        """With the deviations divided by norms that were found. NaN leaves a goal as it is."""
        waits, aims = np.isnan(norms), self.aims
        aims = aims._replace(
            in_percent=aims.in_percent & waits,
            in_range=aims.in_range & waits,
            norm=np.where(waits, aims.norm, norms),
        )
        norms = np.where(waits, 1.0, norms) ** self.powers.exponent
        under, over = (side._replace(slope=side.slope / norms[side.goal]) for side in self.sides)
        return self._replace(under=under, over=over, aims=aims)

    def with_ideals(self, ideals: Floats) -> "Goals":
        """NaN leaves a goal as it is."""
        is_new, aims = ~np.isnan(ideals), self.aims
        under, over = (
            side._replace(
                edge=np.where(is_new & (aims.sense == side.sign), ideals, side.edge),
                at=np.where(is_new[side.goal], ideals[side.goal], side.at),
            )
            for side in self.sides
        )
        norms = np.where(aims.in_percent, np.abs(ideals) / 100, np.nan)
        is_found = aims.is_found | (is_new & aims.is_open)
        aims = aims._replace(is_open=aims.is_open & ~is_new, is_found=is_found)
        return self._replace(under=under, over=over, aims=aims).with_norms(norms)

    def by_value(self, chosen: Bools) -> "Goals":
        """These goals, which have no target, lose their weights, norms and powers."""
        sides, (sense, *marks, norm) = [], self.aims
        flags = (np.where(chosen, False, mark) for mark in marks)
        for whole in self.sides:
            side = whole.of_pieces(whole.is_first() | ~chosen[whole.goal])
            own = chosen[side.goal]
            slope, length = np.where(own, 1.0, side.slope), np.where(own, np.inf, side.length)
            sides.append(side._replace(slope=slope, length=length))
        exponent, is_waiting = np.where(chosen, 1.0, self.powers.exponent), self.powers.is_waiting
        return self._replace(
            under=sides[0],
            over=sides[1],
            aims=Aims._make([sense, *flags, np.where(chosen, np.nan, norm)]),
            powers=self.powers._replace(exponent=exponent, is_waiting=is_waiting & ~chosen),
        )

    def lines(self) -> tuple[Floats, Floats]:
        """A linear goal's penalty is rate * (value - ideal). Both are 0 for the others."""
        rate, ideal, is_linear = np.zeros(self.size), np.zeros(self.size), self.is_linear
        for side in self.sides if is_linear.any() else ():
            own = side.of_goals(is_linear)
            rate[own.goal], ideal[own.goal] = side.sign * own.slope, own.at
        return rate, ideal

    def satisfied(self) -> tuple[Floats, Floats]:
        """Where each goal pays nothing. One that never pays, as at weight 0, keeps its edges."""
        pays = self.under.charges() | self.over.charges()
        low, high = (np.where(pays, side.first_charge(), side.edge) for side in self.sides)
        return low, high

    def are_convex(self) -> bool:
        return not any(side.needs_binary().any() for side in self.sides)
