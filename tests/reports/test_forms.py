import csv
import json
from xml.etree import ElementTree

import openpyxl
import pytest

import egpgen
from tests.helpers import FIXTURES, need_package, need_solver

pytestmark = pytest.mark.slow

HOSTILE = ["=1+1", "@SUM(A1)", "<b>$x^$</b>", "two\nlines\x1b[31m", "成本"]


@pytest.fixture(scope="module")
def hostile():
    need_solver("highs")
    goals = {name: f"x >= {n + 2}" for n, name in enumerate(HOSTILE)}
    return egpgen.solve({"variables": {"x": {"upper": 1}}, "goals": goals})


def test_the_table_is_pinned(solver, file_regression):
    text = str(egpgen.solve(FIXTURES / "increasing.yaml", solver=solver))
    file_regression.check(text.replace(solver, "SOLVER"), basename="table", encoding="utf-8")


def test_names_stay_text_in_the_terminal_and_the_notebook(hostile):
    assert "\x1b" not in str(hostile)
    assert "two lines" in str(hostile)
    page = ElementTree.fromstring(f"<div>{hostile._repr_html_()}</div>")
    assert "<b>$x^$</b>" in [cell.text for cell in page.iter("td")]


def test_names_stay_text_in_csv(hostile, tmp_path):
    hostile.save(tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as stream:
        goals = [row for row in csv.DictReader(stream) if row["kind"] == "goal"]
    assert [row["name"] for row in goals] == ["'=1+1", "'@SUM(A1)", *HOSTILE[2:]]
    assert [float(row["penalty"]) for row in goals] == [1, 2, 3, 4, 5]


def test_names_stay_text_in_a_workbook(hostile, tmp_path):
    hostile.save(tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    header, first, *_ = book["goals"].rows
    cells = {title.value: cell for title, cell in zip(header, first, strict=True)}
    assert (cells["name"].value, cells["name"].data_type) == ("=1+1", "s")
    assert cells["penalty"].value == 1
    assert dict(book["summary"].values)["objective"] == 15


def test_json_holds_everything(hostile, tmp_path):
    hostile.save(tmp_path / "r.json")
    saved = json.loads((tmp_path / "r.json").read_text())
    assert saved == hostile.to_dict()
    assert list(saved["goals"]) == HOSTILE


def test_records_carry_each_part_of_the_key(solver):
    result = egpgen.solve(FIXTURES / "production/production.yaml", solver=solver)
    first = result.records("variables")[0]
    assert (first["name"], first["family"], first["key"]) == ("make[fan,1]", "make", ("fan", "1"))
    frame = need_package("pandas", "peers").DataFrame(result.records())
    assert frame.penalty.sum() == pytest.approx(result.total_penalty)


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_the_goal_plot_shows_the_worst_first_with_names_as_text(hostile, tmp_path):
    hostile.plot(tmp_path / "p.svg")
    titles = [text for text in svg_texts(tmp_path / "p.svg") if text in HOSTILE]
    assert titles == ["成本", "<b>$x^$</b>", "@SUM(A1)", "=1+1"]


def test_a_plot_of_many_goals_says_how_many_it_shows(tmp_path):
    result = egpgen.solve(FIXTURES / "production/production.yaml", solver=need_solver("highs"))
    result.plot(tmp_path / "p.svg")
    assert any(text.startswith("The 12 worst of 25") for text in svg_texts(tmp_path / "p.svg"))


def test_the_frontier_plot_labels_each_range(tmp_path):
    traced = egpgen.frontier(FIXTURES / "increasing.yaml", solver=need_solver("highs"))
    traced.plot(tmp_path / "f.svg")
    traced.plot(tmp_path / "f.png")
    assert "λ 0.4 to 0.8" in svg_texts(tmp_path / "f.svg")
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")
