import pytest

import egpgen
from tests.analysis.tradeoffs import brute_force as brute
from tests.helpers import need_solver, shared
from tests.oracle import cases, trial

pytestmark = pytest.mark.slow
# A seed, the number of goals, the size of their coefficients, and a solver.
CASES = [
    (0, 2, 1, "highs"),
    (1, 3, 1, "cbc"),
    (2, 4, 1, "glpk"),
    (17, 3, 1, "glpk"),
    (6, 2, 100_000, "cbc"),
    (4, 2, 100_000, "highs"),
]


def scored(case, result):
    return [brute.costs(case, point.variables.values()) for point in result.points]


@pytest.mark.parametrize(("seed", "count", "size", "name"), CASES)
def test_the_set_is_every_efficient_point(seed, count, size, name):
    case = brute.random_case(seed, count, size)
    found = egpgen.pareto(brute.specification(case), solver=need_solver(name), jobs=1 + seed % 2)
    wanted = brute.efficient(brute.all_costs(case))
    assert found.complete
    assert scored(case, found) == wanted
    for point, costs in zip(found.points, wanted, strict=True):
        assert list(point.values.values()) == pytest.approx(brute.shown(case, costs))


@pytest.mark.parametrize(("seed", "count", "size", "name"), CASES)
def test_each_payoff_row_is_a_lexicographic_optimum(seed, count, size, name):
    case = brute.random_case(seed, count, size)
    table = egpgen.payoff(brute.specification(case), solver=need_solver(name))
    rows = brute.payoff_rows(brute.all_costs(case))
    assert scored(case, table) == rows
    for end, pick in ((table.ideal, min), (table.nadir, max)):
        wanted = brute.shown(case, map(pick, zip(*rows, strict=True)))
        assert list(end.values()) == pytest.approx(wanted)
    assert ("nadir is an estimate" in str(table)) == (count > 2)


@pytest.mark.parametrize(("seed", "count", "size", "name"), CASES)
def test_all_adds_every_efficient_pair_of_penalties(seed, count, size, name):
    case = brute.random_case(seed, count, size)
    traced = egpgen.frontier(brute.specification(case), all=True, solver=need_solver(name))
    measures = brute.worst_and_total(case)
    wanted = brute.efficient(set(map(measures, brute.all_costs(case))))
    assert traced.complete or size > 1
    assert list(map(measures, scored(case, traced))) == wanted


def test_a_limited_number_are_efficient_and_not_called_complete():
    case, glpk = brute.random_case(1, 3), need_solver("glpk")
    wanted = brute.efficient(brute.all_costs(case))
    for points in (2, len(wanted) - 1, len(wanted)):
        found = egpgen.pareto(brute.specification(case), points=points, solver=glpk)
        assert len(set(scored(case, found)) & set(wanted)) == len(found.points) == points
        assert found.complete == (points == len(wanted))


def test_cents_on_billions_are_listed_but_not_proved():
    terms = [[3e9 + 0.01, 2e9 + 0.37, 1e9], [1e9 + 0.05, 4e9, 2e9 + 0.99]]
    goals = [{"terms": terms[0], "sense": "maximize"}, {"terms": terms[1], "sense": "minimize"}]
    case = {"uppers": [1, 1, 1], "loads": [1, 1, 1], "room": 3, "goals": goals}
    found = egpgen.pareto(brute.specification(case), solver=need_solver("highs"))
    assert scored(case, found) == brute.efficient(brute.all_costs(case))
    assert not found.complete


def test_the_published_knapsack_takes_a_solve_for_each_point():
    def numbers(name):
        _, *lines = shared(f"data/knapsack/2kp50/{name}.csv").read_text().split()
        return [[float(cell) for cell in line.split(",")[1:]] for line in lines]

    def linear(row):
        return " + ".join(f"{a} x[{j}]" for j, a in enumerate(row, 1))

    rows = enumerate(zip(numbers("a"), numbers("b"), strict=True))
    spec = {
        "variables": {"x": {"for": "j in 1..50", "type": "binary"}},
        "constraints": {f"c{n}": f"{linear(a)} <= {b}" for n, (a, (b,)) in rows},
        "goals": {f"f{n}": {"maximize": linear(c)} for n, c in enumerate(numbers("c"))},
    }
    found = egpgen.pareto(spec, solver=need_solver("glpk"), jobs=2)
    assert [list(point.values.values()) for point in found.points] == numbers("pareto_sols")
    assert found.complete
    assert found.solves <= 48


@pytest.mark.parametrize("seed", [*range(12), 139, 234, 777])
def test_among_billions_and_shares_the_frontier_is_right_or_warns(seed):
    name = need_solver(("highs", "cbc", "glpk")[seed % 3])
    verdict = trial.traced(cases.random_case(seed), name)
    assert verdict.is_right or (verdict.warnings and seed == 777), verdict
