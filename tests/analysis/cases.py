"""Random goal programs, in the form that the brute-force reference takes."""

from hypothesis import strategies as st

_LAMBDAS = st.sampled_from([0, 1, 0.5, 0.1, 0.85])
_SIDES = st.sampled_from([["under"], ["over"], ["under", "over"]])


@st.composite
def _steps(draw, start, sign):
    steps, at = [], start
    for _ in range(draw(st.integers(1, 3))):
        steps.append({"at": at, "slope": draw(st.sampled_from([1, 0, 0.5, 2, 5]))})
        if draw(st.integers(0, 3)) == 3:
            steps[-1]["jump"] = draw(st.sampled_from([1, 7.5]))
        at += sign * draw(st.sampled_from([1, 2.5, 6]))
    return steps + [{"at": at + sign * 8, "hard": True}] * (draw(st.integers(0, 4)) == 4)


@st.composite
def _goal(draw, size, priorities):
    low = draw(st.integers(-8, 20)) + 0.5
    starts = {"under": (low, -1), "over": (low + draw(st.sampled_from([0, 3])), 1)}
    return {
        "coefficients": draw(_coefficients(size)),
        "constant": draw(st.sampled_from([0, -2.5, 4])),
        "weight": draw(st.sampled_from([1, 3, 0.25, 0])),
        "normalize": draw(st.sampled_from(["none", "percent", "euclidean", 4])),
        "priority": draw(st.integers(1, priorities)),
        **{side: draw(_steps(*starts[side])) for side in draw(_SIDES)},
    }


def _coefficients(size):
    return st.lists(st.sampled_from([1, -1, 2, 0.5, -3, 0]), min_size=size, max_size=size).filter(
        any
    )


@st.composite
def cases(draw, priorities=1):
    """Two variables, of which the first may be an integer, and up to three goals."""
    low = draw(st.integers(-2, 1))
    variables = [(low, low + 3, draw(st.booleans())), (draw(st.integers(-4, 0)), 9, False)]
    goals = draw(st.lists(_goal(2, priorities), min_size=2, max_size=3))
    return {
        "variables": variables,
        "constraints": draw(st.lists(st.tuples(_coefficients(2), st.integers(-2, 9)), max_size=2)),
        "goals": goals,
        "lambdas": {goal["priority"]: draw(_LAMBDAS) for goal in goals},
    }


def as_specification(case):
    def linear(coefficients):
        return " + ".join(f"{value} * x{n}" for n, value in enumerate(coefficients))

    return {
        "variables": {
            f"x{n}": {"lower": low, "upper": high, "type": "integer" if whole else "continuous"}
            for n, (low, high, whole) in enumerate(case["variables"])
        },
        "constraints": {
            f"c{n}": f"{linear(a)} <= {b}" for n, (a, b) in enumerate(case["constraints"])
        },
        "goals": {
            f"g{n}": {key: goal[key] for key in goal if key not in ("coefficients", "constant")}
            | {"expr": f"{linear(goal['coefficients'])} + {goal['constant']}"}
            for n, goal in enumerate(case["goals"])
        },
        "achievement": {"levels": {p: {"lambda": value} for p, value in case["lambdas"].items()}},
    }
