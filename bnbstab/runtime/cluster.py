"""Jobs on a Dask cluster."""

import logging
import math
import queue
import time
import uuid
from contextlib import suppress
from typing import Any

from bnbstab._native import native
from bnbstab._version import __version__
from bnbstab.errors import BackendError
from bnbstab.optional import require
from bnbstab.runtime.executors import Job, Lost

_CONNECT_SECONDS = 5
_MAX_LOSSES_IN_A_ROW = 20
_SCHEDULER_LOST = "the connection to the Dask scheduler was lost"
_log = logging.getLogger("bnbstab")


class DaskExecutor:
    task_budget = 500_000_000

    def __init__(self, cluster: Any, stop: native.Stop) -> None:
        """`cluster` is a scheduler's address, or a client that stays the caller's."""
        self._dask, self._stop = require("distributed", "cluster", "a cluster"), stop
        self._owns_client = isinstance(cluster, str)
        self._client = self._connect(cluster) if self._owns_client else cluster
        self._futures: dict[int, Any] = {}
        self._done: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._run, self._losses = uuid.uuid4().hex, 0
        self._threads, self._counted_at = -1, -math.inf
        try:
            self._check_versions()
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        """Two for each worker thread, so that none waits for the driver. Workers may come and go."""
        if time.monotonic() > self._counted_at + 2:
            threads = sum(self._ask(self._client.nthreads).values())
            if threads != self._threads:
                _log.info(f"the cluster has {threads} worker threads" if threads else "waiting for workers to join")
            self._threads, self._counted_at = threads, time.monotonic()
        return max(1, 2 * self._threads)

    def submit(self, ticket: int, job: Job) -> None:
        deadline = time.time() + self._stop.seconds_left()  # a job may wait in a queue, so not a duration
        future = self._ask(self._client.submit, _run, job, deadline, __version__, key=f"bnbstab-{self._run}-{ticket}")
        self._futures[ticket] = future
        future.add_done_callback(lambda _: self._done.put(ticket))

    def collect(self, timeout: float) -> tuple[int, Any] | None:
        self._check_connection()
        try:
            ticket = self._done.get(timeout=timeout)
        except queue.Empty:
            return None
        if (future := self._futures.pop(ticket, None)) is None:
            return None
        if future.status == "error" and not isinstance(error := future.exception(), self._dask.KilledWorker):
            raise error
        try:
            result = future.result(timeout=10)
        except Exception as error:  # the worker, or the way to it, is gone
            self._losses += 1
            if self._losses > _MAX_LOSSES_IN_A_ROW + 2 * self._threads:
                raise BackendError(f"the cluster keeps losing tasks: {error!r:.200}") from error
            return ticket, Lost()
        self._losses = 0
        return ticket, result

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            if self._futures and self._client.status == "running":
                self._client.cancel(list(self._futures.values()))
            if self._owns_client:
                self._client.close(timeout=2)

    def _connect(self, address: str) -> Any:
        try:
            return self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BackendError(f"cannot reach a Dask scheduler at {address}: {error}") from error

    def _check_versions(self) -> None:
        def installed_version() -> str:  # a nested function travels by value, so it runs where bnbstab is missing
            try:
                from bnbstab._version import __version__
            except ImportError:
                return "none"
            return __version__

        for worker, version in self._ask(self._client.run, installed_version).items():
            _check_version(worker, version, __version__)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise BackendError(_SCHEDULER_LOST)

    def _ask(self, call: Any, *arguments: Any, **keywords: Any) -> Any:
        self._check_connection()
        try:
            return call(*arguments, **keywords)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise BackendError(_SCHEDULER_LOST) from error
            raise


def _check_version(worker: str, version: str, wanted: str) -> None:
    if version != wanted:
        raise BackendError(f"the worker {worker} has bnbstab version {version}, and the driver has {wanted}")


def _run(job: Job, deadline: float, version: str) -> Any:
    _check_version("that joined last", __version__, version)
    # Clocks differ between machines, so a job always gets some time.
    return job(native.Stop(max(deadline - time.time(), 0.2)))
