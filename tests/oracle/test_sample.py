"""A seeded sample of what benchmarks/robustness.py runs in full."""

import pytest

from tests.oracle import exact, trial
from tests.oracle.cases import random_case

pytestmark = pytest.mark.slow


def test_the_oracle_knows_the_optimum_that_is_known_by_hand():
    step = {"at": 100, "slope": 1, "jump": 30}
    plain = {"terms": [1.0], "priority": 1, "normalize": "none"}
    goals = [
        plain | {"weight": 10, "under": [{"at": 105, "slope": 1}]},
        plain | {"weight": 1, "over": [step]},
    ]
    case = {"variables": [{"upper": 1e7}], "constraints": [], "goals": goals}
    assert exact.optima(case | {"levels": {1: {"lambda": 1}}}) == [35]


@pytest.mark.parametrize("seed", [2708, 7622, 8090, 10939])
def test_a_constraint_in_hundreds_of_millions_or_in_thousandths_misleads_no_solver(
    solver, seed, tmp_path
):
    case = random_case(seed)
    assert trial.exported(case, exact.optima(case), [solver], tmp_path / "m.mps")[solver].is_right


@pytest.mark.parametrize(
    ("seed", "told"), [(11185, "is next to nothing"), (11274, "changes the penalty by 5.5e-08")]
)
def test_what_an_integer_presolve_drops_is_warned_of(solver, seed, told, tmp_path):
    case = random_case(seed)
    verdict = trial.exported(case, exact.optima(case), [solver], tmp_path / "m.mps")[solver]
    assert told in "".join(verdict.warnings)


@pytest.mark.parametrize("seed", [772, 10217, 20077], ids=["billions", "tiny price", "long chain"])
def test_a_false_optimum_is_doubted(solver, seed):
    case = random_case(seed)
    assert trial.solved(case, exact.optima(case), solver).is_right


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_nothing_is_wrong_without_a_warning(solver, first, tmp_path):
    wrong = set()
    for seed in range(first, first + 20):
        case = random_case(seed)
        truth, formulation = exact.optima(case), ("compact", "paper")[seed % 2]
        verdicts = [
            trial.exported(case, truth, [solver], tmp_path / "m.mps", formulation)[solver],
            trial.solved(case, truth, solver, formulation),
            *([trial.traced(case, solver)] if seed % 5 == 0 else []),
        ]
        assert all(verdict.is_right or verdict.warnings for verdict in verdicts), (seed, verdicts)
        wrong |= {seed for verdict in verdicts if not verdict.is_right}
    assert len(wrong) <= 1
