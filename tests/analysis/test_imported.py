"""Exporting to another machine is a round trip."""

import subprocess

import pytest

import egpgen
from egpgen.solvers.discovery import find_solver
from tests.formats.judges import solved_by_gurobi
from tests.helpers import FIXTURES, need_package, need_solver

pytestmark = pytest.mark.slow

SPEC = FIXTURES / "decreasing.yaml"
OPTIMUM = 0.75 * 181 / 7 + 0.25 * 207 / 7


def run(name, *arguments):
    installed = find_solver(need_solver(name))
    command = [installed.path, *map(str, arguments)]
    folder = arguments[-1].parent
    subprocess.run(
        command, env=installed.environment(), cwd=folder, check=True, capture_output=True
    )


def highs(model, solution):
    run("highs", model, "--solution_file", solution)


def cbc(model, solution):
    run("cbc", model, "-solve", "-solution", solution)


def glpk(model, solution):
    run("glpk", "--lp" if model.suffix == ".lp" else "--freemps", model, "-w", solution)


def gurobi(model, solution):
    solved_by_gurobi(model).write(str(solution))


def scip(model, solution):
    solver = need_package("pyscipopt", "judges").Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    solver.writeBestSol(str(solution))


def solved_elsewhere(folder, program, spec=SPEC, format="mps", **options):
    model = folder / ("model.lp" if format == "lp" else "model.mps")
    egpgen.write(egpgen.build(spec, **options), model, format=format)
    program(model, folder / "model.sol")
    return folder / "model.sol"


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
@pytest.mark.parametrize("program", [highs, cbc, glpk, gurobi, scip])
@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_each_programs_file_is_read_whatever_was_exported(tmp_path, program, format, formulation):
    path = solved_elsewhere(tmp_path, program, format=format, formulation=formulation)
    result = egpgen.solve(SPEC, from_solution=path)
    assert result.status == ("optimal" if program in (highs, cbc, glpk) else "feasible")
    assert result.objective == pytest.approx(OPTIMUM, abs=1e-5)
    assert result.variables == pytest.approx({"x1": 138 / 7, "x2": 4, "x3": 6})


@pytest.mark.parametrize("program", [highs, cbc, glpk])
@pytest.mark.parametrize(("level", "status"), [(1, "feasible"), (2, "optimal")])
def test_only_the_last_levels_file_is_called_optimal(tmp_path, program, level, status):
    spec = FIXTURES / "repair/repair.yaml"
    result = egpgen.solve(
        spec, from_solution=solved_elsewhere(tmp_path, program, spec, level=level)
    )
    assert (result.status, result.warnings) == (status, [])
    assert result.levels[0].objective == pytest.approx(200 / 13)


@pytest.mark.parametrize("program", [highs, cbc, glpk, gurobi, scip])
def test_another_models_solution_is_refused(tmp_path, program):
    path = solved_elsewhere(tmp_path, program, FIXTURES / "diet/diet.yaml")
    with pytest.raises(egpgen.InputError, match="not a solution of the specification"):
        egpgen.solve(SPEC, from_solution=path)


def test_a_solution_for_another_lambda_is_not_called_optimal(tmp_path):
    path = solved_elsewhere(tmp_path, highs, egpgen.load(SPEC, lambda_=0.1))
    with pytest.warns(egpgen.EgpgenWarning, match="but its values score"):
        assert egpgen.solve(SPEC, from_solution=path).status == "feasible"


def test_a_point_that_breaks_a_constraint_fails_the_check(tmp_path):
    (tmp_path / "a.sol").write_text("# Objective value = 1\nx_x1 20\nx_x2 4\nx_x3 5\n")
    with pytest.raises(egpgen.SolverError, match="mix is 9, but must be at least 10"):
        egpgen.solve(SPEC, from_solution=tmp_path / "a.sol")


def test_a_file_that_lacks_a_variable_is_refused(tmp_path):
    (tmp_path / "a.sol").write_text("# Objective value = 1\nx_x1 20\nx_x2 10\n")
    with pytest.raises(egpgen.InputError, match="no value for x_x3"):
        egpgen.solve(SPEC, from_solution=tmp_path / "a.sol")


def test_a_file_that_lacks_columns_is_not_called_optimal(tmp_path):
    spec = {"variables": {"a": {}, "b": {}}, "constraints": {"c": "a + b <= 10"}}
    spec["goals"] = {"g": "a >= 8", "h": "2 b >= 12"}
    egpgen.solve(spec, solver=need_solver("highs"), keep=tmp_path)
    with pytest.warns(egpgen.EgpgenWarning, match="lacks some of the model's columns"):
        result = egpgen.solve(egpgen.load(spec, lambda_=0), from_solution=tmp_path / "model.sol")
    assert result.status == "feasible"
