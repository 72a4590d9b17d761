import csv
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import egpgen
from egpgen.solvers.discovery import find_solver
from tests.analysis.tradeoffs.models import FARM, bands
from tests.helpers import ROOT, need_package, need_solver, run_cli
from tests.oracle.trial import at_defaults
from tests.solvers import fakes

pytestmark = pytest.mark.slow
LADDER = {
    "variables": {"x": {"type": "integer", "upper": 99}},
    "goals": {"up": {"maximize": "x"}, "down": {"minimize": "x"}},
}


def saved(folder, spec):
    (folder / "spec.json").write_text(json.dumps(spec))
    return folder / "spec.json"


def hang_after(runs, monkeypatch, folder):
    """GLPK, until it has run so often. Gives the file that then gets a process's number."""
    real, pid = find_solver(need_solver("glpk")).path, folder / "pid"
    count = f"echo >> {folder}/runs; [ $(wc -l < {folder}/runs) -le {runs} ]"
    script = f'{count} && exec {real} "$@"\n{fakes.hanging(pid).replace(".new", ".$$")}'
    fakes.install(monkeypatch, folder, "glpk", script.replace(f"'{pid}.$$'", f'"{pid}.$$"'))
    return pid


def test_a_set_is_saved_drawn_and_exported(tmp_path):
    need_package("matplotlib", "plot")
    files = ["-o", "a.csv", "-o", "a.json", "-o", "a.xlsx", "--plot", "a.svg", "--export", "2=a.lp"]
    solver = need_solver("highs")
    run = run_cli("pareto", saved(tmp_path, FARM), "--solver", solver, *files, cwd=tmp_path)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("3 efficient points, complete")
    found = json.loads((tmp_path / "a.json").read_text())
    assert (found["goals"], found["complete"]) == (["profit", "waste"], True)
    assert found["points"][1]["values"] == {"profit": 13980, "waste": 7}
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert [(float(row["waste"]), float(row["y"])) for row in rows] == [(27, 3), (7, 7), (0, 0)]
    book = need_package("openpyxl", "test").load_workbook(tmp_path / "a.xlsx")
    assert list(book["variables"].values)[2] == ("y", 3, 7, 0)
    assert "profit (max)" in (tmp_path / "a.svg").read_text("utf-8")
    assert at_defaults(solver, tmp_path / "a.lp") == pytest.approx(7)


def test_the_payoff_table_as_json(tmp_path):
    spec, solver = saved(tmp_path, FARM), need_solver("highs")
    run = run_cli("payoff", spec, "--goals", "waste,profit", "--json", "--solver", solver)
    table = json.loads(run.stdout)
    assert table["goals"] == ["waste", "profit"]
    assert table["rows"] == [{"waste": 0, "profit": -20}, {"waste": 27, "profit": 45980}]
    assert table["ideal"] == {"waste": 0, "profit": 45980}
    assert table["nadir"] == {"waste": 27, "profit": -20}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--export", "a.lp"], "such as --export 3=plan.lp"),
        (["--export", "9=a.lp"], "the last is 3"),
        (["-o", "spec.json"], "spec.json"),
    ],
)
def test_a_bad_output_is_refused(words, message, tmp_path):
    run = run_cli("pareto", saved(tmp_path, FARM), *words, cwd=tmp_path)
    assert (run.returncode, message in run.stderr) == (2, True)
    assert json.loads((tmp_path / "spec.json").read_text()) == FARM


@fakes.posix_only
@pytest.mark.parametrize(
    ("command", "ending", "jobs", "to_a_thread"),
    [
        ("pareto", "SIGINT", 1, False),
        ("frontier", "SIGINT", 2, False),
        ("pareto", "SIGTERM", 2, False),
        ("frontier", "SIGINT", 2, True),
        ("pareto", "SIGTERM", 2, True),
    ],
)
def test_a_signal_ends_the_solvers_and_ctrl_c_keeps_the_points(
    command, ending, jobs, to_a_thread, tmp_path, monkeypatch
):
    pid, scratch = hang_after(6, monkeypatch, tmp_path), tmp_path / "scratch"
    scratch.mkdir()
    spec = saved(tmp_path, LADDER if command == "pareto" else bands())
    words = [command, spec, "--solver", "glpk", "--jobs", str(jobs), "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "egpgen", *words],
        env=os.environ | {"PYTHONPATH": str(ROOT), "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert fakes.eventually(pid.exists)
        # Any thread may get a process's signal. Linux gives it to the one whose number is used.
        threads = [int(task.name) for task in Path(f"/proc/{process.pid}/task").glob("*")]
        others = {*threads} - {process.pid} if to_a_thread else ()
        receiver = max(others, default=process.pid)
        for _ in range(2):  # as `timeout` does: to the process, and to its group
            with suppress(ProcessLookupError):
                os.kill(receiver, getattr(signal, ending))
        try:
            printed = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert fakes.eventually(lambda: fakes.has_ended(pid))
    assert not list(scratch.iterdir())
    assert process.returncode == (4 if ending == "SIGINT" else -signal.SIGTERM)
    if ending == "SIGINT":
        found = json.loads(printed)
        assert (found["complete"], found["at_limit"]) == (False, True)
        assert len(found.get("segments") or found["points"]) >= 2
        assert command == "pareto" or 0 < found["max_error"] < 1


@fakes.posix_only
@pytest.mark.parametrize("command", ["payoff", "pareto", "frontier"])
def test_a_time_limit_before_any_point_gives_an_empty_result(command, tmp_path, monkeypatch):
    hang_after(0, monkeypatch, tmp_path)
    with pytest.warns(egpgen.EgpgenWarning, match="incomplete"):
        found = getattr(egpgen, command)(FARM, solver="glpk", time_limit=0.1)
    assert (found.listed(), found.complete, found.at_limit) == ([], False, True)
    assert str(found)
    for name in ("a.json", "a.csv", "a.xlsx", "a.html"):
        found.save(tmp_path / name)
    assert "Infinity" not in (tmp_path / "a.json").read_text()
