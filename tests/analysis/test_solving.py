import json
import random
from dataclasses import replace

import numpy as np
import pytest

import egpgen
from egpgen.analysis.checking.session import Session
from egpgen.analysis.efficiency import restore_efficiency
from egpgen.analysis.search import Search
from egpgen.api.specification import document_of
from egpgen.expansion.expand import expand
from egpgen.formulation.formulator import Formulator
from tests.formats.judges import JUDGES, solved_by_cplex, solved_by_gurobi
from tests.helpers import FIXTURES, need_solver, shared, spec_file

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("error::egpgen.EgpgenWarning", "ignore:.*fixed MPS"),
]
each_formulation = pytest.mark.parametrize("formulation", ["compact", "paper"])


def objectives(result):
    return [level.objective for level in result.levels]


def textbook_cases():
    return {case["name"]: case for case in json.loads(shared("data/textbook.json").read_text())}


def from_textbook(case):
    def linear(terms):
        return " + ".join(f"{value} * {name}" for name, value in terms.items())

    builder = egpgen.Builder()
    for name, v in case["variables"].items():
        builder.variable(
            name,
            type=v["type"],
            upper=v["upper"],
            lower="-inf" if v["lower"] is None else v["lower"],
        )
    for n, row in enumerate(case["constraints"]):
        builder.constraint(f"c{n}", f"{linear(row['terms'])} {row['sense']} {row['rhs']}")
    for goal in case["goals"]:
        for side, sign in (("under", ">="), ("over", "<=")):
            if weight := goal[f"{side}_weight"]:
                expr = f"{linear(goal['terms'])} {sign} {goal['target']}"
                builder.goal(
                    f"{goal['name']} {side}", expr, weight=weight, priority=goal[f"{side}_priority"]
                )
    return builder


@each_formulation
@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_textbook_programs_give_their_published_objectives(solver, formulation, format):
    for name, case in textbook_cases().items():
        published = case["published"]["objective"]
        result = egpgen.solve(
            from_textbook(case), solver=solver, formulation=formulation, format=format
        )
        expected = published if isinstance(published, list) else [published]
        assert objectives(result) == pytest.approx(expected, abs=1e-6), name


# Figures from Taha, Operations Research: An Introduction, example 8.2-1.
TAHA = {
    "variables": {"x1": {"upper": 6}, "x2": None},
    "constraints": {"staff": "x1 + 2 x2 <= 10"},
    "goals": {
        "exposure": {"expr": "4 x1 + 8 x2 >= 45", "weight": 2},
        "budget": "8 x1 + 24 x2 <= 100",
    },
}


def test_efficiency_moves_tahas_optimum_to_the_cheaper_plan(solver):
    search = Search(Formulator(expand(document_of(TAHA))), Session(solver))
    point, efficiency, notes, _ = restore_efficiency(search, np.array([5, 2.5]))
    assert (point.tolist(), efficiency) == (pytest.approx([6, 2]), "improved")
    assert "budget" in notes[0]
    result = egpgen.solve(TAHA, solver=solver, efficient=True)
    assert (result.objective, result.variables) == (
        pytest.approx(10),
        pytest.approx({"x1": 6, "x2": 2}),
    )


def test_an_efficient_optimum_is_left_alone(solver):
    result = egpgen.solve(FIXTURES / "increasing.yaml", solver=solver, efficient=True)
    assert result.efficiency == "efficient"
    assert result.variables["x1"] == pytest.approx(65 / 3)


def test_an_unbounded_improvement_is_named_and_the_rest_still_improve(solver):
    spec = {"variables": {"x": None, "y": {"upper": 8}}, "goals": {"more": "x >= 1", "b": "y >= 1"}}
    result = egpgen.solve(spec, solver=solver, efficient=True)
    assert (result.status, result.efficiency, result.variables["y"]) == ("optimal", "unbounded", 8)
    assert "unbounded: more can" in str(result)


def test_efficiency_lowers_a_penalty_that_chebyshev_ignores(solver):
    spec = {
        "variables": {"x": {"upper": 0}, "y": {"type": "integer", "upper": 9}},
        "goals": {"far": "x >= 100", "near": "4 y = 13"},
        "achievement": {"lambda": 0},
    }
    assert egpgen.solve(spec, solver=solver, efficient=True).variables["y"] == 3


# The second level can trade a against b only if the first is held as a whole.
LEVELS = """
variables: {x: , y: }
constraints: {cap: x + y <= 10}
goals:
  a: x >= 8
  b: y >= 8
  c: {expr: x >= 20, priority: 5}
achievement: {ACHIEVEMENT}
"""


@pytest.mark.parametrize(
    ("achievement", "expected"),
    [
        ("", [6, 12]),
        ("lambda: 0", [3, 15]),
        ("lambda: 0, levels: {1: {method: weighted}}", [6, 12]),
        ("tolerance: 0.5", [6.5, 11.5]),
        ("lambda: 0, levels: {1: {relative_tolerance: 0.5}}", [4.5, 13.5]),
    ],
)
class TestLevels:
    @each_formulation
    def test_each_is_held_as_a_whole(self, tmp_path, solver, formulation, achievement, expected):
        path = spec_file(tmp_path, LEVELS.replace("ACHIEVEMENT", achievement))
        result = egpgen.solve(path, solver=solver, formulation=formulation, keep=tmp_path / "kept")
        assert objectives(result) == pytest.approx(expected)
        assert [level.priority for level in result.levels] == [1, 5]
        assert sorted(p.name for p in tmp_path.glob("kept/*.mps")) == ["level1.mps", "level5.mps"]

    @pytest.mark.parametrize("judge", JUDGES, ids=lambda judge: judge.__name__)
    def test_one_can_be_exported(self, tmp_path, judge, achievement, expected):
        path = spec_file(tmp_path, LEVELS.replace("ACHIEVEMENT", achievement))
        egpgen.write(egpgen.build(path, level=5), tmp_path / "m.lp")
        assert judge(tmp_path / "m.lp", "lp").objective == pytest.approx(expected[1])

    @pytest.mark.parametrize("dialect", ["gurobi", "cplex"])
    @pytest.mark.parametrize("file", ["m.lp", "m.mps"])
    def test_all_can_be_exported_in_a_dialect(self, tmp_path, dialect, file, achievement, expected):
        path = spec_file(tmp_path, LEVELS.replace("ACHIEVEMENT", achievement))
        egpgen.write(egpgen.build(path, dialect=dialect), tmp_path / file)
        if dialect == "gurobi":
            model = solved_by_gurobi(tmp_path / file)
            x = model.getVarByName("x_x").X
        else:
            model = solved_by_cplex(tmp_path / file)
            x = model.solution.get_values("x_x")
        assert 20 - x == pytest.approx(expected[1], abs=1e-3)


def test_building_several_levels_explains_the_choice(tmp_path):
    path = spec_file(tmp_path, LEVELS.replace("ACHIEVEMENT", ""))
    with pytest.raises(egpgen.InputError, match=r"(?s)priorities 1, 5.*--level.*--dialect"):
        egpgen.build(path)
    with pytest.raises(egpgen.InputError, match="no goal has priority 2"):
        egpgen.build(path, level=2)


@each_formulation
def test_a_later_levels_hard_step_binds_the_first(solver, formulation):
    later = {"expr": "x", "over": [{"at": 1, "slope": 1}, {"at": 4, "hard": True}], "priority": 2}
    spec = {"variables": {"x": None}, "goals": {"a": "x >= 9", "b": later}}
    assert objectives(egpgen.solve(spec, solver=solver, formulation=formulation)) == pytest.approx(
        [5, 3]
    )


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_rounding_never_makes_a_later_level_infeasible(solver, scale):
    chance = random.Random(7)
    builder = egpgen.Builder().variable("x", for_="i in 1..6").achievement(lambda_=1 / 3)
    for n in range(15):
        terms = " + ".join(f"{chance.uniform(0.1, 9) / 7} * x[{i}]" for i in range(1, 7))
        builder.goal(f"g{n}", f"{terms} = {chance.uniform(5, 90) * scale}", priority=n // 3 + 1)
    result, other = (egpgen.solve(builder, solver=name) for name in (solver, need_solver("highs")))
    assert result.status == "optimal"
    assert objectives(result) == pytest.approx(objectives(other), rel=1e-4, abs=1e-6)


def test_the_frontier_of_one_level_respects_the_levels_around_it(solver):
    spec = {
        "variables": {"x": None, "y": None, "z": {"upper": 5}},
        "constraints": {"cap": "x + 3 y <= 12"},
        "goals": {
            "first": "x <= 7",
            "a": {"expr": "x >= 10", "priority": 2},
            "b": {"expr": "y >= 10", "priority": 2},
            "last": {"expr": "z >= 9", "priority": 3},
        },
    }
    segments = egpgen.frontier(spec, solver=solver, level=2).segments
    assert [s.lambda_to for s in segments] == pytest.approx([1 / 3, 1])
    assert [list(s.variables.values()) for s in segments] == [
        pytest.approx([3, 3, 5], abs=1e-6),
        pytest.approx([7, 5 / 3, 5], abs=1e-6),
    ]


def test_the_frontiers_ends_are_not_dominated(solver):
    spec = {
        "variables": {"x": None, "y": None, "z": {"upper": 1}},
        "constraints": {"cap": "x + y <= 10"},
        "goals": {"a": "x >= 10", "b": "y >= 10", "c": "z >= 2"},
    }
    (only,) = egpgen.frontier(spec, solver=solver).segments
    assert (only.lambda_from, only.lambda_to) == (0, 1)
    assert (only.max_penalty, only.total_penalty) == pytest.approx((5, 11))


@each_formulation
@pytest.mark.parametrize(("upper", "penalty"), [("0.3 * 3", 0), (0.9 - 1e-8, 0), (0.8999, 50)])
def test_a_value_on_a_breakpoint_does_not_pay_its_jump(solver, formulation, upper, penalty):
    spec = {
        "variables": {"x": {"upper": upper}},
        "goals": {"g": {"expr": "x", "under": [{"at": 0.9, "jump": 50}]}},
    }
    result = egpgen.solve(spec, solver=solver, formulation=formulation)
    assert (result.status, result.objective) == ("optimal", penalty)


@each_formulation
@pytest.mark.parametrize("upper", [1e3, 1e7])
def test_a_large_derived_big_m_buys_no_free_deviation(solver, formulation, upper):
    spec = {
        "variables": {"x": {"upper": upper}},
        "goals": {"want": "x >= 15", "fee": {"expr": "x", "over": [{"at": 10, "jump": 100}]}},
    }
    assert egpgen.solve(spec, solver=solver, formulation=formulation).objective == pytest.approx(5)


def capped(big_m, lower=0):
    return {
        "variables": {"x": {"lower": lower}},
        "goals": {
            "want": "x >= 100",
            "fee": {"expr": "x", "over": [{"at": 10, "slope": 0.5, "jump": 1}], "big_m": big_m},
        },
    }


def test_a_big_m_is_either_proved_harmless_or_warned_of(solver):
    proved = egpgen.solve(capped(200), solver=solver)
    assert (proved.objective, proved.notes) == (
        pytest.approx(46),
        ["big_m provably cut off nothing better."],
    )
    with pytest.warns(egpgen.EgpgenWarning, match="big_m may have cut off a better solution: fee"):
        assert egpgen.solve(capped(20), solver=solver).objective == pytest.approx(81)


def test_a_big_m_that_leaves_no_solution_is_blamed(solver):
    result = egpgen.solve(capped(20, lower=50), solver=solver)
    assert result.status == "infeasible"
    assert [member[:3] for member in result.conflict] == [
        ("big_m", "fee", "<= 30"),
        ("bound", "x", ">= 50"),
    ]


def test_an_infeasible_program_names_a_minimal_conflict(tmp_path, solver):
    path = spec_file(
        tmp_path,
        """
        variables:
          x: {for: i in 1..40, upper: 10}
        constraints:
          pair:
            for: i in 2..40
            expr: x[i] + x[i - 1] <= 15
          low: x[8] <= 2
        goals:
          need: {expr: "x[7] + x[8] + 1", under: [{at: 20, slope: 1}, {at: 14, hard: true}]}
        """,
    )
    result = egpgen.solve(path, solver=solver)
    assert (result.status, result.objective, result.conflict_is_minimal) == (
        "infeasible",
        None,
        True,
    )
    assert result.conflict == [
        ("constraint", "low", "<= 2", f"{path}:7:3"),
        ("hard step", "need", ">= 14", f"{path}:9:3"),
        ("bound", "x[7]", "<= 10", f"{path}:2:3"),
    ]


@each_formulation
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_shadow_prices_are_the_objectives_slopes(solver, formulation, format):
    def solved(cap=10, floor=1):
        spec = {
            "variables": {"x": None, "y": None, "z": None},
            "constraints": {
                "cap": f"2 <= x + y + z <= {cap}",
                "floor": f"z >= {floor}",
                "idle": "x <= 99",
            },
            "goals": {"a": "x >= 8", "b": "3 y >= 30"},
            "achievement": {"lambda": 0.2},
        }
        return egpgen.solve(spec, solver=solver, formulation=formulation, format=format)

    result = solved()
    slopes = {"cap": solved(cap=10.1), "floor": solved(floor=1.1), "idle": result}
    expected = {name: (moved.objective - result.objective) * 10 for name, moved in slopes.items()}
    assert result.shadow_prices == pytest.approx(expected)
    assert expected["cap"] < 0 < expected["floor"]


def test_an_integer_model_has_no_shadow_prices(solver):
    assert egpgen.solve(FIXTURES / "decreasing.yaml", solver=solver).shadow_prices == {}


def test_an_answer_whose_penalties_are_understated_is_refused(solver):
    # The solvers' own tolerances cannot produce this on demand, so the formulation is broken.
    honest = Formulator.model
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Formulator, "model", lambda *a: replace(honest(*a), cost=honest(*a).cost / 2))
        with pytest.raises(egpgen.SolverError, match=r"achievement of 18\.25, not 9\.125"):
            egpgen.solve(FIXTURES / "increasing.yaml", solver=solver)


@each_formulation
@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("diet/diet.yaml", [29.123633]),
        ("roster/roster.yaml", [0, 3, 2]),
        ("production/production.yaml", [2282.22]),
        ("budget/budget.toml", [1000 / 9]),
        ("repair/repair.yaml", [200 / 13, 70 / 13]),
    ],
)
def test_the_worked_examples_agree_on_every_solver(solver, formulation, file, expected):
    result = egpgen.solve(FIXTURES / file, solver=solver, formulation=formulation, time_limit=60)
    assert result.status == "optimal"
    assert objectives(result) == pytest.approx(expected, abs=1e-6)


def in_hundreds_of_millions(**goals):
    goals = {name: {"expr": expr, "normalize": "percent"} for name, expr in goals.items()}
    return {"variables": {"x": {}, "y": {}}, "constraints": {"b": "x + y <= 1e8"}, "goals": goals}


def test_efficiency_is_settled_among_large_numbers(solver):
    spec = in_hundreds_of_millions(a="9x + y <= 7.6e8", b="4x + 7y = 7.2e8", c="7x + 5y >= 6.7e8")
    spec = egpgen.load(spec, lambda_=0.5)
    result = egpgen.solve(spec, solver=solver, efficient=True)
    assert result.efficiency == "efficient"
    assert result.objective == pytest.approx(egpgen.solve(spec, solver=solver).objective)


def test_the_frontier_is_traced_among_large_numbers(solver):
    spec = in_hundreds_of_millions(a="9x + 6y >= 8.3e8", b="5x + 9y >= 6.7e8")
    spec["goals"]["c"] = "9x + 7y <= 5.9e8"
    last = egpgen.frontier(spec, solver=solver).segments[-1]
    assert (last.lambda_from, last.total_penalty) == pytest.approx((0.157936, 36.982713), abs=1e-5)


def test_the_search_for_a_conflict_among_unbounded_integers_ends(monkeypatch):
    monkeypatch.setattr("egpgen.analysis.checking.verdicts._LEAST_PATIENCE", 0.5)
    whole = {"type": "integer"}
    spec = {"variables": {"x": whole, "y": whole}, "constraints": {"c": "2x - 2y = 1"}}
    with pytest.warns(egpgen.EgpgenWarning, match="a second run with other settings"):
        result = egpgen.solve(spec | {"goals": {"a": "x >= 2"}}, solver=need_solver("cbc"))
    assert result.status == "infeasible"


@pytest.mark.filterwarnings("error")
def test_efficiency_sees_shares_of_billions(solver):
    spec = {
        "variables": {name: {"upper": 2e9} for name in "abc"},
        "constraints": {"all": "a + b + c = 3e9"},
        "goals": {"risk": "3e-11 a + 5e-11 b + 4e-11 c <= 0.2", "gain": "c - b >= -5e9"},
    }
    result = egpgen.solve(spec, solver=solver, efficient=True)
    assert result.variables["b"] == pytest.approx(0, abs=1e-3)
