"""What egpgen adds to a solver's run to speed it up: the algorithm and a start."""

from dataclasses import replace

import numpy as np
import pytest

from egpgen.solvers.discovery import find_solver
from egpgen.solvers.runner import Options, Runner
from tests.helpers import INF, linear_model, need_solver


def run(solver, model, start=None, label=None, **options):
    runner = Runner(find_solver(need_solver(solver)), Options(**options))
    return runner.run(model, label, start=start)


def covering(terms_of):
    columns = {f"x{j}": (1 + j % 7, 0, INF) for j in range(450)}
    rows = {f"r{i}": (1, {f"x{j % 450}": 1 + j % 3 for j in terms_of(i)}, INF) for i in range(450)}
    return linear_model(columns, rows)


def scattered(row):
    return np.random.default_rng(row).choice(450, 10, replace=False)


@pytest.mark.parametrize(
    ("terms_of", "options", "is_interior"),
    [
        (scattered, {}, True),
        (lambda i: (i, i + 1), {}, False),
        (scattered, {"solver": "simplex"}, False),
    ],
)
def test_tangled_rows_go_to_the_interior_point_method(tmp_path, terms_of, options, is_interior):
    model = covering(terms_of)
    found = run("highs", model, label="m", keep=tmp_path, solver_options=options)
    assert ("IPM       iterations" in (tmp_path / "m.log").read_text()) == is_interior
    assert found.objective == pytest.approx(run("glpk", model).objective)
    assert found.duals.sum() == pytest.approx(found.objective)
    tight = np.isclose(model.matrix.times(found.values), 1)
    assert np.count_nonzero(found.values) <= tight.sum()  # as at a vertex


@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_partial_start_finds_a_point_that_takes_hours_to_find(solver, format):
    random = np.random.default_rng(1)
    weights, planted = random.integers(1, 100, (6, 50)), random.integers(0, 2, 50)
    columns = {f"z{j}": (0, 0, 1, True) for j in range(50)}
    rows = {
        f"r{i}": (row @ planted, dict(zip(columns, row, strict=True)), row @ planted)
        for i, row in enumerate(weights)
    }
    start = np.append(np.full(3, np.nan), planted[3:])
    found = run(solver, linear_model(columns, rows), start, format=format, time_limit=30)
    assert found.values == pytest.approx(planted)


@pytest.mark.parametrize("start", [[0, 0], [9, 9], [np.nan, np.nan], [0.5, -1]])
@pytest.mark.parametrize("format", ["mps", "lp"])
def test_a_poor_start_does_not_change_the_optimum(solver, format, start):
    model = linear_model(
        {"x": (3, 0, 9, True), "y": (2, 0, 9, True)}, {"r": (-INF, {"x": 5, "y": 3}, 14)}
    )
    found = run(solver, replace(model, maximize=True), np.array(start, float), format=format)
    assert found.objective == pytest.approx(9)
