"""`max_clique` on generated matches between two point clouds, of which nine in ten are wrong."""

import argparse
import time

from harness import print_header, print_row

# isort: split
import bnbstab


def timed_clique(graph: object) -> tuple[float, bnbstab.Result]:
    started = time.perf_counter()
    result = bnbstab.max_clique(graph, threads=1)
    return time.perf_counter() - started, result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="*", type=int, default=[5000, 20_000], metavar="MATCHES")
    timed_clique(bnbstab.generate.matches(2000))  # so that no timed run pays for imports
    print_header("Matches", "Edges", "Clique", "Status", "From a `Graph` (s)", "From a Boolean matrix (s)")
    for n in parser.parse_args().orders:
        graph = bnbstab.generate.matches(n)
        seconds, result = timed_clique(graph)
        from_matrix, _ = timed_clique(graph.adjacency())
        print_row(f"{n:,}", f"{graph.m:,}", f"{result.value:,}", result.status, f"{seconds:.3f}", f"{from_matrix:.3f}")


if __name__ == "__main__":
    main()
