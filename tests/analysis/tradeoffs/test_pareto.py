import itertools
import math

import pytest

import egpgen
from tests.analysis.tradeoffs.models import FARM, farm, figures
from tests.helpers import need_solver
from tests.oracle.trial import at_defaults

pytestmark = pytest.mark.slow

SHARES = {
    "sets": {"K": ["a", "b, c"]},
    "variables": {"x": {"for": "k in K", "type": "integer"}, "y": {"type": "integer"}},
    "constraints": {"all": "sum(x[k] for k in K) + y <= 2"},
    "goals": {"gain": {"for": "k in K", "maximize": "x[k]", "weight": 3}, "own": "y >= 2"},
}


@pytest.fixture(autouse=True)
def highs(monkeypatch):
    monkeypatch.setenv("EGPGEN_SOLVER", need_solver("highs"))


@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_two_goals_of_a_linear_program_give_the_corners(solver, formulation):
    found = egpgen.pareto(FARM, solver=solver, formulation=formulation)
    assert figures(found) == [(45980, 27), (13980, 7), (-20, 0)]
    assert found.complete
    assert found.points[1].variables == pytest.approx({"x": 0, "y": 7})


def test_corners_are_found_beside_billions():
    spec = farm(profit={"maximize": "5 x + 2 y + 3e9"}, waste={"minimize": "3e-6 x + 1e-6 y"})
    assert [p.values["profit"] - 3e9 for p in egpgen.pareto(spec).points] == [46, 14, 0]


@pytest.mark.parametrize("count", [3, 6])
def test_continuous_goals_give_efficient_points_that_lie_apart(count):
    names = [f"x{n}" for n in range(count)]
    spec = {
        "variables": {name: {} for name in names},
        "constraints": {"all": f"{' + '.join(names)} <= 1"},
        "goals": {
            f"g{n}": {"maximize": f"{1000**n % 10**9 or 1} {x}"} for n, x in enumerate(names)
        },
    }
    found = egpgen.pareto(spec, points=12, jobs=2)
    points = [list(point.variables.values()) for point in found.points]
    assert [sum(point) for point in points] == pytest.approx([1] * 12)
    assert min(itertools.starmap(math.dist, itertools.combinations(points, 2))) > 0.15
    assert not found.complete
    assert not found.at_limit


def test_one_continuous_goal_beside_a_count_still_has_a_complete_set():
    spec = {
        "variables": {"made": {}, "lines": {"type": "integer", "upper": 9}},
        "constraints": {"room": "made <= 3.7 lines", "market": "made <= 10"},
        "goals": {"lines_used": {"minimize": "lines"}, "sold": {"maximize": "made"}},
    }
    found = egpgen.pareto(spec)
    assert (figures(found), found.complete) == ([(0, 0), (1, 3.7), (2, 7.4), (3, 10)], True)


def test_functions_and_equations_pass_on_whole_steps():
    spec = {
        "variables": {"a": {"type": "integer", "upper": 4}, "b": {}},
        "constraints": {"rest": "a + b = 4"},
        "goals": {"peak": {"minimize": "max(a, b)"}, "near": {"minimize": "abs(b - 4) / 2"}},
    }
    found = egpgen.pareto(spec)
    assert (figures(found), found.complete) == ([(2, 1), (3, 0.5), (4, 0)], True)


def test_a_family_counts_as_its_total_penalty_and_a_member_as_its_value():
    assert figures(egpgen.pareto(SHARES)) == [(6, 2), (9, 1), (12, 0)]
    for goals in ("gain[*]", "gain[a], gain[b, c]", ["gain[a]", "gain[b, c]"]):
        found = egpgen.payoff(SHARES, goals=goals)
        assert found.rows == [{"gain[a]": 2, "gain[b, c]": 0}, {"gain[a]": 0, "gain[b, c]": 2}]


def test_one_goal_alone_is_told_how_to_trade_more():
    found = egpgen.pareto(SHARES, goals="gain")
    assert figures(found) == [(6,)]
    assert "gain[*]" in found.notes[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"goals": "gian,own"}, "did you mean 'gain'"),
        ({"goals": "gain,gain[a]"}, "overlap"),
        ({"goals": " , "}, "no goal is named"),
        ({"goals": [1]}, "no goal is named"),
        ({"points": 0}, "number of points is 0"),
        ({"jobs": 1.5}, "number of jobs"),
        ({"time_limit": -1}, "time limit"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(egpgen.InputError, match=message):
        egpgen.pareto(SHARES, **options)


def test_higher_priorities_are_held_and_lower_ones_break_ties():
    spec = {
        "variables": {name: {"upper": 9} for name in "wxyz"},
        "constraints": {"all": "w + x + y <= 9"},
        "goals": {
            "must": "w >= 5",
            "a": {"maximize": "x", "priority": 2, "weight": 2},
            "b": {"expr": "y >= 6", "priority": 2},
            "c": {"expr": "z - x = 1", "priority": 3},
        },
    }
    table = egpgen.payoff(spec, goals="b,a")
    assert figures(table) == [(2, 0), (6, 4)]
    assert [point.variables["z"] for point in table.points] == [1, 5]
    reported = table.points[0].goals
    assert [(goal.priority, goal.penalty) for goal in reported.values()] == [
        (1, 0),
        (2, 8),
        (2, 2),
        (3, 0),
    ]


def test_each_side_is_traded_at_its_own_priority():
    staff = {"expr": "x = 4", "priority": {"under": 1, "over": 2}}
    spec = {"variables": {"x": {"upper": 9}}, "goals": {"staff": staff, "more": {"maximize": "x"}}}
    assert figures(egpgen.pareto(spec)) == [(0, 9)]
    assert figures(egpgen.pareto(spec, goals="staff,more")) == [(0, 4), (5, 9)]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_model_without_a_trade_says_why(jobs):
    endless = farm(gain={"maximize": "z"}) | {"variables": dict.fromkeys("xyz", None)}
    with pytest.raises(egpgen.NoSolutionError, match="gain can get better without end") as caught:
        egpgen.payoff(endless, jobs=jobs)
    assert caught.value.status == "unbounded"
    stuck = FARM | {"constraints": {"little": "x <= 1", "much": "x >= 2"}}
    with pytest.raises(egpgen.NoSolutionError, match="these conflict: little, much") as caught:
        egpgen.pareto(stuck, jobs=jobs)
    assert caught.value.status == "infeasible"


def test_a_big_m_that_may_hide_points_voids_the_proof():
    steps = [{"at": 2, "slope": 1, "jump": 1}]
    goals = {"low": {"expr": "x", "over": steps, "big_m": 3}, "high": "x >= 9"}
    with pytest.warns(egpgen.EgpgenWarning, match="big_m may have cut off"):
        found = egpgen.pareto({"variables": {"x": {"type": "integer"}}, "goals": goals})
    assert not found.complete


@pytest.mark.parametrize("kind", ["continuous", "integer"])
def test_each_point_has_a_file_that_reproduces_it(kind, solver, tmp_path):
    spec = farm(staff="y >= 6") | {"variables": {name: {"type": kind} for name in "xy"}}
    for point in egpgen.pareto(spec, points=4).points:
        point.write(path := tmp_path / "point.lp")
        assert at_defaults(solver, path) == pytest.approx(point.values["staff"], abs=1e-6)
        base = {"base": str(path), "goals": {"push": {"minimize": 'column("x_x")'}}}
        assert egpgen.solve(base).variables["x_x"] == pytest.approx(point.variables["x"], abs=1e-4)


def test_breaking_a_tie_leaves_a_corner_in_billions_whole():
    spec = {
        "variables": {name: {} for name in "abcd"},
        "constraints": {"all": "a + b + c + d = 2.5e9"},
        "goals": {
            "income": {"maximize": "0.03 a + 0.11 b + 0.07 c + 0.14 d"},
            "risk": {"minimize": "(a + 7 b + 5 c + 12 d) / 2.5e9"},
            "carbon": {"minimize": "(5 a + 90 b + 2 c + 20 d) / 1000"},
        },
    }
    assert egpgen.payoff(spec).ideal["income"] == pytest.approx(3.5e8, abs=1e-4)
