import os

import pytest

import egpgen
from tests.expansion.converters import mixed
from tests.helpers import need_solver
from tests.oracle.trial import at_defaults

_SOLVERS = "highs", "cbc", "glpk"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*counts as past its limit")
@pytest.mark.parametrize("seed", range(int(os.environ.get("EGPGEN_TEST_EXAMPLES", "20"))))
def test_mixed_constructs_reach_the_enumerated_optimum(seed, tmp_path):
    case, formulation = mixed.random_case(seed), ("compact", "paper")[seed % 2]
    spec, (bests, in_file) = mixed.specification(case), mixed.optima(case)
    for solver in map(need_solver, _SOLVERS):
        result = egpgen.solve(spec, solver=solver, formulation=formulation)
        if bests is None:
            assert result.status == "infeasible"
            continue
        assert [level.best for level in result.levels] == pytest.approx(bests, abs=1e-6)
        is_feasible, values = mixed.values_at(case, result.variables)
        assert is_feasible
        assert {name: goal.value for name, goal in result.goals.items()} == pytest.approx(values)
    if bests is not None:
        model = egpgen.build(spec, level=max(case["levels"]), formulation=formulation)
        egpgen.write(model, path := tmp_path / "model.lp")
        for solver in _SOLVERS:
            assert at_defaults(solver, path) == pytest.approx(in_file, abs=1e-4), solver
