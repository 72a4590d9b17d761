import itertools

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import egpgen
from tests.analysis import reference
from tests.analysis.cases import as_specification, cases
from tests.helpers import need_solver

pytestmark = pytest.mark.slow

HALF = settings(max_examples=settings().max_examples // 2)


def near(expected):
    return pytest.approx(expected, rel=1e-5, abs=1e-5)


def check(case, solver, format):
    expected = reference.optimum(case)
    for formulation in ("compact", "paper"):
        result = egpgen.solve(
            as_specification(case), solver=solver, formulation=formulation, format=format
        )
        assert result.status == ("infeasible" if expected is None else "optimal")
        assert [level.objective for level in result.levels] == near(expected or [])
        point = list(result.variables.values())
        for goal, reported in zip(case["goals"], result.goals.values(), strict=False):
            assert reported.penalty == near(reference.penalty(goal, point))


@pytest.mark.parametrize(("name", "format"), [("highs", "mps"), ("cbc", "lp"), ("glpk", "mps")])
def test_any_scale_gives_the_least_achievement(name, format):
    need_solver(name)
    given(cases())(lambda case: check(case, name, format))()


@pytest.mark.parametrize(("name", "format"), [("highs", "lp"), ("cbc", "mps"), ("glpk", "lp")])
def test_priorities_give_each_level_its_least_achievement(name, format):
    need_solver(name)
    HALF(given(cases(priorities=3))(lambda case: check(case, name, format)))()


@HALF
@given(cases(), st.floats(0, 1))
def test_the_frontier_is_optimal_at_any_lambda(case, lambda_):
    expected = reference.optimum({**case, "lambdas": {1: lambda_}})
    assume(expected)
    segments = egpgen.frontier(as_specification(case), solver=need_solver("highs")).segments
    own = next(s for s in segments if s.lambda_from <= lambda_ <= s.lambda_to)
    assert [(1 - lambda_) * own.max_penalty + lambda_ * own.total_penalty] == near(expected)
    for left, right in itertools.pairwise(segments):
        assert left.lambda_from < left.lambda_to == right.lambda_from
        assert left.max_penalty < right.max_penalty
        assert left.total_penalty > right.total_penalty


@HALF
@given(cases(priorities=2))
def test_an_efficient_optimum_is_beaten_by_no_point_of_a_grid(case):
    spec, solver = as_specification(case), need_solver("highs")
    plain = egpgen.solve(spec, solver=solver)
    assume(plain.levels)
    efficient = egpgen.solve(spec, solver=solver, efficient=True)
    assert [v.objective for v in efficient.levels] == near([v.objective for v in plain.levels])
    paid = [goal.penalty for goal in efficient.goals.values()]
    values = [goal.value for goal in efficient.goals.values()]
    for point in _grid(case):
        gains = [_gain(*args, point) for args in zip(case["goals"], paid, values, strict=True)]
        assert min(gains) < -1e-9 or max(gains) < 1e-4, point


def _grid(case):
    axes = [
        [low + n / (1 if whole else 2) for n in range((high - low) * (1 if whole else 2) + 1)]
        for low, high, whole in case["variables"]
    ]
    for x in itertools.product(*axes):
        allowed = all(a[0] * x[0] + a[1] * x[1] <= b for a, b in case["constraints"])
        if allowed and all(_is_within_hard_steps(goal, x) for goal in case["goals"]):
            yield x


def _value(goal, x):
    return sum(a * v for a, v in zip(goal["coefficients"], x, strict=True)) + goal["constant"]


def _is_within_hard_steps(goal, x):
    return any(low <= _value(goal, x) <= high for low, high, *_ in reference.pieces(goal))


def _gain(goal, paid, value, x):
    """How much better than at the result the goal does at x."""
    up, down = (
        goal["weight"] and any(step.get("slope") or step.get("jump") for step in goal.get(side, []))
        for side in ("under", "over")
    )
    if not (up and down):
        return (bool(up) - bool(down)) * (_value(goal, x) - value)
    low, high = goal["under"][0]["at"], goal["over"][0]["at"]
    before, after = (max(low - v, v - high, 0) for v in (value, _value(goal, x)))
    return min(paid - reference.penalty(goal, x), before - after)
