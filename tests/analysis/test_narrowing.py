from dataclasses import replace

import numpy as np
import pytest

import egpgen
from egpgen.analysis.checking import variants
from egpgen.analysis.checking.session import Session
from egpgen.analysis.narrowing import find_conflict
from tests.helpers import INF, linear_model, need_solver, shared
from tests.solvers import small_models

pytestmark = pytest.mark.slow


def named(model, conflict):
    return (
        [model.rows.name(i) for i in conflict.rows],
        [model.columns.name(j) for j in conflict.lower_bounds],
        [model.columns.name(j) for j in conflict.upper_bounds],
    )


def is_infeasible(model, rows, lower_bounds, upper_bounds):
    columns = np.arange(len(model.cost))
    part = replace(
        variants.without_cost(variants.with_rows(model, rows)),
        lower=np.where(np.isin(columns, lower_bounds), model.lower, -INF),
        upper=np.where(np.isin(columns, upper_bounds), model.upper, INF),
    )
    return small_models.reference(part)[0] == "infeasible"


def haystack(needle, integer=False):
    columns = {f"x{j}": (1, 0, 10, integer) for j in range(40)}
    rows = {f"r{i}": (-INF, {f"x{i % 40}": 1, f"x{i % 39}": 1}, 50 + i) for i in range(2000)}
    return linear_model(columns, rows | needle)


def test_a_small_conflict_among_thousands_of_rows(solver):
    needle = {"r77": (25, {"x1": 1, "x2": 1, "x3": -1}, INF), "r1500": (-INF, {"x1": 1}, 3)}
    model = haystack(needle)
    conflict = find_conflict(model, Session(solver))
    rows, lower, upper = named(model, conflict)
    assert (lower, conflict.minimal, conflict.needs_integrality) == (["x3"], True, False)
    assert (rows, upper) in [(["r77", "r1500"], ["x2"]), (["r77"], ["x1", "x2"])]
    assert conflict.solves < 30


def test_a_conflict_that_needs_whole_numbers(solver):
    model = haystack({"r9": (2.2, {"x1": 1}, INF), "r1234": (-INF, {"x1": 1}, 2.8)}, integer=True)
    conflict = find_conflict(model, Session(solver))
    assert named(model, conflict) == (["r9", "r1234"], [], [])
    assert (conflict.minimal, conflict.needs_integrality) == (True, True)
    assert conflict.solves < 60


def test_free_integers_do_not_hang_the_search(solver, monkeypatch):
    monkeypatch.setattr("egpgen.analysis.narrowing._MOST_UNDECIDED", 1)
    columns = {"a": (0, 0, 5, True), "b": (0, 0, 5, True)}
    model = linear_model(columns, {"odd": (1, {"a": 2, "b": -2}, 1)})
    conflict = find_conflict(model, Session(solver))
    assert conflict.rows.tolist() == [0]
    assert conflict.minimal == (len(conflict.lower_bounds) + len(conflict.upper_bounds) == 0)


@pytest.mark.parametrize(
    ("column", "rows", "expected"),
    [
        ((0, 2, 1), {}, ([], ["x"], ["x"])),
        ((0, 0.2, 0.8, True), {"r": (0, {"x": 1}, INF)}, ([], ["x"], ["x"])),
        ((0, 0, 1), {"r": (0, {"x": 1}, INF), "empty": (1, {}, 2)}, (["empty"], [], [])),
        ((0, 0, 1), {"r": (1, {"x": 1}, 0)}, (["r"], [], [])),
    ],
)
def test_degenerate_conflicts(solver, column, rows, expected):
    model = linear_model({"x": column, "y": (0, 0, 1)}, rows)
    assert named(model, find_conflict(model, Session(solver))) == expected


@pytest.mark.parametrize("budget", [0, 1, 3, 5])
def test_a_spent_budget_still_gives_an_infeasible_set(solver, budget):
    columns = {f"x{j}": (0, 0, 1) for j in range(9)}
    model = linear_model(columns, {"sum": (10, dict.fromkeys(columns, 1), INF)})
    conflict = find_conflict(model, Session(solver), budget)
    assert (conflict.minimal, conflict.solves) == (False, budget)
    assert is_infeasible(model, *conflict[:3])


def test_random_conflicts_are_infeasible_and_minimal(solver):
    models = [variants.relaxed(small_models.random_model(seed)) for seed in range(24)]
    models = [model for model in models if small_models.reference(model)[0] == "infeasible"]
    assert len(models) > 3
    for model in models:
        conflict = find_conflict(model, Session(solver))
        assert conflict.minimal
        assert is_infeasible(model, *conflict[:3])
        for kind in range(3):
            for position in range(len(conflict[kind])):
                fewer = list(conflict[:3])
                fewer[kind] = np.delete(fewer[kind], position)
                assert not is_infeasible(model, *fewer)


@pytest.mark.parametrize("integer", [False, True])
def test_a_long_conflict_is_minimal_if_the_budget_covers_its_members(integer):
    columns = {f"x{n}": (0, -INF, INF, integer) for n in range(20)}
    rows = {f"r{n}": (1, {f"x{n}": 1, f"x{(n + 1) % 20}": -1}, INF) for n in range(20)}
    conflict = find_conflict(linear_model(columns, rows), Session(need_solver("highs")), 25)
    assert (len(conflict.rows), conflict.minimal) == (20, True)


def test_an_infeasible_netlib_model_has_its_conflict_named(solver):
    spec = {"base": shared("data/netlib/kb2.mps.gz"), "goals": {"g": 'row("FAT7..J.") <= -1837'}}
    result = egpgen.solve(spec | {"constraints": {"c": spec["goals"]["g"]}}, solver=solver)
    assert (result.status, result.conflict_is_minimal) == ("infeasible", True)
