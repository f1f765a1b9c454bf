"""One search on one thread, on several threads, and on as many one-thread Dask workers on this machine."""

import argparse
import time
from pathlib import Path
from typing import Any

from harness import print_header, print_row, stable_set_problem

# isort: split
import distributed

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
    cost, length = spent / tasks, workers * results[-1].seconds / tasks
    print(f"\n{tasks} tasks of {length:.2f} s; driver and scheduler computed for {1000 * cost:.1f} ms on each")
    print(f"Estimate: they could keep {length / cost:.0f} workers busy")


if __name__ == "__main__":
    main()
