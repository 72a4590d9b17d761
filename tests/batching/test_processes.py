"""The command as a whole process: its output, its workers, and being killed."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

import egpgen
from egpgen.batching.worker import Worker
from tests.batching.studies import command, contents, manifest, statuses, wait_until, write
from tests.helpers import need_package, run_cli
from tests.solvers.fakes import SHELL

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs signals")]

MANY = {"budget": range(150)}
MANY_FLAGS = "--grid", "budget=" + ",".join(map(str, MANY["budget"]))


# It stands still after 20 scenarios, so that it cannot finish before it is killed.
STALLING = """
import pathlib, sys, time, egpgen
spec, out, jobs, flag = sys.argv[1:]
def stall(done, total):
    if done >= 20:
        pathlib.Path(flag).touch()
        time.sleep(600)
egpgen.batch(spec, out, grid={"budget": range(150)}, jobs=int(jobs), progress=stall)
"""


def _heed_interrupts():
    """A test run in the background ignores them, and its children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def _started(words, **options):
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=_heed_interrupts,
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def _descendants(process):
    return need_package("psutil", "dask").Process(process.pid).children(recursive=True)


def _have_ended(processes):
    psutil = need_package("psutil", "dask")
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def test_exit_statuses_and_streams(spec, out):
    good = run_cli("batch", spec, "-o", out, "--grid", "budget=1, 2", "--set", "need=3", "--json")
    assert (good.returncode, good.stderr) == (0, f"2 scenarios in {out}: 2 ok, 0 failed\n")
    assert json.loads(good.stdout) == manifest(out)
    assert manifest(out)["scenarios"][1]["parameters"] == {"need": 3, "budget": 2}
    out = out.with_name("other")
    failed = run_cli(
        "batch", spec, "-o", out, "--grid", "lambda=1,2", "--format", "lp", "--format", "mps"
    )
    assert (failed.returncode, failed.stdout) == (1, "")
    assert failed.stderr.startswith("error: in lambda=2: ")
    assert set(contents(out)) == {"lambda=1.lp", "lambda=1.mps", "manifest.json"}
    bad = run_cli("batch", spec, "-o", out, "--grid", "budget")
    assert bad.returncode == 2
    assert "write --grid name=value" in bad.stderr


def test_a_terminal_gets_a_progress_bar(spec, out):
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm"}
    shown = b""
    with subprocess.Popen(command(spec, "-o", out), stderr=theirs, env=environment):
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"1/1" in shown


@pytest.mark.parametrize("jobs", [1, 2])
def test_after_kill_9_a_rerun_gives_the_bytes_of_an_unbroken_run(spec, out, tmp_path, jobs):
    stalled = tmp_path / "stalled"
    with _started([sys.executable, "-c", STALLING, spec, out, str(jobs), stalled]) as process:
        wait_until(stalled.exists)
        workers = _descendants(process)
        process.kill()
    assert not (out / "manifest.json").exists()
    done = egpgen.batch(spec, out, grid=MANY, jobs=3 - jobs)
    assert 3 < done.skipped < len(done.scenarios)
    egpgen.batch(spec, tmp_path / "unbroken", grid=MANY)
    assert contents(out) == contents(tmp_path / "unbroken")
    wait_until(lambda: _have_ended(workers))


@pytest.mark.parametrize(("jobs", "ending"), [(1, "SIGINT"), (2, "SIGINT"), (2, "SIGKILL")])
def test_no_worker_or_solver_outlives_the_batch(spec, out, tmp_path, jobs, ending):
    script = f'{SHELL}[ "$1" = --version ] && exit\ntouch {tmp_path}/started.$$\nsleep 100\n'
    write(tmp_path / "slow", script).chmod(0o755)
    scratch = write(tmp_path / "scratch" / "mine", "").parent
    environment = os.environ | {"EGPGEN_HIGHS": str(tmp_path / "slow"), "TMPDIR": str(scratch)}
    flags = "--solve", "--solver", "highs", "--jobs", jobs
    with _started(command(spec, "-o", out, *MANY_FLAGS, *flags), env=environment) as process:
        wait_until(lambda: len(list(tmp_path.glob("started.*"))) == jobs)
        children = _descendants(process)
        (os.killpg if ending == "SIGINT" else os.kill)(process.pid, getattr(signal, ending))
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode != 0
    wait_until(lambda: _have_ended(children))
    assert not list(scratch.glob("egpgen-*"))


def test_a_worker_that_is_killed_costs_nothing(spec, out, tmp_path):
    def kill_a_worker(done, _total):
        if done == 20:
            multiprocessing.active_children()[0].kill()

    assert not egpgen.batch(spec, out, grid=MANY, jobs=2, progress=kill_a_worker).failed
    assert not multiprocessing.active_children()
    egpgen.batch(spec, tmp_path / "unbroken", grid=MANY)
    assert contents(out) == contents(tmp_path / "unbroken")


def _start_workers_by(monkeypatch, method):
    context = multiprocessing.get_context(method)
    monkeypatch.setattr(multiprocessing, "get_context", lambda *_: context)


def test_a_scenario_that_kills_its_workers_costs_only_itself(spec, out, monkeypatch):
    _start_workers_by(monkeypatch, "fork")
    usual = Worker.run
    monkeypatch.setattr(
        Worker, "run", lambda self, t: os._exit(1) if t.name == "budget=2" else usual(self, t)
    )
    done = egpgen.batch(spec, out, grid={"budget": [1, 2, 3]}, jobs=2)
    assert statuses(done) == {"budget=1": "ok", "budget=2": "failed", "budget=3": "ok"}
    assert "died" in done.failed[0]["error"]


def test_workers_that_are_spawned_give_the_same_bytes(spec, out, tmp_path, monkeypatch):
    _start_workers_by(monkeypatch, "spawn")
    for folder, jobs in ((out, 2), (tmp_path / "alone", 1)):
        egpgen.batch(spec, folder, grid={"budget": [-1, 2]}, solve=True, jobs=jobs)
    assert contents(out) == contents(tmp_path / "alone")
