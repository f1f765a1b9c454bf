"""Times calls on small graphs with new float weights each time, as column generation makes them.

    python scripts/benchmark_calls.py [VERTICES:DENSITY ...]

The figures are medians in microseconds. The yardstick is igraph's `clique_number` on the complement, without weights.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

from harness import print_header, print_row

# isort: split
import igraph
import numpy as np

import bnbstab

CASES = ("50:0.5", "50:0.2", "150:0.5", "150:0.3")
SECONDS = 0.5  # for each figure
FEWEST_CALLS = 9
LARGEST_FOR_IGRAPH = 50


def microseconds(call: Callable[..., object], n: int) -> float:
    generator = np.random.default_rng(0)
    times: list[float] = []
    until = time.perf_counter() + SECONDS
    while len(times) < FEWEST_CALLS or time.perf_counter() < until:
        weights = generator.random(n)
        started = time.perf_counter()
        call(weight=weights)
        times.append(time.perf_counter() - started)
    return 1e6 * statistics.median(times)


def measure(n: int, density: float) -> list[str]:
    graph = bnbstab.generate.random(n, density)
    ours = [microseconds(call, n) for call in (bnbstab.Solver(graph).solve, partial(bnbstab.solve, graph))]
    if n > LARGEST_FOR_IGRAPH or density < 0.5:  # it would take seconds a call
        return [*(f"{each:,.0f}" for each in ours), "-"]
    complement = igraph.Graph(n, graph.complement().edges().tolist())
    return [f"{each:,.0f}" for each in (*ours, microseconds(lambda weight: complement.clique_number(), n))]


def main() -> None:
    print_header("Vertices", "Density", "`Solver.solve`", "`solve`", "igraph")
    for case in sys.argv[1:] or CASES:
        n, density = case.split(":")
        print_row(n, density, *measure(int(n), float(density)))


if __name__ == "__main__":
    main()
