"""Runs tasks on a Dask cluster, which is sent the inputs and sends back the files."""

import logging
import os
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from egpgen.batching import remote
from egpgen.batching.dispatch import dispatched
from egpgen.batching.jobs import Input, Outcome, Outcomes, Settings, Task
from egpgen.batching.worker import versions_here
from egpgen.support.errors import EgpgenError, InputError, Problem
from egpgen.support.files import system_name
from egpgen.version import __version__

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_HANDS_FOR_EACH_THREAD = 2  # no more, so that their files do not pile up
_LOST = CancelledError, ConnectionError, TimeoutError


@contextmanager
def connected(address: str, settings: Settings) -> Iterator["Cluster"]:
    with _client(address) as client, warnings.catch_warnings():
        # Scattered data would be lost with its worker, so the scheduler has to hold the inputs.
        warnings.filterwarnings("ignore", "Sending large graph")
        with closing(Cluster(client, address, settings)) as cluster:
            yield cluster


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
        self.versions = self._versions(settings)
        self._job = remote.Job(os.urandom(8).hex(), settings, self.versions)

    def _versions(self, settings: Settings) -> dict[str, str]:
        remedy = f"start workers that have egpgen {__version__}, as the scheduler must too"
        try:
            self._client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
            found: dict[str, str] = self._client.submit(
                versions_here, settings, pure=False
            ).result()
        except EgpgenError:
            raise
        except Exception as error:
            message = f"the cluster at {self._address} cannot run egpgen: {error}"
            raise InputError(Problem(message, remedy=remedy)) from None
        if found["egpgen"] != __version__:
            message = f"the cluster at {self._address} has egpgen {found['egpgen']}"
            raise InputError(Problem(message, remedy=remedy))
        return found

    def run(self, tasks: list[Task], scratch: str) -> Outcomes:
        self._scratch = scratch
        try:
            self.width = _HANDS_FOR_EACH_THREAD * (sum(self._client.nthreads().values()) + 1)
            yield from dispatched(self, tasks)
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
            outcomes, files = future.result()
        except KilledWorker:
            return None
        except _LOST:
            raise
        except Exception as error:
            return [Outcome(f"the worker failed: {error}")] * len(hand)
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
            return
        # Closed while it tries to reconnect, Dask's client logs a traceback.
        logger = logging.getLogger("distributed.client")
        was_disabled, logger.disabled = logger.disabled, True
        try:
            self._client.close()
        finally:
            logger.disabled = was_disabled
