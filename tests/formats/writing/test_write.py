import gc
import gzip
import io
import json
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from egpgen.formats.kinds import format_of
from egpgen.formats.writing.write import write_model
from egpgen.model.labels import VARIABLE, Labels
from egpgen.model.linear import RankedObjective
from egpgen.support.errors import InputError
from tests.formats.judges import solved_by_cplex, solved_by_gurobi
from tests.formats.models import diet, family, labelled, optimum, text_of, write_to
from tests.helpers import INF, linear_model


@pytest.mark.parametrize(
    ("name", "asked", "expected"),
    [
        ("a.mps", None, "mps"),
        ("A.LP.GZ", None, "lp"),
        ("a.lp.mps.gz", "fixed-mps", "fixed-mps"),
        ("a.txt", "lp", "lp"),
    ],
)
def test_the_format_follows_the_name_or_the_option(name, asked, expected):
    assert format_of(Path(name), asked) == expected


@pytest.mark.parametrize(
    ("path", "asked", "message"),
    [
        (Path("a.txt"), None, "cannot tell the format of a.txt"),
        (None, None, "give --format"),
        (Path("a.mps"), "mpz", "did you mean 'mps'"),
        (Path("a.mps"), "lp", "end the name in .lp"),
    ],
)
def test_an_unclear_format_is_refused(path, asked, message):
    with pytest.raises(InputError, match=message):
        format_of(path, asked)


def test_gzip_gives_the_same_bytes_under_any_name(tmp_path):
    first, second = (write_model(diet(), tmp_path / name).path for name in ("a.lp.gz", "b.lp.gz"))
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes()[4:8] == bytes(4)  # the time
    assert gzip.decompress(first.read_bytes()).decode() == text_of(diet(), "lp")


def test_gzip_is_read(judge, tmp_path):
    path = write_model(diet(), tmp_path / "diet.mps.gz").path
    assert judge(path, "mps").objective == pytest.approx(optimum(diet()))


def test_the_map_leads_back(format, tmp_path):
    written = write_to(tmp_path, diet(), format, map_path=tmp_path / "names.json")
    found = json.loads(written.map_path.read_text())
    assert (found["format_version"], found["format"]) == (1, format)
    assert [entry.pop("written") for entry in found["columns"]] == written.layout.column_names()
    assert [entry.pop("written") for entry in found["rows"]] == written.layout.row_names()
    assert found["columns"][5] == {
        "name": "intake[Energy]",
        "kind": "goal",
        "family": "intake",
        "key": ["Energy"],
        "source": "diet.yaml:10",
        "role": "shortfall",
        "side": "under",
        "step": 1,
    }
    assert found["columns"][-1]["kind"] == "added"
    assert [row["name"] for row in found["rows"]].count("cost") == (2 if format == "lp" else 1)


def test_the_map_keeps_any_text(tmp_path):
    keys = ['"\\\n é名', *map(str, range(5000))]
    model = labelled(Labels.of([family("variable", "v", *keys)], VARIABLE))
    found = json.loads(write_to(tmp_path, model, "fixed-mps").map_path.read_text())
    assert [entry["key"] for entry in found["rows"]] == [[key] for key in keys]


def test_only_fixed_mps_gets_a_map_unasked(format, tmp_path):
    written = write_to(tmp_path, diet(), format)
    expected = tmp_path / "model.mps.map.json" if format == "fixed-mps" else None
    assert written.map_path == expected
    assert set(tmp_path.iterdir()) == {written.path, expected} - {None}


def test_fixed_mps_on_a_stream_explains_its_names():
    assert "* column x_Rice_w is ration[Rice (white)]\n" in text_of(diet(), "fixed-mps")


def test_the_map_may_not_replace_the_model(tmp_path):
    with pytest.raises(InputError, match="both the model and its map"):
        write_to(tmp_path, diet(), "lp", map_path=tmp_path / "sub" / ".." / "model.lp")


def test_a_failure_midway_leaves_both_old_files(tmp_path):
    (tmp_path / "mps.j2").write_text("NAME\n{{ 1 // 0 }}")
    folder = tmp_path / "out"
    write_to(folder, linear_model({"x": (1, 0, 1)}, {}), "fixed-mps")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(InputError, match="zero"):
        write_to(folder, diet(), "fixed-mps", templates=tmp_path)
    with pytest.raises(InputError, match="cannot write"):
        write_to(folder, diet(), "fixed-mps", map_path=tmp_path / "mps.j2" / "map.json")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_declaration_stays_inside_its_comment(format, judge, tmp_path):
    written = ("a\nEnd\rENDATA\x01\x02\x03", "", "long " * 400)
    labels = Labels.of([family("variable", "v\nEnd", written=written)], VARIABLE)
    assert judge(write_to(tmp_path, labelled(labels), format).path, format).objective == 1


def ranked(*tolerances):
    """First the least x, which is 6; then the least y, which gains whatever x gives up.

    CPLEX would stop at the empty level in between.
    """
    model = linear_model({"x": (0, 0, 20), "y": (0, 0, 4)}, {"c": (10, {"x": 1, "y": 1}, INF)})
    levels = (
        RankedObjective.of("level1", np.array([1.0, 0.0]), *tolerances),
        RankedObjective.of("level2", np.zeros(2)),
        RankedObjective.of("level3", np.array([0.0, 1.0])),
    )
    return replace(model, ranked=levels)


@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize("dialect", ["gurobi", "cplex"])
@pytest.mark.parametrize(
    ("tolerances", "x"), [((0, 0), 6), ((2, 0), 8), ((0, 0.5), 9), ((2, 0.5), 9)]
)
def test_priorities_and_tolerances_are_honoured(format, dialect, tolerances, x, tmp_path):
    path = write_to(tmp_path, ranked(*tolerances), format, dialect=dialect).path
    if dialect == "gurobi":
        values = solved_by_gurobi(path).X
    else:
        solved = solved_by_cplex(path)
        values = solved.solution.get_values()
    # Gurobi adds its MIP gap of 1e-4 to what a level may lose.
    assert values[:2] == pytest.approx([x, 10 - x], abs=1e-3)


@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize(
    ("costs", "x"),
    [
        ([[0, 0, 0], [0, 1, 0]], 10),
        ([[1, 1, 0], [0, 0, 1], [1, 0, 0]], 6),
        ([[1, 1, 0], [0, 0, 1], [0, 1, 0]], 10),
    ],
)
def test_a_level_that_cannot_vary_hides_no_other(format, costs, x, tmp_path):
    columns = {"x": (0, 0, 10), "y": (0, 0, 4), "z": (0, 1, 1, True)}
    model = linear_model(columns, {"c": (10, {"x": 1, "y": 1}, INF)}, offset=3)
    levels = tuple(RankedObjective.of("level", np.array(cost, float)) for cost in costs)
    path = write_to(tmp_path, replace(model, ranked=levels), format, dialect="cplex").path
    solved = solved_by_cplex(path)
    assert [solved.solution.get_values("x"), solved_by_gurobi(path).X[0]] == pytest.approx([x, x])


@pytest.mark.parametrize(
    ("format", "dialect", "message"),
    [("lp", None, "--dialect"), ("fixed-mps", "cplex", "fixed MPS"), ("lp", "gorubi", "'gurobi'")],
)
def test_several_objectives_need_a_dialect_that_has_them(format, dialect, message):
    with pytest.raises(InputError, match=message):
        text_of(ranked(), format, dialect=dialect)


@pytest.mark.parametrize("format", ["mps", "lp"])
def test_a_written_model_is_freed_without_a_collection(format):
    model = diet()
    reference = weakref.ref(model)
    gc.disable()
    try:
        write_model(model, io.BytesIO(), format=format)
        del model
        assert reference() is None
    finally:
        gc.enable()
