import json
import shutil

import pytest

import egpgen
from egpgen.batching import journal, worker
from tests.batching.studies import ITEMS, SPEC, contents, manifest, statuses, write

pytestmark = pytest.mark.slow

GRID = {"budget": [1, 2, 3]}


def _rerun(spec, out, **options):
    """Runs again, and checks that the folder is what a first run would make."""
    options = {"grid": GRID} | options
    done, fresh = egpgen.batch(spec, out, **options), out.with_name("fresh")
    egpgen.batch(spec, fresh, **options)
    assert contents(out) == contents(fresh)
    shutil.rmtree(fresh)
    return done


def test_what_is_current_is_not_touched(spec, out):
    egpgen.batch(spec, out, grid=GRID)
    stamps = {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in out.glob("*.mps")}
    spec.touch()
    assert _rerun(spec, out, jobs=2).skipped == 3
    assert stamps == {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in stamps}


def test_a_study_that_is_moved_stays_current(spec, out, tmp_path, monkeypatch):
    egpgen.batch(spec, out, grid=GRID)
    monkeypatch.chdir(spec.parent.rename(tmp_path / "elsewhere"))
    assert _rerun("goals.yaml", out).skipped == 3


def test_a_missing_file_is_redone(spec, out):
    egpgen.batch(spec, out, grid=GRID)
    (out / "budget=1.mps").unlink()
    assert _rerun(spec, out).skipped == 2


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("goals.yaml", "need: 10", "need: 11"),
        ("items.csv", "rice,2", "rice,3"),
        ("base.lp", "z <= 4", "z <= 5"),
        ("templates/mps.j2", "* top", "* TOP"),
        ("templates/parts/note.txt", "one", "two"),
    ],
)
def test_any_changed_input_makes_a_scenario_stale(spec, out, file, old, new):
    study = spec.parent
    write(spec, SPEC + "base: base.lp\n")
    write(study / "base.lp", "Minimize\n obj: z\nSubject To\n c: z <= 4\nEnd\n")
    write(study / "templates/parts/note.txt", "* one\n")
    includes = "* top\n{% include 'parts/note.txt' %}{% include 'builtin/mps.j2' %}"
    write(study / "templates/mps.j2", includes)
    egpgen.batch(spec, out, grid=GRID, templates=study / "templates")
    before = (out / "budget=1.mps").read_bytes()
    assert _rerun(spec, out, templates=study / "templates").skipped == 3
    write(study / file, (study / file).read_text().replace(old, new))
    assert _rerun(spec, out, templates=study / "templates").skipped == 0
    assert (out / "budget=1.mps").read_bytes() != before


def test_a_template_whose_name_is_computed_counts_too(spec, out, tmp_path):
    write(tmp_path / "t/mps.j2", "{% include format ~ '.txt' %}{% include 'builtin/mps.j2' %}")
    for note in ("* one\n", "* two\n"):
        write(tmp_path / "t/mps.txt", note)
        assert _rerun(spec, out, templates=tmp_path / "t").skipped == 0


def test_a_swapped_table_makes_only_its_own_scenario_stale(spec, out, tmp_path):
    tables = [write(tmp_path / f"{name}.csv", ITEMS) for name in "ab"]
    egpgen.batch(spec, out, grid={"items": tables})
    write(tables[0], ITEMS + "oats,1\n")
    (spec.parent / "items.csv").unlink()
    assert _rerun(spec, out, grid={"items": tables}).skipped == 1


@pytest.mark.parametrize(
    "options",
    [
        {"formulation": "paper"},
        {"formats": ["lp"]},
        {"lambda_": 0},
        {"parameters": {"need": 4}},
    ],
)
def test_other_options_make_all_stale_and_so_does_going_back(spec, out, options):
    egpgen.batch(spec, out, grid=GRID)
    assert _rerun(spec, out, **options).skipped == 0
    assert _rerun(spec, out).skipped == 0


def test_another_version_makes_all_stale(spec, out, monkeypatch):
    egpgen.batch(spec, out, grid=GRID)
    monkeypatch.setattr(worker, "__version__", "99")
    assert _rerun(spec, out).skipped == 0
    assert manifest(out)["versions"] == {"egpgen": "99"}


def test_only_our_own_unchanged_files_are_removed(spec, out):
    egpgen.batch(spec, out, grid=GRID)
    write(out / "budget=9.mps", "mine")
    write(out / "budget=2.mps", "edited")
    with pytest.warns(egpgen.EgpgenWarning, match=r"changed: budget=2\.mps"):
        done = egpgen.batch(spec, out, grid={"budget": [1]})
    assert done.removed == 1
    assert set(contents(out)) == {"budget=1.mps", "budget=2.mps", "budget=9.mps", "manifest.json"}


def test_a_recorded_path_cannot_lead_out_of_the_folder(spec, out, tmp_path):
    egpgen.batch(spec, out)
    outside = shutil.copy(out / "goals.mps", tmp_path / "outside.mps")
    text = (out / "manifest.json").read_text()
    write(out / "manifest.json", text.replace('"goals.mps"', '"../outside.mps"'))
    with pytest.warns(egpgen.EgpgenWarning, match="edited"):
        assert egpgen.batch(spec, out).skipped == 0
    assert outside.exists()


def test_inputs_in_the_folder_are_neither_replaced_nor_removed(spec, out):
    egpgen.batch(spec, out)
    before = (out / "goals.mps").read_bytes()
    text = "base: ../out/goals.mps\nvariables: {z: }\ngoals: {more: z >= 1}\n"
    with pytest.raises(egpgen.InputError, match=r"over its own input: goals\.mps"):
        egpgen.batch(write(spec, text), out)
    assert not egpgen.batch(write(spec.with_name("more.yaml"), text), out).failed
    assert (out / "goals.mps").read_bytes() == before
    with pytest.raises(egpgen.InputError, match="over its own input"):
        egpgen.batch(spec, out, scenarios=write(out / "summary.csv", "name\na\n"), solve=True)


@pytest.mark.parametrize("text", ["", '{"scenarios": [{"na', "[]", "{}", '{"scenarios": 3}'])
def test_a_damaged_manifest_is_made_again(spec, out, text):
    egpgen.batch(spec, out, grid=GRID)
    write(out / "manifest.json", text)
    with pytest.warns(egpgen.EgpgenWarning, match="damaged"):
        done = egpgen.batch(spec, out, grid=GRID)
    assert (done.skipped, [path.read_text() for path in done.set_aside]) == (0, [text])


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
@pytest.mark.parametrize("value", [None, 7, "x", [], [7], [{"path": 1}], {"status": "infeasible"}])
def test_an_edited_entry_is_not_believed(spec, out, value):
    original = egpgen.batch(spec, out, grid={"budget": [1]}).to_dict()
    [entry] = original["scenarios"]
    for field in (field for field in entry if entry[field] != value and field != "origin"):
        edited = original | {"scenarios": [entry | {field: value}]}
        write(out / "manifest.json", json.dumps(edited))
        done = egpgen.batch(spec, out, grid={"budget": [1]})
        assert (done.skipped, done.to_dict()) == (0, original)


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format_version": 2}', "newer egpgen"), ('{"icons": []}', "not the manifest of a batch")],
)
def test_a_manifest_that_is_not_ours_is_left_alone(spec, out, text, message):
    write(out / "manifest.json", text)
    with pytest.raises(egpgen.InputError, match=message):
        egpgen.batch(spec, out)
    assert contents(out) == {"manifest.json": text.encode()}


def test_symbolic_links_are_set_aside_and_not_followed(spec, out, tmp_path):
    precious = write(tmp_path / "keep" / "precious.txt", "precious")
    out.mkdir()
    for name in ("budget=1.mps", "manifest.json", "summary.csv"):
        (out / name).symlink_to(precious)
    (out / "budget=2.mps").symlink_to(precious.with_name("absent"))
    (out / ".egpgen-batch").symlink_to(precious.parent)
    with pytest.warns(egpgen.EgpgenWarning, match="by a batch"):
        done = egpgen.batch(spec, out, grid=GRID, solve=True)
    assert [path.is_symlink() for path in done.set_aside] == [True] * 4
    assert contents(precious.parent) == {"precious.txt": b"precious"}


def test_a_folder_in_the_way_costs_one_scenario(spec, out):
    write(out / "budget=2.lp" / "mine.txt", "mine")
    done = egpgen.batch(spec, out, grid=GRID, formats=["mps", "lp"])
    assert [entry["name"] for entry in done.failed] == ["budget=2"]
    assert done.failed[0]["error"].startswith("cannot write budget=2.lp")
    assert not (out / "budget=2.mps").exists()


def test_the_output_must_be_a_folder(spec):
    with pytest.raises(egpgen.InputError, match="it is a file"):
        egpgen.batch(spec, spec)


def test_an_input_that_changes_meanwhile_is_not_vouched_for(spec, out):
    table = spec.with_name("items.csv")
    done = egpgen.batch(spec, out, progress=lambda *_: write(table, ITEMS + "oats,1\n"))
    assert done.failed[0]["error"].startswith("items.csv changed while the batch ran")
    assert [file["path"] for file in done.failed[0]["stale"]] == ["goals.mps"]
    assert not done.failed[0]["files"]


def test_a_second_run_on_the_folder_is_refused(spec, out, monkeypatch):
    monkeypatch.setattr(journal, "_PATIENCE_SECONDS", 0)

    def intrude(*_):
        with pytest.raises(egpgen.InputError, match="another batch is writing"):
            egpgen.batch(spec, out)

    done = egpgen.batch(spec, out, grid=GRID, progress=intrude)
    assert set(statuses(done).values()) == {"ok"}
    assert _rerun(spec, out).skipped == 3


def test_an_interrupted_run_is_taken_up_from_a_torn_journal(spec, out):
    def interrupt(done, _total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        egpgen.batch(spec, out, grid={"budget": [7, 1, 2, 3]}, progress=interrupt)
    with (out / ".egpgen-batch" / "journal").open("a") as stream:
        stream.write('\n{"name": "budget=3", "sta')
    done = _rerun(spec, out)
    assert (done.skipped, done.removed) == (2, 1)


def test_a_change_to_a_built_in_template_is_noticed(spec, out, tmp_path, monkeypatch):
    egpgen.batch(spec, out)
    for name in ("lp.j2", "mps.j2"):
        write(tmp_path / "edited" / name, "other")
    monkeypatch.setattr("egpgen.batching.manifest.BUILT_IN", tmp_path / "edited")
    assert egpgen.batch(spec, out).skipped == 0
