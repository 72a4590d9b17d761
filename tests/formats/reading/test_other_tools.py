"""Each tool writes one model: maximised, with a constant, ranges and every kind of column."""

import subprocess

import pytest

from egpgen.analysis.checking.session import Session
from egpgen.diffing import compare, read_operand
from egpgen.formats.reading import read_model
from tests.formats.reading.reading import saved
from tests.helpers import INF, need_package, need_solver

pytestmark = pytest.mark.slow

COLUMNS = {
    "y": (-2, -INF, INF, False),
    "z": (3, 0, INF, True),
    "b": (4, 0, 1, True),
    "w": (2, -INF, -2, False),
    "v": (-1, -INF, INF, False),
    "u": (1, -5, 2, False),
}
ROWS = {
    "low": (1, {"y": 1, "z": 1}, 4.5),
    "gap": (-3, {"v": 1, "w": -1}, 8),
    "cap": (-INF, {"z": 2, "b": 2}, 15),
}
CONSTANT = 7
OPTIMUM = CONSTANT + 12 + 21 + 0 - 4 + 5 + 2  # at y = -6, z = 7, b = 0, w = -2, v = -5, u = 2
SEED = """\
NAME seed FREE
{sense}ROWS
 N profit
 G low
 L gap
 L cap
COLUMNS
 y profit -2 low 1
 m 'MARKER' 'INTORG'
 z profit 3 low 1
 z cap 2
 b profit 4 cap 2
 m 'MARKER' 'INTEND'
 w profit 2 gap -1
 v profit -1 gap 1
 u profit 1
RHS
 rhs low 1 gap 8
 rhs cap 15 profit {rhs}
RANGES
 rng low 3.5 gap 11
BOUNDS
 FR bnd y
 PL bnd z
 UP bnd b 1
 MI bnd w
 UP bnd w -2
 FR bnd v
 LO bnd u -5
 UP bnd u 2
ENDATA
"""


@pytest.fixture(params=["lp", "mps"])
def path(request, tmp_path):
    return tmp_path / f"written.{request.param}"


@pytest.fixture
def seed(tmp_path):
    return saved(tmp_path, SEED.format(sense="OBJSENSE\n MAX\n", rhs=-CONSTANT), "seed.mps")


def optimum(path):
    return pytest.approx(Session(need_solver("highs")).solve(read_model(path).model).objective)


def finite(value):
    return value if abs(value) < INF else None


def total(terms, variables):
    return sum(value * variables[name] for name, value in terms.items())


def profit(variables):
    return total({name: column[0] for name, column in COLUMNS.items()}, variables)


def one_sided_rows(variables):
    for lower, terms, upper in ROWS.values():
        yield total(terms, variables) <= upper
        if lower > -INF:
            yield total(terms, variables) >= lower


def test_pulp(path):
    pulp = need_package("pulp", "peers")
    problem = pulp.LpProblem("p", pulp.LpMaximize)
    add = getattr(problem, "add_variable", pulp.LpVariable)
    x = {
        name: add(name, finite(lower), finite(upper), "Integer" if integer else "Continuous")
        for name, (_, lower, upper, integer) in COLUMNS.items()
    }
    problem += profit(x)
    for row in one_sided_rows(x):
        problem += row
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))
    assert optimum(path) == OPTIMUM - CONSTANT


@pytest.mark.parametrize("readable", [True, False])
def test_pyomo(path, readable):
    pyomo = need_package("pyomo.environ", "peers")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var(list(COLUMNS), bounds=lambda _, n: tuple(map(finite, COLUMNS[n][1:3])))
    model.x["z"].domain, model.x["b"].domain = pyomo.Integers, pyomo.Binary
    model.profit = pyomo.Objective(expr=profit(model.x) + CONSTANT, sense=pyomo.maximize)
    model.rows = pyomo.ConstraintList()
    for lower, terms, upper in ROWS.values():
        model.rows.add((finite(lower), total(terms, model.x), upper))
    model.write(str(path), io_options={"symbolic_solver_labels": readable})
    assert optimum(path) == OPTIMUM


@pytest.mark.parametrize("readable", [True, False])
def test_linopy(path, readable):
    model = need_package("linopy", "peers").Model()
    x = {
        name: model.add_variables(lower, upper, name=name, integer=integer)
        for name, (_, lower, upper, integer) in COLUMNS.items()
        if name != "b"
    }
    x["b"] = model.add_variables(name="b", binary=True)
    model.add_objective(profit(x), sense="max")
    for row in one_sided_rows(x):
        model.add_constraints(row)
    model.to_file(path, explicit_coordinate_names=readable)
    assert optimum(path) == OPTIMUM - CONSTANT


def test_highs(seed, path):
    highs = need_package("highspy", "judges").Highs()
    highs.silent()
    highs.readModel(str(seed))
    highs.writeModel(str(path))
    assert (optimum(path), compare(read_operand(seed), read_operand(path))) == (OPTIMUM, [])


def test_gurobi(seed, path):
    gurobi = need_package("gurobipy", "judges")
    with gurobi.Env(params={"OutputFlag": 0}) as env, gurobi.read(str(seed), env) as model:
        model.write(str(path))
    assert (optimum(path), compare(read_operand(seed), read_operand(path))) == (OPTIMUM, [])


def test_cplex(seed, path):
    with need_package("cplex", "judges").Cplex() as model:
        model.set_results_stream(None)
        model.read(str(seed))
        model.write(str(path))
    # In MPS, CPLEX may negate the costs of a maximised objective but not its constant.
    excused = {"objective-constant"} if path.suffix == ".mps" else set()
    assert {found.kind for found in compare(read_operand(seed), read_operand(path))} <= excused


def test_scip(seed, path):
    model = need_package("pyscipopt", "judges").Model()
    model.hideOutput()
    model.readProblem(str(seed))
    model.writeProblem(str(path))
    assert (optimum(path), compare(read_operand(seed), read_operand(path))) == (OPTIMUM, [])


@pytest.mark.parametrize("flag", ["--wlp", "--wmps", "--wfreemps"])
def test_glpk(tmp_path, flag):
    need_solver("glpk")
    seed = saved(tmp_path, SEED.format(sense="", rhs=0), "seed.mps")
    path = tmp_path / ("written.lp" if flag == "--wlp" else "written.mps")
    command = ["glpsol", "--freemps", seed, "--check", flag, path]
    subprocess.run(command, check=True, capture_output=True)
    assert compare(read_operand(seed), read_operand(path)) == []


def test_cbc(tmp_path, path):
    need_solver("cbc")
    seed = saved(tmp_path, SEED.format(sense="", rhs=0), "seed.mps")
    command = ["cbc", seed, "-presolve", "off", "-export", path]
    subprocess.run(command, check=True, capture_output=True)
    (written,) = tmp_path.glob("written.*")  # some builds add .gz
    model = read_model(written).model
    assert sorted(zip(model.cost, model.lower, model.upper, model.integer, strict=True)) == sorted(
        COLUMNS.values()
    )
    assert {*model.row_lower, *model.row_upper} - {INF, -INF} == {1, 4.5, -3, 8, 15}
