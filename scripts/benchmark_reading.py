"""Time the readers on random graphs: python scripts/benchmark_reading.py 1000000 10000000"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bnbstab.formats import read_graph
from bnbstab.graph import Graph

AVERAGE_DEGREE = 20
EDGES_PER_WRITE = 100_000


def pair_lines(header: str, line: str, graph: Graph) -> Iterator[str]:
    """The edges in random order, which is the slowest to sort."""
    yield header.format(n=graph.n, m=graph.m)
    edges = np.random.default_rng(1).permutation(graph.edges()[:, ::-1] + 1)
    for start in range(0, graph.m, EDGES_PER_WRITE):
        part = edges[start : start + EDGES_PER_WRITE]
        yield line * len(part) % tuple(part.ravel().tolist())


def metis_lines(graph: Graph) -> Iterator[str]:
    yield f"{graph.n} {graph.m}\n"
    for vertex in range(graph.n):
        yield " ".join(map(str, (graph.neighbours(vertex) + 1).tolist())) + "\n"


BANNER = "%%MatrixMarket matrix coordinate {} symmetric\n{{n}} {{n}} {{m}}\n"
WRITERS: dict[str, Callable[[Graph], Iterator[str]]] = {
    "DIMACS": partial(pair_lines, "p edge {n} {m}\n", "e %d %d\n"),
    "PACE": partial(pair_lines, "p td {n} {m}\n", "%d %d\n"),
    "METIS": metis_lines,
    "Matrix Market, pattern": partial(pair_lines, BANNER.format("pattern"), "%d %d\n"),
    "Matrix Market, real": partial(pair_lines, BANNER.format("real"), "%d %d 1.2345678901234567e-01\n"),
    "Edge list": partial(pair_lines, "", "%d %d\n"),
    "CSV, scattered labels": partial(pair_lines, "source,target\n", "%d0007,%d0007\n"),
}


def write_files(folder: Path, edges: int) -> int:
    n = 2 * edges // AVERAGE_DEGREE
    graph = Graph(n, np.random.default_rng(0).integers(n, size=(edges, 2)))
    for name, writer in WRITERS.items():
        with open(folder / name, "w") as file:
            file.writelines(writer(graph))
    return graph.m


def measure(path: Path) -> tuple[int, float, int]:
    """The edges read, the seconds, and the peak memory of the process in kilobytes (on Linux)."""
    start = time.perf_counter()
    graph = read_graph(path)
    return graph.m, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("edges", type=int, nargs="+")
    # Every task has a new process, so that each peak of memory is its own.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for edges in parser.parse_args().edges:
            with tempfile.TemporaryDirectory() as folder:
                written = pool.apply(write_files, (Path(folder), edges))
                for name in WRITERS:
                    read, seconds, kilobytes = pool.apply(measure, (Path(folder) / name,))
                    assert read == written
                    print(f"{name:24} {read:>12,} edges {seconds:7.3f} s {kilobytes * 1024 / 1e6:6.0f} MB", flush=True)


if __name__ == "__main__":
    main()
