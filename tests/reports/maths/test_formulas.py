"""Whether a formula still means what was written."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import egpgen
from egpgen.reports.maths.view import for_encoding

SPEC = {
    "tables": {"T": "absent.csv", "U": "absent.csv"},
    "sets": {"S": "1..3"},
    "variables": {"x": None, "cost": None},
    "goals": {"g": "x >= 1"},
}


def stated(**sections):
    return " ".join(str(egpgen.show(SPEC | sections)).split())


def formula(text):
    return re.search("Expressions -+ e = (.*) Goals -", stated(expressions={"e": text}))[1]


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("((3x)) + (2 * (a))", "3 x + 2 a"),
        ("a - (b - c)", "a − (b − c)"),
        ("(-2)^2 - 2^-a", "(−2)^2 − 2^(−a)"),
        ("a / (b * c) * 1e6", "a / (b · c) · 10^6"),
        ("sum(a + i for i in S) + b", "∑{i ∈ S} (a + i) + b"),
        ("sum(a * i for i in S) * b", "(∑{i ∈ S} a · i) · b"),
        ("a * sum(i for i in S) * b", "(a · ∑{i ∈ S} i) · b"),
        ("-sum(i for i in S) * b", "(−∑{i ∈ S} i) · b"),
        ("sum(i for i in S) / len(S)", "(∑{i ∈ S} i) / |S|"),
        ("max(i * j for i in S if i > 1 for j in 1..i)", "max{i ∈ S, j ∈ {1, …, i}: i > 1} i · j"),
        ("sum(1 for (i, _) in T minus U if i not in S)", "∑{(i, _) ∈ T ∖ U: i ∉ S} 1"),
        ("a if b and (c or not d) else -inf", "(a if b and (c or not d); −∞ otherwise)"),
        ("sum(t.fee * t[c] + T[1].fee for t in T)", "∑{t ∈ T} (fee[t] · T[t, c] + fee[1])"),
        ("sum(prev(t).fee for t in T)", "∑{t ∈ T} fee[prev(t)]"),
        ("sum(t.fee - U[t].fee for t in T)", "∑{t ∈ T} (T.fee[t] − U.fee[t])"),
        ("sum(t.cost * cost for t in T)", "∑{t ∈ T} T.cost[t] · cost"),
        ("sum(t.fee for t in T minus U)", "∑{t ∈ T ∖ U} t.fee"),
        ('missed(g["a"]) + `a + b`', "missed(g[“a”]) + `a + b`"),
    ],
)
def test_the_notation(written, shown):
    assert formula(written) == shown


def test_a_long_product_stays_on_one_level():
    assert formula("x" + " / 2" * 2000) == "x" + " / 2" * 2000


_ARITHMETIC = st.recursive(
    st.sampled_from(["2", "3", "7", "0.5"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/%"), inner).map(" ".join)
        | st.tuples(st.sampled_from(["({})", "-{}", "({})^2", "2^({} % 3)"]), inner).map(
            lambda pair: pair[0].format(pair[1])
        )
    ),
    max_leaves=8,
)


def _value(text):
    """By Python's own rules of precedence."""
    try:
        return eval(text.replace("^", "**").replace("mod", "%"))
    except ZeroDivisionError:
        return math.nan


@settings(max_examples=200)
@given(_ARITHMETIC.filter(lambda text: "% -" not in text))
def test_parentheses_keep_the_value(text):
    shown = for_encoding(formula(text.replace("%", "mod")), "ascii")
    assert _value(shown) == pytest.approx(_value(text), nan_ok=True)


@pytest.mark.parametrize(
    ("variable", "shown"),
    [
        (None, "x ≥ 0"),
        ({"lower": "-inf"}, "x ∈ ℝ"),
        ({"lower": "-.inf", "upper": 4, "type": "integer"}, "x ≤ 4, x ∈ ℤ"),
        ({"type": "binary", "upper": "a"}, "x ≤ a, x ∈ {0, 1}"),
        ({"for": "i in S if i > 1", "upper": "inf"}, "x[i] ≥ 0 ∀i ∈ S: i > 1"),
    ],
)
def test_a_variables_domain(variable, shown):
    assert f"x {shown} Goals" in stated(variables={"x": variable})


def test_a_shared_scale_is_stated_at_the_goals_target():
    steps = [{"at": "100%", "slope": 1}, {"at": "80%", "jump": 5}, {"at": 2, "hard": True}]
    goal = {"expr": "x", "target": "a + 1", "scale": "s", "over": [{"at": 9, "slope": 2}]}
    assert (
        "satisfied a + 1 ≤ x ≤ 9 below a + 1: slope 1 below 80% · (a + 1): slope 0, jump 5 "
        "below 2: not allowed above 9: slope 2"
    ) in stated(scales={"s": {"under": steps}}, goals={"g": goal})


def test_each_priority_has_its_own_goals_and_method():
    goals = {
        "g": {"expr": "x = 1", "priority": {"over": 2}},
        "h": {"for": "t in T", "expr": "x >= 1", "priority": "t.rank"},
    }
    text = stated(goals=goals, achievement={"lambda": 0.3, "levels": {2: {"method": "weighted"}}})
    assert "priority 1 minimise (1 − λ) D[1] + λ Z[1] λ = 0.3 D[1] = max(penalty(g, below)," in text
    assert (
        "priority 2 minimise Z[2] Z[2] = penalty(g, above) + ∑{t ∈ T: rank[t] = 2} penalty(h[t])"
    ) in text
    assert text.endswith("Z[k] = ∑{t ∈ T: rank[t] = k} penalty(h[t])")
