"""Times `solve` on small graphs with new float weights in each call, as column generation makes them.

    python scripts/benchmark_calls.py [VERTICES:DENSITY ...]

Beside each median of CPU time stands that of the compiled search alone, on the same graphs and weights.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np

import bnbstab
from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.structure.exact import UNLIMITED

CASES = ("50:0.5", "50:0.2", "150:0.5", "150:0.3", "150:0.1")
SECONDS = 1.0  # for each case
FEWEST_CALLS = 9
WARM_UP = 3  # calls that are not timed, since the first ones import modules


def milliseconds(call: Callable[..., Any], *arguments: Any, **keywords: Any) -> float:
    started = time.process_time()
    call(*arguments, **keywords)
    return 1000 * (time.process_time() - started)


def measure(n: int, density: float) -> tuple[float, float]:
    graph = bnbstab.Graph(n, list(nx.gnp_random_graph(n, density, seed=0).edges))
    generator, never = np.random.default_rng(0), native.Stop(math.inf)
    drawn: list[Floats] = []
    calls: list[float] = []
    spent = 0.0
    while len(calls) < WARM_UP + FEWEST_CALLS or spent < 1000 * SECONDS:
        drawn.append(generator.random(n))
        calls.append(milliseconds(bnbstab.solve, graph, weight=drawn[-1], threads=1))
        spent += calls[-1] * (len(calls) > WARM_UP)
    weighted = [graph.reweighted(weights) for weights in drawn[WARM_UP:]]
    searches = [milliseconds(native.search_exactly, each, 0, UNLIMITED, UNLIMITED, never) for each in weighted]
    return statistics.median(calls[WARM_UP:]), statistics.median(searches)


def main() -> None:
    print("| Vertices | Density | Call (ms) | Search (ms) | Ratio |\n|---|---|---|---|---|")
    for case in sys.argv[1:] or CASES:
        n, density = case.split(":")
        call, search = measure(int(n), float(density))
        print(f"| {n} | {density} | {call:.3f} | {search:.3f} | {call / search:.1f} |", flush=True)


if __name__ == "__main__":
    main()
