"""θ to half a per cent against the size of the graph: in low rank, by the ADMM and by SCS.

Each figure is a whole `bound` command on one thread, reading included. A dash is a run that did not get there.
"""

import argparse
import math
import tempfile
import time
from pathlib import Path

from harness import BNBSTAB, measured, on_graph, print_header, print_row, timed

import bnbstab
from bnbstab._native import native

GRAPHS = ["mesh 300", "mesh 1000", "mesh 10000", "mesh 100000", "sparse 1000 10 200", "sparse 10000 10 200"]
TOLERANCE = 0.005
LARGEST_DENSE = 2000  # vertices; beyond them the other two need gigabytes and hours
SWEEPS = 200


def time_to_tolerance(path: Path, solver: str, limit: float) -> tuple[str, str, float]:
    flags = ["--sdp-solver", solver, "--tolerance", TOLERANCE, "--threads", 1, "--time-limit", limit]
    result, seconds, _, memory = measured(on_graph("bound", path, *flags))
    return f"{result['value']:,.1f}", f"{seconds:.2f}" if result["converged"] else "-", memory


def sweep_seconds(graph: bnbstab.Graph, rank: int, threads: int) -> float:
    solver = native.LowRank(graph, 0)
    solver.raise_rank(rank)
    solver.use_threads(threads)
    started = time.perf_counter()
    solver.iterate(SWEEPS, native.Stop(math.inf))
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=GRAPHS, help="arguments of `bnbstab generate`, each in quotes")
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    print_header("Graph", "Bound", "Low rank (s)", "Memory (MB)", "ADMM (s)", "SCS (s)", "Gain of two threads")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.col")
        for words in options.graphs:
            timed([*BNBSTAB, "generate", *words.split(), "--output", path])
            graph = bnbstab.read_graph(path)
            value, seconds, memory = time_to_tolerance(path, "low-rank", math.inf)
            others = [
                time_to_tolerance(path, solver, options.time_limit)[1] if graph.n <= LARGEST_DENSE else "-"
                for solver in ("admm", "scs")
            ]
            rank = 32 if words.startswith("mesh") else 128
            gain = sweep_seconds(graph, rank, 1) / sweep_seconds(graph, rank, 2)
            print_row(f"`{words}`", value, seconds, f"{memory:.0f}", *others, f"{gain:.2f}")


if __name__ == "__main__":
    main()
