"""θ to five significant digits by bnbstab, CSDP (the command csdp-theta) and SCS, each on one thread."""

import argparse
import json
import math
import re
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from harness import on_graph, print_header, print_row, short_name, stable_set_problem, timed

# isort: split
import numpy as np
import scipy.sparse as sparse
import scs

import bnbstab


def has_five_digits(value: float, exact: float) -> bool:
    return abs(value - exact) <= math.pow(10, math.floor(math.log10(exact)) - 4)


def time_csdp(graph: bnbstab.Graph, exact: float, limit: float) -> float:
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(f"{graph.n}\n{graph.m}\n" + "".join(f"{u} {v}\n" for u, v in graph.edges() + 1))
        file.flush()
        seconds, output = timed(["csdp-theta", file.name], limit)
    found = re.search(r"Theta Number is\s*(\S+)", output or "")
    return seconds if found and has_five_digits(float(found[1]), exact) else math.inf


def time_scs(graph: bnbstab.Graph, exact: float, limit: float) -> float:
    """min t with tI + Σ y_e E_e − J ⪰ 0. Only the run with the loosest tolerance that gives the digits is counted."""
    rows, columns = np.triu_indices(graph.n)
    entries = np.r_[np.flatnonzero(rows == columns), np.flatnonzero(graph.adjacency()[rows, columns])]
    variables = np.r_[np.zeros(graph.n, int), 1 + np.arange(graph.m)]
    data = {
        "A": sparse.csc_matrix((-np.ones(len(entries)), (entries, variables))),
        "b": -np.where(rows == columns, 1.0, math.sqrt(2)),
        "c": np.r_[1.0, np.zeros(graph.m)],
    }
    for eps in (1e-4, 1e-5, 1e-6):
        started = time.perf_counter()
        solver = scs.SCS(data, {"s": [graph.n]}, eps_abs=eps, eps_rel=eps, time_limit_secs=limit, verbose=False)
        value = solver.solve()["info"]["pobj"]
        if (seconds := time.perf_counter() - started) > limit:
            break
        if has_five_digits(value, exact):
            return seconds
    return math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+", help="a .clq file is complemented")
    parser.add_argument("--time-limit", type=float, default=30)
    options = parser.parse_args()
    if not shutil.which("csdp-theta"):
        parser.error("csdp-theta is missing; Debian has it in coinor-csdp")
    ratios = []
    print_header("Graph", "n", "θ", "bnbstab", "with start-up", "CSDP", "SCS", "Ratio")
    for path in options.graphs:
        graph = stable_set_problem(path).unweighted()
        exact = bnbstab.bound(graph, tolerance=1e-7).value
        whole, output = timed(on_graph("bound", path, "--unweighted"))
        ours = json.loads(output or "")
        if not has_five_digits(ours["value"], exact):
            raise SystemExit(f"{path}: bnbstab gave {ours['value']}, and θ is {exact}")
        peers = [peer(graph, exact, options.time_limit) for peer in (time_csdp, time_scs)]
        ratios.append(np.array([1 / ours["seconds"], 1 / whole]) * min(*peers, options.time_limit))
        times = [f"{t:.2f}" if t < math.inf else f">{options.time_limit:g}" for t in (ours["seconds"], whole, *peers)]
        print_row(short_name(path), graph.n, f"{exact:.5g}", *times, f"{ratios[-1][0]:.1f}")
    alone, whole = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"\nThe faster peer over bnbstab, in geometric mean: {alone:.1f}; with bnbstab's start-up, {whole:.1f}")


if __name__ == "__main__":
    main()
