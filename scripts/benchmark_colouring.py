"""`bnbstab colour` beside OR-Tools CP-SAT, each on one thread. An open run shows its interval.

CP-SAT gets the assignment model, with as many colours as DSATUR needs, one constraint for each colour and each clique
of a cover of the edges, and the colours of the largest of those cliques fixed. Building the model is not timed.
"""

import argparse
import math
from pathlib import Path

from harness import print_header, print_row, short_name

# isort: split
from benchmark_peers import edge_cover_by_cliques
from ortools.sat.python import cp_model

import bnbstab
from bnbstab._native import native


def by_cpsat(graph: bnbstab.Graph, limit: float) -> tuple[int, int, float]:
    """The bound, the colours and the seconds."""
    greedy = int(native.dsatur(graph, native.Stop(math.inf)).max()) + 1
    cliques, colours = edge_cover_by_cliques(graph), range(greedy)
    largest = max(cliques, key=len, default=[0])
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    has = [[model.new_bool_var("") for _ in colours] for _ in range(graph.n)]
    is_unused = [model.new_bool_var("") for _ in colours]
    for choices in has:
        model.add_exactly_one(choices)
    for colour in colours:
        for clique in cliques:
            model.add_at_most_one([is_unused[colour], *(has[v][colour] for v in clique)])
        if colour:
            model.add_implication(is_unused[colour - 1], is_unused[colour])
    model.add_bool_and(has[v][colour] for colour, v in enumerate(largest))
    model.minimize(greedy - sum(is_unused))
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return len(largest), greedy, solver.wall_time
    return max(len(largest), math.ceil(solver.best_objective_bound)), round(solver.objective_value), solver.wall_time


def cell(bound: int, value: int, seconds: float) -> str:
    return f"{seconds:.1f} s" if bound == value else f"{bound} to {value}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    print_header("Graph", "χ", "bnbstab", "CP-SAT")
    for path in options.graphs:
        graph = bnbstab.read_graph(path).without_loops()
        result = bnbstab.colour(graph, time_limit=options.time_limit, threads=1)
        ours = cell(result.lower_bound, result.value, result.seconds)
        chi = result.value if result.status == "optimal" else "-"
        print_row(short_name(path), chi, ours, cell(*by_cpsat(graph, options.time_limit)))


if __name__ == "__main__":
    main()
