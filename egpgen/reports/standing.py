"""How the goals stand at one point: which are missed, which cost most, and each family's share."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from egpgen.analysis.answer import Answer
from egpgen.analysis.scoring import LevelScore, Score, true_score
from egpgen.model.program import GoalProgram
from egpgen.reports.display import clipped, number, readable
from egpgen.support.arrays import Floats, Ints
from egpgen.support.wording import counted

HEADLINES = {
    "optimal": "Optimal solution",
    "feasible": "Feasible solution, not proved optimal",
    "infeasible": "The model is infeasible",
    "unbounded": "The model is unbounded",
    "no_solution": "No solution was found before the limit",
}


class LevelResult(LevelScore):
    """`best` is the level's optimum before later levels spent its tolerance, if that is known."""

    best: float | None = None

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), "best": self.best}

    def given_up(self) -> float:
        return 0.0 if self.best is None else self.objective - self.best


def levels_of(answer: Answer) -> list[LevelResult]:
    goals, scored = answer.program.goals, answer.scored
    if scored is None:
        return []
    levels = [LevelResult(*scored.of_level(goals, level)) for level in answer.program.levels]
    for found, level, point in zip(levels, answer.program.levels, answer.best, strict=False):
        if point is not None:
            at_best = scored if point is answer.point else true_score(goals, point)
            found.best = at_best.of_level(goals, level).objective
    return levels


class Subtotal(NamedTuple):
    """The goals of one family that share a priority. Only those with targets are met or missed."""

    name: str
    priority: int
    goals: Ints  # the worst first
    met: int
    missed: int
    penalty: float

    def tally(self) -> str:
        return f"{self.met:,} of {self.met + self.missed:,}" if self.met + self.missed else ""


class Standing:
    """Arrays over the goals, in the user's terms: a ratio's value is the true ratio, or NaN."""

    def __init__(self, program: GoalProgram, point: Floats, scored: Score) -> None:
        self.program, self.point, self.scored = program, point, scored
        goals = self.goals = program.goals
        self.penalty, self.priority = scored.penalty, scored.priority
        value, (low, high) = scored.value.copy(), goals.satisfied()
        self.is_short = np.maximum(low - value, value - high) > scored.tolerance
        self.has_target = goals.aims.sense == 0
        self.is_missed = self.is_short & self.has_target
        self.is_ratio = np.zeros(goals.size, bool)
        if functions := program.functions:
            own, column = functions.ratios[:2]
            value[own], self.is_ratio[own] = functions.values(point)[column], True
            low, high = program.satisfied()
        self.value, self.low, self.high = value, low, high
        self.under = np.where(scored.under > 0, (low - value).clip(min=0), 0.0)
        self.over = np.where(scored.over > 0, (value - high).clip(min=0), 0.0)

    @cached_property
    def order(self) -> Ints:
        """Those that fall short come first: by priority, as penalties compare only within one."""
        # Rounded, so that a solver's noise does not reorder equal penalties.
        fraction, exponent = np.frexp(np.where(self.is_short, self.penalty, 0.0))
        cost = np.ldexp(fraction.round(7), exponent)
        return np.lexsort((-cost, self.priority, ~self.is_short))

    @cached_property
    def has_levels(self) -> bool:
        return bool(np.ptp([side.priority for side in self.goals.sides]))

    def verdict(self) -> str:
        targets, aims = int(self.has_target.sum()), np.flatnonzero(~self.has_target)
        met, kind = targets - int(self.is_missed.sum()), " with a target" * bool(len(aims))
        sentences = [_tally(met, targets, kind, "met")] * bool(targets)
        if len(aims) > 2:
            reached = int((~self.is_short & ~self.goals.aims.is_open)[aims].sum())
            sentences.append(_tally(reached, len(aims), " without a target", "at the ideal"))
        else:
            sentences += [f"{self._aim(goal)}." for goal in aims.tolist()]
        return " ".join(sentences)

    def _aim(self, goal: int) -> str:
        stated = f"{self.name(goal)} is {readable(self.value[goal])}"
        if self.goals.aims.is_open[goal]:
            return stated
        ideal = self.high[goal] if self.goals.aims.sense[goal] > 0 else self.low[goal]
        if self.is_short[goal] or readable(ideal) != readable(self.value[goal]):
            return f"{stated} (ideal {readable(ideal)})"
        return f"{stated}, its ideal"

    def name(self, goal: int) -> str:
        return self.goals.labels.name(goal)

    def status(self, goal: int) -> str:
        if self.has_target[goal]:
            return "missed" if self.is_missed[goal] else "met"
        if self.goals.aims.is_open[goal]:
            return "no ideal"
        return "off ideal" if self.is_short[goal] else "at ideal"

    def miss(self, goal: int) -> str:
        """Such as "3 under". Empty for a goal that does not fall short."""
        if not self.is_short[goal]:
            return ""
        side = "under" if self.scored.under[goal] > self.scored.over[goal] else "over"
        distance = self.under[goal] + self.over[goal]
        return side if np.isnan(distance) else f"{readable(distance)} {side}"

    def costliest(self, most: int = 3) -> Iterator[str]:
        for goal in self.order[self.is_missed[self.order]][:most].tolist():
            priority = f" at priority {self.priority[goal]}" * self.has_levels
            yield (
                f"{clipped(self.name(goal), 80)} is {readable(self.value[goal])}, "
                f"which is {self.miss(goal)}: penalty {readable(self.penalty[goal])}{priority}"
            )

    def subtotals(self) -> list[Subtotal]:
        """By priority, and the costliest first."""
        labels, subtotals = self.goals.labels, []
        family = labels.family_numbers()
        order = self.order[np.lexsort((family[self.order], self.priority[self.order]))]
        ends = np.flatnonzero(np.diff(family[order]) | np.diff(self.priority[order]))
        for goals in np.split(order, ends + 1):
            name, priority = labels.families[family[goals[0]]].name, int(self.priority[goals[0]])
            missed, penalty = int(self.is_missed[goals].sum()), float(self.penalty[goals].sum())
            met = int(self.has_target[goals].sum()) - missed
            subtotals.append(Subtotal(name, priority, goals, met, missed, penalty))
        return sorted(subtotals, key=lambda subtotal: (subtotal.priority, -subtotal.penalty))

    def worst_of(self, subtotal: Subtotal, most: int = 3) -> list[str]:
        """Such as "[fan,4] 33 under"."""
        return [
            f"{clipped(self.name(goal).removeprefix(subtotal.name), 40)} {self.miss(goal)}".strip()
            for goal in subtotal.goals[:most].tolist()
            if self.is_short[goal]
        ]

    def wanted(self, goal: int, spell: Callable[[float], str] = number) -> str:
        """The satisfied interval, or the direction and the ideal."""
        low, high, aims = float(self.low[goal]), float(self.high[goal]), self.goals.aims
        if aims.sense[goal]:
            word, ideal = ("min", high) if aims.sense[goal] > 0 else ("max", low)
            is_known = np.isfinite(ideal) and not aims.is_open[goal]
            return f"{word}, ideal {spell(ideal)}" if is_known else word
        if low == -np.inf:
            return "any" if high == np.inf else f"<= {spell(high)}"
        if high == np.inf:
            return f">= {spell(low)}"
        if number(low) == number(high):
            return f"= {spell(low)}"
        spell = number if spell(low) == spell(high) else spell
        return f"{spell(low)} to {spell(high)}"


def _tally(count: int, of: int, kind: str, state: str) -> str:
    if of == 1:
        return f"The goal{kind} is {'' if count else 'not '}{state}."
    if count == of:
        return f"{'Both' if of == 2 else f'All {of:,}'} goals{kind} are {state}."
    if not count:
        return f"{'Neither goal' if of == 2 else f'None of the {of:,} goals'}{kind} is {state}."
    return f"{count:,} of {counted(of, 'goal')}{kind} {'is' if count == 1 else 'are'} {state}."
