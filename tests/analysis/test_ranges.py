import io

import pytest

import egpgen
from egpgen.solvers.runner import Runner
from tests.analysis.tradeoffs.models import FARM
from tests.helpers import need_solver, spec_file
from tests.oracle.trial import at_defaults

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def highs(monkeypatch):
    monkeypatch.setenv("EGPGEN_SOLVER", need_solver("highs"))


def ranged(goals, **rest):
    own = {name: {"normalize": "range"} | goal for name, goal in goals.items()}
    return FARM | {"goals": own} | rest


def test_the_norms_come_from_the_payoff_table_and_weights_still_count(solver, tmp_path):
    profit, waste = FARM["goals"]["profit"] | {"weight": 2}, FARM["goals"]["waste"]
    goals = {"profit": profit, "waste": waste, "staff": {"expr": "y >= 6", "weight": 3}}
    spec = ranged(goals, achievement={"lambda": 0})
    by_hand = {
        "profit": profit | {"normalize": 46000, "ideal": 45980},
        "waste": waste | {"normalize": 27, "ideal": 0},
        "staff": goals["staff"] | {"normalize": 6},
    }
    wanted, result = egpgen.solve(spec | {"goals": by_hand}), egpgen.solve(spec, solver=solver)
    assert result.objective == pytest.approx(wanted.objective)
    assert "profit 46000, waste 27, staff 6" in result.notes[-1]
    (path,) = egpgen.write(egpgen.build(spec, solver=solver), tmp_path / "model.lp")
    assert at_defaults(solver, path) == pytest.approx(wanted.objective)
    assert "profit has the ideal 45980 and the norm 46000." in path.read_text()
    assert "staff has the norm 6." in path.read_text()


def test_a_later_priority_has_the_table_that_the_earlier_ones_leave():
    goals = {name: goal | {"priority": 2} for name, goal in FARM["goals"].items()}
    spec = ranged(goals | {"few": {"expr": "x <= 0", "normalize": "none"}})
    assert "profit 14000, waste 7" in egpgen.solve(spec).notes[-1]


def test_a_goal_alone_runs_from_its_best_to_its_worst():
    spec = {"variables": {"x": {"upper": 5}}, "goals": {"g": {"expr": "3 x >= 40"}}}
    spec["goals"]["g"]["normalize"] = "range"
    assert egpgen.solve(spec).objective == pytest.approx(25 / 15)


def test_a_family_shares_a_norm_unless_it_is_alone():
    family = {"gain": {"for": "k in 1..2", "maximize": "k * z[k]"}}
    shares = {
        "variables": {"z": {"for": "k in 1..2"}},
        "constraints": {"all": "z[1] + z[2] <= 5"},
    }
    assert "gain[1] 5, gain[2] 10" in egpgen.solve(ranged(family, **shares)).notes[-1]
    both = family | {"less": {"minimize": "z[1] + z[2]"}}
    assert "gain[1] 10, gain[2] 10, less 5" in egpgen.solve(ranged(both, **shares)).notes[-1]


def test_a_square_spans_its_weight_too():
    spec = ranged({"a": {"expr": "x >= 9", "power": 2}, "b": {"minimize": "x", "power": 2}})
    worst = egpgen.payoff(spec).points
    assert worst[1].goals["a"].penalty == pytest.approx(1, rel=0.02)
    assert worst[0].goals["b"].penalty == pytest.approx(1)


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ({"a": {"maximize": "x"}, "b": {"minimize": "y"}}, "a by its range, which is zero"),
        ({"a": {"minimize": "z"}}, "a by its range, which is unbounded"),
        ({"a": {"minimize": "abs(x - 1)"}}, "cannot be found for a function"),
        ({"a": {"expr": "x >= 1"}, "b": {"expr": "penalty(a) <= 0"}}, "depends on its range"),
    ],
)
def test_a_range_that_cannot_divide_is_refused(goals, message):
    with pytest.raises(egpgen.InputError, match=message):
        egpgen.write(ranged(goals, variables=dict.fromkeys("xyz")), io.BytesIO(), format="lp")


def test_the_payoff_table_shows_why_a_range_is_zero():
    table = egpgen.payoff(ranged({"a": {"maximize": "x"}, "b": {"minimize": "y"}}))
    assert table.ideal == table.nadir == {"a": 9, "b": 0}


def test_an_infeasible_model_names_its_conflict():
    result = egpgen.solve(ranged({"a": {"expr": "x >= 1"}}, constraints={"never": "x + y <= -1"}))
    assert (result.status, result.conflict[0].name) == ("infeasible", "never")


def test_a_parameter_called_range_is_that_parameter():
    spec = ranged({"a": {"expr": "x >= 19"}}, parameters={"range": 4})
    assert egpgen.solve(spec).objective == pytest.approx(10 / 4)


def test_a_batch_finds_shared_norms_once(tmp_path, monkeypatch):
    runs, launch = [], Runner._launch
    monkeypatch.setattr(Runner, "_launch", lambda *given: runs.append(1) or launch(*given))
    text = """
        parameters: {w: 1}
        variables: {x: {upper: 7}}
        goals:
          a: {maximize: 3 x, normalize: range, weight: w}
          b: {expr: x, over: [{at: 1, slope: 0.7}], normalize: range, weight: 1 / w}
        """
    spec = spec_file(tmp_path, text, many="name,w,lambda\np,3,0\nq,0.1,0.5\nr,7,1\n")
    egpgen.build(spec)
    alone = len(runs)
    assert not egpgen.batch([spec], tmp_path / "out", scenarios=tmp_path / "many.csv").failed
    assert len(runs) == 2 * alone


@pytest.mark.filterwarnings("error")
def test_a_lone_goal_in_shares_of_billions_gets_its_range(solver):
    spec = {
        "variables": {"a": {"upper": 2e9}, "b": {"upper": 2e9}},
        "constraints": {"all": "a + b <= 3e9"},
        "goals": {"risk": {"minimize": "3e-11 a + 5e-11 b", "normalize": "range"}},
    }
    assert "The norms found are: risk 0.13." in egpgen.solve(spec, solver=solver).notes
