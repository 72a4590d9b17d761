"""The exported file must be right when a solver is told nothing but its name."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import egpgen
from egpgen.api.specification import document_of
from egpgen.expansion.expand import expand
from egpgen.formulation.formulator import Formulator
from tests.helpers import FIXTURES, run_cli, spec_file
from tests.oracle.trial import at_defaults

RELEASED = Path(__file__).with_name("released")
FORMULATIONS = ["compact", "paper"]


def percent(expr, **more):
    return {"expr": expr, "normalize": "percent", **more}


def budget(size):
    return {
        "variables": {"a": {}, "b": {}},
        "constraints": {"money": f"a + b <= {size}"},
        "goals": {
            "first": percent(f"a >= {0.6 * size}", weight=0.5),
            "second": percent(f"b >= {0.7 * size}", weight=0.3),
        },
    }


def share(size):
    cap = {"expr": f"{size} * s", "over": [{"at": 0.6 * size, "jump": 5}]}
    return {
        "variables": {"s": {"upper": 1}},
        "goals": {"need": percent(f"{size} * s >= {0.9 * size}"), "cap": cap},
    }


def overtime(upper, start=100, beyond=5):
    """Passing `start` costs 30 and then 1 for each unit, which is cheaper than falling short."""
    step = {"at": start, "slope": 1, "jump": 30}
    return {
        "variables": {"x": {"upper": upper}},
        "goals": {
            "demand": {"expr": f"x >= {start + beyond}", "weight": 50 / beyond},
            "extra": {"expr": "x", "over": [step]},
        },
    }


def switched(size):
    """Using the plant costs 4% of the target, and makes up for 10% of it."""
    return {
        "variables": {"made": {"upper": 1e9}, "open": {"type": "binary"}},
        "constraints": {"shut": {"expr": "made <= 0", "when": "not open"}},
        "goals": {
            "supply": {"expr": f"made >= {size}", "weight": 10 / size},
            "rent": {"expr": "open <= 0", "weight": 4},
        },
    }


def apart(size):
    return {
        "variables": {"x": {"upper": 10 * size}, "y": {"upper": 10 * size}},
        "constraints": {"sum": f"x + y = {12 * size}"},
        "goals": {"gap": percent(f"abs(x - y) >= {3 * size}"), "aim": percent(f"x = {6.5 * size}")},
    }


def profit(size):
    return budget(size) | {"goals": {"gain": {"maximize": "2e-8 a + 3e-8 b"}}}


CASES = {
    **{f"budget {size:g}": (budget(size), 90 / 7) for size in (1e7, 1e9, 3e11)},
    **{f"share {size:g}": (share(size), 5) for size in (1e6, 1e9, 2e10)},
    **{f"bound {upper:g}": (overtime(upper), 35) for upper in (1e5, 1e7, 1e9)},
    "one past a large break": (overtime(5e5, start=1e5, beyond=1), 31),
    "a condition": (switched(50), 4),
    "billions apart": (apart(1e9), 200 / 13),
    "a faint objective": (profit(1e9), 30),
}


@pytest.mark.filterwarnings("error::egpgen.EgpgenWarning")
@pytest.mark.parametrize("name", CASES)
def test_a_file_is_right_at_default_settings(name, solver, tmp_path):
    spec, optimum = CASES[name]
    for formulation, ending in zip(FORMULATIONS, (".lp", ".mps"), strict=True):
        (path,) = egpgen.write(egpgen.build(spec, formulation=formulation), tmp_path / f"m{ending}")
        assert abs(at_defaults(solver, path)) == pytest.approx(optimum, rel=1e-6)


def test_variables_and_duals_keep_the_users_units(solver):
    result = egpgen.solve(budget(1e9), solver=solver)
    assert result.variables == pytest.approx({"a": 6e8, "b": 4e8}, rel=1e-12)
    assert result.goals["first"].under == 0
    assert result.shadow_prices["money"] == pytest.approx(-0.3 / 7e6)


@pytest.mark.filterwarnings("ignore:.*(take that for 0|is not settled)")
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_false_optimum_of_uneven_goals_is_not_given(solver, formulation):
    major = {"under": [{"at": 40, "slope": 5e4}], "over": [{"at": 40, "slope": 1e4}]}
    major["over"].append({"at": 60, "slope": 0})
    goals = {"minor": {"expr": "3e-6 x", "over": [{"at": -0.04, "slope": 3e-4}]}}
    spec = {"variables": {"x": {"upper": 2e4}}, "goals": goals}
    goals["major"] = {"expr": "0.0032 x", **major}
    with pytest.warns(egpgen.EgpgenWarning, match="times as much in major as in minor"):
        result = egpgen.solve(spec, solver=solver, formulation=formulation)
    assert result.objective == pytest.approx(2.325e-5)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_examples_are_well_scaled_and_stay_as_they_are(path):
    formulator = Formulator(expand(document_of(path)))
    model, plain = formulator.ranked_model(), formulator.unconditioned().ranked_model()
    assert np.array_equal(model.matrix.values, plain.matrix.values)


def test_a_target_near_zero_is_no_small_goal():
    goals = {"near": "2 a - b = 0.0001", "far": "a + b = 300"}
    assert egpgen.build({"variables": {"a": {}, "b": {}}, "goals": goals})._linear.units is None


def test_a_binary_beside_a_big_m_is_no_small_quantity():
    variables = {"x": {"upper": 10}, "b": {"type": "binary"}}
    spec = {"variables": variables, "constraints": {"gate": "x <= 1e8 b"}}
    with pytest.warns(egpgen.EgpgenWarning, match="big-M") as told:
        model = egpgen.build(spec | {"goals": {"need": "x >= 5", "rent": "b <= 0"}})
    assert (len(told), model._linear.units) == (1, None)


def test_the_units_show_in_the_comments_the_map_and_the_audit(tmp_path):
    spec = budget(1e9) | {"constraints": {"money": "0.07 a + b <= 1e9"}}
    path, names = egpgen.write(spec, tmp_path / "m.lp", map=tmp_path / "m.json")
    assert "row goal_first: 1e+07" in path.read_text()
    assert "+ 0.07 scaled_a" in path.read_text()
    units = {entry["written"]: entry["unit"] for entry in json.loads(names.read_text())["columns"]}
    assert (units["x_a"], units["scaled_a"], units["under1_first"]) == (1, 1e7, 1e7)
    assert {f.severity for f in egpgen.audit(spec).findings if f.code == "rescaled"} == {"note"}
    assert not [f for f in egpgen.audit(path).findings if f.severity != "note"]


@pytest.mark.parametrize("ending", [".lp", ".mps"])
def test_a_base_files_columns_get_stand_ins_too(solver, tmp_path, ending):
    base = tmp_path / "base.lp"
    base.write_text("Minimize\n obj: 0 a\nSubject To\n money: a + b <= 1e9\nEnd\n")
    goals = {"first": percent('column("a") >= 6e8', weight=0.5)}
    spec = {
        "base": str(base),
        "goals": goals | {"second": percent('column("b") >= 7e8', weight=0.3)},
    }
    (path,) = egpgen.write(spec, tmp_path / f"m{ending}")
    assert at_defaults(solver, path) == pytest.approx(90 / 7)


def test_fixed_mps_names_what_was_added(solver):
    spec = budget(1e9)
    spec["variables"]["x"] = {"upper": 1e7}
    spec["goals"] |= overtime(1e7)["goals"]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*fixed MPS rounds")
        result = egpgen.solve(spec, solver=solver, format="fixed-mps")
    assert result.objective == pytest.approx(35 + 90 / 7)


@pytest.mark.parametrize("name", ["budget.cbc.sol", "budget.glpk.sol"])
def test_a_stored_solution_of_an_unconditioned_file_is_read(name):
    result = egpgen.solve(RELEASED / "budget.yaml", from_solution=RELEASED / name)
    assert (result.status, result.objective) == ("optimal", pytest.approx(2017))


OWN_BIG_M = """\
variables: {x: , open: {type: binary}}
constraints:
  gate: x <= 1e8 open
goals: {need: x >= 5, rent: open <= 0}
"""


def test_build_warns_of_the_users_own_big_m_and_strict_writes_nothing(tmp_path):
    spec, path = spec_file(tmp_path, OWN_BIG_M), tmp_path / "m.lp"
    refused = run_cli("build", spec, "-o", path, "--strict")
    assert (refused.returncode, path.exists()) == (1, False)
    assert "spec.yaml:3" in refused.stderr
    assert "tighten the bounds" in refused.stderr
    assert run_cli("build", spec, "-o", path).returncode == 0
    assert path.exists()


def test_strict_counts_the_writers_warnings_and_passes_a_clean_model(tmp_path):
    spec, path = spec_file(tmp_path, "variables: {x: }\ngoals: {g: x / 3 >= 1}"), tmp_path / "m.mps"
    assert run_cli("build", spec, "-o", path, "--strict", "--format", "fixed-mps").returncode == 1
    assert list(tmp_path.iterdir()) == [spec]
    assert run_cli("build", spec, "-o", path, "--strict").returncode == 0
    assert path.exists()
