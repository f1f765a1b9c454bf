"""bnbstab beside Cliquer, HiGHS and OR-Tools CP-SAT: the wall time of each whole command on one thread, unweighted."""

import argparse
import importlib.util
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from harness import on_graph, print_header, print_row, short_name, stable_set_problem, timed

# isort: split
from matplotlib.figure import Figure

import bnbstab
from bnbstab.formats import dimacs_text

SOLVERS = ("bnbstab", "Cliquer", "HiGHS", "CP-SAT")


def edge_cover_by_cliques(graph: bnbstab.Graph) -> list[list[int]]:
    """Maximal cliques, which give the integer programs a far better model than edges do."""
    neighbours = [set(graph.neighbours(v).tolist()) for v in range(graph.n)]
    uncovered, cliques = [set(around) for around in neighbours], []
    for v in range(graph.n):
        while uncovered[v]:
            clique, candidates = [v], neighbours[v]
            while candidates:
                clique.append(min(candidates & uncovered[v] or candidates))
                candidates = candidates & neighbours[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            cliques.append(clique)
    return cliques


def race(path: Path, limit: float, folder: Path) -> list[tuple[float, int] | None]:
    """For each solver, its time and α if it finished. Preparing a peer's input is not timed."""
    graph, complement, model = stable_set_problem(path).unweighted(), folder / "graph.clq", folder / "model.json"
    complement.write_text(dimacs_text(graph.complement()))
    model.write_text(json.dumps([graph.n, edge_cover_by_cliques(graph)]))
    program = [sys.executable, Path(__file__).with_name("integer_programs.py")]
    outcomes: list[tuple[float, int] | None] = []
    for command, pattern in (
        (on_graph("solve", path, "--unweighted", "--threads", 1), r'"optimal", "value": (\d+)'),
        (["cliquer", "-u", "-q", "-q", complement], r"size=(\d+)"),
        ([*program, "highs", model], r"(\d+)\s*$"),
        ([*program, "cpsat", model], r"(\d+)\s*$"),
    ):
        seconds, output = timed(command, limit)
        found = re.search(pattern, output or "")
        outcomes.append((seconds, int(found[1])) if found else None)
    return outcomes


def draw_cactus(times: dict[str, list[float]], graphs: int, limit: float, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for solver, seconds in times.items():
        axes.plot(range(1, len(seconds) + 1), sorted(seconds), marker="o", ms=4, label=f"{solver} ({len(seconds)})")
    axes.axhline(limit, color="0.5", linestyle=":", linewidth=1)
    axes.set(xlabel=f"graphs solved, of {graphs}", ylabel="seconds", yscale="log", xlim=(0, graphs + 0.5))
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, nargs="+", help="a .clq file is complemented")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--plot", type=Path, default="cactus.png")
    options = parser.parse_args()
    if not shutil.which("cliquer") or not importlib.util.find_spec("ortools"):
        parser.error("this needs Debian's cliquer, and ortools from pip")
    times: dict[str, list[float]] = {solver: [] for solver in SOLVERS}
    print_header("Graph", "α", *SOLVERS)
    for path in options.graphs:
        with tempfile.TemporaryDirectory() as folder:
            outcomes = race(path, options.time_limit, Path(folder))
        values = {outcome[1] for outcome in outcomes if outcome}
        if len(values) > 1:
            sys.exit(f"{path}: the solvers disagree: {outcomes}")
        print_row(short_name(path), *values or "-", *(f"{outcome[0]:.2f}" if outcome else "-" for outcome in outcomes))
        for solver, outcome in zip(SOLVERS, outcomes, strict=True):
            times[solver] += [outcome[0]] if outcome else []
    print_row("Solved", "", *map(len, times.values()))
    draw_cactus(times, len(options.graphs), options.time_limit, options.plot)


if __name__ == "__main__":
    main()
