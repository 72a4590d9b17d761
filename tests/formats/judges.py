"""Seven independent programs, each of which reads a model file and solves it."""

import os
import re
import subprocess
from typing import NamedTuple

from tests.helpers import need_package, need_solver


class Verdict(NamedTuple):
    objective: float
    columns: list | None = None  # the names that the reader found, in order


def _run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def cbc(path, _format):
    need_solver("cbc")
    solution = path.with_name("cbc.txt")
    solution.unlink(missing_ok=True)
    log = _run("cbc", path, "-solve", "-printingOptions", "all", "-solution", solution)
    assert solution.exists(), log
    status, *lines = solution.read_text().splitlines()
    assert status.startswith("Optimal"), log
    fields = [line.removeprefix("**").split() for line in lines]
    first_column = max(at for at, line in enumerate(fields) if line[0] == "0")
    return Verdict(float(status.split()[-1]), [line[1] for line in fields[first_column:]])


def glpk(path, format):
    need_solver("glpk")
    flag = {"mps": "--freemps", "fixed-mps": "--mps", "lp": "--lp"}[format]
    solution = path.with_name("glpk.txt")
    log = _run("glpsol", flag, path, "--nopresol", "--nointopt", "-w", solution)
    assert "warning" not in log, log
    status = re.search(r"^s \w+ \d+ \d+ (?:o|f f) (\S+)", solution.read_text(), re.MULTILINE)
    assert status, log
    return Verdict(float(status[1]))


def highs(path, _format):
    highsbox = need_package("highsbox", "test")
    solution = path.with_name("highs.txt")
    environment = {**os.environ, "LD_LIBRARY_PATH": highsbox.highs_lib_dir()}
    command = highsbox.highs_bin_path(), path, "--solution_file", solution
    log = _run(*command, env=environment, cwd=path.parent)
    lines = solution.read_text().splitlines()
    assert lines[1] == "Optimal", log
    columns = [line.split()[0] for line in lines[7 : 7 + int(lines[6].split()[-1])]]
    return Verdict(float(lines[5].split()[-1]), columns)


def highspy(path, _format):
    module = need_package("highspy", "judges")
    solver = module.Highs()
    solver.silent()
    assert solver.readModel(str(path)) != module.HighsStatus.kError
    solver.run()
    assert solver.getModelStatus() == module.HighsModelStatus.kOptimal
    return Verdict(solver.getObjectiveValue(), list(solver.getLp().col_names_))


def scip(path, _format):
    model = need_package("pyscipopt", "judges").Model()
    model.hideOutput()
    model.readProblem(str(path))
    columns = [column.name for column in sorted(model.getVars(), key=lambda v: v.getIndex())]
    model.optimize()
    assert model.getStatus() == "optimal"
    return Verdict(model.getObjVal(), columns)


def solved_by_gurobi(path):
    gurobipy = need_package("gurobipy", "judges")
    model = gurobipy.read(str(path), gurobipy.Env(params={"OutputFlag": 0}))
    model.optimize()
    assert model.Status == gurobipy.GRB.OPTIMAL
    return model


def gurobi(path, _format):
    model = solved_by_gurobi(path)
    # Gurobi adds a column for each range.
    columns = [v.VarName for v in model.getVars() if not v.VarName.startswith(("Rg", "MPS_Rg"))]
    return Verdict(model.ObjVal, columns)


def solved_by_cplex(path):
    model = need_package("cplex", "judges").Cplex()
    for silence in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
        silence(None)
    model.read(str(path))
    model.solve()
    assert "optimal" in model.solution.get_status_string()
    return model


def cplex(path, _format):
    model = solved_by_cplex(path)
    return Verdict(model.solution.get_objective_value(), model.variables.get_names())


JUDGES = (cbc, glpk, highs, highspy, scip, gurobi, cplex)
