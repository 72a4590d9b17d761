"""A level's achievement in a model: its D and Z, its costs, and the rows that hold it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from egpgen.formulation.assembly import Assembly, Penalties
from egpgen.model.goals import Goals
from egpgen.model.labels import Family, Role
from egpgen.model.program import Level
from egpgen.support.arrays import Bools, Floats, Ints, distinct_values

_MOST_NAMED = 5
_D = Role("D", "the largest penalty")
_Z = Role("Z", "the total penalty")
_WORST = Role("worst", "penalty is at most D")
_TOTAL = Role("total", "Z is the total penalty")
_HOLD = Role("hold", "achievement is held")
_CAP = Role("cap", "penalty is held")
_SIDE_CAPS = Role("undercap", "penalty under is held"), Role("overcap", "penalty over is held")
_SIDE_WORSTS = (
    Role("underworst", "penalty under is at most D"),
    Role("overworst", "penalty over is at most D"),
)
PENALTY_ROWS = _WORST, _TOTAL, _HOLD, _CAP, *_SIDE_CAPS, *_SIDE_WORSTS


class Hold(NamedTuple):
    """Keeps a level's achievement at or below a bound, and its goals' penalties below `caps`."""

    level: Level
    bound: float
    caps: Floats | None = None  # for each goal of the level
    is_rounded: bool = False  # up, to 12 digits, since another solver's last digits may differ

    def limit(self, most: float) -> float:
        if not self.is_rounded:
            return most
        from decimal import ROUND_CEILING, Context

        return float(Context(12, ROUND_CEILING).create_decimal(f"{most:.14e}")) + 0.0


class Measure(NamedTuple):
    """What a level's model optimises.

    At λ = 1 ideals would only shift the objective, so it has the linear goals' own values.
    """

    lambda_: float
    linear: Ints  # the level's linear goals
    is_plain: bool = False  # it has no others, and λ is 1
    constant: float = 0.0
    origin: float = 0.0  # what the ideals add to the achievement to give the objective
    sign: float = 1.0  # -1 where the model maximises

    def achievement(self, objective: float) -> float:
        return self.sign * objective - self.origin if len(self.linear) else max(objective, 0.0)


class Measures:
    def __init__(self, goals: Goals) -> None:
        self.goals = goals
        self.rate, self.ideal = goals.lines()
        self.constant = self.rate * (goals.expressions.constant - self.ideal)  # of each penalty
        self._linear = np.flatnonzero(is_linear := goals.is_linear)
        self._linear = self._linear[goals.priority[self._linear].argsort(kind="stable")]
        self._priorities = goals.priority[self._linear]
        others = (side.priority[~is_linear] for side in goals.sides if len(self._linear))
        self._with_targets = {p for own in others for p in distinct_values(own).tolist()}

    def of(self, level: Level) -> Measure:
        if not len(self._linear):
            return Measure(level.lambda_, self._linear)
        own = self._linear[
            slice(*self._priorities.searchsorted([level.priority, level.priority + 1]))
        ]
        if not len(own):
            return Measure(level.lambda_, own)
        is_alone = level.priority not in self._with_targets
        if level.lambda_ < 1 and not (is_alone and len(own) == 1):
            return Measure(level.lambda_, own, constant=level.lambda_ * self.constant[own].sum())
        rate, goals = self.rate[own], self.goals
        sign = -1.0 if is_alone and (goals.aims.sense[own] < 0).all() else 1.0
        constant, origin = rate @ goals.expressions.constant[own], rate @ self.ideal[own]
        return Measure(1.0, own, is_alone, float(constant), float(origin), sign)

    def penalties(self, chosen: Bools) -> Penalties:
        """Of the chosen linear goals, without the constants."""
        goals = np.flatnonzero(chosen)
        terms = self.goals.expressions.matrix.take(goals)
        goal = goals[terms.rows()]
        rates = terms.values * self.rate[goal]
        return Penalties(goal, terms.columns, rates, self.goals.under.priority[goal])

    def objective_text(self, level: Level) -> str:
        measure = self.of(level)
        if measure.is_plain:
            names = [self.goals.labels.name(goal) for goal in measure.linear[:_MOST_NAMED].tolist()]
            more = len(measure.linear) - len(names)
            verb = "maximises" if measure.sign < 0 else "minimises"
            return (
                f"{verb} {'the weighted sum of ' * (len(names) > 1)}{', '.join(names)}"
                + f" and {more:,} more" * bool(more)
            )
        without = ", leaving out the ideals" * (measure.lambda_ == 1 and len(measure.linear) > 0)
        return f"minimises {_blend(measure)}{without}"

    def hold_text(self, hold: Hold) -> str:
        measure = self.of(hold.level)
        bound = measure.sign * (hold.bound + measure.origin)
        if measure.is_plain:
            return f"is held to at {'least' if measure.sign < 0 else 'most'} {bound + 0.0:.12g}"
        return f"is held to {_blend(measure)} <= {bound:.12g}"


def found_measures(goals: Goals, priorities: Sequence[int]) -> list[str]:
    """A sentence on each ideal and norm that a solver found for these priorities."""
    aims, sentences = goals.aims, []
    if not (has_any := aims.is_found | ~np.isnan(aims.norm)).any():
        return []
    own = np.flatnonzero(
        has_any & np.isin([s.priority for s in goals.sides], priorities).any(axis=0)
    )
    ideals = np.where(aims.sense > 0, goals.over.edge, goals.under.edge)
    for goal, name in zip(own.tolist(), goals.labels.take(own).names(), strict=True):
        parts = [f"the ideal {ideals[goal] + 0.0:.12g}"] * bool(aims.is_found[goal])
        parts += [f"the norm {aims.norm[goal]:.12g}"] * (not np.isnan(aims.norm[goal]))
        sentences.append(f"{name} has {' and '.join(parts)}.")
    return sentences


def _blend(measure: Measure) -> str:
    return f"{1 - measure.lambda_:.12g} D + {measure.lambda_:.12g} Z"


class LevelRows:
    """One level in an assembly. `penalties` are its own."""

    def __init__(
        self, assembly: Assembly, measures: Measures, priority: int, penalties: Penalties
    ) -> None:
        self._assembly, self._measures = assembly, measures
        self._priority, self._penalties = priority, penalties
        self._owner = assembly.add_owner(Family("level", f"level{priority}"))
        self._linear = measures.of(Level(priority, 1.0))
        self._worst = self._owner[:0]

    def add_worst(self) -> None:
        floor = -np.inf if self._linear.is_plain else 0.0
        self._worst = self._assembly.columns.add(self._owner, _D, floor, np.inf)
        paying = distinct_values(np.append(self._penalties.goal, self._linear.linear))
        rows = self._limit(paying, np.zeros(len(paying)), _WORST, _SIDE_WORSTS)
        self._assembly.put(rows, self._worst[0], -1.0)

    def add_total(self) -> None:
        assembly, own, linear = self._assembly, self._penalties, self._linear.linear
        right = 0.0 - self._measures.constant[linear].sum()
        row = assembly.rows.add(self._owner, _TOTAL, right, right)
        assembly.put(row[0], own.column, own.rate)
        floor = -np.inf if len(linear) else 0.0
        assembly.put(row, assembly.columns.add(self._owner, _Z, floor, np.inf), -1.0)

    def add_hold(self, hold: Hold) -> None:
        measure, assembly = self._measures.of(hold.level), self._assembly
        most = hold.limit(hold.bound + measure.origin - measure.constant)
        limits = (-np.inf, most) if measure.sign > 0 else (0.0 - most, np.inf)
        (row,) = assembly.rows.add(self._owner, _HOLD, *limits)
        columns, rates = self.terms(measure.lambda_)
        assembly.put(row, columns, measure.sign * rates)
        if hold.caps is not None:
            own = np.flatnonzero(self._measures.goals.at_priority(self._priority))
            self._limit(own, np.array(list(map(hold.limit, hold.caps.tolist()))), _CAP, _SIDE_CAPS)

    def terms(self, lambda_: float) -> tuple[Ints, Floats]:
        """Of the achievement. A column may recur."""
        rates = np.append(lambda_ * self._penalties.rate, np.full(len(self._worst), 1 - lambda_))
        return np.append(self._penalties.column, self._worst), rates

    def _limit(self, goals: Ints, most: Floats, role: Role, of_sides: tuple[Role, Role]) -> Ints:
        """A row for each goal's penalty. A goal in two levels has one in each, named by side."""
        assembly, own = self._assembly, self._penalties
        under, over = (
            side.priority[goals] == self._priority for side in self._measures.goals.sides
        )
        most, rows = most - self._measures.constant[goals], np.zeros(len(goals), np.int64)
        for chosen, named in zip((under & over, ~over, ~under), (role, *of_sides), strict=True):
            if chosen.any():
                rows[chosen] = assembly.rows.add(goals[chosen], named, -np.inf, most[chosen])
        assembly.put(rows[goals.searchsorted(own.goal)], own.column, own.rate)
        return rows
