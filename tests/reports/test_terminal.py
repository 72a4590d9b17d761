import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import egpgen
from egpgen.reports.display import as_text, readable
from tests.helpers import FIXTURES, need_package, need_solver, run_cli

WARD = Path(__file__).with_name("ward.yaml")


def on_a_terminal(*arguments):
    reader, writer = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "egpgen", *map(str, arguments)]
    with subprocess.Popen(command, stdout=writer, env=os.environ | {"COLUMNS": "80"}):
        os.close(writer)
        shown = b""
        with os.fdopen(reader, "rb", buffering=0) as stream, contextlib.suppress(OSError):
            while piece := stream.read(4096):
                shown += piece
    return shown.decode().splitlines()


def folded(result, width=80):
    return as_text(result._blocks(width)).splitlines()


@pytest.mark.slow
def test_a_fortnights_roster_fits_a_terminal_and_is_whole_elsewhere():
    need_solver("highs")
    lines = on_a_terminal("solve", WARD)
    assert len(lines) <= 70
    assert max(map(len, lines)) <= 80
    assert " of 40 goals are met" in lines[1]
    piped = run_cli("solve", WARD).stdout.splitlines()
    assert on_a_terminal("solve", WARD, "--all") == piped
    shifts = sum(word in ("early", "late") for line in lines for word in line.split())
    assert shifts == sum(line.startswith("works[") for line in piped) >= 80
    assert sum(line.startswith("cover[") for line in piped) == 28


def test_families_fold_to_their_subtotals(production):
    lines = folded(production)
    met = sum(goal.penalty < 1e-6 for goal in production.goals.values())
    assert lines[1].startswith(f"{met} of 25 goals are met.")
    service = [g.penalty for name, g in production.goals.items() if name.startswith("service")]
    (line,) = (line for line in lines if line.startswith("service "))
    assert f"{sum(p < 1e-6 for p in service)} of 12" in line
    assert readable(sum(service)) in line.split()


@pytest.mark.parametrize("width", [40, 80, 200])
def test_a_grid_keeps_every_value_at_any_width(production, width):
    words = {word for line in folded(production, width) for word in line.split()}
    assert {readable(v) for v in production.variables.values() if v > 1e-6} <= words


def test_a_long_key_does_not_push_the_figures_off_the_screen():
    spec = {
        "sets": {"S": ["w" * 200, *"abcdefg"]},
        "variables": {name: {"for": "s in S", "lower": 1} for name in "xyz"},
        "goals": {"g": {"for": "s in S", "expr": "x[s] <= 0"}},
    }
    result = egpgen.solve(spec, solver=need_solver("highs"))
    assert max(len(line) for line in folded(result) if line.startswith(("x", "y", "z"))) <= 80
    assert f"x[{'w' * 200}]" in str(result)


def test_the_verdict_tells_targets_from_ideals_and_gives_true_ratios(kinds):
    standing = kinds._standing
    assert standing.verdict() == (
        "1 of 3 goals with a target is met. profit is 18, its ideal. leisure is 4 (ideal 10)."
    )
    assert list(standing.costliest()) == [
        "mix is 3, which is 1 over: penalty 1,000,000 at priority 1",
        "staff is 6, which is 1 over: penalty 1 at priority 3",
    ]


def test_a_grid_has_each_member_under_its_keys(production):
    grid = production.grid("make")
    assert (grid.rows, grid.columns) == (["fan", "cooler"], list("123456"))
    frame = need_package("pandas", "peers").DataFrame(*grid)
    assert frame.loc["cooler", "4"] == production.variables["make[cooler,4]"]
    assert production.grid("hours").values[2] == [production.expressions["hours[3]"]]
    assert production.grid("service").values[0][3] == production.goals["service[fan,4]"].value
    with pytest.raises(egpgen.InputError, match="make"):
        production.grid("mak")


def test_a_sparse_grid_keeps_its_sets_order_and_leaves_gaps():
    spec = {
        "sets": {"S": "1..3"},
        "variables": {"x": {"for": "i in S, j in S if i + j > 3", "lower": "10 i + j"}},
        "goals": {"g": "sum(x[i, j] for i in S for j in S if i + j > 3) <= 0"},
    }
    grid = egpgen.solve(spec, solver=need_solver("highs")).grid("x")
    assert grid.columns == ["1", "2", "3"]
    assert grid.values == [[None, None, 13], [None, 22, 23], [31, 32, 33]]


def test_a_base_models_columns_are_listed():
    result = egpgen.solve(FIXTURES / "repair/repair.yaml", solver=need_solver("highs"))
    assert any(line.startswith("north_a ") for line in folded(result))
