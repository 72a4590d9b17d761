"""Tables 1 and 2 of Vitoriano and Romero (1999), to more digits than they print."""

import pytest

import egpgen
from tests.formats.judges import JUDGES
from tests.helpers import FIXTURES, need_solver, shared

# From λ, to λ, x1, x2, x3, D, Z.
TABLES = {
    "increasing": [
        (0, 6 / 43, 21.818182, 5.454545, 4.545455, 9.545455, 28.636364),
        (6 / 43, 2 / 5, 21.714286, 4, 6, 9.857143, 26.714286),
        (2 / 5, 4 / 5, 21.666667, 4, 6, 10, 26.5),
        (4 / 5, 1, 19.714286, 4, 6, 21.714286, 23.571429),
    ],
    "decreasing": [
        (0, 6 / 43, 21.818182, 5.454545, 4.545455, 19.090909, 57.272727),
        (6 / 43, 43 / 210, 21.714286, 4, 6, 19.714286, 53.428571),
        (43 / 210, 9 / 31, 19.714286, 4, 6, 25.857143, 29.571429),
        (9 / 31, 1, 19.354839, 4.838710, 5.161290, 26.935484, 26.935484),
    ],
}

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("error::egpgen.EgpgenWarning", "ignore:.*fixed MPS"),
]
each_case = pytest.mark.parametrize("case", TABLES)
each_format = pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
each_formulation = pytest.mark.parametrize("formulation", ["compact", "paper"])


def figures(solution):
    return [*solution.variables.values(), solution.max_penalty, solution.total_penalty]


@each_case
@each_format
@each_formulation
def test_a_lambda_in_each_range_gives_its_row(case, solver, format, formulation):
    for start, end, *expected in TABLES[case]:
        spec = egpgen.load(FIXTURES / f"{case}.yaml", lambda_=round((start + end) / 2, 3))
        result = egpgen.solve(spec, solver=solver, format=format, formulation=formulation)
        assert result.status == "optimal"
        assert figures(result) == pytest.approx(expected, abs=1e-6)


@each_case
@each_formulation
def test_the_frontier_has_the_exact_break_points(case, solver, formulation):
    traced = egpgen.frontier(FIXTURES / f"{case}.yaml", solver=solver, formulation=formulation)
    found = [[s.lambda_from, s.lambda_to, *figures(s)] for s in traced.segments]
    assert found == [pytest.approx(row, abs=1e-6) for row in TABLES[case]]
    if case == "increasing":  # An integer answer may take one more run to clean it.
        assert traced.solves <= 2 * len(found) + 1


@each_case
@each_format
@each_formulation
def test_written_files_are_pinned(case, format, formulation, tmp_path, file_regression):
    path = tmp_path / ("model.lp" if format == "lp" else "model.mps")
    egpgen.write(
        egpgen.build(FIXTURES / f"{case}.yaml", formulation=formulation), path, format=format
    )
    name = f"{case}-{formulation}-{format}"
    file_regression.check(path.read_text(), basename=name, extension=path.suffix)


@each_case
@each_format
@each_formulation
@pytest.mark.parametrize("judge", JUDGES, ids=lambda judge: judge.__name__)
def test_every_reader_reaches_the_optimum_of_the_pinned_files(
    case, format, formulation, judge, datadir
):
    (path,) = datadir.glob(f"{case}-{formulation}-{format}.*")
    expected = {"increasing": 18.25, "decreasing": 0.75 * 181 / 7 + 0.25 * 207 / 7}[case]
    assert judge(path, format).objective == pytest.approx(expected, abs=1e-6)


def test_the_paper_formulation_has_the_printed_rows(tmp_path):
    path = tmp_path / "model.lp"
    egpgen.write(egpgen.build(FIXTURES / "decreasing.yaml", formulation="paper"), path)
    text = " ".join(path.read_text().split())
    assert "3 x_x1 + 2.5 x_x2 + 2.5 x_x3 + under2.n_g1 - under2.p_g1 = 90" in text
    assert "+ under2.p_g1 + 100 under2.past_g1 <= 100" in text
    assert "+ 2 over1.p_g2 - over2.p_g2 - D_level1 <= 0" in text
    assert "- Z_level1 = 0" in text


@pytest.mark.parametrize(
    ("lambda_", "expected"), [(None, 304.702261), (0, 117.052718), (1, 374.890574)]
)
def test_the_food_ration_on_real_data(solver, lambda_, expected):
    spec = egpgen.load(shared("examples/ration.yaml"), lambda_=lambda_)
    assert egpgen.solve(spec, solver=solver).objective == pytest.approx(expected, abs=1e-6)


def test_a_ten_nutrient_diet_from_the_untouched_usda_table():
    needs = {
        "Energ_Kcal": (2000, 2300),
        "Protein_(g)": (55, 90),
        "Lipid_Tot_(g)": (45, 75),
        "Carbohydrt_(g)": (230, 320),
        "Fiber_TD_(g)": (30, 45),
        "Calcium_(mg)": (1000, 2000),
        "Iron_(mg)": (14, 40),
        "Sodium_(mg)": (1000, 2000),
        "Vit_C_(mg)": (90, 900),
        "Vit_B12_(µg)": (2.4, 20),
    }
    diet = (
        egpgen.Builder()
        .table("foods", file=shared("data/diet/usda_abbrev.csv"), key="NDB_No", missing=0)
        .table("needs", [{"name": n, "low": low, "high": high} for n, (low, high) in needs.items()])
        .variable("eat", for_="f in foods", upper=0.5)
        .constraint("bulk", "sum(eat[f] for f in foods) <= 3.5")
        .goal(
            "intake",
            "n.low <= sum(f[n] * eat[f] for f in foods) <= n.high",
            for_="n in needs",
            normalize="percent",
        )
        .achievement(lambda_=0.5)
    )
    results = [egpgen.solve(diet, solver=need_solver(name)) for name in ("highs", "cbc", "glpk")]
    assert "eat[01001]" in results[0].variables
    assert results[0].objective > 1
    assert [r.objective for r in results] == pytest.approx([results[0].objective] * 3, rel=1e-7)
