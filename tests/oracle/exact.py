"""Goal programs solved in rational arithmetic, with no big-M. Nothing here comes from egpgen.

The search branches on the linear piece in which a goal's value lies, and on whole numbers. A case
is as `cases.random_case` makes it.
"""

import heapq
import itertools
import math
from fractions import Fraction

from tests.oracle.simplex import minimize


def exact(number):
    """The decimal that a specification shows."""
    return Fraction(str(number))


def pieces(goal):
    """(low, high, slope, intercept) for each interval on which the penalty is linear."""
    ends = [exact(goal[side][0]["at"]) if side in goal else None for side in ("under", "over")]
    found, weight = [(*ends, 0, 0)], exact(goal["weight"])
    for side, sign in (("under", -1), ("over", 1)):
        steps, paid = goal.get(side, []), 0
        for step, following in itertools.zip_longest(steps, steps[1:]):
            if step.get("hard"):
                break
            at, end = exact(step["at"]), following and exact(following["at"])
            slope = sign * weight * exact(step["slope"]) / _norm(goal, steps)
            paid += weight * exact(step.get("jump", 0))
            found.append((*(at, end)[::sign], slope, paid - slope * at))
            paid += slope * (end - at) if following else 0
    return found


def _norm(goal, steps):
    if goal["normalize"] == "percent":
        return abs(exact(steps[0]["at"])) / 100
    if goal["normalize"] == "euclidean":
        return Fraction(math.hypot(*goal["terms"]))
    return 1 if goal["normalize"] == "none" else exact(goal["normalize"])


def optima(case):
    """Each level's least achievement, highest priority first; None if nothing is feasible."""
    held = []
    for priority, level in sorted(case["levels"].items()):
        best = optimum(case, priority, level["lambda"], held)
        if best is None:
            return None
        held.append((priority, level["lambda"], best + exact(level.get("tolerance", 0)), best))
    return [float(best) for *_, best in held]


def optimum(case, priority, lambda_, held=()):
    """`held` has a priority, its λ and the most that it may achieve, for each earlier level."""
    program = _Program(case)
    cost = program.achievement(priority, lambda_)
    rows = program.rows + [(program.achievement(*hold[:2]), hold[2]) for hold in held]
    order = itertools.count()
    open_parts = [(0, next(order), rows, None)]
    while open_parts:
        bound, _, rows, point = heapq.heappop(open_parts)
        if point is None:
            if solved := minimize(cost, rows):
                heapq.heappush(open_parts, (solved[0], -next(order), rows, solved[1]))
        elif branches := program.branches(point, priority):
            for more in branches:
                heapq.heappush(open_parts, (bound, -next(order), rows + more, None))
        else:
            return bound
    return None


class _Program:
    """The columns are the variables, then each goal's penalty, then each level's worst."""

    def __init__(self, case):
        self.case, self.size = case, len(case["variables"])
        self.goals = [
            ([*map(exact, goal["terms"])], pieces(goal), goal["priority"]) for goal in case["goals"]
        ]
        self.width = self.size + len(self.goals) + len(case["levels"])
        self.rows = [
            (self.row(columns={j: 1}), exact(variable["upper"]))
            for j, variable in enumerate(case["variables"])
            if "upper" in variable
        ]
        self.rows += [(self.row(map(exact, a)), exact(b)) for a, b in case["constraints"]]
        self.rows += [
            (self.row(columns={self.size + n: 1, -goal["priority"]: -1}), 0)
            for n, goal in enumerate(case["goals"])
        ]

    def row(self, terms=(), columns=None):
        row = [*terms, *[0] * self.width][: self.width]
        for column, value in (columns or {}).items():
            row[column] = value
        return row

    def achievement(self, priority, lambda_):
        own = [self.size + n for n, goal in enumerate(self.goals) if goal[2] == priority]
        share = exact(lambda_)
        return self.row(columns=dict.fromkeys(own, share) | {-priority: 1 - share})

    def branches(self, point, priority):
        """Sets of rows that each cut off the point, and together keep every true solution."""
        for n, (terms, parts, own) in enumerate(self.goals):
            value = sum(a * x for a, x in zip(terms, point, strict=False))
            paid = [
                slope * value + intercept
                for low, high, slope, intercept in parts
                if (low is None or low <= value) and (high is None or value <= high)
            ]
            if not paid or (own <= priority and min(paid) > point[self.size + n]):
                return [self._within(n, terms, *part) for part in parts]
        for j, variable in enumerate(self.case["variables"]):
            if "type" in variable and point[j].denominator != 1:
                down = (self.row(columns={j: 1}), math.floor(point[j]))
                return [[down], [(self.row(columns={j: -1}), -math.ceil(point[j]))]]
        return []

    def _within(self, n, terms, low, high, slope, intercept):
        rows = [(self.row([slope * a for a in terms], {self.size + n: -1}), -intercept)]
        rows += [] if low is None else [(self.row([-a for a in terms]), -low)]
        return rows + ([] if high is None else [(self.row(terms), high)])
