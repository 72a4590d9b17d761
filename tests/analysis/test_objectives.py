"""Goals without a target, sides of their own, and what holds a level."""

import pytest

import egpgen
from tests.helpers import need_package, spec_file
from tests.oracle.trial import at_defaults

# The corners (0, 4), (3, 3) and (4, 0).
KITE = {
    "variables": {"x": None, "y": None},
    "constraints": {"a": "3x + y <= 12", "b": "x + 3y <= 12"},
}
BOTH = {"wide": {"maximize": "x"}, "tall": {"maximize": "2 y"}}


def kite(goals, **achievement):
    return {**KITE, "goals": goals, "achievement": achievement}


def written(spec, path, **options):
    egpgen.write(egpgen.build(spec, **options), path)
    return path


def test_the_result_shows_the_value_and_its_distance_from_the_ideal(solver):
    result = egpgen.solve(kite(BOTH), solver=solver)
    assert result.goals["wide"][:4] == pytest.approx((3, 1, 0, 1))
    assert result.goals["tall"][:4] == pytest.approx((6, 2, 0, 2))
    assert "max, ideal 8" in str(result)


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_one_objective_is_the_plain_lp_and_needs_no_solver(tmp_path, monkeypatch, formulation):
    monkeypatch.setenv("EGPGEN_HIGHS", str(tmp_path / "absent"))
    spec = kite({"profit": {"maximise": "5x + 2y"}}, method="chebyshev")
    text = written(spec, tmp_path / "m.lp", formulation=formulation, solver="highs").read_text()
    assert [line for line in text.splitlines() if not line.startswith("\\")] == [
        "Maximize",
        " objective: + 5 x_x + 2 x_y",
        "Subject To",
        " c_a: + 3 x_x + x_y <= 12",
        " c_b: + x_x + 3 x_y <= 12",
        "End",
    ]


@pytest.mark.parametrize("formulation", ["compact", "paper"])
@pytest.mark.parametrize(
    ("settings", "worst"), [({}, 1.6), ({"normalize": "percent"}, 25), ({"ideal": 10}, 46 / 7)]
)
def test_a_compromise_is_measured_from_the_ideals(tmp_path, formulation, settings, worst):
    # 4 - x = 8 - 2y on x + 3y = 12 gives 1.6; in percent the corner (3, 3) is a quarter off both.
    spec = kite({name: goal | settings for name, goal in BOTH.items()}, method="chebyshev")
    assert egpgen.solve(spec, formulation=formulation).max_penalty == pytest.approx(worst)
    path = written(spec, tmp_path / "m.mps", formulation=formulation)
    assert at_defaults("highs", path) == pytest.approx(worst)


def test_a_relative_tolerance_is_a_share_of_the_optimum(solver, tmp_path):
    spec = {
        "variables": {"x": None, "y": None},
        "constraints": {"limit": "42x + 13y <= 100"},
        "goals": {
            "a": {"maximize": "5x + 2y - 20"},
            "b": {"minimize": "-3x + 15y - 48", "priority": 2},
            "c": {"maximize": "1.5x + 21y - 3.8", "priority": 3},
        },
        "achievement": {"levels": {1: {"relative_tolerance": 0.1}, 2: {"tolerance": 4}}},
    }
    result = egpgen.solve(spec, solver=solver)
    assert result.variables == pytest.approx({"x": 0.238062, "y": 6.923186}, abs=1e-6)
    assert result.goals["c"].value == pytest.approx(141.943995)
    assert at_defaults(solver, written(spec, tmp_path / "m.lp", level=3)) == pytest.approx(
        141.943995
    )


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_dialect_keeps_each_objectives_constant(tmp_path, suffix):
    gurobipy = need_package("gurobipy", "judges")
    goals = {"wide": {"maximize": "x + 6"}, "tall": {"maximize": "y", "priority": 2}}
    path = written(kite(goals, relative_tolerance=0.1), tmp_path / f"m.{suffix}", dialect="gurobi")
    model = gurobipy.read(str(path))
    model.optimize()
    reached = model.getVarByName("x_x").X
    assert reached == pytest.approx(3, abs=0.01)


def test_an_ideal_respects_the_higher_priorities():
    goals = {"need": "x >= 2", "cost": {"minimize": "3 x", "priority": 2}}
    assert egpgen.solve(kite(goals)).goals["cost"][:4] == (6, 0, 0, 0)


def test_an_unbounded_objective_is_named(solver):
    spec = {"variables": {"x": {"upper": 1}, "y": None}, "goals": BOTH}
    result = egpgen.solve(spec, solver=solver)
    assert result.status == "unbounded"
    assert result.notes[0].startswith("tall can get better without end")
    with pytest.raises(egpgen.NoSolutionError, match="tall can get better without end"):
        egpgen.build(spec | {"achievement": {"lambda": 0.5}}, solver=solver)


def test_a_sum_may_be_bounded_where_its_parts_are_not():
    goals = {"sales": {"maximize": "2x"}, "costs": {"minimize": "3x + 1"}}
    result = egpgen.solve({"variables": {"x": {"lower": 1}}, "goals": goals})
    assert (result.status, result.goals["sales"].value) == ("optimal", 2)
    assert "No ideal was found for sales" in result.notes[0]


@pytest.mark.slow
def test_a_large_family_is_measured_from_its_bounds():
    goal = {"for": "i in 1..101", "minimize": "abs(middle - i)"}
    result = egpgen.solve({"variables": {"middle": None}, "goals": {"off": goal}})
    assert (result.variables["middle"], result.objective) == pytest.approx((51, 2550))


def test_an_ideal_that_is_beaten_stops_nothing():
    with pytest.warns(egpgen.EgpgenWarning, match="beats the ideal of wide"):
        result = egpgen.solve(kite({"wide": {"maximize": "x", "ideal": 1}}))
    assert result.goals["wide"].value == pytest.approx(4)


def test_the_frontier_runs_from_the_compromise_to_the_sum():
    ends = [(s.max_penalty, s.total_penalty) for s in egpgen.frontier(kite(BOTH)).segments]
    assert ends == [pytest.approx((1.6, 3.2)), pytest.approx((2, 3))]


def test_efficiency_lifts_an_objective_that_is_not_the_worst():
    spec = {
        "variables": {"x": {"upper": 4}, "y": {"upper": 4}},
        "goals": {"wide": {"maximize": "x", "ideal": 100}, "tall": {"maximize": "y"}},
        "achievement": {"lambda": 0},
    }
    assert egpgen.solve(spec, efficient=True).variables == pytest.approx({"x": 4, "y": 4})


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(
    ("goals", "objective"), [({"p": {"maximize": "x + y + 1"}}, 0), (BOTH, 1.6)]
)
def test_a_solution_from_elsewhere_is_scored(tmp_path, suffix, goals, objective):
    spec = kite(goals, method="chebyshev")
    at_defaults("highs", path := written(spec, tmp_path / f"m.{suffix}"))
    result = egpgen.solve(spec, from_solution=path.with_suffix(".sol"))
    assert (result.status, result.objective, result.warnings) == (
        "optimal",
        pytest.approx(objective),
        [],
    )


@pytest.mark.parametrize("formulation", ["compact", "paper"])
@pytest.mark.parametrize(
    ("goal", "levels"),
    [
        ({"expr": "3x = 40", "weight": {"under": 4, "over": 2}}, [100]),
        ({"expr": "3x", "target": 40, "under": 4, "over": 2}, [100]),
        ({"expr": "3x = 40", "priority": {"under": 2, "over": 1}}, [0, 25]),
        ({"expr": "3x >= 40", "priority": {"under": 2}}, [25]),
        (
            {
                "expr": "3x",
                "under": [{"at": 40, "slope": 1, "priority": 2}],
                "over": [{"at": 40, "slope": 1, "priority": 1}],
            },
            [0, 25],
        ),
    ],
)
def test_each_side_has_its_weight_and_priority(goal, levels, formulation):
    spec = {"variables": {"x": {"upper": 5}}, "goals": {"g": goal}}
    result = egpgen.solve(spec, formulation=formulation)
    assert [level.objective for level in result.levels] == pytest.approx(levels)
    assert result.goals["g"][:2] == pytest.approx((15, 25))


def test_another_goal_can_come_between_two_sides():
    goals = {
        "staff": {"expr": "n = 40", "priority": {"under": 1, "over": 3}},
        "more": {"expr": "n >= 45", "priority": 2},
    }
    spec = {"variables": {"n": None}, "goals": goals, "achievement": {"lambda": 0.5}}
    result = egpgen.solve(spec)
    assert [level.objective for level in result.levels] == pytest.approx([0, 0, 5])
    assert result.goals["staff"].priority == 3


def test_a_side_that_charges_nothing_is_satisfied():
    goal = {"expr": "x", "under": [{"at": 5, "slope": 1}], "over": [{"at": 5, "slope": 0}]}
    result = egpgen.solve({"variables": {"x": {"lower": 7, "upper": 7}}, "goals": {"g": goal}})
    assert result.goals["g"][:6] == (7, 0, 0, 0, 5, None)


def test_a_level_reports_its_best_and_no_goal_loses_more_than_it_may(solver, tmp_path):
    spec = {
        "variables": {"x": {"upper": 4}, "y": {"upper": 4}},
        "goals": {"a": "x >= 10", "b": "y >= 4", "c": {"minimize": "5x + y", "priority": 2}},
        "achievement": {"levels": {1: {"tolerance": 3, "goal_tolerance": 2}}},
    }
    result = egpgen.solve(spec, solver=solver)
    assert result.variables == pytest.approx({"x": 2, "y": 3})
    assert (result.levels[0].objective, result.to_dict()["levels"][0]["best"]) == pytest.approx(
        (9, 6)
    )
    assert "Given up" in str(result)
    assert at_defaults(solver, written(spec, tmp_path / "m.mps", level=2)) == pytest.approx(13)
    with pytest.raises(egpgen.InputError, match="cannot state goal_tolerance"):
        egpgen.build(spec, dialect="gurobi")


def test_a_priority_that_can_be_met_exactly_is(solver):
    goals = {
        "budget": {"expr": "spend <= 2e9", "normalize": "percent"},
        "wish": {"expr": "spend >= 3e9", "normalize": "percent", "priority": 2},
    }
    result = egpgen.solve({"variables": {"spend": None}, "goals": goals}, solver=solver)
    assert result.variables == {"spend": 2e9}
    spec = {
        "variables": {"a": {"upper": 8}, "b": {"upper": 8}},
        "constraints": {"c": "a + b <= 10"},
        "goals": {
            "ga": "a >= 7",
            "gb": {"expr": "b >= 6", "priority": 2},
            "gc": {"expr": "a + 2 b <= 5", "priority": 3},
        },
    }
    assert egpgen.solve(spec, solver=solver).variables == {"a": 7, "b": 3}


@pytest.mark.parametrize(
    ("goal", "complaint"),
    [
        ({"minimize": "x", "maximize": "x"}, "both 'minimize' and 'maximize'"),
        ({"minimize": "x <= 3"}, "cannot minimize a comparison"),
        ({"maximize": "x", "weight": {"over": 2}}, "only one side"),
        ({"expr": "x >= 1", "ideal": 3}, "has an ideal"),
        ({"expr": "x", "under": 3}, "has no 'target'"),
        ({"minimize": "x", "normalize": "percent"}, "in percent of its ideal, which is 0"),
    ],
)
def test_a_goal_that_makes_no_sense_is_refused(goal, complaint):
    with pytest.raises(egpgen.InputError, match=complaint):
        egpgen.solve(kite({"g": goal}))


def test_a_later_priority_is_exact_beside_billions(solver):
    spec = {
        "variables": {
            "share": {"upper": 0.1},
            "built": {"type": "binary"},
            "land": {"upper": 500},
            "units": {"type": "integer", "upper": 300},
        },
        "constraints": {"room": "19 land <= 2410"},
        "goals": {
            "spend": {
                "expr": "7.4e9 share + 4.5e8 built = 1.06e9",
                "weight": 2,
                "normalize": "percent",
            },
            "net": {
                "expr": "3.3e9 share - 6.3e5 land - 2.3e6 units = -3.93e8",
                "weight": {"under": 5},
                "normalize": "percent",
            },
            "gain": {"expr": "1.7e6 units - 8.6e5 land >= 4.77e7", "weight": 3e-5, "priority": 2},
            "harm": {"expr": "0.064 built + 0.00028 units <= 0.0128", "weight": 10, "priority": 2},
        },
        "achievement": {"levels": {1: {"tolerance": 0.5}}},
    }
    result = egpgen.solve(spec, solver=solver)
    assert (result.objective, result.variables["units"]) == pytest.approx((1.2232, 254))


def test_a_weight_that_was_forgotten_is_refused(tmp_path):
    path = spec_file(tmp_path, "variables: {x: }\ngoals:\n  g:\n    expr: x >= 1\n    weight:\n")
    with pytest.raises(egpgen.InputError, match="'weight' has no value"):
        egpgen.load(path)


def test_a_level_that_is_met_already_takes_no_solve(tmp_path):
    goals = {"first": "x >= 50", "then": {"for": "i in 2..50", "expr": "x >= i", "priority": "i"}}
    result = egpgen.solve({"variables": {"x": None}, "goals": goals}, keep=tmp_path)
    assert [level.best for level in result.levels] == [0] * 50
    assert sorted(path.name for path in tmp_path.glob("*.mps")) == ["level1.mps", "level50.mps"]
