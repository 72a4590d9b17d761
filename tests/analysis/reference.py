"""Goal programs solved by brute force. Nothing here comes from egpgen.

A case is a specification as a dict, with a list of coefficients in place of each expression.
Each choice of one linear piece for each goal, and of values for the integers, is a small LP.
"""

import itertools
import math

import numpy as np
from scipy.optimize import linprog


def pieces(goal):
    """(low, high, slope, intercept) for each closed interval on which the penalty is linear."""
    under, over = goal.get("under", []), goal.get("over", [])
    found = [(under[0]["at"] if under else -math.inf, over[0]["at"] if over else math.inf, 0, 0)]
    for steps, sign in ((under, -1), (over, 1)):
        paid = 0.0
        for step, following in itertools.zip_longest(steps, steps[1:]):
            if step.get("hard"):
                break
            slope = goal["weight"] * step["slope"] / norm(goal, steps)
            paid += goal["weight"] * step.get("jump", 0)
            end = following["at"] if following else sign * math.inf
            low, high = sorted((step["at"], end))
            found.append((low, high, sign * slope, paid - sign * slope * step["at"]))
            paid += slope * abs(end - step["at"]) if following else 0
    return found


def norm(goal, steps):
    if goal["normalize"] == "percent":
        return abs(steps[0]["at"]) / 100
    if goal["normalize"] == "euclidean":
        return math.hypot(*goal["coefficients"])
    return 1 if goal["normalize"] == "none" else goal["normalize"]


def penalty(goal, x):
    value = np.dot(goal["coefficients"], x) + goal["constant"]
    near = [piece for piece in pieces(goal) if piece[0] - 1e-6 <= value <= piece[1] + 1e-6]
    return min(slope * value + intercept for _, _, slope, intercept in near)


def optimum(case):
    """Each level's least achievement, in order of priority; None if nothing is feasible."""
    held = {}
    for priority in sorted({goal["priority"] for goal in case["goals"]}):
        best = min(_candidates(case, priority, held), default=None)
        if best is None:
            return None
        held[priority] = best
    return list(held.values())


def _candidates(case, priority, held):
    goals, size = case["goals"], len(case["variables"])
    ranges = [
        [(v, v) for v in range(low, high + 1)] if whole else [(low, high)]
        for low, high, whole in case["variables"]
    ]
    # The columns are x, a penalty for each goal, and a D for each priority.
    width = size + len(goals) + 3
    rest = [(0, None)] * (width - size)

    def row(x=None, **columns):
        entries = np.zeros(width)
        entries[:size] = 0 if x is None else x
        entries[list(columns.get("at", []))] = columns.get("values", 0)
        return entries

    def achievement(level):
        own = [size + n for n, goal in enumerate(goals) if goal["priority"] == level]
        weight = case["lambdas"][level]
        return row(at=[*own, width - level], values=[weight] * len(own) + [1 - weight])

    always = [(row(a), b) for a, b in case["constraints"]]
    always += [(achievement(level), bound + 1e-9) for level, bound in held.items()]
    always += [
        (row(at=[size + n, width - goal["priority"]], values=[1, -1]), 0)
        for n, goal in enumerate(goals)
    ]
    for choice in itertools.product(*map(pieces, goals)):
        rows = list(always)
        for n, (goal, (low, high, slope, intercept)) in enumerate(zip(goals, choice, strict=True)):
            a, c = np.array(goal["coefficients"]), goal["constant"]
            rows += [(row(-a), c - low), (row(a), high - c)]
            rows.append((row(slope * a, at=[size + n], values=-1), -intercept - slope * c))
        left, right = zip(*(pair for pair in rows if math.isfinite(pair[1])), strict=True)
        whole_range = [(options[0][0], options[-1][1]) for options in ranges]
        if linprog(np.zeros(width), left, right, bounds=[*whole_range, *rest]).status != 0:
            continue
        for bounds in itertools.product(*ranges):
            solved = linprog(achievement(priority), left, right, bounds=[*bounds, *rest])
            if solved.status == 0:
                yield solved.fun
