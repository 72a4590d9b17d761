"""Runs tasks on a Dask cluster, which is sent the inputs and sends back the files."""

import logging
import os
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import closing, contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from egpgen.batching import dispatch, remote
from egpgen.batching.jobs import Input, Outcome, Outcomes, Settings, Task
from egpgen.batching.remote_process import Job
from egpgen.batching.worker import versions_here
from egpgen.support.errors import EgpgenError, InputError, Problem, warn
from egpgen.support.files import system_name
from egpgen.version import __version__

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_HANDS_FOR_EACH_THREAD = 2  # no more, so that their files do not pile up
_PACKAGES = "egpgen", "dask", "distributed", "python"
_LOST = CancelledError, ConnectionError, TimeoutError


@contextmanager
def connected(address: str, settings: Settings) -> Iterator["Cluster"]:
    with _without_logs(), _client(address) as client, warnings.catch_warnings():
        # Scattered data would be lost with its worker, so the scheduler has to hold the inputs.
        warnings.filterwarnings("ignore", "Sending large graph")
        with closing(Cluster(client, address, settings)) as cluster:
            yield cluster


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each fault, which we then explain."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "protocol.core")]
    were_disabled = [logger.disabled for logger in loggers]
    for logger in loggers:
        logger.disabled = True
    try:
        yield
    finally:
        for logger, was_disabled in zip(loggers, were_disabled, strict=True):
            logger.disabled = was_disabled


def _client(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        remedy = "pip install 'egpgen[dask]'"
        raise InputError(Problem("--scheduler needs Dask", remedy=remedy)) from None
    remedy = "give the address that 'dask scheduler' prints, such as tcp://127.0.0.1:8786"
    if not (isinstance(address, str) and address.strip()):  # Dask would start a cluster.
        raise InputError(Problem(f"the scheduler's address is {address!r}", remedy=remedy))
    dask: Any = distributed
    try:
        return dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Each of Dask's transports has its own.
        message = f"cannot reach a Dask scheduler at {address}: {error}"
        raise InputError(Problem(message, remedy=remedy)) from None


class Cluster:
    """`versions` are those of a worker. Any other worker refuses tasks if its own differ."""

    def __init__(self, client: Any, address: str, settings: Settings) -> None:
        self._client, self._address = client, address
        self._executor, self.width = client.get_executor(), 1
        # An input is a task's result, which Dask keeps while a task under way refers to it.
        self._shipped: WeakValueDictionary[str, Any] = WeakValueDictionary()
        self._inputs: WeakKeyDictionary[Future[Any], object] = WeakKeyDictionary()
        self._announced: set[str] = set()
        self.versions = self._versions(settings)
        self._job = Job(os.urandom(8).hex(), settings, self.versions)

    def _versions(self, settings: Settings) -> dict[str, str]:
        try:
            found: dict[str, str] = self._awaited(
                self._executor.submit(versions_here, settings, pure=False)
            )
        except EgpgenError:
            raise
        except Exception as error:
            raise self._unfit(f"cannot run egpgen: {error}") from None
        if found["egpgen"] != __version__:
            raise self._unfit(f"has egpgen {found['egpgen']}")
        return found

    def _awaited(self, future: Future[Any]) -> Any:
        deadline = time.monotonic() + _FIRST_WORKER_SECONDS
        while not wait([future], dispatch.PATIENCE_SECONDS).done:
            if not self.check():
                self._announce("a free worker")
            elif time.monotonic() > deadline:
                message = f"the cluster at {self._address} has no workers"
                raise InputError(Problem(message, remedy="start some with 'dask worker'"))
        return future.result()

    def _unfit(self, otherwise: str) -> InputError:
        reason = _mismatch(self._client) or otherwise
        remedy = "install the same versions here, on the scheduler and on each worker"
        return InputError(Problem(f"the cluster at {self._address} {reason}", remedy=remedy))

    def check(self) -> bool:
        """Whether there is no worker at all, which it says."""
        if is_empty := not self._client.nthreads():
            self._announce("a worker to join")
        return is_empty

    def _announce(self, what: str) -> None:
        if what not in self._announced:
            self._announced.add(what)
            message = f"waiting for {what} at {self._address}"
            warn([Problem(message, remedy="start one with 'dask worker', or stop with Ctrl-C")])

    def run(self, tasks: list[Task], scratch: str) -> Outcomes:
        self._scratch = scratch
        try:
            self.width = _HANDS_FOR_EACH_THREAD * (sum(self._client.nthreads().values()) + 1)
            yield from dispatch.dispatched(self, tasks)
        except _LOST as error:
            raise self._lost(error) from None

    def submit(self, hand: Sequence[Task]) -> Future[Any]:
        contents = {file.path: self._ship(file) for task in hand for file in task.inputs}
        order = remote.Order(self._job, hand, list(contents))
        future: Future[Any] = self._submit(self._executor, remote.run, order, *contents.values())
        self._inputs[future] = contents
        return future

    def collect(self, future: Future[Any], hand: Sequence[Task]) -> list[Outcome] | None:
        from distributed import KilledWorker

        try:
            reply = future.result()
        except KilledWorker:
            return None
        except _LOST:
            raise
        except Exception as error:
            return [Outcome(f"the worker failed: {error}")] * len(hand)
        if reply is None:
            return None
        outcomes, files = reply
        for name, content in files.items():
            Path(self._scratch, system_name(name)).write_bytes(content)
        return list(outcomes)

    def _ship(self, file: Input) -> Any:
        future = self._shipped.get(file.path)
        if future is None:
            content = b""
            with suppress(OSError):  # The batch notices at its end that the file has gone.
                content = Path(file.path).read_bytes()
            future = self._shipped[file.path] = self._submit(self._client, bytes, content)
        return future

    def _submit(self, to: Any, function: Any, *arguments: object) -> Any:
        try:
            return to.submit(function, *arguments, pure=False)
        except Exception as error:  # A closed client raises no particular kind.
            raise self._lost(error) from None

    def _lost(self, error: BaseException) -> InputError:
        message = f"lost the Dask scheduler at {self._address}: {error}"
        return InputError(Problem(message, remedy="run the batch again, to finish what is left"))

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(Exception):  # It is only a courtesy, and must not hide another error.
                self._client.run(remote.forget, self._job.key, on_error="ignore")


def _mismatch(client: Any) -> str | None:
    """The first package that matters of which some part of the cluster has another version."""
    # Versions far apart cannot even be asked.
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        found = client.get_versions(packages=["egpgen"])
        parts = [("the scheduler", found["scheduler"])]
        parts += [("a worker", worker) for worker in found["workers"].values()]
        for package, (where, part) in product(_PACKAGES, parts):
            ours, theirs = (own["packages"].get(package) for own in (found["client"], part))
            if package == "python":
                ours, theirs = (".".join(version.split(".")[:2]) for version in (ours, theirs))
            if ours != theirs:
                has = f"{package} {theirs}" if theirs else f"no {package}"
                return f"has {has} on {where}, but {ours} is installed here"
    return None
