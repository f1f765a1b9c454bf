"""One search on one thread, on several threads, on as many one-thread Dask workers on this machine, and on the
simulated executor, which checks its model."""

import argparse
import time
from pathlib import Path
from typing import Any
from unittest import mock

from harness import print_header, print_row, stable_set_problem

# isort: split
import distributed
from simulate_cluster import SimulatedExecutor

import bnbstab


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a .clq file is complemented")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--bound", default="auto")
    options = parser.parse_args()
    graph, workers, results = stable_set_problem(options.graph), options.workers, []

    def measure(name: str, **where: Any) -> None:
        results.append(result := bnbstab.solve(graph, bound=options.bound, **where))
        speed_up = f"{results[0].seconds / result.seconds:.2f}"
        print_row(name, result.value, f"{result.nodes:,}", f"{result.seconds:.1f}", speed_up)

    print_header("Run on", "α", "Nodes", "Seconds", "Speed-up")
    measure("1 thread", threads=1)
    measure(f"{workers} threads", threads=workers)
    # The scheduler runs in this process, so its cost is counted with the driver's.
    cluster = distributed.LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, distributed.Client(cluster) as client:
        started = time.process_time()
        measure(f"{workers} Dask workers", client=client)
        spent = time.process_time() - started
        tasks = sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    cost = spent / tasks
    print(f"\n{tasks} tasks; driver and scheduler computed for {1000 * cost:.1f} ms on each")
    simulated = SimulatedExecutor(workers, cost, timed=True)
    with mock.patch("bnbstab.search.launch.open_executor", return_value=simulated):
        bnbstab.solve(graph, bound=options.bound)
    print(f"The simulation of {workers} workers at that cost gives {simulated.jobs} tasks and {simulated.clock:.1f} s")


if __name__ == "__main__":
    main()
