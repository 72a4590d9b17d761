"""A batch never destroys work."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import egpgen
from tests.batching.studies import ITEMS, SPEC, command, contents, manifest, objectives, write
from tests.helpers import run_cli

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::egpgen.EgpgenWarning")]

SOLVED = {"grid": {"budget": [2, 4]}, "solve": True}


def _aside(done):
    return {path.name: path.read_bytes() for path in done.set_aside}


def _stale(entry):
    return [file["path"] for file in entry["stale"]]


def test_a_scenario_that_fails_keeps_its_files_as_stale_until_it_is_mended(spec, out):
    egpgen.batch(spec, out, **SOLVED)
    own = ["budget=2.mps", "budget=2.result.json"]
    before = [contents(out)[name] for name in own]
    write(spec, SPEC.replace("<= budget", "<= 1 / (budget - 2)"))
    for _ in range(2):
        [failed] = egpgen.batch(spec, out, **SOLVED).failed
        assert (failed["files"], failed["result"], _stale(failed)) == ([], None, own)
        assert [contents(out)[name] for name in own] == before
    with (out / "summary.csv").open() as stream:
        rows = [(row["status"], row["objective"], row["stale"]) for row in csv.DictReader(stream)]
    assert rows == [("failed", "", " ".join(own)), ("optimal", "9.75", "")]
    egpgen.batch(write(spec, SPEC), out, **SOLVED)
    egpgen.batch(spec, out.with_name("fresh"), **SOLVED)
    assert contents(out) == contents(out.with_name("fresh"))


def test_an_edit_to_a_stale_file_is_not_lost_later(spec, out):
    egpgen.batch(spec, out)
    write(out / "goals.mps", "edited")
    assert _stale(egpgen.batch(spec, out, lambda_=7).failed[0]) == ["goals.mps"]
    with pytest.warns(egpgen.EgpgenWarning, match="edited"):
        assert _aside(egpgen.batch(spec, out)) == {"goals.mps": b"edited"}


def test_a_solution_outlasts_the_infeasible_result_that_takes_its_place(spec, out):
    egpgen.batch(spec, out, solve=True)
    solved = contents(out)["goals.result.json"]
    with pytest.warns(egpgen.EgpgenWarning, match="earlier work"):
        done = egpgen.batch(spec, out, solve=True, parameters={"budget": -1})
    assert _aside(done)["goals.result.json"] == solved
    assert b"infeasible" in contents(out)["goals.result.json"]
    assert not egpgen.batch(spec, out, solve=True, parameters={"budget": -2}).set_aside


@pytest.mark.parametrize(
    ("file", "text", "options", "message"),
    [
        ("items.csv", None, {}, "cannot read items.csv"),
        ("items.csv", None, {"grid": {}}, "cannot read items.csv"),
        ("items.csv", "item,price\nrice,much\n", {"jobs": 2}, "^items.csv:2:2"),
        ("goals.yaml", SPEC.replace("i.price", "i.prise"), {}, "^goals.yaml:7:.*no column"),
        ("goals.yaml", SPEC, {"parameters": {"need": "ten"}}, "'ten'"),
        ("goals.yaml", SPEC, {"level": 3}, "priority 3"),
        ("goals.yaml", SPEC, {"solver": "highs", "solver_options": {"presolv": 1}}, "presolv"),
    ],
)
def test_a_mistake_that_all_scenarios_share_touches_nothing(
    spec, out, file, text, options, message
):
    egpgen.batch(spec, out, **SOLVED)
    before = contents(out)
    write(spec.with_name(file), text) if text else spec.with_name(file).unlink()
    for folder in (out, out / "new" / "deeper"):
        with pytest.raises(egpgen.InputError, match=message):
            egpgen.batch(spec, folder, **SOLVED | options)
    assert contents(out) == before


def test_a_mistake_is_shared_whichever_table_it_is_met_in(spec, out, tmp_path):
    tables = [write(tmp_path / f"{name}.csv", ITEMS) for name in "ab"]
    with pytest.raises(egpgen.InputError, match="no column 'prise'"):
        egpgen.batch(write(spec, SPEC.replace("i.price", "i.prise")), out, grid={"items": tables})
    assert len(egpgen.batch(write(spec, SPEC), out, grid={"lambda": [2, 3]}).failed) == 2


def test_the_users_files_and_edits_are_set_aside_each_time(spec, out):
    write(out / "summary.csv", "mine")
    with pytest.warns(egpgen.EgpgenWarning, match=r"set-aside-1: .*by a batch: summary\.csv"):
        egpgen.batch(spec, out, **SOLVED)
    noted = (out / "manifest.json").read_text().replace("{", '{"note": "mine",', 1)
    for name, text in ("summary.csv", "sorted"), ("budget=2.mps", "*"), ("manifest.json", noted):
        write(out / name, text)
        with pytest.warns(egpgen.EgpgenWarning, match=name):
            assert _aside(egpgen.batch(spec, out, **SOLVED)) == {name: text.encode()}
    assert (out / "set-aside-1" / "summary.csv").read_text() == "mine"
    assert egpgen.batch(spec, out, **SOLVED).skipped == 2


def test_an_interrupted_run_still_says_what_it_set_aside(spec, out):
    def interrupt(*_):
        raise KeyboardInterrupt

    write(out / "goals.mps", "mine")
    with pytest.warns(egpgen.EgpgenWarning, match="goals.mps"), pytest.raises(KeyboardInterrupt):
        egpgen.batch(spec, out, progress=interrupt)


@pytest.mark.parametrize(
    ("path", "budgets"), [("other.yaml", [2, 4]), ("south/goals.yaml", [2]), ("goals.yaml", [5])]
)
def test_a_different_batch_moves_the_earlier_one_aside_whole(spec, out, path, budgets):
    egpgen.batch(spec, out, **SOLVED)
    before = contents(out)
    other = write(spec.parent / path, SPEC.replace("10", "20"))
    write(other.with_name("items.csv"), ITEMS)
    with pytest.warns(egpgen.EgpgenWarning, match="a different batch"):
        done = egpgen.batch(other, out, grid={"budget": budgets})
    assert (contents(out / "set-aside-1"), done.removed) == (before, 0)


def test_a_different_batch_that_only_fails_does_not_move_in(spec, out):
    egpgen.batch(spec, out, **SOLVED)
    before = contents(out)
    with pytest.raises(egpgen.InputError, match=r"(?s)lambda is 2.*stays as it is"):
        egpgen.batch(spec, out, grid={"lambda": [2]})
    assert contents(out) == before


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"solve": False}, {"budget=2.result.json", "budget=4.result.json", "summary.csv"}),
        ({"grid": {"budget": [2]}}, {"budget=4.mps", "budget=4.result.json"}),
    ],
)
def test_results_that_are_not_asked_for_are_set_aside(spec, out, options, names):
    egpgen.batch(spec, out, **SOLVED)
    before = contents(out)
    with pytest.warns(egpgen.EgpgenWarning, match="earlier work"):
        done = egpgen.batch(spec, out, **SOLVED | options)
    assert _aside(done).items() >= {name: before[name] for name in names}.items()
    assert not done.removed


def test_a_mistyped_specification_does_not_cost_its_models(spec, out):
    other = write(spec.with_name("north.yaml"), SPEC)
    egpgen.batch([spec, other], out)
    with pytest.warns(egpgen.EgpgenWarning, match="north.mps"):
        assert not egpgen.batch([spec, spec.with_name("nort.yaml")], out).removed


def test_the_command_tells_of_stale_files_and_of_a_shared_mistake(spec, out):
    egpgen.batch(spec, out, grid={"budget": [2, 4]})
    words = "batch", spec, "-o", out, "--grid", "budget=2,4"
    write(spec, SPEC.replace("<= budget", "<= 1 / (budget - 2)"))
    assert run_cli(*words).stderr.endswith("1 failed; earlier files kept, but stale: 1\n")
    spec.with_name("items.csv").unlink()
    assert run_cli(*words).returncode == 2


def test_a_locale_without_a_names_letters_gets_the_same_files(spec, out, tmp_path):
    write(tmp_path / "Genève.csv", ITEMS)
    table = write(tmp_path / "cases.csv", "name,budget,items\nZürich,2,Genève.csv\n")
    words = command(spec, "-o", out, "--scenarios", table, "--format", "fixed-mps")
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run(words, env=os.environ | plain, check=True)
    egpgen.batch(spec, tmp_path / "usual", scenarios=table, formats="fixed-mps")
    assert contents(out) == contents(tmp_path / "usual")


class TestFolderOfVersion010:
    @pytest.fixture
    def run(self, tmp_path):
        shutil.copytree(Path(__file__).with_name("format_1"), tmp_path, dirs_exist_ok=True)
        return lambda *budgets, **options: egpgen.batch(
            tmp_path / "goals.yaml",
            tmp_path / "out",
            **{"grid": {"budget": budgets}, "formats": "lp", "solve": True} | options,
        )

    def test_it_is_brought_up_to_date_without_a_word(self, run, out):
        earlier, done = manifest(out), run(4, -1, "x")
        assert objectives(done) == {"budget=4": 8, "budget=-1": None, "budget=x": None}
        assert earlier["format_version"] == done.to_dict()["format_version"]
        for old, new in zip(earlier["scenarios"], done.scenarios, strict=True):
            same = old.keys() - {"files", "fingerprint", "error"}
            assert {field: old[field] for field in same}.items() <= new.items()

    def test_its_files_are_known_as_the_batchs_own(self, run, out):
        with pytest.warns(egpgen.EgpgenWarning, match=r"earlier work.*budget=-1\.lp"):
            [failed] = run(4, lambda_=7).failed
        assert _stale(failed) == ["budget=4.lp", "budget=4.result.json"]
