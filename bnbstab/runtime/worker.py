"""What a run keeps on each Dask worker. The scheduler installs it there, also on workers that join later."""

import math
import time
from dataclasses import dataclass
from typing import Any

from distributed import WorkerPlugin

from bnbstab._native import native
from bnbstab._version import __version__
from bnbstab.errors import BackendError
from bnbstab.runtime.executors import Job

_LEAST_SECONDS = 0.2  # clocks differ between machines, so a job always gets some time
_kept: dict[str, Any] = {}


class Keep(WorkerPlugin):
    """Holds a value under a name for as long as the plugin is registered."""

    def __init__(self, name: str, value: Any) -> None:
        self.name = name
        self._value = value

    def setup(self, worker: Any) -> None:
        _kept[self.name] = self._value

    def teardown(self, worker: Any) -> None:
        _kept.pop(self.name, None)


class RunStop(WorkerPlugin):
    """Stops a run's jobs when it is removed, since Dask cannot cancel a job that has begun."""

    def __init__(self, name: str) -> None:
        self.name = name

    def setup(self, worker: Any) -> None:
        _kept[self.name] = native.Stop(math.inf)

    def teardown(self, worker: Any) -> None:
        if (stop := _kept.pop(self.name, None)) is not None:
            stop.request()


@dataclass(frozen=True)
class OnWorker:
    name: str

    @property
    def value(self) -> Any:
        return _kept[self.name]


def check_version(worker: str, version: str, wanted: str) -> None:
    if version != wanted:
        raise BackendError(f"the worker {worker} has bnbstab version {version}, and the driver has {wanted}")


def run_job(job: Job, run: str, deadline: float, version: str) -> Any:
    check_version("that joined last", __version__, version)
    stop = _kept.get(run) or native.Stop(0)  # a job that was still queued when its run ended
    return job(native.Stop(max(deadline - time.time(), _LEAST_SECONDS), stop))
