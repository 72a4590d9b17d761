import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from functools import partial

import pytest

import egpgen
from egpgen.batching import cluster, dispatch, remote
from egpgen.batching.jobs import Settings, Task
from tests.batching.studies import SPEC, command, contents, wait_until, write
from tests.helpers import need_package
from tests.solvers.fakes import SHELL, hanging, has_ended, posix_only

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:waiting for")]

PROGRAM = remote._PROGRAM


def _local_cluster(**options):
    distributed = need_package("distributed", "dask")
    return distributed.LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
        **options,
    )


@pytest.fixture(scope="module")
def local():
    with _local_cluster(n_workers=2, threads_per_worker=2) as started:
        yield started


def _wall_off(folder):
    """From now on this worker's processes cannot open the folder, as if on another machine."""
    refusal = f"event == 'open' and str(given[0]).startswith({folder!r}) and 1 / 0"
    remote._PROGRAM = f"import sys\nsys.addaudithook(lambda event, given: {refusal})\n{PROGRAM}"


def _on_workers(local, function, *arguments):
    with local.get_client() as client:
        client.wait_for_workers(2)
        return client.run(function, *arguments)


@pytest.mark.filterwarnings("ignore::egpgen.EgpgenWarning")
def test_workers_without_our_disk_give_the_bytes_of_a_local_run(local, spec, out, tmp_path):
    write(spec, SPEC + "base: base.lp\n")
    write(spec.with_name("base.lp"), "Minimize\n obj: z\nSubject To\n c: z <= 4\nEnd\n")
    write(tmp_path / "t/lp.j2", "{% include 'parts/note' %}{% include 'builtin/lp.j2' %}")
    write(tmp_path / "t/parts/note", "\\ ours\n")
    write(tmp_path / "other/items.csv", "item,price\nrice,0.3333333333333333\n")
    write(tmp_path / "bad.csv", "item,price\nrice,much\n")
    rows = "name,budget,items\na,,\nother,,other/items.csv\nbad,,bad.csv\ninfeasible,-1,\n"
    options = {
        "scenarios": write(tmp_path / "cases.csv", rows),
        "formats": ["mps", "fixed-mps", "lp"],
        "templates": tmp_path / "t",
        "solve": True,
    }
    _on_workers(local, _wall_off, str(tmp_path))
    done = egpgen.batch(spec, out, scheduler=local.scheduler_address, **options)
    assert [entry["name"] for entry in done.failed] == ["bad", "infeasible"]
    egpgen.batch(spec, tmp_path / "local", **options)
    assert contents(out) == contents(tmp_path / "local")
    assert not any(_on_workers(local, lambda: len(remote._children)).values())
    assert egpgen.batch(spec, out, scheduler=local.scheduler_address, **options).skipped == 3


def test_a_worker_killed_midway_costs_nothing(local, spec, out, tmp_path):
    grid, victims = {"budget": range(80)}, list(_on_workers(local, os.getpid).values())

    def kill_a_worker(done, _total):
        if done == 20:
            os.kill(victims.pop(), signal.SIGKILL)

    egpgen.batch(spec, out, grid=grid, scheduler=local.scheduler_address, progress=kill_a_worker)
    assert len(victims) == 1
    egpgen.batch(spec, tmp_path / "local", grid=grid)
    assert contents(out) == contents(tmp_path / "local")


def test_a_scheduler_that_goes_away_is_an_error_and_the_work_is_kept(spec, out, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)
    grid = {"budget": range(40)}
    with _local_cluster(n_workers=1, threads_per_worker=1, processes=False, protocol="tcp") as one:
        with pytest.raises(egpgen.InputError, match="lost the Dask scheduler"):
            egpgen.batch(
                spec,
                out,
                grid=grid,
                scheduler=one.scheduler_address,
                progress=lambda done, _total: done == 5 and one.close(),
            )
        assert egpgen.batch(spec, out, grid=grid).skipped >= 5


@posix_only
def test_no_solver_outlives_a_batch_or_its_worker(spec, out, tmp_path):
    pid_file, scratch = tmp_path / "pid", write(tmp_path / "scratch" / "mine", "").parent
    script = f'{SHELL}[ "$1" = --version ] && exit\n{hanging(pid_file)}\n'
    write(tmp_path / "slow", script).chmod(0o755)
    environment = {"EGPGEN_HIGHS": str(tmp_path / "slow"), "TMPDIR": str(scratch)}
    with _local_cluster(n_workers=1, threads_per_worker=1, env=environment) as one:
        flags = "--solve", "--solver", "highs", "--scheduler", one.scheduler_address
        with subprocess.Popen(command(spec, "-o", out, *flags)) as batch:
            try:
                for victim in (one.workers[0].pid, batch.pid):  # The worker is started again.
                    wait_until(pid_file.exists)
                    solver = pid_file.replace(tmp_path / "solver")
                    [folder] = scratch.glob("egpgen-*")
                    os.kill(victim, signal.SIGKILL)
                    wait_until(partial(has_ended, solver))
                    wait_until(lambda folder=folder: not folder.exists())
            finally:
                batch.kill()
        assert not egpgen.batch(spec, out, scheduler=one.scheduler_address).failed


def test_a_wait_for_workers_is_announced_and_has_an_end(spec, out, monkeypatch):
    monkeypatch.setattr(dispatch, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(cluster, "_FIRST_WORKER_SECONDS", 0.1)
    with _local_cluster(n_workers=0, threads_per_worker=1, processes=False, protocol="tcp") as one:
        with (
            pytest.warns(egpgen.EgpgenWarning, match="waiting for a worker to join"),
            pytest.raises(egpgen.InputError, match="has no workers"),
        ):
            egpgen.batch(spec, out, scheduler=one.scheduler_address)
        one.scale(1)
        with one.get_client() as client:
            client.wait_for_workers(1)
            busy = client.submit(lambda: threading.Event().wait(2))
            wait_until(lambda: any(client.processing().values()))
            with pytest.warns(egpgen.EgpgenWarning, match="waiting for a free worker"):
                assert not egpgen.batch(spec, out, scheduler=one.scheduler_address).failed
            assert busy.done()


@pytest.mark.parametrize(
    ("package", "version", "told"),
    [
        ("dask", "2000.1.0", "has dask 20[2-9].* on the scheduler, but 2000.1.0 is installed here"),
        ("numpy", "1", "cannot run egpgen: division by zero"),
    ],
)
def test_a_failure_names_the_package_that_differs(
    local, spec, out, monkeypatch, package, version, told
):
    versions = need_package("distributed", "dask").versions
    usual = versions.get_versions

    def older(client, **options):
        found = {"scheduler": usual(**options), "workers": {}, "client": usual(**options)}
        found["client"]["packages"][package] = version
        return found

    monkeypatch.setattr("distributed.Client.get_versions", older)
    monkeypatch.setattr(cluster, "versions_here", lambda _: 1 / 0)
    with pytest.raises(egpgen.InputError, match=told):
        egpgen.batch(spec, out, scheduler=local.scheduler_address)


def test_a_worker_of_another_version_refuses_the_task(local):
    settings = Settings(("mps",), "compact", None, None, False, None, None, None)
    job = remote.Job("key", settings, {"egpgen": "0.0"})
    order = remote.Order(job, [Task("a", "a", {}, None, {}, ())], [])
    with local.get_client() as client:
        [outcome], files = client.submit(remote.run, order).result()
        client.run(remote.forget, "key")
    assert "0.0" in outcome.error
    assert not files


def test_an_unreachable_scheduler_is_a_clear_error(spec, out, monkeypatch):
    need_package("distributed", "dask")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(egpgen.InputError, match="cannot reach a Dask scheduler"):
            egpgen.batch(spec, out, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    with pytest.raises(egpgen.InputError, match="the scheduler's address is ''"):
        egpgen.batch(spec, out, scheduler="")
    assert not out.exists()


def test_a_missing_extra_says_how_to_install_it(spec, out, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(egpgen.InputError, match=r"egpgen\[dask\]"):
        egpgen.batch(spec, out, scheduler="unused")
