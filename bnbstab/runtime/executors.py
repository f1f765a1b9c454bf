"""Where jobs run. The driver and `compare` know only the protocol."""

import math
import queue
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from bnbstab._native import native

Job = Callable[[native.Stop], Any]
Value = TypeVar("Value")
Value_co = TypeVar("Value_co", covariant=True)


class Shared(Protocol[Value_co]):
    """Stands in a job for a value that each worker is sent only once."""

    @property
    def value(self) -> Value_co: ...


@dataclass(frozen=True)
class InProcess(Generic[Value]):
    value: Value


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a job whose worker went away."""


class Executor(Protocol):
    is_local: bool  # jobs run in this process, so they can talk to the caller and use idle threads

    @property
    def task_budget(self) -> int:
        """The work that makes the cost of sending a job negligible."""

    @property
    def slots(self) -> int:
        """How many jobs to keep submitted."""

    def share(self, value: Value) -> Shared[Value]: ...

    def submit(self, ticket: int, job: Job) -> None: ...

    def cancel(self, ticket: int) -> None:
        """The job may stop early. Its result still comes."""

    def stop_jobs(self) -> None:
        """Every job stops as soon as it can. Their results still come."""

    def collect(self, timeout: float) -> tuple[int, Any] | None:
        """A ticket with its result or `Lost()`, or None at the timeout. Raises what the job raised."""

    def close(self) -> None: ...


class ThreadExecutor:
    is_local = True
    task_budget = 100_000_000

    def __init__(self, threads: int, stop: native.Stop) -> None:
        self.slots = threads
        self._stop = stop
        self._stops: dict[int, native.Stop] = {}
        self._pool = ThreadPoolExecutor(threads, "bnbstab")
        self._done: queue.SimpleQueue[tuple[int, Future[Any]]] = queue.SimpleQueue()

    def share(self, value: Value) -> Shared[Value]:
        return InProcess(value)

    def submit(self, ticket: int, job: Job) -> None:
        stop = self._stops[ticket] = native.Stop(math.inf, self._stop)
        try:
            future = self._pool.submit(job, stop)
        except RuntimeError as error:  # there is no room for another thread's stack
            raise MemoryError from error
        future.add_done_callback(lambda done: self._done.put((ticket, done)))

    def cancel(self, ticket: int) -> None:
        self._stops[ticket].request()

    def collect(self, timeout: float) -> tuple[int, Any] | None:
        try:
            ticket, future = self._done.get(timeout=timeout)
        except queue.Empty:
            return None
        del self._stops[ticket]
        return ticket, future.result()

    def stop_jobs(self) -> None:
        self._stop.request()

    def close(self) -> None:
        self.stop_jobs()
        self._pool.shutdown(wait=False, cancel_futures=True)
