"""Where jobs run. The driver and `compare` know only the protocol."""

import queue
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol

from bnbstab._native import native

Job = Callable[[native.Stop], Any]


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a job whose worker went away."""


class Executor(Protocol):
    task_budget: int  # the work that makes the cost of sending a job negligible

    @property
    def slots(self) -> int:
        """How many jobs to keep submitted."""

    def submit(self, ticket: int, job: Job) -> None: ...

    def collect(self, timeout: float) -> tuple[int, Any] | None:
        """A ticket with its result or `Lost()`, or None at the timeout. Raises what the job raised."""

    def close(self) -> None: ...


def open_executor(cluster: Any, threads: int, stop: native.Stop) -> Executor:
    if cluster is None:
        return ThreadExecutor(threads, stop)
    from bnbstab.runtime.cluster import DaskExecutor

    return DaskExecutor(cluster, stop)


class ThreadExecutor:
    task_budget = 100_000_000

    def __init__(self, threads: int, stop: native.Stop) -> None:
        self.slots, self._stop = threads, stop
        self._pool = ThreadPoolExecutor(threads, "bnbstab")
        self._done: queue.SimpleQueue[tuple[int, Future[Any]]] = queue.SimpleQueue()

    def submit(self, ticket: int, job: Job) -> None:
        self._pool.submit(job, self._stop).add_done_callback(lambda future: self._done.put((ticket, future)))

    def collect(self, timeout: float) -> tuple[int, Any] | None:
        try:
            ticket, future = self._done.get(timeout=timeout)
        except queue.Empty:
            return None
        return ticket, future.result()

    def close(self) -> None:
        self._stop.request()
        self._pool.shutdown(wait=False, cancel_futures=True)
