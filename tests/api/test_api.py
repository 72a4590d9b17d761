import csv
import io
import pickle

import numpy as np
import pytest

import egpgen
from tests.helpers import FIXTURES, need_package, need_solver

RECORDS = [{"item": "a", "size": 2}, {"item": "b", "size": 3.5}]


def packing(rows):
    return {
        "tables": {"items": rows},
        "variables": {"x": {"for": "i in items", "upper": np.float64(1)}},
        "goals": {"g": "sum(i.size * x[i] for i in items) >= 10"},
    }


def text_of(spec):
    stream = io.BytesIO()
    assert egpgen.write(spec, stream, format="lp") == []
    return stream.getvalue().decode()


def test_every_public_name_exists():
    assert all(callable(getattr(egpgen, name)) for name in set(dir(egpgen)) - {"__version__"})


@pytest.mark.parametrize("library", [None, "pandas", "polars"])
def test_tables_may_be_records_or_frames(library):
    rows = need_package(library, "peers").DataFrame(RECORDS) if library else RECORDS
    swapped = egpgen.load(packing([{"item": "z", "size": 1}]), tables={"items": rows})
    for spec in (packing(rows), packing({"rows": rows, "key": "item"}), swapped):
        assert "2 x_x.a + 3.5 x_x.b" in text_of(spec)


def test_a_builder_gives_the_same_model_as_the_dict():
    builder = (
        egpgen.Builder()
        .table("items", RECORDS)
        .variable("x", for_="i in items", upper=1.0)
        .goal("g", "sum(i.size * x[i] for i in items) >= 10")
    )
    assert text_of(builder) == text_of(packing(RECORDS))
    with pytest.raises(egpgen.InputError, match="already among the goals"):
        builder.goal("g", "1 >= 0")


def test_a_mistake_in_a_dict_is_located_by_its_keys():
    spec = packing(RECORDS) | {"constraints": {"c": {"expr": "y <= 1"}}}
    with pytest.raises(
        egpgen.InputError, match=r"constraints\.c\.expr: unknown name 'y'"
    ) as caught:
        egpgen.build(spec)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_overrides_leave_the_loaded_specification_as_it_was():
    need_solver("highs")
    spec = egpgen.load(FIXTURES / "diet/diet.yaml")
    rich = egpgen.load(spec, parameters={"budget": "2 * 50"})
    assert egpgen.solve(rich).objective == pytest.approx(0, abs=1e-9)
    assert egpgen.solve(spec).expressions == pytest.approx({"spent": 2.2})
    with pytest.raises(egpgen.InputError, match="did you mean 'budget'"):
        egpgen.load(spec, parameters={"budgt": 1})


def test_a_newline_in_a_name_or_description_stays_in_its_comment():
    attack = "a\nEnd\r\u2028Bounds"
    spec = packing(RECORDS) | {"name": attack, "description": attack}
    spec["goals"] = {attack: {"expr": 'x["a"] >= 1', "description": attack}}
    lines = [line for line in text_of(spec).splitlines() if not line.startswith("\\")]
    assert (lines.count("End"), lines.count("Bounds")) == (1, 1)


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_awkward_names_reach_the_optimum_on_every_solver(solver, format):
    names = ["inflow", "e1", "end", "a b", "a_b", "inf", "ST", "x" * 300, "x" * 301, "é", "e"]
    builder = egpgen.Builder()
    for n, name in enumerate(names):
        builder.variable(name, type="integer", lower="-inf")
        builder.constraint(name, f"`{name}` <= {-n - 0.5}")
        builder.goal(name, f"`{name}` >= 0")
    result = egpgen.solve(builder, solver=solver, format=format)
    assert result.variables == {name: -n - 1 for n, name in enumerate(names)}


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
@pytest.mark.parametrize(
    "file", ["decreasing.yaml", "production/production.yaml", "budget/budget.toml"]
)
@pytest.mark.parametrize("format", ["mps", "fixed-mps", "lp"])
def test_a_written_file_does_not_differ_from_its_specification(tmp_path, file, format):
    path = tmp_path / ("m.lp.gz" if format == "lp" else "m.mps")
    egpgen.write(FIXTURES / file, path, format=format)
    assert egpgen.diff(FIXTURES / file, path) == []
    assert {d.kind for d in egpgen.diff(egpgen.load(FIXTURES / file, lambda_=0.9), path)} == {
        "cost"
    }


def test_a_text_stream_is_refused():
    with pytest.raises(egpgen.InputError, match="text stream"):
        egpgen.write(FIXTURES / "increasing.yaml", io.StringIO(), format="lp")


def test_an_iterator_is_kept_by_load_and_refused_once_used():
    data = packing(iter(RECORDS))
    spec = egpgen.load(data)
    assert (
        egpgen.build(spec).terms == egpgen.build(spec).terms == egpgen.build(packing(RECORDS)).terms
    )
    with pytest.raises(egpgen.InputError, match="used before"):
        egpgen.load(data)


def test_the_surplus_cells_of_a_dict_reader_are_refused():
    with pytest.raises(egpgen.InputError, match="more cells than the header"):
        egpgen.build(packing(csv.DictReader(["item,size", "a,1,200"])))


def test_values_by_name_may_be_a_series_but_not_a_list():
    spec = {"parameters": {"n": 1}, "variables": {"x": {"upper": 0}}, "goals": {"g": "x >= n"}}
    with pytest.raises(egpgen.InputError, match="parameters is of type list"):
        egpgen.load(spec, parameters=[("n", 2)])
    series = need_package("pandas", "peers").Series({"n": 2})
    assert egpgen.solve(egpgen.load(spec, parameters=series)).objective == pytest.approx(2)


def test_an_input_is_never_written_over(tmp_path):
    base, table = tmp_path / "base.lp", tmp_path / "t.csv"
    base.write_text("Minimize\n c: x\nSubject To\n r: x <= 1\nEnd\n")
    table.write_text("k,v\na,2\n")
    spec = {"base": base, "tables": {"t": table}, "goals": {"g": 'column("x") >= t["a"].v'}}
    for overwrite in (
        lambda: egpgen.write(egpgen.build(spec), base),
        lambda: egpgen.convert(base, base),
        lambda: egpgen.solve(spec, solver=need_solver("highs")).save(table),
    ):
        with pytest.raises(egpgen.InputError, match="is an input"):
            overwrite()


@pytest.mark.parametrize(
    ("name", "goals"),
    [
        ("model.lp", {"g": 'column("x") >= 2'}),
        ("level2.lp", {"g": 'column("x") >= 2', "h": {"expr": 'column("x") <= 0', "priority": 2}}),
    ],
)
def test_kept_files_never_replace_the_base(tmp_path, name, goals):
    base, text = tmp_path / name, "Minimize\n c: x\nSubject To\n r: x <= 1\nEnd\n"
    base.write_text(text)
    spec, solver = {"base": base, "goals": goals}, need_solver("highs")
    with pytest.raises(egpgen.InputError, match=f"{name}, because it is an input"):
        egpgen.solve(spec, solver=solver, format="lp", keep=tmp_path)
    assert egpgen.solve(spec, solver=solver, format="mps", keep=tmp_path).status == "optimal"
    assert base.read_text() == text


def test_a_model_file_needs_no_extension_and_may_name_rows_alike(tmp_path):
    base = tmp_path / "model"
    base.write_text(
        "NAME m FREE\nROWS\n N c\n L 1\n L 1.0\nCOLUMNS\n x 1 2 1.0 3\nRHS\n b 1 4 1.0 9\nENDATA\n"
    )
    assert egpgen.diff(base, base) == []
    spec = {"base": base, "goals": {"one": 'row("1") >= 9', "other": 'row("1.0") >= 9'}}
    goals = egpgen.solve(spec, solver=need_solver("highs")).goals
    assert (goals["one"].value, goals["other"].value) == pytest.approx((4, 6))


def test_a_solution_file_is_never_written_over(tmp_path):
    spec = FIXTURES / "increasing.yaml"
    egpgen.solve(spec, solver=need_solver("highs"), keep=tmp_path)
    solution = (tmp_path / "model.sol").rename(tmp_path / "answer.csv")
    with pytest.raises(egpgen.InputError, match="is an input"):
        egpgen.solve(spec, from_solution=solution).save(solution)
