import csv
import hashlib
import json

import openpyxl
import pytest

import egpgen
from egpgen.expansion import sources
from egpgen.spec import loading
from tests.batching.studies import (
    ITEMS,
    RANKED,
    SPEC,
    contents,
    manifest,
    objectives,
    statuses,
    write,
)
from tests.helpers import FIXTURES, need_package, need_solver, shared


def test_each_file_is_what_build_writes(spec, out, tmp_path):
    formats = {"mps": ".mps", "fixed-mps": ".fixed.mps", "lp": ".lp"}
    grid = {"budget": [4, 6.5], "lambda": [0, 0.5]}
    done = egpgen.batch(spec, out, grid=grid, formats=formats)
    for entry in done.scenarios:
        budget, lambda_ = entry["parameters"].values()
        loaded = egpgen.load(spec, parameters={"budget": budget}, lambda_=lambda_)
        for format, ending in formats.items():
            egpgen.write(loaded, tmp_path / "built" / (entry["name"] + ending), format=format)
    written = contents(out)
    assert json.loads(written.pop("manifest.json")) == done.to_dict()
    assert len(written) == 16
    assert written == contents(tmp_path / "built")
    assert {file["path"]: file["sha256"] for e in done.scenarios for file in e["files"]} == {
        name: hashlib.sha256(data).hexdigest() for name, data in written.items()
    }


def test_a_table_crossed_with_a_grid_gives_the_answers_known_by_hand(spec, out, tmp_path, solver):
    write(tmp_path / "cases" / "prices" / "cheap.csv", "item,price\nrice,1\n")
    rows = "name,budget,items\nusual,,\nrich,12,\ncheap,,prices/cheap.csv\n"
    table = write(tmp_path / "cases" / "cases.csv", rows)
    done = egpgen.batch(spec, out, scenarios=table, grid={"need": [20]}, solve=True, solver=solver)
    expected = {"usual/need=20": 16, "rich/need=20": 14, "cheap/need=20": 12}
    assert objectives(done) == pytest.approx(expected)
    with (out / "summary.csv").open() as stream:
        summary = {row["name"]: float(row["objective"]) for row in csv.DictReader(stream)}
    assert summary == pytest.approx(expected)
    result = json.loads((out / "rich-need=20.result.json").read_text())
    assert result["variables"]["buy[rice]"] == pytest.approx(6)
    assert done.scenarios[2]["parameters"] == {"need": 20, "items": "prices/cheap.csv"}


def test_the_ration_has_its_published_optima(out):
    ration = shared("examples/ration.yaml")
    done = egpgen.batch(ration, out, grid={"lambda": [0, 0.5, 1]}, solve=True)
    expected = [117.052718, 304.702261, 374.890574]
    assert list(objectives(done).values()) == pytest.approx(expected)


def test_a_blank_cell_keeps_what_was_set(spec, out):
    rows = [{"name": "a"}, {"name": "b", "budget": 3, "lambda": 1}]
    done = egpgen.batch(spec, out, scenarios=rows, parameters={"budget": 5}, lambda_=0)
    assert [entry["parameters"] for entry in done.scenarios] == [
        {"budget": 5, "lambda": 0},
        {"budget": 3, "lambda": 1},
    ]


def test_tables_as_people_save_them_give_the_same_folder(spec, tmp_path):
    clean = write(tmp_path / "clean.csv", "name,budget,lambda\né,1200.5,0.25\nb,3,\n")
    messy = tmp_path / "messy.csv"
    text = "Our cases;;\r\n\r\n Name ;BUDGET;λ\r\né;1.200,5;0,25\r\nb;3;\r\n"
    messy.write_bytes(text.encode("utf-16"))
    book = openpyxl.Workbook()
    for row in (["budget", "name", "lambda"], [1200.5, "é", 0.25], [3, "b"]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    folders = []
    for table in (clean, messy, tmp_path / "book.xlsx"):
        egpgen.batch(spec, tmp_path / table.stem, scenarios=table)
        folders.append(contents(tmp_path / table.stem))
    assert b"1200.5" in folders[0]["é.mps"]
    assert folders[0] == folders[1] == folders[2]


def test_a_key_keeps_its_leading_zero(out, tmp_path):
    spec = write(
        tmp_path / "keys.yaml",
        "parameters: {code: 1}\n"
        "tables: {t: {rows: [{k: '01', v: 5}, {k: 1, v: 7}]}}\n"
        "variables: {x: {upper: 0}}\ngoals:\n  g: x >= t[code].v\n",
    )
    table = write(tmp_path / "cases.csv", "name,code\na,01\nb,1\n")
    done = egpgen.batch(spec, out, scenarios=table, solve=True)
    assert objectives(done) == {"a": 5, "b": 7}
    assert done.scenarios[0]["parameters"] == {"code": "01"}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failed_scenario_costs_only_itself(spec, out, tmp_path, jobs):
    write(tmp_path / "bad.csv", "item,price\nrice,much\n")
    rows = [
        "name;budget;items;lambda",
        "word;plenty;;",
        "absent;;nowhere.csv;",
        f"bad;;{tmp_path / 'bad.csv'};",
        "range;;;7",
        "formula;#N/A;;",
        "ambiguous;1.234;;",
        "good;5;;",
    ]
    table = write(tmp_path / "cases.csv", "\n".join(rows))
    done = egpgen.batch(spec, out, scenarios=table, jobs=jobs)
    errors = {entry["name"]: entry["error"] for entry in done.failed}
    assert len(errors) == 6
    assert "'plenty'" in errors["word"]
    assert errors["absent"].startswith("cases.csv:3:3: cannot read nowhere.csv")
    assert errors["bad"].startswith("bad.csv:2:2")
    assert "lambda" in errors["range"]
    assert "spreadsheet error" in errors["formula"]
    assert "ambiguous" in errors["ambiguous"]
    assert set(contents(out)) == {"good.mps", "manifest.json"}
    assert tmp_path.name not in (out / "manifest.json").read_text()


def test_an_infeasible_scenario_fails_but_keeps_its_model_and_conflict(spec, out, tmp_path):
    done = egpgen.batch(spec, out, grid={"budget": [-1, 2]}, solve=True)
    assert statuses(done) == {"budget=-1": "failed", "budget=2": "ok"}
    assert [record["status"] for record in done.records()] == ["infeasible", "optimal"]
    assert "cost" in done.failed[0]["error"]
    conflict = json.loads((out / "budget=-1.result.json").read_text())["conflict"]
    assert conflict[0]["where"].startswith("goals.yaml:")
    assert not any(tmp_path.name.encode() in data for data in contents(out).values())
    again = egpgen.batch(spec, out, grid={"budget": [-1, 2]}, solve=True)
    assert (again.skipped, len(again.failed)) == (2, 1)


def test_several_priorities_need_a_choice_unless_they_are_solved(out, tmp_path):
    need_solver("highs")
    spec = write(tmp_path / "ranked.yaml", RANKED)
    assert "--level" in egpgen.batch(spec, out).failed[0]["error"]
    for options, built in [
        ({"level": 1}, {"level": 1}),
        ({"level": 2}, {"level": 2}),
        ({"dialect": "gurobi"}, {"dialect": "gurobi"}),
        ({"solve": True}, {"level": 2}),
    ]:
        done = egpgen.batch(spec, out, **options)
        egpgen.write(egpgen.build(spec, **built), tmp_path / "built.mps")
        assert (out / "ranked.mps").read_bytes() == (tmp_path / "built.mps").read_bytes()
    highs = need_package("highspy", "judges").Highs()
    highs.readModel(str(out / "ranked.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(3, abs=1e-5)
    assert objectives(done) == {"ranked": pytest.approx(3, abs=1e-5)}


def test_priorities_without_an_optimum_say_which_model_is_written(out, tmp_path):
    spec = write(tmp_path / "ranked.yaml", RANKED)
    with pytest.warns(egpgen.EgpgenWarning, match="first priority's"):
        done = egpgen.batch(spec, out, grid={"cap": [-1]}, solve=True)
    assert done.records()[0]["status"] == "infeasible"


def test_a_broken_specification_costs_only_its_own_scenarios(spec, out, tmp_path):
    broken = write(tmp_path / "broken.yaml", "gaols: {}\n")
    done = egpgen.batch([broken, spec, tmp_path / "absent.yaml"], out, grid={"budget": [1]})
    assert statuses(done) == {
        "broken/budget=1": "failed",
        "goals/budget=1": "ok",
        "absent/budget=1": "failed",
    }
    assert "broken.yaml:1:1" in done.failed[0]["error"]
    assert tmp_path.name not in (out / "manifest.json").read_text()
    with pytest.raises(egpgen.InputError, match="gaols"):
        egpgen.batch(broken, out)


def test_specifications_of_one_file_name_stay_apart(spec, out, tmp_path):
    other = write(tmp_path / "south" / "goals.yaml", SPEC)
    write(tmp_path / "south" / "items.csv", "item,price\nrice,8\n")
    twin = write(tmp_path / "south" / "goals.yml", SPEC.replace("need: 10", "need: 3"))
    done = egpgen.batch([spec, other, twin, spec], out, solve=True)
    assert objectives(done) == {"study/goals": 6, "south/goals.yaml": 9, "south/goals.yml": 2}


def test_a_column_that_only_some_specifications_have_is_a_warning(spec, out):
    with pytest.warns(egpgen.EgpgenWarning, match="'budget' changes nothing in increasing"):
        done = egpgen.batch([spec, FIXTURES / "increasing.yaml"], out, grid={"budget": [1]})
    assert [entry["parameters"] for entry in done.scenarios] == [{"budget": 1}, {}]
    assert len(manifest(out)["warnings"]) == 1


def test_a_parameter_called_lambda_comes_first_with_a_warning(spec, out):
    write(spec, SPEC.replace("need", "lambda"))
    with pytest.warns(egpgen.EgpgenWarning, match="and not λ"):
        done = egpgen.batch(spec, out, grid={"lambda": [5]}, solve=True)
    assert objectives(done) == {"lambda=5": 1}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenarios": "name,budgte\na,1\n"}, "did you mean 'budget'"),
        ({"scenarios": "case,budget\na,1\n"}, "no column 'name'"),
        ({"scenarios": "name,budget\n"}, "no rows"),
        ({"scenarios": "name,budget\na,1\n,2\n"}, "cases.csv:3:1: this scenario has no name"),
        ({"scenarios": "name,budget\n\u00e9,1\ne\u0301,2\n"}, "is repeated"),
        ({"scenarios": "name,budget,budget\na,1,2\n"}, "could be any of"),
        ({"scenarios": "name,budget,Budget\na,1,2\n"}, "given twice"),
        ({"scenarios": "name,budget\na,1\n", "grid": {"budget": [2]}}, "given twice"),
        ({"grid": {"budget": [2]}, "parameters": {"budget": 3}}, "given twice"),
        ({"grid": {"lambda": [0]}, "lambda_": 1}, "given twice"),
        ({"grid": {"lamda": [1]}}, "did you mean 'lambda'"),
        ({"grid": {"budget": [1, 1]}}, "twice"),
        ({"grid": {"budget": []}}, "no values"),
        ({"grid": {"budget": "12"}}, "give a list"),
        ({"grid": {"budget": [1, ""]}}, "not a value"),
        ({"grid": {f"p{n}": range(100) for n in range(200)}}, "EGPGEN_MAX_SCENARIOS"),
        ({"grid": {"budget": range(10**12)}}, "EGPGEN_MAX_SCENARIOS"),
        ({"parameters": {"nede": 1}}, "did you mean 'need'"),
        ({"formats": ["mpz"]}, "did you mean 'mps'"),
        ({"formats": []}, "would write nothing"),
        ({"formulation": "papr"}, "did you mean 'paper'"),
        ({"dialect": "gurobi", "level": 1}, "a level and a dialect"),
        ({"jobs": 0}, "number of jobs"),
        ({"solve": True, "time_limit": -1}, "time limit"),
        ({"solve": True, "solver": "hihgs"}, "did you mean 'highs'"),
        ({"solver": "cbc"}, "add --solve"),
        ({"templates": "no such folder"}, "not a folder"),
    ],
)
def test_bad_input_for_the_whole_batch_writes_nothing(spec, out, tmp_path, options, message):
    if "scenarios" in options:
        options = options | {"scenarios": write(tmp_path / "cases.csv", options["scenarios"])}
    with pytest.raises(egpgen.InputError, match=message):
        egpgen.batch(spec, out, **options)
    assert not out.exists()


def test_a_specification_must_be_a_file(out):
    with pytest.raises(egpgen.InputError, match="from files"):
        egpgen.batch({"goals": {"g": "x >= 1"}}, out)


def _counted(monkeypatch, module, name):
    calls, original = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(given) or original(*given))
    return calls


def test_specifications_and_tables_are_read_once(spec, out, tmp_path, monkeypatch):
    loads = _counted(monkeypatch, loading, "load_file")
    reads = _counted(monkeypatch, sources, "_read")
    tables = [write(tmp_path / f"{n}.csv", ITEMS) for n in range(3)]
    done = egpgen.batch(spec, out, grid={"budget": range(4), "items": tables})
    assert (len(done.scenarios), len(done.failed), len(loads), len(reads)) == (12, 0, 1, 3)
    assert tmp_path.name not in (out / "manifest.json").read_text()


def test_swapped_tables_do_not_pile_up_in_memory(spec, out, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "_MOST_IDLE_BYTES", 0)
    write(spec, SPEC.replace("tables:", "tables:\n  fixed: {file: items.csv}"))
    reads = _counted(monkeypatch, sources, "_read")
    tables = [write(tmp_path / f"{n}.csv", ITEMS) for n in range(2)]
    egpgen.batch(spec, out, grid={"budget": range(2), "items": tables})
    assert [path.stem for _, path, _ in reads] == ["items", "0", "1", "0", "1"]


@pytest.mark.parametrize("test", ["on == 1", 'on == "true"', "on != 0", "on == true", "on > 0"])
def test_a_switch_means_the_same_however_it_is_given(out, tmp_path, test):
    text = "parameters: {on: false}\nvariables: {x: {upper: 0}}\n"
    spec = write(tmp_path / "s.yaml", f"{text}goals:\n  g: x >= (5 if {test} else 2)\n")
    table = write(tmp_path / "cases.csv", "name,on\na,\nb,TRUE\nc,false\n")
    done = egpgen.batch(spec, out, scenarios=table, solve=True, solver=need_solver("highs"))
    assert objectives(done) == pytest.approx({"a": 2, "b": 5, "c": 2})
    assert egpgen.solve(egpgen.load(spec, parameters={"on": True})).objective == pytest.approx(5)


def test_a_key_that_looks_like_a_number_keeps_its_spelling(out, tmp_path):
    write(tmp_path / "t.csv", "k;v\n1,5;20\n2,5;30\n2.5;40\n")
    text = 'parameters: {mix: "1,5"}\ntables: {t: t.csv}\nvariables: {x: {upper: 0}}\n'
    spec = write(tmp_path / "s.yaml", text + "goals:\n  g: x >= t[mix].v\n")
    table = write(tmp_path / "cases.csv", "name;mix\na;2,5\n")
    done = egpgen.batch(spec, out, scenarios=table, solve=True, solver=need_solver("highs"))
    assert objectives(done) == pytest.approx({"a": 30})


def test_a_scenario_table_is_not_told_to_use_settings_that_it_lacks(spec, out, tmp_path):
    table = write(tmp_path / "cases.csv", "name,budget\na,1,200\nb,2\n")
    with pytest.raises(egpgen.InputError, match="only settings of a scenario table"):
        egpgen.batch(spec, out, scenarios=table)


def test_a_scenario_table_takes_a_sheet_and_an_encoding(spec, out, tmp_path):
    book = openpyxl.Workbook()
    for title in ("Old", "New"):
        sheet = book.create_sheet(title)
        sheet.append(["name", "budget"])
        sheet.append([title.lower(), 4])
    book.save(tmp_path / "cases.xlsx")
    done = egpgen.batch(spec, out, scenarios=tmp_path / "cases.xlsx", sheet="New")
    assert [entry["name"] for entry in done.scenarios] == ["new"]
    (tmp_path / "cases.csv").write_bytes("name;budget\nŁódź;4,50 zł\n".encode("cp1250"))
    options = {"scenarios": tmp_path / "cases.csv", "encoding": "cp1250"}
    done = egpgen.batch(spec, tmp_path / "other", solve=True, **options)
    assert objectives(done) == pytest.approx({"Łódź": 7.75})


def test_a_scenario_tables_doubts_are_told(spec, out, tmp_path):
    table = write(tmp_path / "cases.csv", 'name,budget\na,"1,200"\n\nSource: Ann,\n')
    with pytest.warns(egpgen.EgpgenWarning) as told:
        done = egpgen.batch(spec, out, scenarios=table)
    note, number = (str(warning.message) for warning in told)
    assert (len(done.scenarios), "a note" in note, "read as 1200" in number) == (1, True, True)
