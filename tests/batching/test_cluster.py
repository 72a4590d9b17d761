import logging
import os
import signal
import socket
import sys

import pytest

import egpgen
from egpgen.batching import cluster, remote
from egpgen.batching.jobs import Settings, Task
from tests.batching.studies import SPEC, contents, write
from tests.helpers import need_package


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
    """From now on this process cannot open what is in the folder, as if on another machine."""

    def refuse(event, arguments):
        if event == "open" and str(arguments[0]).startswith(folder):
            raise PermissionError(arguments[0])

    sys.addaudithook(refuse)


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
    assert not any(_on_workers(local, lambda: len(remote._sites)).values())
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
