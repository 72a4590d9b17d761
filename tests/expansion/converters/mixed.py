"""Random small models that mix every construct, and their optima by enumeration.

The reference evaluates each expression's text as Python, over all points at once.
"""

import itertools
import random
from functools import reduce

import numpy as np

RANGES = {"x": (-2, 3), "y": (0, 4), "z": (-3, 1), "b": (0, 1)}
_GRID = np.array(list(itertools.product(*(range(a, b + 1) for a, b in RANGES.values()))), float)
_NOISE = 1e-9


def _linear(draw):
    names = draw.sample(list(RANGES), draw.randint(1, 2))
    terms = [f"{draw.choice([-3, -2, -1, 1, 2, 0.5])} * {name}" for name in names]
    return " + ".join([*terms, str(draw.randint(-2, 2))])


def _expression(draw, depth=2):
    kind = draw.choice(["linear", "abs", "max", "min", "sum"]) if depth else "linear"
    if kind == "linear":
        return _linear(draw)
    count = {"abs": 1, "sum": 2}.get(kind) or draw.randint(2, 4)
    parts = [_expression(draw, draw.randrange(depth)) for _ in range(count)]
    if kind == "sum":
        return f"{parts[0]} - ({parts[1]})"
    if kind != "abs" and draw.random() < 0.3:
        parts[-1] = str(draw.randint(-1, 3))
    return f"{draw.choice([1, 1, -1, 2])} * {kind}({', '.join(parts)})"


def _ratio(draw):
    return _expression(draw, 1), draw.choice(["y + 1", "abs(x) + 2", "2 * y + b + 0.5"])


def _ends(draw):
    low = draw.randint(-3, 3)
    return draw.choice([(low, None), (None, low), (low, low), (low, low + draw.randint(1, 3))])


def _comparison(body, low, high):
    if low is None or high is None:
        return f"{body} <= {high}" if low is None else f"{body} >= {low}"
    return f"{body} = {low}" if low == high else f"{low} <= {body} <= {high}"


def _meta(draw, goals):
    named = [name for name, goal in goals.items() if "sense" not in goal]
    terms = []
    for name in draw.sample(named, min(len(named), 2)):
        is_band = "divisor" in goals[name] and None not in goals[name]["ends"]
        if not is_band:
            terms.append(
                f"{draw.choice([1, 2, -1])} * {draw.choice(['penalty', 'missed'])}({name})"
            )
    return " + ".join(terms) or _expression(draw)


def _goal(draw, goals):
    kind = draw.choice(["plain", "objective", "steps", "ratio", "power", "meta", "meta"])
    goal = {"body": _meta(draw, goals) if kind == "meta" else _expression(draw)}
    goal |= {"weight": [draw.choice([1, 2, 0.5])] * 2, "priority": [draw.randint(1, 2)] * 2}
    if kind == "objective" or (kind == "meta" and draw.random() < 0.3):
        return goal | {"sense": draw.choice(["minimize", "maximize"])}
    goal["ends"] = _ends(draw)
    if draw.random() < 0.3:
        goal |= {"weight": [draw.randint(1, 3), 2], "priority": [draw.randint(1, 2), 1]}
    if kind == "ratio":
        goal["body"], goal["divisor"] = _ratio(draw)
        goal["per"] = draw.randint(1, 4)
    if kind == "power":
        goal |= {
            "body": draw.choice(["x - y", "abs(x + z)", "max(x, y) + z"]),
            "power": draw.choice([2, 3]),
        }
    if kind == "steps":
        goal |= {"jump": draw.choice([0, 2]), "later": draw.choice([0, 0.5, 3])}
    return goal


def random_case(seed):
    draw, goals, constraints = random.Random(seed), {}, []
    for number in range(draw.randint(2, 4)):
        goals[f"g{number}"] = _goal(draw, goals)
    for _ in range(draw.randint(0, 2)):
        body = draw.choice(
            [_expression(draw), "({}) / ({})".format(*_ratio(draw)), _meta(draw, goals)]
        )
        constraints.append((body, _ends(draw), draw.choice([None, "b", "not b"])))
    used = {
        priority
        for goal in goals.values()
        for priority, end in zip(goal["priority"], goal.get("ends", (0, 0)), strict=True)
        if end is not None
    }
    levels = {
        priority: {"lambda": draw.choice([1, 1, 0, 0.4]), "tolerance": draw.choice([0, 0, 1.25])}
        for priority in sorted(used)
    }
    return {"goals": goals, "constraints": constraints, "levels": levels}


def specification(case, type="integer"):
    goals = {}
    for name, goal in case["goals"].items():
        if "sense" in goal:
            goals[name] = {
                goal["sense"]: goal["body"],
                "weight": goal["weight"][0],
                "priority": goal["priority"][0],
            }
            continue
        own = {
            key: dict(zip(("under", "over"), goal[key], strict=True))
            for key in ("weight", "priority")
        }
        own |= {key: goal[key] for key in ("per", "power") if key in goal}
        body = f"({goal['body']}) / ({goal['divisor']})" if "divisor" in goal else goal["body"]
        own["expr"] = body if "jump" in goal else _comparison(body, *goal["ends"])
        for side, sign, end in zip(("under", "over"), (-1, 1), goal["ends"], strict=True):
            if "jump" in goal and end is not None:
                own[side] = [
                    {"at": end, "slope": 1, "jump": goal["jump"]},
                    {"at": end + sign, "slope": goal["later"]},
                ]
        goals[name] = own
    return {
        "variables": {
            name: {"type": "binary" if name == "b" else type, "lower": low, "upper": high}
            for name, (low, high) in RANGES.items()
        },
        "constraints": {
            f"c{number}": {"expr": _comparison(body, *ends), "when": when}
            for number, (body, ends, when) in enumerate(case["constraints"])
        },
        "goals": goals,
        "achievement": {"levels": case["levels"]},
    }


def _evaluated(case, points):
    """The feasible points, and each goal's value and the penalties of its two sides."""
    names = dict(zip(RANGES, points.T, strict=True)) | {name: name for name in case["goals"]}
    values, sides = {}, {}
    names |= {
        "max": lambda *parts: reduce(np.maximum, parts),
        "min": lambda *parts: reduce(np.minimum, parts),
        "penalty": lambda name: sum(sides[name]),
        "missed": lambda name: 1.0 * (sum(sides[name]) > _NOISE),
    }
    for name, goal in case["goals"].items():
        value = values[name] = eval(goal["body"], names)
        divisor = eval(goal.get("divisor", "1"), names)
        sides[name] = []
        for sign, end, weight in zip((-1, 1), goal.get("ends", ()), goal["weight"], strict=False):
            miss = 0 * value if end is None else (sign * (value - end * divisor)).clip(min=0)
            paid = (miss / goal.get("per", 1)) ** goal.get("power", 1)
            if "jump" in goal:
                paid = (
                    miss.clip(max=1)
                    + goal["later"] * (miss - 1).clip(min=0)
                    + goal["jump"] * (miss > _NOISE)
                )
            sides[name].append(weight * paid)
        values[name] = value / divisor
    feasible = np.ones(len(points), bool)
    for body, (low, high), when in case["constraints"]:
        value = eval(body, names)
        holds = (low is None or value >= low - _NOISE) & (high is None or value <= high + _NOISE)
        feasible &= holds | (when is not None and names["b"] != (when == "b"))
    return feasible, values, sides


def values_at(case, point):
    feasible, values, _ = _evaluated(case, np.array([[point[name] for name in RANGES]]))
    return bool(feasible[0]), {name: value[0] for name, value in values.items()}


def optima(case):
    """Each level's best achievement, and the optimum of the last level's LP file."""
    kept, values, sides = _evaluated(case, _GRID)
    if not kept.any():
        return None, None
    bests = []
    for priority, level in case["levels"].items():
        penalties, shifts, senses = [], [], []
        for name, goal in case["goals"].items():
            if "sense" in goal and goal["priority"][0] == priority:
                signed = (
                    goal["weight"][0] * values[name] * (1 if goal["sense"] == "minimize" else -1)
                )
                shifts.append(signed[kept].min())
                penalties.append(signed - shifts[-1])
                senses.append(goal["sense"])
            elif "ends" in goal:
                own = zip(sides[name], goal["priority"], goal["ends"], strict=True)
                penalties += [paid for paid, at, end in own if at == priority and end is not None]
        share = level["lambda"]
        achievement = (1 - share) * np.max(penalties, axis=0) + share * np.sum(penalties, axis=0)
        bests.append(achievement[kept].min())
        kept &= achievement <= bests[-1] + level["tolerance"] + _NOISE
    if share < 1 and len(penalties) > 1:
        return bests, bests[-1]
    sign = -1 if senses == ["maximize"] * len(penalties) else 1
    return bests, sign * (bests[-1] + sum(shifts))
