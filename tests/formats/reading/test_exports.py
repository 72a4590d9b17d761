"""What Gurobi, Pyomo and egpgen itself put in their files, taken as it was meant."""

import warnings

import pytest

import egpgen
from egpgen.support.errors import InputError
from tests.formats.reading.reading import LP, columns_of, edited, read, rows_of, saved
from tests.helpers import INF, need_package, need_solver

GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full detail.\n"
BAND = """\
Minimize
  a
Subject To
 band: a {} = {}
 cap: a <= 4
Bounds
 {} <= 30
End
"""
SEVERAL = """\
Maximize multi-objectives
  late: Priority=1 Weight=-2 AbsTol=0 RelTol=0
   y + 3
  early: Priority=2 Weight=1 AbsTol=0.5 RelTol=0.1
   x + y
Subject To
 cap: x + 2 y <= 8
Bounds
 x <= 2
End
"""


def solved(folder, model, goals):
    saved(folder, model)
    (folder / "goals.yaml").write_text(f"base: model.lp\ngoals: {goals}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return egpgen.solve(folder / "goals.yaml", solver=need_solver("highs"))


def test_gurobis_names_hold_any_character(tmp_path):
    gurobi = need_package("gurobipy", "judges")
    names = ["buy_2024-01", "c+d", "e*f", "g^2", "2024-01", "3x", "p<q", "n=1", "v[", "São-x"]
    with gurobi.Env(params={"OutputFlag": 0}) as env, gurobi.Model(env=env) as model:
        columns = [model.addVar(-2, 4, n + 1, "I", name) for n, name in enumerate(names)]
        for name, column in zip(names, columns, strict=True):
            model.addConstr(column - 2.5 * model.addVar(name=name + "-1") >= 1, f"{name}-><>")
        for extension in ("lp", "mps"):
            model.write(str(tmp_path / f"m.{extension}"))
    with pytest.warns(UserWarning, match="misread"):
        assert egpgen.diff(tmp_path / "m.lp", tmp_path / "m.mps") == []


def test_only_gurobis_header_makes_a_hyphen_part_of_a_name(tmp_path):
    text = edited(LP, "3 y", "3 y-1")
    assert "y-1" in columns_of(read(tmp_path, GUROBI + text).model)
    model, _, quirks = read(tmp_path, text)
    assert (model.offset, "if it is one name" in quirks[0].remedy) == (-1, True)


@pytest.mark.parametrize("terms", ["[ x ^2 + 2 x * y ]", "x + [ y ^2 ]"])
def test_gurobis_quadratic_terms_are_no_names(tmp_path, terms):
    with pytest.raises(InputError, match="quadratic"):
        read(tmp_path, GUROBI + edited(LP, "2 x + y", terms))


@pytest.mark.parametrize(
    "range_", [("+ Rgband", 40, "Rgband"), ("- Rgband", 10, "Rgband"), ("- ~r_1", 10, "~r_1")]
)
def test_a_range_column_gives_a_goal_both_limits(tmp_path, range_):
    goals = "{b: {rows: band, normalize: percent, weight: 4}, c: {rows: cap, normalize: percent}}"
    result = solved(tmp_path, BAND.format(*range_), goals)
    assert result.objective == pytest.approx(150)  # at a = 10, which is 150% over the cap
    codes = [finding.code for finding in egpgen.audit(tmp_path / "goals.yaml").findings]
    assert "unused-variable" not in codes


@pytest.mark.parametrize(("column", "missed"), [("Rgband", 30), ("Rgas", 0)])
def test_a_rows_value_leaves_out_only_its_own_range_column(tmp_path, column, missed):
    model = BAND.format(f"+ {column}", 40, column).replace("<= 4", "<= 10")
    assert solved(tmp_path, model, '{g: row("band") >= 40}').objective == pytest.approx(missed)


def test_rows_named_alike_are_all_kept_and_all_matched(tmp_path):
    text = edited(LP, " cap: x <= 9", " need: x >= 7\n need#2: y <= 0")
    assert list(rows_of(read(tmp_path, text).model)) == ["need", "need#2_", "need#2"]
    text = edited(LP, " cap: x <= 9", " need: x >= 7")
    assert solved(tmp_path, text, "{g: {rows: need}}").objective == pytest.approx(2)


def test_ranged_rows_named_alike_are_refused_as_their_columns_are_too(tmp_path):
    text = BAND.format("+ Rgband", 40, "Rgband").replace("cap: a <=", "band: a + Rgband =")
    with pytest.raises(InputError, match="two ranged rows"):
        read(tmp_path, GUROBI + text)


def test_a_huge_bound_is_left_out_unless_it_confines(tmp_path):
    model = read(tmp_path, edited(LP, "x <= 5", "-4.4e18 <= x <= 9.223372036854776e+18")).model
    assert (columns_of(model)["x"], len(model.warnings)) == ((1, -INF, INF, False), 1)
    with pytest.raises(InputError, match=r"model\.lp:7.*lower bound of x"):
        egpgen.convert(saved(tmp_path, edited(LP, "x <= 5", "x >= 1e16")), tmp_path / "out.lp")


def test_the_name_of_an_unnamed_objective_is_told(tmp_path):
    with pytest.raises(InputError, match=r'the objective is row\("objective"\)'):
        solved(tmp_path, edited(LP, "cost:", ""), '{g: row("obj") <= 0}')


def test_pyomos_constant_is_the_same_in_both_formats(tmp_path):
    one = "ONE_VAR_CONSTANT"
    by_bounds = edited(LP, "3 y", f"3 y + 7 {one}").replace("End", f" {one} = 1\nEnd")
    by_row = edited(LP, "3 y", f"3 y + 7 {one}").replace("Bounds", f" c_e_{one}: {one} = 1\nBounds")
    first = saved(tmp_path, by_row, "row.lp")
    assert egpgen.diff(first, saved(tmp_path, by_bounds)) == []
    assert egpgen.diff(first, saved(tmp_path, edited(by_bounds, "+ 7", "+ 8")))[0].kind == "cost"
    other = saved(
        tmp_path, edited(LP, "3 y", "3 y + 7 Constant").replace("End", "Constant = 1\nEnd")
    )
    assert egpgen.diff(first, other) == []


@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
def test_a_file_of_several_priorities_reads_back(tmp_path, name):
    text = """
    variables: {x: {upper: 9}, y: {upper: 9}}
    goals:
      a: {expr: x + y >= 30, priority: 1}
      b: {expr: x <= 2, priority: 2, weight: 3}
      c: {expr: y <= 2, priority: 3, weight: 0}
    achievement: {levels: {1: {tolerance: 0.5}}}
    """
    spec, file, copy = tmp_path / "goals.yaml", tmp_path / name, tmp_path / "copy.lp"
    spec.write_text(text)
    egpgen.write(egpgen.build(spec, dialect="gurobi"), file)
    egpgen.convert(file, copy)
    assert egpgen.diff(spec, file) == egpgen.diff(file, copy) == []
    codes = {finding.code for finding in egpgen.audit(file).findings}
    assert codes - {"unused-variable"} == {"several-objectives"}
    spec.write_text(text.replace("weight: 3", "weight: 4").replace("0.5", "1"))
    found = [(d.kind, d.row) for d in egpgen.diff(spec, file)]
    assert found == [("cost", "level2"), ("objective-tolerance", "level1")]


def test_objectives_are_ranked_weighted_and_minimised(tmp_path):
    levels = read(tmp_path, SEVERAL).model.ranked
    found = [(o.name, o.cost.tolist(), o.offset, o.tolerance) for o in levels]
    assert found == [("early", [-1, -1], 0, 0.5), ("late", [2, 0], 6, 0)]
    alike = SEVERAL.replace("=2 Weight=1 AbsTol=0.5 RelTol=0.1", "=1 Weight=5")
    (blend,) = read(tmp_path, alike).model.ranked
    assert (blend.name, blend.cost.tolist()) == ("late+early", [-3, -5])


def test_a_base_gives_each_objective_as_it_is_stated(tmp_path):
    assert solved(tmp_path, SEVERAL, '{g: row("late") >= 10}').objective == pytest.approx(3)
