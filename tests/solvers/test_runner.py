import os
import signal
import subprocess
import sys
import tempfile

import pytest

from egpgen.analysis.checking.session import Session
from egpgen.solvers import runner
from egpgen.solvers.discovery import find_solver
from egpgen.solvers.runner import Options, Runner
from egpgen.support.errors import SolverError
from tests.helpers import INF, ROOT, linear_model
from tests.solvers import fakes

pytestmark = [pytest.mark.slow, fakes.posix_only]

MODEL = linear_model({"rice": (1, 0, INF)}, {"energy": (0.0009, {"rice": 1}, INF)})
INTEGER = linear_model({"rice": (1, 0, 9, True)}, {"energy": (1, {"rice": 1}, INF)})


def glpk_says(objective, *values):
    lines = "".join(f"j {j} b {value} 0\n" for j, value in enumerate(values, 1))
    return fakes.writing(f"s bas 1 {len(values)} f f {objective}\ni 1 b 0 0\n{lines}e o f\n")


@pytest.mark.parametrize("name", ["highs", "cbc", "glpk"])
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo out of memory >&2; exit 3", "exited with status 3. Its log ends:\n +out of memory"),
        ("kill -KILL $$", "signal 9"),
        ("echo model not valid", "no solution file. Its log ends:\n +model not valid"),
        (fakes.writing("rubbish\n"), "line 1 of its solution"),
        (fakes.writing(""), "cut short"),
    ],
)
def test_a_broken_solver_is_an_error(monkeypatch, tmp_path, name, script, message):
    fakes.install(monkeypatch, tmp_path, name, script)
    with pytest.raises(SolverError, match=message):
        Session(name).solve(MODEL)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (glpk_says(0, 0), "the row energy is 0, but must be at least 0.0009"),
        (glpk_says(-1, -1), "rice is -1, but must be at least 0"),
        (glpk_says(5, 1), "the objective 5, but its values give 1"),
        (glpk_says(1, 1, 1), "2 values for 1 columns"),
        (glpk_says(1, "nan"), "expected a number"),
    ],
)
def test_a_wrong_answer_is_an_error(monkeypatch, tmp_path, script, message):
    fakes.install(monkeypatch, tmp_path, "glpk", script)
    with pytest.raises(SolverError, match=message):
        Session("glpk").solve(MODEL)


def test_a_bounded_model_is_never_called_unbounded(monkeypatch, tmp_path):
    lie = fakes.writing("s bas 1 1 f n 0\n")
    script = f"if grep -q 'objective  *1' model.mps; then\n{lie}\nelse\n{glpk_says(0, 1)}\nfi"
    fakes.install(monkeypatch, tmp_path, "glpk", script)
    with pytest.raises(SolverError, match="neither infeasible nor unbounded"):
        Session("glpk").solve(MODEL)


def test_a_short_binary_file_is_an_error(monkeypatch, tmp_path):
    script = "echo abc > solution.bin\n" + fakes.writing("Optimal - objective value 1\n")
    fakes.install(monkeypatch, tmp_path, "cbc", script)
    with pytest.raises(SolverError, match="binary solution file is damaged"):
        Session("cbc").solve(MODEL)


@pytest.mark.parametrize(("banner", "given"), [("CBC devel", True), ("Version: 2.10.8", False)])
def test_development_builds_of_cbc_get_their_options(monkeypatch, tmp_path, banner, given):
    script = f'echo "{banner}"; echo "$@" > {tmp_path}/arguments'
    fakes.install(monkeypatch, tmp_path, "cbc", script)
    with pytest.raises(SolverError):
        Session("cbc").solve(MODEL)
    before_action, action, _ = (tmp_path / "arguments").read_text().partition("-initialSolve")
    assert action
    assert ("-rowReductions off" in before_action) == given


def test_a_failure_keeps_its_files_and_no_older_solution(monkeypatch, tmp_path):
    fakes.install(monkeypatch, tmp_path, "glpk", "echo broken; exit 1")
    (tmp_path / "m.sol").write_text("from an earlier run")
    with pytest.raises(SolverError):
        Session("glpk", keep=tmp_path).solve(MODEL, "m")
    assert sorted(path.name for path in tmp_path.glob("m.*")) == [
        "m.log",
        "m.mps",
        "m.mps.map.json",
    ]


def test_a_solver_that_overruns_is_killed(monkeypatch, tmp_path):
    scratch, pid = tmp_path / "scratch", tmp_path / "pid"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.setattr(runner, "GRACE_SECONDS", 0.5)
    fakes.install(monkeypatch, tmp_path, "glpk", fakes.hanging(pid))
    session = Session("glpk", time_limit=0.1)
    assert session.solve(MODEL)[:2] == ("no_solution", True)
    assert "was killed" in session.warnings[0].message
    # On a busy machine it is killed before it has written its number.
    assert not pid.exists() or fakes.eventually(lambda: fakes.has_ended(pid))
    assert list(scratch.iterdir()) == []


def test_glpk_is_given_time_for_both_its_phases(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "run_program", lambda *arguments: waits.append(arguments[3]))
    fakes.install(monkeypatch, tmp_path, "glpk", "")
    waits = []
    for model in (MODEL, INTEGER):
        Runner(find_solver("glpk"), Options(time_limit=100)).run(model)
    assert waits == pytest.approx([112, 212])


def test_an_old_highs_exits_with_1_at_its_limit_and_its_point_counts(monkeypatch, tmp_path):
    text = (
        "Model status\nTime limit reached\n\n# Primal solution values\nFeasible\nObjective 2\n"
        "# Columns 1\nrice 2\n# Rows 1\nenergy 2\n\n# Dual solution values\nNone\n"
    )
    fakes.install(monkeypatch, tmp_path, "highs", fakes.writing(text) + "\nexit 1")
    found = Session("highs", time_limit=60).solve(INTEGER)
    assert (found.status, found.at_limit, found.objective) == ("feasible", True, 2)


def test_an_interrupt_while_the_solver_starts_ends_it(monkeypatch, tmp_path):
    started, start = [], subprocess.Popen

    def interrupted(*arguments, **options):
        started.append(start(*arguments, **options))
        signal.raise_signal(signal.SIGINT)
        return started[0]

    monkeypatch.setattr(subprocess, "Popen", interrupted)
    outer = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            runner.run_program(["sleep", "60"], tmp_path / "log", os.environ, None)
    finally:
        signal.signal(signal.SIGINT, outer)
    assert started[0].returncode == -signal.SIGKILL


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_nothing_behind(monkeypatch, tmp_path, name):
    scratch, pid = tmp_path / "scratch", tmp_path / "pid"
    scratch.mkdir()
    fakes.install(monkeypatch, tmp_path, "glpk", fakes.hanging(pid))
    # A test run in the background inherits ignored signals, so the defaults are put back.
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "signal.signal(signal.SIGHUP, signal.SIG_DFL);"
        "from tests.solvers.test_runner import MODEL, Session; Session('glpk').solve(MODEL)"
    )
    environment = {**os.environ, "TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, env=environment) as process:
        started = fakes.eventually(pid.exists)
        process.send_signal(signal.Signals[name])
    assert started
    assert process.returncode == -signal.Signals[name]
    assert fakes.eventually(lambda: fakes.has_ended(pid))
    assert list(scratch.iterdir()) == []
