from functools import cache

import pytest

from egpgen.analysis.checking.session import Session
from egpgen.formats.kinds import FORMATS
from tests.analysis.checking.big_m import enumerated_optimum, random_model
from tests.helpers import INF, linear_model, need_solver

pytestmark = pytest.mark.slow


def fixed_charge(big, least=0):
    """Supply costs 100 once any is used. Doing without costs 30 for each of the 5 units."""
    columns = {"use": (1, 0, INF), "open": (100, 0, 1, True), "short": (30, 0, 5 - least)}
    rows = {"need": (5, {"use": 1, "short": 1}, INF), "gate": (-INF, {"use": 1, "open": -big}, 0)}
    return linear_model(columns, rows)


@cache
def enumerated(seed):
    big = 10.0 ** (6 + seed % 4)
    model = random_model(seed, big)
    optimum = enumerated_optimum(model)
    capped = random_model(seed, big, cap=optimum * (1 + 1e-9) + 1e-9)
    return model, optimum, capped, enumerated_optimum(capped)


@pytest.mark.parametrize("big", [1e6, 1e7, 1e8, 1e9])
def test_a_nearly_zero_binary_buys_nothing(solver, big):
    found = Session(solver).solve(fixed_charge(big))
    assert found.status == "optimal"
    assert found.values == pytest.approx([5, 1, 0], abs=1e-9 if big < 1e9 else 1e-6)


def test_a_model_that_only_a_leak_satisfies_is_infeasible(solver):
    columns = {"use": (1, 1, INF), "open": (1, 0, 1, True)}
    rows = {"gate": (-INF, {"use": 1, "open": -1e7}, 0), "cash": (-INF, {"open": 2, "use": 1}, 2)}
    assert Session(solver).solve(linear_model(columns, rows)).status == "infeasible"


@pytest.mark.parametrize("seed", [1, 3, 7, 8, 12, 32])
def test_random_goal_models_agree_with_enumeration(solver, seed):
    model, optimum, capped, capped_optimum = enumerated(seed)
    session = Session(solver, format=FORMATS[seed % 3])
    assert session.solve(model).objective == pytest.approx(optimum, rel=1e-8, abs=1e-8)
    if solver == "glpk" and seed % 4 == 3:
        assert "can miss the optimum" in session.warnings[0].message
        return
    assert session.solve(capped).objective == pytest.approx(capped_optimum, rel=1e-5, abs=1e-5)


def test_many_leaking_binaries_take_few_solves():
    model, session = random_model(2, 1e7, goals=25), Session(need_solver("glpk"))
    expected = Session(need_solver("highs")).solve(model).objective
    assert session.solve(model).objective == pytest.approx(expected, rel=1e-9)
    assert session.solves < 50


def test_a_leak_that_no_route_closes_is_not_called_optimal():
    model = fixed_charge(1e7)
    model.upper[1] = 2  # Only a binary gets a chain.
    session = Session(need_solver("glpk"))
    assert session.solve(model)[:2] == ("feasible", False)
    assert "not settled" in session.warnings[0].message


def test_duals_expose_a_false_optimum_of_a_linear_program():
    columns = {"a": (0, 0, 2.3e6), "b": (0, 0, 500), "p": (3e4, 0, INF), "q": (5, 0, INF)}
    rows = {
        "one": (-INF, {"a": 0.002, "p": -1}, 2000),
        "two": (-INF, {"a": 0.001, "b": 20, "q": -1}, 8000),
        "three": (1, {"b": 0.0008, "n": 1}, INF),
    }
    model = linear_model(columns | {"n": (0.03, 0, INF)}, rows)
    session = Session(need_solver("glpk"))
    assert session.solve(model).objective == pytest.approx(0.0204)
    assert not session.warnings


def test_a_proved_optimum_takes_one_run(solver):
    session = Session(solver)
    columns = {"x": (2, 0, INF), "y": (3, 0, 9)}
    session.solve(linear_model(columns, {"r": (4, {"x": 1, "y": 2}, 7)}))
    assert session.solves == 1


@pytest.mark.parametrize(("big", "count"), [(1e7, 0), (1e9, 1)])
def test_a_big_m_beyond_the_solver_gets_a_warning(big, count):
    session = Session(need_solver("glpk"))
    session.solve(fixed_charge(big))
    assert ["on the integer open" in w.message for w in session.warnings] == [True] * count
