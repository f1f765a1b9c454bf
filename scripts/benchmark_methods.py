"""`auto` beside each of its methods alone, on one thread, without start-up and reading.

A method alone still has the presolve, local search for its sets, and plain branching for what it gives up. It is
stopped at half of the time of `auto`, which is then within a factor of two of it.
"""

import argparse
from pathlib import Path

from harness import print_header, print_row, short_name, stable_set_problem

# isort: split
import bnbstab
from bnbstab.graph import Graph
from bnbstab.search.launch import built_in_methods

_FACTOR, _SLACK = 3, 0.2  # `auto` should be within this factor of the best, plus these seconds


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
    print_header("Graph", "auto", "Best alone", "Its seconds", "Within")
    for path in options.graphs:
        graph = stable_set_problem(path)
        auto = seconds_for(graph, None, options.time_limit)
        best, least = "none twice as fast", (auto or options.time_limit) / 2
        for name in rivals:
            if (seconds := seconds_for(graph, (name, *helpers), least)) is not None and seconds < least:
                best, least = name, seconds
        within = (auto or options.time_limit) <= _FACTOR * least + _SLACK
        shown = "-" if best not in rivals else f"{least:.2f}"
        print_row(short_name(path), f"{auto:.2f}" if auto else "-", best, shown, "yes" if within else "NO")


if __name__ == "__main__":
    main()
