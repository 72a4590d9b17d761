"""From a specification to an answer, where a solver's own habits are in the way."""

import pytest

import egpgen
from tests.helpers import FIXTURES, need_solver, spec_file
from tests.solvers.test_solution_files import HIGHSPY, solved

# Without its presolver for integers, GLPK proves a worse point optimal.
TWO_SITES = """
    variables:
      open: {for: s in 1..2, type: binary}
      spare: {for: s in 1..2, upper: 2000}
      buy: {for: s in 1..2, upper: 5e6}
    constraints:
      room:
        for: s in 1..2
        expr: 1e6 open[s] + 1000 spare[s] <= 997500 + 1000 s + 0.001 buy[s]
      pool: buy[1] + buy[2] <= 5e6
    goals:
      profit:
        expr: 300 open[1] + 1900 open[2] + 0.12 spare[1] + 0.76 spare[2]
          - 0.0003 (buy[1] + buy[2]) >= 20000
"""


def test_glpk_keeps_the_optimum_beside_large_coefficients(tmp_path):
    result = egpgen.solve(spec_file(tmp_path, TWO_SITES), solver=need_solver("glpk"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(18130.18))


@pytest.mark.parametrize("writer", ["cplex", *HIGHSPY[::2]])
def test_an_integer_model_that_was_solved_elsewhere_is_checked(tmp_path, writer):
    spec = FIXTURES / "decreasing.yaml"
    egpgen.write(spec, tmp_path / "m.lp")
    solution = solved(tmp_path, (tmp_path / "m.lp").read_text(), writer)
    result = egpgen.solve(spec, from_solution=solution)
    assert (result.status, result.objective) == ("optimal", pytest.approx(375 / 14))
