"""A SIMULATION of a large cluster: the real driver and scheduler, with workers and a clock that are modelled.

The driver is one queue that spends `--task-ms` on each task, which benchmark_scaling.py measures. The search is a model
of the bitset search's tree. benchmark_scaling.py also runs this executor on a real search, beside real Dask workers.
"""

import argparse
import heapq
import math
import random
import time
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.runtime.cluster import task_budget_for
from bnbstab.runtime.executors import InProcess, Job, Shared, Value
from bnbstab.search.ledger import Ledger, Limits
from bnbstab.search.loops import drive
from bnbstab.search.method import Method
from bnbstab.search.nodes import Subproblem
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.settings import Settings
from bnbstab.search.state import start_search
from bnbstab.search.visit import Visit

_BRANCHES = 16  # of a node; each has on average three quarters of the work of the one before
_FALL, _SPREAD = 0.75, 0.5
_ORDER = 100  # of the path whose vertices stand for the levels of the tree


class SimulatedExecutor:
    """Runs each job at once, and delivers its result when a worker of the model would have."""

    is_local = False

    def __init__(self, workers: int, task_seconds: float, *, timed: bool = False) -> None:
        """A job lasts its counted work, or with `timed` as long as it really took."""
        self.slots = 2 * workers
        self.clock = 0.0
        self.busy = 0.0
        self.jobs = 0
        self._task_seconds = task_seconds
        self._timed = timed
        self._free_at = [0.0] * workers
        self._results: list[tuple[float, int, Any]] = []

    @property
    def task_budget(self) -> int:
        return task_budget_for(len(self._results))

    @property
    def busy_share(self) -> float:
        return self.busy / (self.clock * len(self._free_at))

    def share(self, value: Value) -> Shared[Value]:
        return InProcess(value)

    def submit(self, ticket: int, job: Job) -> None:
        self.clock += self._task_seconds / 2
        started = time.perf_counter()
        outcome = job(native.Stop(math.inf))
        seconds = time.perf_counter() - started if self._timed else outcome.work / 1e9
        end = max(self.clock, self._free_at[0]) + seconds
        heapq.heapreplace(self._free_at, end)
        heapq.heappush(self._results, (end, ticket, outcome))
        self.busy += seconds
        self.jobs += 1

    def stop_jobs(self) -> None:
        """Only `compare` asks for this."""

    def cancel(self, ticket: int) -> None:
        """As on Dask, the job runs to its end."""

    def collect(self, timeout: float) -> tuple[int, Any]:
        end, ticket, outcome = heapq.heappop(self._results)
        self.clock = max(self.clock, end) + self._task_seconds / 2
        return ticket, outcome

    def close(self) -> None:
        self._results.clear()


class ModelSearch(Method):
    """A depth-first search with uneven subtrees. Like the bitset search, it returns what is left at each level."""

    name = "model"
    wants_reduced_nodes = False

    def __init__(self, total_work: float) -> None:
        self._total_work = total_work

    def run(self, visit: Visit) -> None:
        work = visit.node.warm.state if visit.node.warm else self._total_work
        left = _left_after(work, visit.slice, visit.pieces, random.Random(visit.next_seed()))
        visit.count()
        visit.spend(work - sum(size for _, size in left))
        if not left:
            visit.tighten(visit.target)
            return
        # Only the number of the taken vertices is read: it is the depth.
        free = np.arange(visit.graph.n)
        visit.divide([Subproblem(np.zeros(level, np.int32), free, warm=size) for level, size in left])


def _left_after(work: float, budget: float, pieces: int, rng: random.Random, level: int = 0) -> list[tuple[int, float]]:
    """As (level, work). The budget is stretched to finish deep subtrees, and top branches are returned one by one."""
    if work <= budget * (1 + min(level, 6) / 8):
        return []
    shares = [_FALL**branch * rng.lognormvariate(0, _SPREAD) for branch in range(_BRANCHES)]
    sizes = [work * share / sum(shares) for share in shares]
    while sizes and sizes[0] <= budget:
        budget -= sizes.pop(0)
    if not sizes:
        return []
    left = _left_after(sizes.pop(0), max(budget, work / 1e6), 1, rng, level + 1) if level < 12 else []
    left += [(level + 1, size) for size in sizes[: pieces - 1]]
    return [*left, (level, sum(sizes[pieces - 1 :]))] if sizes[pieces - 1 :] else left


def simulate(workers: int, seconds_each: float, task_seconds: float) -> SimulatedExecutor:
    """A search that would take `seconds_each` if all workers were busy throughout."""
    stop = native.Stop(math.inf)
    settings = Settings().but(reductions=False, symmetry=False, methods=(), is_quiet=True)
    graph = Graph(_ORDER, [(vertex, vertex + 1) for vertex in range(_ORDER - 1)])
    executor = SimulatedExecutor(workers, task_seconds)
    portfolio = Portfolio([], ModelSearch(workers * seconds_each * 1e9))
    ledger = Ledger(start_search(graph, settings, stop), settings, portfolio, Limits(2**60, 2**60))
    status = drive(ledger, executor, stop, lambda: None)
    assert status == "optimal"
    return executor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, nargs="+", default=[10, 100, 1000])
    parser.add_argument("--hours", type=float, default=1, help="the search's length, were all workers always busy")
    parser.add_argument("--task-ms", type=float, default=24)
    options = parser.parse_args()
    print("| Simulated workers | Tasks | Simulated hours | Busy |\n|---|---|---|---|")
    for workers in options.workers:
        done = simulate(workers, 3600 * options.hours, options.task_ms / 1000)
        print(f"| {workers:,} | {done.jobs:,} | {done.clock / 3600:.2f} | {done.busy_share:.0%} |", flush=True)


if __name__ == "__main__":
    main()
