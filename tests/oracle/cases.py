"""Seeded goal programs with the magnitudes that analysts have: billions beside shares.

A case is a specification with a list of coefficients in place of each expression.
"""

import math
import random


def random_case(seed):
    """Two to four variables and goals. A quarter of the cases draw slopes from 1e-6 to 1e4."""
    draw = _Draw(seed)
    sizes, variables = zip(*(draw.variable() for _ in range(draw.randint(2, 4))), strict=True)
    constraints = [draw.constraint(sizes) for _ in range(draw.randint(0, 2))]
    count, has_odd_slopes = draw.randint(2, 4), draw.random() < 0.25
    is_bounded = all("upper" in variable for variable in variables)
    goals = [draw.goal(sizes, has_odd_slopes, is_bounded) for _ in range(count)]
    if draw.random() < 0.3:
        for goal in goals[draw.randrange(1, count) :]:
            goal["priority"] = 2
    levels = {goal["priority"]: {"lambda": draw.choice([0, 0.05, 0.5, 1, 1])} for goal in goals}
    if len(levels) > 1 and draw.random() < 0.2:
        levels[1]["tolerance"] = 0.5
    return {"variables": variables, "constraints": constraints, "goals": goals, "levels": levels}


def specification(case):
    def linear(terms):
        return " + ".join(f"{a} * x{j}" for j, a in enumerate(terms) if a)

    return {
        "variables": {f"x{j}": variable for j, variable in enumerate(case["variables"])},
        "constraints": {
            f"c{n}": f"{linear(terms)} <= {most}"
            for n, (terms, most) in enumerate(case["constraints"])
        },
        "goals": {
            f"g{n}": {"expr": linear(goal["terms"])} | {k: goal[k] for k in goal if k != "terms"}
            for n, goal in enumerate(case["goals"])
        },
        "achievement": {"levels": case["levels"]},
    }


def _rounded(number, digits=2):
    return float(f"{number:.{digits}g}")


class _Draw(random.Random):
    def between(self, low, high):
        """Evenly over the orders of magnitude."""
        return _rounded(10 ** self.uniform(math.log10(low), math.log10(high)))

    def variable(self):
        """Its usual size, and its declaration."""
        kind = self.choice(["share", "binary", "count", "amount", "amount", "money", "money"])
        if kind in ("share", "binary"):
            return 1, {"upper": 1} | ({"type": "integer"} if kind == "binary" else {})
        size = self.between(*{"count": (10, 300), "amount": (10, 1e4), "money": (1e6, 1e10)}[kind])
        if kind == "count":
            return size, {"upper": size, "type": "integer"}
        bound = self.choice(["tight"] * 5 + ["loose"] * 4 + ["none"])
        loose = max(size, 10.0 ** self.randint(5, 9))
        return size, {} if bound == "none" else {"upper": loose if bound == "loose" else size}

    def terms(self, sizes):
        """Coefficients with which the chosen variables count alike, and their usual total."""
        chosen = self.sample(range(len(sizes)), self.randint(1, min(3, len(sizes))))
        largest = max(sizes[j] for j in chosen)
        total = self.between(*self.choice([(0.01, 1), (10, 1e4), (1e6, 1e10)]))
        if total < 1e-6 * largest or self.random() < 0.3:
            total = largest
        terms = [0.0] * len(sizes)
        for j in chosen:
            sign = 1 if j == chosen[0] else self.choice([1, 1, 1, -1])
            rate = 1 if total == sizes[j] and self.random() < 0.5 else self.uniform(0.2, 2)
            terms[j] = _rounded(sign * rate * total / sizes[j])
        return terms, sum(max(a, 0) * size for a, size in zip(terms, sizes, strict=True))

    def constraint(self, sizes):
        terms, total = self.terms(sizes)
        if self.random() < 0.2:
            return [-a for a in terms], -_rounded(total * self.uniform(0.05, 0.3), 3)
        return terms, _rounded(total * self.uniform(0.3, 0.8), 3)

    def goal(self, sizes, has_odd_slopes, is_bounded):
        terms, total = self.terms(sizes)
        norms = ["percent"] * 5 + ["none"] * 3 + ["euclidean", _rounded(total, 1)]
        goal = {"terms": terms, "weight": self.choice([1, 1, 0.3, 2, 10]), "priority": 1}
        goal["normalize"] = self.choice(norms)
        sides = self.choice([["under"], ["under"], ["over"], ["under", "over"]])
        at = total * (self.uniform(0.1, 0.5) if sides == ["over"] else self.uniform(0.3, 1.1))
        rate = self.between(1e-6, 1e4) if has_odd_slopes else 1
        for side in sides:
            goal[side] = self.steps(at, 1 if side == "over" else -1, rate, is_bounded)
            at *= self.choice([1, 1.2])
        return goal

    def steps(self, at, sign, rate, is_bounded):
        """A jump or a falling slope needs bounds on the variables."""
        steps = [{"at": _rounded(at, 3), "slope": _rounded(rate * self.choice([1, 2, 5]))}]
        further = _rounded(at * (1 + sign * self.uniform(0.1, 0.6)), 3)
        shape = self.choice(["plain"] * 4 + ["rising", "hard"] + ["falling"] * is_bounded)
        if shape == "hard":
            steps.append({"at": further, "hard": True})
        elif shape != "plain":
            change = 3 if shape == "rising" else self.choice([0, 0.5])
            steps.append({"at": further, "slope": _rounded(steps[0]["slope"] * change)})
        if is_bounded and self.random() < 0.25:
            steps[0]["jump"] = self.between(1, 1000)
        return steps
