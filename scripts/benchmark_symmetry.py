"""Times `bound` under symmetry: on one thread and on two, and on a vertex-transitive graph of 10,000 vertices.

python scripts/benchmark_symmetry.py [threads] [large]
"""

import itertools
import resource
import sys
import time

import numpy as np

import bnbstab


def threads() -> None:
    graph, seconds = bnbstab.generate.code("1dc", 1024), []
    bnbstab.bound(bnbstab.generate.code("1dc", 128))  # starts igraph
    for count in (1, 2):
        result = bnbstab.bound(graph, "theta", threads=count, tolerance=1e-4)
        seconds.append(result.seconds)
        print(f"1dc.1024, theta, threads={count}: {result.value:.4f} in {result.seconds:.2f} s")
    print(f"two threads are {seconds[0] / seconds[1]:.2f} times as fast")


def large() -> None:
    """Words of four decimal digits in a random order, joined when they differ in at most two."""
    digits, names = np.indices([10] * 4).reshape(4, -1).T, np.random.default_rng(0).permutation(10**4)
    edges = []
    for shift in itertools.product(range(10), repeat=4):
        if 1 <= np.count_nonzero(shift) <= 2:
            images = names[(digits + shift) % 10 @ [1000, 100, 10, 1]]
            edges.append(np.column_stack([names, images])[names < images])
    graph, started = bnbstab.Graph(10**4, np.vstack(edges)), time.process_time()
    result = bnbstab.bound(graph, "theta+", threads=1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"{graph}, theta+: {result.value:.4f} in {result.seconds:.1f} s")
    print(f"this process, without igraph's: {time.process_time() - started:.1f} s of CPU and {megabytes} MB")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["threads", "large"]:
        {"threads": threads, "large": large}[name]()
