"""What scenarios share is solved once, and gives the files of a solve on its own."""

import json

import pytest

import egpgen
from egpgen.solvers import recall
from egpgen.solvers.runner import Runner
from tests.batching.studies import RANKED, objectives, write

pytestmark = pytest.mark.slow

AIMS = """\
parameters: {cap: 10, keen: 1}
variables: {x: , y: }
constraints: {total: x + 2 y <= cap}
goals:
  left: {maximize: x, weight: keen}
  right: {maximize: y}
achievement: {lambda: 0}
"""


@pytest.fixture
def launches(monkeypatch):
    calls, usual = [], Runner._launch
    monkeypatch.setattr(Runner, "_launch", lambda *given: calls.append(1) or usual(*given))
    return calls


def test_earlier_levels_are_not_solved_again_for_the_file_or_another_scenario(out, launches):
    text = RANKED.replace("cap: 10", "cap: 10, want: 5").replace("y >= 5", "y >= want")
    spec = write(out.with_name("ranked.yaml"), text)
    egpgen.solve(spec)
    alone = len(launches)
    done = egpgen.batch(spec, out, grid={"want": [5, 6, 7]}, solve=True)
    assert list(objectives(done).values()) == pytest.approx([3, 4, 5], abs=1e-5)
    assert (alone, len(launches) - alone) == (2, 4)


@pytest.mark.parametrize("room", [1 << 20, 0])
def test_ideals_are_found_once_for_each_region(out, launches, monkeypatch, room):
    monkeypatch.setattr(recall, "_MOST_BYTES", room)
    spec = write(out.with_name("aims.yaml"), AIMS)
    done = egpgen.batch(spec, out, grid={"keen": [1, 3], "cap": [10, 20], "lambda": [0, 0.5]})
    assert len(launches) == (4 if room else 16)
    for entry in done.scenarios:
        *_, lambda_ = entry["parameters"].values()
        given = {name: entry["parameters"][name] for name in ("keen", "cap")}
        egpgen.write(egpgen.load(spec, parameters=given, lambda_=lambda_), out / "alone.mps")
        assert (out / entry["files"][0]["path"]).read_bytes() == (out / "alone.mps").read_bytes()


def test_a_scenario_without_ideals_still_gets_its_conflict(out):
    spec = write(out.with_name("aims.yaml"), AIMS)
    with pytest.warns(egpgen.EgpgenWarning, match="no model is written"):
        [failed] = egpgen.batch(spec, out, grid={"cap": [-1, 1]}, solve=True).failed
    [file] = failed["files"]
    assert json.loads((out / file["path"]).read_text())["conflict"][0]["name"] == "total"
