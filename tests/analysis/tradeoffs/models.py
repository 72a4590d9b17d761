"""Small models whose trades can be worked out by hand."""

import random

# Its efficient corners are (0, 0), (0, 7) and (8, 3).
FARM = {
    "variables": {"x": {}, "y": {}},
    "constraints": {"land": "x + 2 y <= 14", "water": "3 x + y <= 27"},
    "goals": {"profit": {"maximize": "5000 x + 2000 y - 20"}, "waste": {"minimize": "3 x + y"}},
}


def farm(**goals):
    return FARM | {"goals": FARM["goals"] | goals}


def bands(count=12):
    """A linear program whose frontier has some twenty ranges."""
    draw, names = random.Random(3), [f"x{j}" for j in range(count // 2)]
    goals = {}
    for n in range(count):
        terms = " + ".join(f"{draw.randint(1, 9)} {x}" for x in draw.sample(names, 3))
        at = draw.randint(10, 150)
        steps = {"under": [(at, 1), (at - 9, 2)], "over": [(at + 2, 1), (at + 11, 2)]}
        sides = {k: [{"at": a, "slope": s} for a, s in own] for k, own in steps.items()}
        goals[f"g{n}"] = {"expr": terms, "weight": draw.randint(1, 5), **sides}
    return {"variables": {name: {"upper": 10} for name in names}, "goals": goals}


def figures(result):
    return [tuple(round(value, 6) for value in point.values.values()) for point in result.points]
