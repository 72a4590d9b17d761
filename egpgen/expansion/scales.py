"""Evaluates the steps of penalty scales, and cuts them into pieces."""

from typing import NamedTuple

import numpy as np

from egpgen.expansion.indexing.frames import Frame, first_row, shown
from egpgen.expansion.language.amounts import NOT_NEGATIVE, amount
from egpgen.expansion.language.evaluator import Evaluator
from egpgen.expansion.language.linear import is_finite, positions_from
from egpgen.expansion.language.scope import Scope
from egpgen.model.goals import Side
from egpgen.spec.declarations import Step
from egpgen.support.arrays import Floats, Numbers, sum_by
from egpgen.support.pile import Pile

SIGNS = {"under": -1.0, "over": 1.0}


class StepValues(NamedTuple):
    """One step, for each member of a goal. An infinite `at` means that a member lacks it."""

    at: Numbers
    slope: Numbers = 1.0
    jump: Numbers = 0.0
    hard: bool = False


def evaluate_steps(
    scope: Scope, side: str, steps: tuple[Step, ...], frame: Frame, target: Numbers | None
) -> list[StepValues]:
    values: list[StepValues] = []
    for step in steps:
        evaluator = Evaluator(scope, step.at, target)
        at = evaluator.numbers(step.at.tree, frame)
        evaluator.require(is_finite(at), at, frame, "the breakpoint is {}", "make it finite")
        if values:
            _check_order(evaluator, side, values[-1].at, at, frame)
            if not (step.slope or step.hard) and np.any(values[-1].slope):
                message = "this step has no slope, so the penalty stops rising here"
                scope.warn(step.at.problem(message, "write slope: 0, or the slope that goes on"))
        slope = amount(scope, step.slope, frame, "the slope", NOT_NEGATIVE)
        jump = amount(scope, step.jump, frame, "the jump", NOT_NEGATIVE)
        values.append(StepValues(at, slope, jump, step.hard))
    return values


def _check_order(
    evaluator: Evaluator, side: str, before: Numbers, at: Numbers, frame: Frame
) -> None:
    if (row := first_row(SIGNS[side] * (at - before) < 0, frame)) is not None:
        direction = "down" if side == "under" else "up"
        raise evaluator.error(
            evaluator.formula.tree,
            f"the '{side}' steps go from {shown(before, row)} to {shown(at, row)}",
            f"list them moving {direction}, away from the satisfied interval",
            frame,
            row,
        )


class SidePile:
    """Collects one side's steps, for one goal family after another."""

    def __init__(self, name: str) -> None:
        self.name, self.sign = name, SIGNS[name]
        self.goal, self.step, self.hard = Pile(np.int64), Pile(np.int64), Pile(bool)
        self.at, self.slope, self.jump = Pile(), Pile(), Pile()
        self.weight, self.priority = Pile(), Pile(np.int64)  # for each goal

    def add(self, steps: list[StepValues], norm: Numbers, first_goal: int, size: int) -> None:
        goals = positions_from(first_goal, size)
        for number, step in enumerate(steps, 1):
            self.goal.add(goals, size)
            self.step.add(number, size)
            self.hard.add(step.hard, size)
            self.at.add(step.at, size)
            self.slope.add(step.slope / norm, size)
            self.jump.add(step.jump, size)

    def finish(self, norm: Floats) -> Side:
        weight, priority = self.weight.array(), self.priority.array()
        order = self.goal.array().argsort(kind="stable")
        order = order[np.isfinite(self.at.array()[order])]
        piles = self.goal, self.step, self.hard, self.at, self.slope, self.jump
        goal, step, is_hard, at, slope, jump = (pile.array()[order] for pile in piles)

        edge = np.full(len(weight), self.sign * np.inf)
        hard, hard_step = edge.copy(), np.zeros(len(weight), np.int64)
        edge[goal[step == 1]] = at[step == 1]
        hard[goal[is_hard]], hard_step[goal[is_hard]] = at[is_hard], step[is_hard]

        length = np.full(len(goal), np.inf)
        length[:-1] = np.where(goal[1:] == goal[:-1], self.sign * (at[1:] - at[:-1]), np.inf)
        # Steps at one breakpoint act as one: the last slope holds, and the jumps add up.
        ends_run = length > 0
        jump[ends_run] = sum_by(ends_run.cumsum() - ends_run, jump, 0)
        kept = ends_run & ~is_hard
        goal = goal[kept]
        slope, jump = slope[kept] * weight[goal] / norm[goal], jump[kept] * weight[goal]
        pieces = goal, step[kept], at[kept], length[kept], slope, jump
        return Side(self.name, self.sign, edge, hard, hard_step, priority, *pieces)
