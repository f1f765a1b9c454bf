"""The best set and the bound of bnbstab and of HiGHS on large generated graphs, after the same time on one thread.

HiGHS gets an integer program over the cliques that bnbstab's clique LP starts from, which for a packing are its items,
and over every edge that they miss. Making the graph and that program is not timed.
"""

import argparse
import math
import re

from harness import print_header, print_row

# isort: split
import highspy
import numpy as np
from scipy import sparse

import bnbstab
from bnbstab._native import native

FAMILIES = (  # as `bnbstab generate` takes them
    "sparse 10000 10 200",
    "packing 8000 3000",
    "auction 10000 2000",
    "kidney 130",
    "disks 20000 30 200",
    "disks 200000 30 200",
)


def clique_rows(graph: bnbstab.Graph) -> sparse.csr_array:
    never = native.Stop(math.inf)
    starts, members = native.CliqueFinder(graph, 0, never).cover(never).arrays()
    cliques = sparse.csr_array((np.ones(len(members)), members, starts), shape=(len(starts) - 1, graph.n))
    edges = graph.edges()
    missed = edges[(cliques.T @ cliques).tocsr()[edges[:, 0], edges[:, 1]] == 0]
    pairs = np.ones(missed.size), missed.ravel(), np.arange(0, missed.size + 1, 2)
    return sparse.vstack([cliques, sparse.csr_array(pairs, shape=(len(missed), graph.n))], format="csr")


def by_highs(graph: bnbstab.Graph, limit: float) -> tuple[int, int, float]:
    """The value, the bound and the seconds, which can pass the limit."""
    rows, model, n = clique_rows(graph), highspy.Highs(), graph.n
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        model.setOptionValue(option, value)
    columns, m = np.arange(n, dtype=np.int32), rows.shape[0]
    model.addVars(n, np.zeros(n), np.ones(n))
    model.changeColsCost(n, columns, -graph.weights.astype(float))
    model.changeColsIntegrality(n, columns, np.ones(n, np.uint8))
    model.addRows(m, np.full(m, -np.inf), np.ones(m), rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    model.run()
    info = model.getInfo()
    bound = min(-info.mip_dual_bound, graph.weights.sum())
    return round(max(-info.objective_function_value, 0)), math.floor(bound + 1e-6), model.getRunTime()


def cells(value: float, bound: float, seconds: float) -> list[str]:
    return [f"{value:,} to {bound:,}", f"{bound / value - 1:.1%}" if value else "", f"{seconds:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression that picks graphs")
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    print_header("Graph", "bnbstab", "Gap", "Time (s)", "HiGHS", "Gap", "Time (s)")
    for family in filter(re.compile(arguments.pattern).search, FAMILIES):
        name, *parameters = family.split()
        graph = getattr(bnbstab.generate, name)(*map(int, parameters))
        ours = bnbstab.solve(graph, time_limit=arguments.time_limit, threads=1)
        theirs = by_highs(graph, arguments.time_limit)
        print_row(f"`{family}`", *cells(ours.value, ours.upper_bound, ours.seconds), *cells(*theirs))


if __name__ == "__main__":
    main()
