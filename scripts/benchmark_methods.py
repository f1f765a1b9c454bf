"""`auto` beside each of its methods alone, on one thread, without start-up and reading.

A method alone still has the presolve, local search for its sets, and plain branching for what it gives up. It is
stopped when it has taken as long as `auto`.
"""

import argparse
from pathlib import Path

from harness import print_header, print_row, short_name, stable_set_problem

# isort: split
import bnbstab
from bnbstab.graph import Graph
from bnbstab.search.launch import built_in_methods


def seconds_for(graph: Graph, methods: tuple[str, ...] | None, limit: float) -> float | None:
    result = bnbstab.solve(graph, threads=1, methods=methods, time_limit=limit)
    return result.seconds if result.status == "optimal" else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+", help="a .clq file is complemented")
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    helpers = [method.name for method in built_in_methods().values() if not method.closes_nodes]
    rivals = [method.name for method in built_in_methods().values() if method.closes_nodes]
    for name in rivals:  # so that no timed run pays for imports
        seconds_for(stable_set_problem(options.graphs[0]), (name,), 0.3)
    print_header("Graph", "auto", "Best alone", "Its seconds", "Overhead")
    for path in options.graphs:
        graph = stable_set_problem(path)
        auto = seconds_for(graph, None, options.time_limit)
        best, least = "none is faster", auto or options.time_limit
        for name in rivals:
            if (seconds := seconds_for(graph, (name, *helpers), least)) is not None and seconds < least:
                best, least = name, seconds
        overhead = f"{auto / least - 1:.0%}" if auto else "-"
        shown = "-" if best not in rivals else f"{least:.2f}"
        print_row(short_name(path), f"{auto:.2f}" if auto else "-", best, shown, overhead)


if __name__ == "__main__":
    main()
