from dataclasses import replace

import numpy as np
import pytest

from egpgen.analysis.checking.session import Session
from egpgen.formats.kinds import FORMATS
from egpgen.solvers.check import violations
from egpgen.solvers.solution_files import read_solution_file
from egpgen.support.errors import InputError
from tests.helpers import INF, linear_model
from tests.solvers import small_models

pytestmark = pytest.mark.slow

every_format = pytest.mark.parametrize("format", FORMATS)

PLAN = linear_model(
    {"x": (3, 0, INF), "y": (2, 0, INF)},
    {
        "free": (-INF, {"x": 1}, INF),
        "labour": (1, {"x": 1, "y": 1}, 4),
        "wood": (-INF, {"x": 2, "y": 1}, 5),
    },
    maximize=True,
    offset=10.0,
)


def market_split(slack):
    """Equations in binaries that take hours. With slack, points abound but proof is as far."""
    weights = np.random.default_rng(1).integers(0, 100, (6, 50))
    columns = {f"z{j}": (0, 0, 1, True) for j in range(50)}
    rows = {}
    for i, row in enumerate(weights):
        terms = {f"z{j}": weight for j, weight in enumerate(row)}
        if slack:
            columns |= {f"n{i}": (1, 0, INF), f"p{i}": (1, 0, INF)}
            terms |= {f"n{i}": 1, f"p{i}": -1}
        rows[f"r{i}"] = (row.sum() // 2, terms, row.sum() // 2)
    return linear_model(columns, rows)


@every_format
def test_values_objective_and_duals_are_in_the_models_own_terms(solver, format):
    session = Session(solver, format=format)
    found = session.solve(PLAN)
    assert (found.status, found.at_limit, session.solves) == ("optimal", False, 1)
    assert found.values == pytest.approx([1, 3])
    assert found.objective == pytest.approx(19)
    assert found.duals == pytest.approx([0, 1, 1])


@pytest.mark.parametrize("seed", [*range(36), 437])
def test_random_models_agree_with_scipy(solver, seed):
    # CBC 2.10 crashes on model 437 unless it preprocesses.
    model = small_models.random_model(seed)
    status, objective = small_models.reference(model)
    found = Session(solver, format=FORMATS[seed % 3]).solve(model)
    assert found.status == status
    assert found.objective == pytest.approx(objective, abs=1e-5)


def test_a_false_optimum_of_an_unbounded_integer_model_is_caught(solver):
    model = small_models.random_model(724)
    assert small_models.reference(model)[0] == "unbounded"
    assert (
        Session(solver, format="lp")
        .solve(replace(model, cost=model.cost * 1e-5, offset=model.offset * 1e-5))
        .status
        == "unbounded"
    )


def test_every_digit_is_kept(solver):
    model = linear_model({"x": (1, 0, INF)}, {"r": (123456789.123456, {"x": 1}, INF)})
    assert Session(solver).solve(model).values[0] == pytest.approx(123456789.123456, rel=1e-14)


@pytest.mark.parametrize("integer", [False, True])
def test_a_small_right_hand_side_counts(solver, integer):
    columns = {"x": (1, 0, INF), "n": (1, 0, 5, integer)}
    found = Session(solver).solve(linear_model(columns, {"r": (0.0009, {"x": 1}, INF)}))
    assert found.objective == pytest.approx(0.0009)
    assert (found.duals is None) == integer


def test_integers_are_exact_and_their_bounds_rounded_inwards(solver):
    columns = {"n": (-1, 0, 4.5, True), "m": (1, -0.5, 9, True)}
    found = Session(solver).solve(linear_model(columns, {"r": (0, {"n": 0.1, "m": 0.3}, 7)}))
    assert repr(found.values.tolist()) == "[4.0, 0.0]"


def test_tiny_costs_count(solver):
    columns = {"x": (-1e-8, 0, INF), "y": (-2e-8, 0, INF), "w": (1, 0, INF)}
    model = linear_model(columns, {"r": (-INF, {"x": 1, "y": 1, "w": -1}, 1e6)})
    found = Session(solver).solve(model)
    assert found.objective == pytest.approx(-0.02)
    assert found.duals == pytest.approx([-2e-8], rel=1e-6)


def test_a_large_objective_does_not_hide_a_better_point(solver):
    random = np.random.default_rng(3)
    weights = random.integers(50, 100, 14)
    worths = weights + random.integers(0, 9, 14)
    columns = {f"z{j}": (-worth, 0, 1, True) for j, worth in enumerate(worths)}
    rows = {"room": (-INF, dict(zip(columns, weights, strict=True)), 500)}
    choices = (np.arange(2**14)[:, None] >> np.arange(14)) & 1
    best = (choices @ worths)[choices @ weights <= 500].max()
    assert Session(solver).solve(linear_model(columns, rows, offset=1e6)).objective == 1e6 - best


X, N = {"x": (1, 0, INF)}, {"n": (1, 0, 9, True)}
CLASH = {"low": (2, {"x": 1}, INF), "high": (-INF, {"x": 1}, 1)}
RISING = {"up": (-1, 0, INF)}
TIED = {"tie": (0, {"up": 1, "x": -1}, INF)}
ODD = {"odd": (3, {"n": 2}, 3)}
OUTCOMES = {
    "rows clash": (X, CLASH, "infeasible"),
    "relaxation clashes": (X | N, CLASH, "infeasible"),
    "no whole number fits": (N, ODD, "infeasible"),
    "crossed bounds": ({"x": (1, 2, 1)}, {}, "infeasible"),
    "no whole number in bounds": ({"n": (1, 0.2, 0.8, True)}, {}, "infeasible"),
    "empty row excludes zero": (X, {"r": (1, {}, INF)}, "infeasible"),
    "empty row admits zero": (X, {"r": (-1, {}, INF)}, "optimal"),
    "no rows": (X | N, {}, "optimal"),
    "no columns": ({}, {"r": (0, {}, 1)}, "optimal"),
    "nothing": ({}, {}, "optimal"),
    "ray": (X | RISING, TIED, "unbounded"),
    "ray beside an integer": (X | N | RISING, TIED, "unbounded"),
    "ray of an integer": (X | {"up": (-1, 0, INF, True)}, TIED, "unbounded"),
    "ray but rows clash": (X | RISING, TIED | CLASH, "infeasible"),
    "ray but no whole number fits": (X | N | RISING, TIED | ODD, "infeasible"),
    "column in no row": (X | RISING, {"r": (1, {"x": 1}, INF)}, "unbounded"),
    "column in no row but rows clash": (X | RISING, CLASH, "infeasible"),
}


@pytest.mark.parametrize("case", OUTCOMES)
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_outcomes_are_told_apart(solver, format, case):
    columns, rows, status = OUTCOMES[case]
    found = Session(solver, format=format).solve(linear_model(columns, rows))
    assert (found.status, found.at_limit) == (status, False)
    assert (found.values is not None) == (status == "optimal")


def test_the_time_limit_is_one_budget(solver):
    session, model = Session(solver, time_limit=1), market_split(slack=True)
    found = session.solve(model)
    assert (found.status, found.at_limit) == ("feasible", True)
    assert violations(model, found.values) == []
    session.solve(model)
    assert session.solve(model)[:3] == ("no_solution", True, None)


def test_the_time_limit_without_a_point(solver):
    found = Session(solver, time_limit=0.2).solve(market_split(slack=False))
    assert found[:3] == ("no_solution", True, None)


def test_stopping_at_the_gap_is_not_optimal(solver):
    found = Session(solver, gap=0.5).solve(replace(market_split(slack=True), offset=1000.0))
    assert (found.status, found.at_limit) == ("feasible", False)


def test_a_gap_and_threads_leave_a_linear_program_optimal(solver):
    assert Session(solver, gap=0.5, threads=2, time_limit=INF).solve(PLAN).status == "optimal"


def test_only_labelled_solves_are_kept(solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    keep = tmp_path / "a=b é"
    session = Session(solver, format="lp", keep=keep)
    session.solve(PLAN)
    session.solve(PLAN, "first")
    kept = sorted(path.name for path in tmp_path.rglob("*") if path.is_file())
    assert kept == ["first.log", "first.lp", "first.lp.map.json", "first.sol"]
    assert read_solution_file(keep / "first.sol").objective == pytest.approx(19)


def test_the_kept_model_has_the_users_costs(solver, tmp_path):
    model = linear_model({"x": (1e-8, 0, INF)}, {"r": (1, {"x": 1}, INF)})
    assert Session(solver, keep=tmp_path).solve(model, "m").values == pytest.approx([1])
    assert "1e-08" in (tmp_path / "m.mps").read_text()
    assert (tmp_path / "m.sol").exists()


def test_the_rounding_of_fixed_mps_does_not_make_a_model_infeasible(solver):
    rows = {"a": (2e8 / 3, {"x": 1}, INF), "b": (-INF, {"x": 3}, 2e8)}
    found = Session(solver, format="fixed-mps").solve(linear_model(X, rows))
    assert found.objective == pytest.approx(2e8 / 3)


def test_the_writers_warnings_are_given_once(solver):
    session = Session(solver, format="fixed-mps")
    for _ in range(2):
        session.solve(linear_model(X, {"r": (1, {"x": 1 / 3}, INF)}))
    assert ["fixed MPS rounds" in warning.message for warning in session.warnings] == [True]


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("format", "mpx", "did you mean 'mps'"),
        ("time_limit", 0, "time limit is 0"),
        ("time_limit", float("nan"), "time limit is nan"),
        ("gap", -0.1, "gap is -0.1"),
        ("gap", 5, "0.01 for 1%"),
        ("threads", 0, "threads is 0"),
        ("threads", 1.5, "threads is 1.5"),
    ],
)
def test_bad_options_are_refused(option, value, message):
    with pytest.raises(InputError, match=message):
        Session(**{option: value})
