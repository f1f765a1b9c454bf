"""Jobs on a Dask cluster."""

import importlib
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
from bnbstab.runtime.executors import Job, Lost, Shared, Value

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2  # between counts of the workers
_LEAST_TASK = 500_000_000  # of work
_TASK_A_JOB_OUT = 80_000_000  # of work: a job costs the driver about 20 ms, and most use only part of their budget
_MAX_LOSSES_IN_A_ROW = 20
_SCHEDULER_LOST = "the connection to the Dask scheduler was lost"
_log = logging.getLogger("bnbstab")


def task_budget_for(jobs_out: int) -> int:
    """One driver must send every job again within the length of a task, so tasks grow with the busy workers."""
    return max(_LEAST_TASK, _TASK_A_JOB_OUT * jobs_out)


class DaskExecutor:
    is_local = False

    def __init__(self, cluster: Any, stop: native.Stop) -> None:
        """`cluster` is a scheduler's address, a cluster, or a client that stays the caller's."""
        self._dask = require("distributed", "cluster", "a cluster")
        self._worker = importlib.import_module("bnbstab.runtime.worker")  # it needs `distributed`
        self._stop = stop
        self._owns_client = not hasattr(cluster, "nthreads")
        self._client = self._connect(cluster) if self._owns_client else cluster
        self._futures: dict[int, Any] = {}
        self._done: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._run = f"bnbstab-{uuid.uuid4().hex}"
        self._plugins: list[str] = []
        self._losses = 0
        self._threads = -1
        self._counted_at = -math.inf
        try:
            self._check_versions()
            self._install(self._worker.RunStop(self._run))
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        """Two for each worker thread, so that none waits for the driver. Workers may come and go."""
        if time.monotonic() > self._counted_at + _RECOUNT_SECONDS:
            threads = sum(self._ask(self._client.nthreads).values())
            if threads != self._threads:
                _log.info(f"the cluster has {threads} worker threads" if threads else "waiting for workers to join")
            self._threads, self._counted_at = threads, time.monotonic()
        return max(1, 2 * self._threads)

    @property
    def task_budget(self) -> int:
        return task_budget_for(len(self._futures))

    def share(self, value: Value) -> Shared[Value]:
        name = f"{self._run}-shared-{len(self._plugins)}"
        self._install(self._worker.Keep(name, value))
        shared: Shared[Value] = self._worker.OnWorker(name)
        return shared

    def cancel(self, ticket: int) -> None:
        """Telling a worker would cost as much as a job, and the job ends with its budget."""

    def submit(self, ticket: int, job: Job) -> None:
        deadline = time.time() + self._stop.seconds_left()  # a job may wait in a queue, so not a duration
        future = self._ask(
            self._client.submit,
            self._worker.run_job,
            job,
            self._run,
            deadline,
            __version__,
            key=f"{self._run}-{ticket}",
        )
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

    def stop_jobs(self) -> None:
        if self._run in self._plugins:
            self._plugins.remove(self._run)
            with suppress(BackendError):  # a lost scheduler shows in `collect`
                self._ask(self._client.unregister_worker_plugin, self._run)

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            if self._futures and self._client.status == "running":
                self._client.cancel(list(self._futures.values()))
            while self._plugins and self._client.status == "running":
                self._client.unregister_worker_plugin(self._plugins.pop(0))
        if self._owns_client:
            with suppress(Exception):
                self._client.close(timeout=2)

    def _install(self, plugin: Any) -> None:
        self._ask(self._client.register_plugin, plugin)
        self._plugins.append(plugin.name)

    def _connect(self, address: Any) -> Any:
        """A cluster object brings its own certificates."""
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
            self._worker.check_version(worker, version, __version__)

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
