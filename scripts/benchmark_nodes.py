"""Which method closes a node soonest: the seconds to show that G(n, 0.1) has no stable set above ⌊θ + 1/2⌋.

That is a node at which θ is just strong enough, as at the leaves of its tree. Each figure is a median.
"""

import argparse
import math
import statistics

from harness import print_header, print_row

# isort: split
import bnbstab

METHODS = ("bitset search", "low-rank theta", "semidefinite")
GRAPHS = 3


def seconds_to_close(graph: bnbstab.Graph, limit: float) -> list[float]:
    target = math.floor(bnbstab.bound(graph, "theta", tolerance=1e-3, threads=1).value + 0.5) + 1
    solver = bnbstab.Solver(graph, target=target, reductions=False, symmetry=False, threads=1, time_limit=limit)
    results = [solver.solve(methods=[method]) for method in METHODS]
    return [result.seconds if result.status == "target_impossible" else math.inf for result in results]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="*", type=int, default=[175, 225, 275, 325, 375], metavar="VERTICES")
    parser.add_argument("--time-limit", type=float, default=5)
    options = parser.parse_args()
    print_header("Vertices", *(f"`{method}`" for method in METHODS))
    for n in options.orders:
        runs = [seconds_to_close(bnbstab.generate.random(n, 0.1, seed=k), options.time_limit) for k in range(GRAPHS)]
        medians = map(statistics.median, zip(*runs, strict=True))
        print_row(n, *(f"{seconds:.3f}" if math.isfinite(seconds) else "-" for seconds in medians))


if __name__ == "__main__":
    main()
