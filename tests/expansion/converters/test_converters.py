"""Each converter on continuous variables, against answers worked out by hand."""

import json

import numpy as np
import pytest

import egpgen
from tests.helpers import run_cli, spec_file

FREE = {"lower": "-inf"}
BOX = {"x": {"lower": -3, "upper": 5}, "y": {"upper": 4}}


def model(goals, constraints=None, variables=BOX, **more):
    return {"variables": variables, "constraints": constraints, "goals": goals, **more}


def lp_text(spec, tmp_path):
    (path,) = egpgen.write(spec, tmp_path / "model.lp")
    return path.read_text()


@pytest.mark.parametrize(
    "goal",
    [
        {"minimize": "abs(x - 1) + max(x, y, 2) - min(x, y)"},
        {"maximize": "min(x, 3 - abs(y))"},
        "max(x, y) - min(x, y) <= 0",
        "abs(x - y) = 0",
        "penalty(near) <= 3",
        {"expr": "abs(x) <= 1", "power": 2},
        {"expr": "abs(x) = 4", "weight": {"under": 0}},
    ],
)
def test_a_convex_use_stays_a_pure_lp_and_needs_no_bounds(goal, tmp_path):
    spec = model({"near": "x = 2", "g": goal}, {"c": "0 <= abs(y) <= 9"}, {"x": FREE, "y": FREE})
    assert "Generals" not in lp_text(spec, tmp_path)


@pytest.mark.parametrize("formulation", ["compact", "paper"])
@pytest.mark.parametrize(
    ("goal", "constraint", "value"),
    [
        ({"maximize": "abs(x - 2)"}, "x + y >= 1.5", 4.5),
        ({"minimize": "min(x, -y, x - y + 2)"}, "x >= y - 2.5", -4),
        ({"minimize": "x"}, "abs(x) >= 3.5", 3.5),
        ({"maximize": "x + y"}, "max(x, 2 y) = 3", 4.5),
        ({"maximize": "min(x, inf, 4.5)"}, "y >= 0", 4.5),
    ],
)
def test_any_other_use_is_exact(goal, constraint, value, formulation, solver):
    result = egpgen.solve(
        model({"g": goal}, {"c": constraint}), solver=solver, formulation=formulation
    )
    assert result.goals["g"].value == pytest.approx(value)
    assert set(result.variables) == {"x", "y"}


def test_a_column_that_floats_is_never_reported():
    spec = model(
        {"far": "x >= 2", "loose": "spread <= 100"},
        {"c": "x = 2", "d": "y = 0.5"},
        expressions={"spread": "abs(x - y)", "share": "100 y / x", "none": "x / (x - 2)"},
    )
    result = egpgen.solve(spec)
    assert result.expressions == {"spread": 1.5, "share": 25, "none": None}
    assert "undefined" in str(result)
    assert set(result.shadow_prices) == {"c", "d"}


def test_a_bound_may_follow_from_a_constraint():
    spec = model(
        {"g": {"maximize": "abs(x - y)"}}, {"c": "-2 <= x - y <= 7"}, {"x": FREE, "y": FREE}
    )
    assert egpgen.solve(spec).goals["g"].value == pytest.approx(7)
    spec = model({"g": {"maximize": "abs(x - 1)"}}, {"c": "abs(x) <= 5"}, {"x": FREE})
    assert egpgen.solve(spec).goals["g"].value == pytest.approx(6)


def test_added_rows_and_columns_say_where_they_came_from(tmp_path):
    path = spec_file(
        tmp_path,
        """
        sets: {W: [ann, bob]}
        variables: {n: {for: w in W, upper: 5}}
        goals:
          fair: {for: w in W, expr: "abs(n[w] - 2) <= 0"}
        """,
    )
    written, names = egpgen.write(path, tmp_path / "m.lp", map=tmp_path / "m.json")
    assert (
        "\\ function fair_abs (spec.yaml:4)\n\\   abs in: abs(n[w] - 2) <= 0" in written.read_text()
    )
    rows = {row["written"]: row for row in json.loads(names.read_text())["rows"]}
    assert rows["above_fair_abs.bob.2"]["source"] == "spec.yaml:4"


@pytest.mark.parametrize(("demand", "cost"), [(30, 80), (80, 85), (20, 60)])
def test_a_constraint_holds_only_when_its_binary_says(demand, cost, solver):
    spec = {
        "variables": {"make": {"upper": 1e7}, "open": {"type": "binary"}, "buy": None},
        "constraints": {
            "batch": {"when": "open", "expr": "make >= 75"},
            "shut": {"when": "not open", "expr": "make = 0"},
            "demand": f"make + buy >= {demand}",
        },
        "goals": {"cost": {"minimize": "make + 3 buy + 5 open"}},
    }
    assert egpgen.solve(spec, solver=solver).goals["cost"].value == pytest.approx(cost)


def test_a_ratio_in_a_constraint_is_exact_and_priced_by_its_limit():
    spec = model({"g": {"maximize": "x"}}, {"c": "10 <= 100 * x / (y + 1) <= 50"})
    result = egpgen.solve(spec)
    assert result.variables == pytest.approx({"x": 2.5, "y": 4})
    assert result.shadow_prices == pytest.approx({"c[lower]": 0, "c[upper]": 0.05})


def test_a_ratio_goal_shows_the_true_ratio_and_pays_at_per():
    variables = {"ca": {"upper": 6}, "p": {"lower": 1, "upper": 10}}
    goals = {
        "ratio": {"expr": "ca / p >= 2", "per": 6},
        "enough": {"expr": "p >= 6", "weight": 0.5},
    }
    result = egpgen.solve(model(goals, None, variables))
    assert result.variables == pytest.approx({"ca": 6, "p": 6})
    assert result.goals["ratio"][:6] == (1, 1, 0, pytest.approx(1), 2, None)
    assert "true ratio" in result.notes[0]


@pytest.mark.parametrize(("ca", "penalty"), [(4, 100 / 3), (7, 0), (10, 25)])
def test_a_ratio_with_two_ends_is_measured_from_the_nearer(ca, penalty):
    goal = {"expr": "1.5 <= share <= 2", "normalize": "percent"}
    variables = {"ca": {"lower": ca, "upper": ca}, "p": {"lower": 4, "upper": 4}}
    result = egpgen.solve(model({"g": goal}, None, variables, expressions={"share": "ca / p"}))
    assert (result.goals["g"].value, result.objective) == pytest.approx((ca / 4, penalty))


@pytest.mark.parametrize("size", [0.01, 1, 1e8])
@pytest.mark.parametrize("power", [1.5, 2, 3])
def test_a_power_is_within_its_stated_error(power, size):
    goals = {
        name: {"expr": f"x = {target * size}", "power": power, "weight": weight, "normalize": size}
        for name, target, weight in (("low", 1, 1), ("high", 11, 4))
    }
    x = np.linspace(1, 11, 100_001)
    least = ((x - 1) ** power + 4 * (11 - x) ** power).min()
    result = egpgen.solve(model(goals, None, {"x": FREE}))
    assert least * (1 - 1e-6) <= result.objective <= least * 1.005
    assert result.goals["low"].penalty == pytest.approx((result.variables["x"] / size - 1) ** power)
    assert "0.5%" in result.notes[0]


def test_the_error_and_the_range_of_a_power_can_be_set():
    def solved(power):
        goals = {"a": {"expr": "x = 0", "power": power}, "b": {"expr": "x - y = 0", "power": power}}
        return egpgen.solve(
            model(goals, {"c": "y = 3"}, {"x": {"upper": 1e9}, "y": {"upper": 1e9}})
        )

    for power in ({"exponent": 2, "from": 1000}, {"exponent": 2, "to": 0.1}):
        with pytest.warns(egpgen.EgpgenWarning, match="do not follow its power"):
            solved(power)
    result = solved({"exponent": 2, "error": 1e-5, "from": 0.001, "to": 10})
    assert result.objective == pytest.approx(4.5, rel=1e-5)


def test_a_compromise_may_square_the_distance_from_the_ideals():
    goals = {name: {"maximize": name, "power": 2} for name in "xy"}
    result = egpgen.solve(model(goals, {"c": "x + y <= 6"}))
    assert result.objective == pytest.approx(4.5, rel=0.005)


def test_meta_goals_count_and_add_up_other_goals(solver):
    goals = {
        "near": {"for": "i in 1..3", "expr": "x = i * i", "priority": 3},
        "count": {"expr": "misses <= 2"},
        "total": {"minimize": "sum(penalty(near[i]) for i in 1..3) + x / 100", "priority": 2},
    }
    misses = {"misses": "sum(missed(near[i]) for i in 1..3)"}
    result = egpgen.solve(
        model(goals, {"c": "x >= 4.5"}, {"x": {"upper": 20}}, expressions=misses), solver=solver
    )
    assert (result.variables["x"], result.goals["total"].value) == pytest.approx((9, 13.09))
    assert result.expressions == {"misses": 2}


def test_a_later_level_may_judge_the_penalties_of_an_earlier_one():
    goals = {"a": "x >= 40", "b": "x <= 10"}
    goals["meta"] = {"expr": "penalty(a) + penalty(b) <= 20", "priority": 2}
    result = egpgen.solve(model(goals, None, {"x": {"upper": 50}}))
    assert [level.objective for level in result.levels] == pytest.approx([30, 10])


def test_a_miss_that_is_wanted_has_a_margin_and_says_so():
    goals = {"g": {"expr": "x <= 2", "priority": 2}, "h": "missed(g) >= 1"}
    with pytest.warns(egpgen.EgpgenWarning, match="only from 0.002 beyond"):
        assert egpgen.solve(model(goals)).variables["x"] == pytest.approx(2.002)


def test_a_conflict_names_the_constraints_and_the_function():
    result = egpgen.solve(model({"g": "x >= 1"}, {"c": "abs(x - y) <= 1", "d": "x >= y + 2"}))
    assert {member.name for member in result.conflict} == {"c", "d", "c_abs"}


def test_a_conflict_is_not_blamed_on_a_row_that_is_switched_off():
    variables = {"x": None, "b": {"type": "binary"}}
    constraints = {"cap": "x <= 5", "c": {"when": "b", "expr": "x <= 1"}, "d": "x >= 7"}
    result = egpgen.solve(model({"g": "x >= 1"}, constraints, variables))
    assert {member.name for member in result.conflict} == {"cap", "d"}
    constraints |= {"d": "x / (b + 1) >= 1", "e": "b = 1"}
    result = egpgen.solve(model({"g": "x >= 1"}, constraints, variables))
    conditions = {member.name: member.condition for member in result.conflict}
    assert conditions == {"c": "x <= 1, when: b", "d": "x / (b + 1) >= 1", "e": "= 1"}


def test_a_ratio_that_is_met_by_dividing_by_zero_draws_a_warning():
    with pytest.warns(egpgen.EgpgenWarning, match="divisor of g is 0"):
        result = egpgen.solve(model({"g": "x / y >= 2", "none": "y <= 0"}))
    assert result.to_dict()["goals"]["g"]["value"] is None


def test_the_audit_takes_objectives_ratios_and_powers_for_what_they_are(tmp_path):
    goals = {
        "cost": {"minimize": "5 + abs(y - 1)"},
        "endless": {"maximize": "z"},
        "share": "1 <= x / (y + 1) <= 2",
        "near": {"expr": "x = 3", "power": 2},
    }
    audit = egpgen.audit(model(goals, None, BOX | {"z": None}))
    assert {finding.code for finding in audit.findings} - {"lost-digits"} == {"unbounded-variable"}
    audit.save(tmp_path / "audit.md")
    text = (tmp_path / "audit.md").read_text()
    for words in ("at its ideal", "between 1 and 2", "divisor of 3", "power 2", "function cost"):
        assert words in text


@pytest.mark.slow
def test_a_batch_gives_each_scenario_its_own_functions(tmp_path):
    text = """
        parameters: {aim: 1}
        variables: {x: {for: i in 1..2, upper: 5}}
        expressions: {gap: "sum(abs(x[i] - i) for i in 1..2)"}
        constraints: {c: "x[1] + x[2] = aim", d: "sum(max(x[i], 1) for i in 1..2) <= 9"}
        goals: {g: gap <= 0, h: "sum(penalty(g) for i in 1..1) <= 0"}
        """
    path = spec_file(
        tmp_path,
        text,
    )
    out = tmp_path / "out"
    run_cli("batch", path, "--grid", "aim=1,3,7", "-o", out, "--solve", "--jobs", 1)
    results = [json.loads(file.read_text()) for file in out.glob("*.result.json")]
    assert sorted(result["objective"] for result in results) == pytest.approx([0, 4, 8])


@pytest.mark.parametrize(
    ("goals", "constraint", "complaint"),
    [
        ({"g": "abs(x - y) >= 1"}, None, "give x an upper bound"),
        ({"g": "abs(max(y, 1 - z)) >= 5"}, None, "give z a lower bound"),
        ({"g": "y >= 1"}, {"expr": "x <= 1", "when": "b"}, "give x an upper bound"),
        ({"g": "y >= 1"}, {"expr": "y <= 1", "when": "y"}, "one binary variable"),
        ({"g": "y >= 1"}, {"expr": "y <= 1", "when": "b == 1"}, "one binary variable"),
        ({"g": "x <= 1", "h": "missed(g) <= 0"}, None, "give x an upper bound"),
        ({"g": "y / z <= 1"}, None, "give z a lower bound"),
        ({"g": "y >= 1"}, "1 <= y / z <= 2", "sign decides"),
        ({"g": "y / x <= 1"}, None, "give 'per'"),
        ({"g": {"expr": "y <= 1", "per": 2}}, None, "compares a ratio"),
        ({"g": {"maximize": "x / y"}}, None, "cannot divide by a variable here"),
        ({"g": "x / y <= b"}, None, "cannot be added to, or compared with"),
        ({"g": "x * y <= 1"}, None, "both are variables"),
        ({"g": "x ^ 2 <= 1"}, None, "give a goal 'power'"),
        ({"g": "max(y, inf) <= 1"}, None, "infinite"),
        ({"g": "penalty(h) <= 1", "h": "missed(g) <= 0"}, None, "depends on itself"),
        ({"g": "penalty(gg) <= 1"}, None, "there is no goal 'gg'"),
        ({"g": {"minimize": "y"}, "h": "penalty(g) <= 1"}, None, "depends on its ideal"),
        ({"g": "1 <= b / y <= 2", "h": "penalty(g) >= 1"}, None, "a goal for each end"),
        ({"g": {"expr": "y = 1", "power": 0.5}}, None, "the power is 0.5"),
    ],
)
def test_what_cannot_be_linear_is_refused_with_advice(goals, constraint, complaint):
    variables = {"x": None, "y": {"upper": 4}, "z": FREE, "b": {"type": "binary"}}
    with pytest.raises(egpgen.InputError, match=complaint):
        egpgen.build(model(goals, constraint and {"c": constraint}, variables))
