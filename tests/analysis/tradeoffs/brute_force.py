"""Small integer goal programs, with every point scored in rational arithmetic."""

import itertools
import random

from tests.oracle.exact import exact, pieces

_SIGNS = {"minimize": 1, "maximize": -1}


def random_case(seed, count, size=1):
    """`count` goals over four or five whole numbers. Coefficients reach about 10 times `size`."""
    draw = random.Random(seed)
    uppers = [draw.choice([1, 1, 2, 3]) for _ in range(draw.randint(4, 5))]
    loads = [draw.randint(1, 9) for _ in uppers]
    room = sum(a * b for a, b in zip(loads, uppers, strict=True)) * 2 // 3
    goals = [_goal(draw, uppers, draw.choice([1, size])) for _ in range(count)]
    return {"uppers": uppers, "loads": loads, "room": room, "goals": goals}


def _goal(draw, uppers, size):
    digits, most = draw.choice([0, 0, 2]), 9 * size
    terms = [round(draw.uniform(-most / 3, most), digits) or 1 for _ in uppers]
    kind = draw.choice([*_SIGNS, "under", "over", "both"])
    if kind in _SIGNS:
        return {"terms": terms, "sense": kind}
    goal = {"terms": terms, "weight": draw.choice([1, 0.3, 2])}
    goal["normalize"] = draw.choice(["none", "none", "percent"])
    for side, sign in (("under", -1), ("over", 1)):
        if kind in (side, "both"):
            at = size * (12 if kind == "both" else 12 - 10 * sign) + draw.choice([0, 0.5]) * sign
            goal[side] = [{"at": at, "slope": draw.choice([1, 2]), "jump": draw.choice([0, 0, 3])}]
            if draw.random() < 0.4:
                goal[side].append({"at": at + sign * 4 * size, "slope": draw.choice([0.5, 3])})
    return goal


def specification(case):
    def linear(terms):
        return " + ".join(f"{a} * x{j}" for j, a in enumerate(terms))

    def stated(goal):
        rest = {key: value for key, value in goal.items() if key not in ("terms", "sense")}
        return {goal.get("sense", "expr"): linear(goal["terms"])} | rest

    uppers = enumerate(case["uppers"])
    return {
        "variables": {f"x{j}": {"upper": upper, "type": "integer"} for j, upper in uppers},
        "constraints": {"room": f"{linear(case['loads'])} <= {case['room']}"},
        "goals": {f"g{n}": stated(goal) for n, goal in enumerate(case["goals"])},
    }


def costs(case, point):
    """Each goal's penalty, or its value under the sign that makes less better."""
    found = []
    for goal in case["goals"]:
        value = sum(exact(a) * round(x) for a, x in zip(goal["terms"], point, strict=True))
        if "sense" in goal:
            found.append(_SIGNS[goal["sense"]] * value)
            continue
        found.append(
            min(
                slope * value + intercept
                for low, high, slope, intercept in pieces(goal)
                if (low is None or low <= value) and (high is None or value <= high)
            )
        )
    return tuple(found)


def shown(case, own):
    signs = (_SIGNS.get(goal.get("sense"), 1) for goal in case["goals"])
    return [float(sign * cost) for sign, cost in zip(signs, own, strict=True)]


def all_costs(case):
    points = itertools.product(*(range(upper + 1) for upper in case["uppers"]))
    return {
        costs(case, point)
        for point in points
        if sum(a * x for a, x in zip(case["loads"], point, strict=True)) <= case["room"]
    }


def efficient(vectors):
    kept = []
    for vector in sorted(vectors):
        if not any(all(a <= b for a, b in zip(other, vector, strict=True)) for other in kept):
            kept.append(vector)
    return kept


def payoff_rows(vectors):
    count = len(next(iter(vectors)))
    return [min((vector[n], vector) for vector in vectors)[1] for n in range(count)]


def worst_and_total(case):
    """Gives a function from costs to D and Z. A goal without a target pays from its ideal."""
    bests = map(min, zip(*all_costs(case), strict=True))
    ideals = [best * ("sense" in goal) for best, goal in zip(bests, case["goals"], strict=True)]

    def measures(own):
        paid = [cost - ideal for cost, ideal in zip(own, ideals, strict=True)]
        return max(paid), sum(paid)

    return measures
