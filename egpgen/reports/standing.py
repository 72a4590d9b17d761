"""How the goals stand at one point: which are missed, which cost most, and each family's share."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from egpgen.analysis.scoring import LevelScore, Score
from egpgen.model.program import GoalProgram
from egpgen.reports.display import number, readable
from egpgen.support.arrays import Ints
from egpgen.support.wording import counted

HEADLINES = {
    "optimal": "Optimal solution",
    "feasible": "Feasible solution, not proved optimal",
    "infeasible": "The model is infeasible",
    "unbounded": "The model is unbounded",
    "no_solution": "No solution was found before the limit",
}


class Subtotal(NamedTuple):
    """The goals of one family that share a priority."""

    name: str
    priority: int
    goals: Ints  # the worst first
    met: int
    penalty: float


class Standing:
    """`order` has the misses first: by priority, since penalties compare only within one."""

    def __init__(self, program: GoalProgram, scored: Score) -> None:
        self.goals, self.scored = program.goals, scored
        self.levels: list[LevelScore] = [
            scored.of_level(self.goals, level) for level in program.levels
        ]
        self.missed = scored.under + scored.over > scored.tolerance
        cost = np.where(self.missed, scored.penalty, 0.0)
        # Rounded, so that a solver's noise does not reorder equal penalties.
        self.order = np.lexsort((-cost.astype(np.float32), self.goals.priority, ~self.missed))
        self.misses = self.order[: self.missed.sum()]

    def verdict(self) -> str:
        count, met = len(self.order), len(self.order) - len(self.misses)
        if count == 1:
            return f"The goal is {'met' if met else 'missed'}."
        if met == count:
            return "Both goals are met." if count == 2 else f"All {count:,} goals are met."
        if not met:
            return f"None of the {count:,} goals is met."
        return f"{met:,} of {counted(count, 'goal')} {'is' if met == 1 else 'are'} met."

    def miss(self, goal: int) -> str:
        """Such as "3 under". Empty for a goal that is met."""
        under, over = self.scored.under[goal], self.scored.over[goal]
        if not self.missed[goal]:
            return ""
        return f"{readable(under)} under" if under > over else f"{readable(over)} over"

    def costliest(self, most: int = 3) -> Iterator[str]:
        for goal in self.misses[:most].tolist():
            value, penalty = self.scored.value[goal], self.scored.penalty[goal]
            priority = f" at priority {self.goals.priority[goal]}" * (len(self.levels) > 1)
            yield (
                f"{self.goals.labels.name(goal)} is {readable(value)}, which is {self.miss(goal)}: "
                f"penalty {readable(penalty)}{priority}"
            )

    def subtotals(self) -> list[Subtotal]:
        """By priority, and the costliest first."""
        labels, priority = self.goals.labels, self.goals.priority
        family = labels.family_numbers()
        order = self.order[np.lexsort((family[self.order], priority[self.order]))]
        subtotals = []
        pairs = list(zip(priority.tolist(), family.tolist(), strict=True))
        for (level, own), group in groupby(order.tolist(), pairs.__getitem__):
            goals = np.array(list(group))
            met, penalty = int((~self.missed[goals]).sum()), float(self.scored.penalty[goals].sum())
            subtotals.append(Subtotal(labels.families[own].name, level, goals, met, penalty))
        return sorted(subtotals, key=lambda subtotal: (subtotal.priority, -subtotal.penalty))

    def worst_of(self, subtotal: Subtotal, most: int = 3) -> list[str]:
        """Such as "[fan,4] 33 under"."""
        return [
            f"{self.goals.labels.name(goal).removeprefix(subtotal.name)} {self.miss(goal)}".strip()
            for goal in subtotal.goals[:most].tolist()
            if self.missed[goal]
        ]

    def interval(self, goal: int, for_pages: bool = False) -> str:
        spell, (at_most, at_least) = (readable, "≤≥") if for_pages else (number, ("<=", ">="))
        low, high = (float(side.edge[goal]) for side in self.goals.sides)
        if low == -np.inf:
            return "any" if high == np.inf else f"{at_most} {spell(high)}"
        if high == np.inf:
            return f"{at_least} {spell(low)}"
        if number(low) == number(high):
            return f"= {spell(low)}"
        spell = number if spell(low) == spell(high) else spell
        return f"{spell(low)} to {spell(high)}"
