import subprocess

import pytest

from egpgen.solvers.discovery import find_solver
from egpgen.solvers.solution_files import read_solution_file
from egpgen.support.errors import InputError
from tests.helpers import need_package, need_solver

pytestmark = pytest.mark.slow

LONG = "a_name_too_long_for_its_field"
LINEAR = f"""Minimize
 obj: 1 x + 9 idle + 2 {LONG} + 3 n
Subject To
 first: 3 x + 3 {LONG} + idle >= 1
 second: x + n >= 1.5
Bounds
 0 <= x <= 0.1
End
"""
MODELS = {
    "linear": (LINEAR, [0.1, 0, 0.7 / 3, 1.4]),
    "integer": (LINEAR.replace("End", "Generals\n n\nEnd"), [0.1, 0, 0.7 / 3, 2]),
}
NAMES = ["x", "idle", LONG, "n"]
COMMANDS = {
    **{f"highs {n}": f"m.lp --options_file style{n} --solution_file s" for n in range(5)},
    "cbc all": "m.lp -solve -printingOptions all -solution s",
    "cbc rows": "m.lp -solve -printingOptions rows -solution s",
    "cbc normal": "m.lp -solve -solution s",
    "glpk plain": "--lp m.lp --nopresol -w s",
    "glpk report": "--lp m.lp --nopresol -o s",
}
HIGHSPY = [f"highspy {style}" for style in range(5)]


def solved(folder, text, writer):
    model, path = folder / "m.lp", folder / "s"
    model.write_text(text)
    if writer == "gurobi":
        peer = need_package("gurobipy", "judges").read(str(model))
        peer.optimize()
        peer.write(f"{path}.sol")
        return folder / "s.sol"
    if writer == "cplex":
        peer = need_package("cplex", "judges").Cplex(str(model))
        peer.solve()
        peer.solution.write(str(path))
        return path
    if writer.startswith("highspy"):
        peer = need_package("highspy", "judges").Highs()
        peer.readModel(str(model))
        peer.run()
        peer.writeSolution(str(path), int(writer[-1]))
        return path
    if writer == "scip":
        peer = need_package("pyscipopt", "judges").Model()
        peer.readProblem(str(model))
        peer.optimize()
        peer.writeBestSol(str(path))
        return path
    for style in range(5):
        (folder / f"style{style}").write_text(f"write_solution_style={style}\n")
    program = find_solver(need_solver(writer.split()[0]))
    command = [program.path, *COMMANDS[writer].split()]
    subprocess.run(command, cwd=folder, env=program.environment(), check=True)
    return path


def values_of(found):
    if found.names is None:
        return found.values.tolist()
    named = dict(zip(found.names, found.values, strict=True))
    assert set(named) <= set(NAMES)
    return [named.get(name, 0) if found.omits_zeros else named[name] for name in NAMES]


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("writer", [*COMMANDS, *HIGHSPY, "cplex", "gurobi", "scip"])
def test_real_files_are_read_to_their_digits(tmp_path, writer, kind):
    text, expected = MODELS[kind]
    found = read_solution_file(solved(tmp_path, text, writer))
    assert found.status == (None if writer in ("gurobi", "scip") else "optimal")
    assert values_of(found) == pytest.approx(expected, rel=10.0 ** (1 - found.digits), abs=1e-9)
    assert found.objective == pytest.approx(0.1 + 1.4 / 3 + 3 * expected[3])


@pytest.mark.parametrize("writer", [*COMMANDS, *HIGHSPY])
def test_an_infeasible_models_file_has_no_point(tmp_path, writer):
    found = read_solution_file(solved(tmp_path, LINEAR.replace(">= 1.5", "<= -1"), writer))
    assert found.status in ("infeasible", "no_solution")
    assert (len(found.values), found.objective) == (0, None)


@pytest.mark.parametrize("writer", [*COMMANDS, "cplex", "gurobi", "scip"])
def test_a_cut_file_is_refused_or_reads_no_wrong_number(tmp_path, writer):
    path = solved(tmp_path, LINEAR, writer)
    text, whole = path.read_text(), values_of(read_solution_file(path))
    for end in range(len(text)):
        path.write_text(text[:end])
        # Where a format has no count and no last line, a cut between lines shows only in the check.
        if writer.startswith(("cbc", "gurobi", "scip")) and text[:end].rstrip(" ").endswith("\n"):
            continue
        try:
            outcome = values_of(read_solution_file(path))
        except InputError as error:
            outcome = error.problems[0].location.file
        assert outcome in (whole, str(path))


def read_text(folder, text):
    (folder / "s").write_bytes(text.encode())
    return read_solution_file(folder / "s")


@pytest.mark.parametrize(
    "columns", ["1\nx 2\n# Rows 0\n# Dual solution values\nNone", "-1 sparse\nx 2 0"]
)
def test_the_lines_that_highs_adds_from_1_16(tmp_path, columns):
    head = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 6\n"
    found = read_text(tmp_path, f"{head}Objective_bound 6\nMIP_rel_gap 0\n# Columns {columns}\n")
    assert (found.status, found.objective, found.values.tolist()) == ("optimal", 6, [2])


def test_cbc_marks_of_violation_and_windows_line_ends(tmp_path):
    text = "Stopped on time - objective value 3\r\n** 0 r 1 0\r\n** 0 x 2 0\r\n   1 y 1e+08 0\r\n"
    found = read_text(tmp_path, text)
    assert (found.status, found.names, found.values.tolist()) == ("feasible", ["x", "y"], [2, 1e8])


def test_cbc_values_of_the_relaxation_are_no_point(tmp_path):
    head = "Stopped on time (no integer solution - continuous used) - objective value 3\n"
    found = read_text(tmp_path, head + "0 x 0.5 0\n")
    assert (found.status, len(found.values)) == ("no_solution", 0)


@pytest.mark.parametrize(
    ("head", "status"),
    [
        ("optimal solution found\nobjective value: 1\nx 1 (obj:1)", "optimal"),
        ("time limit reached\nobjective value: 1\nx 1 (obj:1)", "feasible"),
        ("time limit reached\nno solution available", "no_solution"),
        ("infeasible\nno solution available", "infeasible"),
    ],
)
def test_the_status_line_of_scips_shell(tmp_path, head, status):
    assert read_text(tmp_path, f"solution status: {head}\n").status == status


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ('solutionStatusValue="102"', "optimal"),
        ('solutionStatusValue="107" primalFeasible="1"', "feasible"),
        ('solutionStatusValue="11" primalFeasible="0"', "no_solution"),
        ('solutionStatusValue="3" primalFeasible="0"', "infeasible"),
        ("", None),
    ],
)
def test_the_status_of_the_first_solution_in_cplexs_pool(tmp_path, header, status):
    one = f'<CPLEXSolution><header {header}/><variable name="a&amp;b" value="2"/></CPLEXSolution>'
    found = read_text(tmp_path, f"<CPLEXSolutions>{one}{one}</CPLEXSolutions>")
    assert found.status == status
    assert found.names == ([] if status in ("no_solution", "infeasible") else ["a&b"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "s:1: this is not a solution file"),
        (LINEAR, "s:1: this is not a solution file"),
        ("# Objective value = 1\nx 1\ny one\n", "s:3: expected a number, not 'one'"),
        ("# Objective value = 1\nx 1\ny 12", "s:3: the file is cut short"),
        ('<CPLEXSolution>\n<variable name="x" value="nan"/>', "s:2: expected a number"),
        ("<CPLEXSolution>\n<variables>\n", "s:3: the XML is damaged"),
        ("x 1\nx 2\n", "'x' has more than one value"),
    ],
)
def test_bad_files_get_located_errors(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, text)
