"""bnbstab beside Cliquer, HiGHS and OR-Tools CP-SAT: the wall time of each whole command on one thread.

Files are solved unweighted. With --families, generated graphs like those of applications are solved with their weights,
and without Cliquer, which would need their whole complement.
"""

import argparse
import importlib.util
import itertools
import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import on_graph, print_header, print_row, short_name, stable_set_problem, timed

# isort: split
from matplotlib.figure import Figure

import bnbstab
from bnbstab.formats import dimacs_text

SOLVERS = ("bnbstab", "Cliquer", "HiGHS", "CP-SAT")
FAMILY_SOLVERS = ("bnbstab", "HiGHS", "CP-SAT")
FAMILIES = (  # as `bnbstab generate` takes them
    "disks 5000 12",
    "disks 5000 12 200",
    "disks 2000 30 200",
    "labels 2000 5 200",
    "mesh 10000",
    "mesh 10000 200",
    "kings 60 0.8",
    "kings 60 0.8 200",
    "kings 40 1 200",
    "grid 200 200 200",
    "roads 100000 2.8",
    "roads 100000 2.8 200",
    "sparse 500 5 200",
    "sparse 2000 5 200",
    "sparse 300 6",
    "cubic 300",
    "cubic 1000 200",
    "packing 400 100",
    "packing 2000 1500",
    "auction 1000 500",
    "auction 1000 300 6",
    "kidney 65",
    "kidney 200 0.1",
    "model-rb 35 17",
    "model-rb 45 21",
)
Outcome = tuple[float, int] | None  # the time and the value, if the solver finished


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


def race(graph: bnbstab.Graph, own_command: list[object], solvers: Sequence[str], limit: float) -> list[Outcome]:
    """Preparing a peer's input is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        complement, model = Path(folder, "graph.clq"), Path(folder, "model.json")
        if "Cliquer" in solvers:
            complement.write_text(dimacs_text(graph.complement()))
        model.write_text(json.dumps([graph.weights.tolist(), edge_cover_by_cliques(graph)]))
        program = [sys.executable, Path(__file__).with_name("integer_programs.py")]
        commands: dict[str, tuple[Sequence[object], str]] = {
            "bnbstab": ([*own_command, "--threads", 1], r'"optimal", "value": (\d+)'),
            "Cliquer": (["cliquer", "-u", "-q", "-q", complement], r"size=(\d+)"),
            "HiGHS": ([*program, "highs", model], r"(\d+)\s*$"),
            "CP-SAT": ([*program, "cpsat", model], r"(\d+)\s*$"),
        }
        outcomes: list[Outcome] = []
        for command, pattern in map(commands.__getitem__, solvers):
            seconds, output = timed(command, limit)
            found = re.search(pattern, output or "")
            outcomes.append((seconds, int(found[1])) if found else None)
        return outcomes


def race_files(paths: list[Path], limit: float) -> Iterator[tuple[str, list[Outcome]]]:
    for path in paths:
        graph = stable_set_problem(path).unweighted()
        yield short_name(path), race(graph, on_graph("solve", path, "--unweighted"), SOLVERS, limit)


def race_families(commands: Sequence[str], seeds: int, limit: float) -> Iterator[tuple[str, list[Outcome]]]:
    for command, seed in itertools.product(commands, range(seeds)):
        family, *words = command.split()
        graph = bnbstab.generate.from_words(family, words, seed)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.col")
            path.write_text(dimacs_text(graph))
            outcomes = race(graph, on_graph("solve", path), FAMILY_SOLVERS, limit)
        yield f"`{command}{f' --seed {seed}' if seed else ''}`", outcomes


def cells(name: str, outcomes: list[Outcome]) -> list[object]:
    """A peer may stop at a lighter set, within its tolerances. That is shown; a heavier set than ours is a fault."""
    heaviest = max((outcome[1] for outcome in outcomes if outcome), default=None)
    if outcomes[0] and outcomes[0][1] != heaviest:
        sys.exit(f"{name}: the solvers disagree: {outcomes}")
    times = [f"{o[0]:.2f}{'' if o[1] == heaviest else f' (stopped at {o[1]})'}" if o else "-" for o in outcomes]
    return [name, "-" if heaviest is None else heaviest, *times]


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
    parser.add_argument("graphs", type=Path, nargs="*", help="a .clq file is complemented")
    parser.add_argument("--families", nargs="*", help='such as "mesh 3000 200"; alone, it stands for the usual list')
    parser.add_argument("--seeds", type=int, default=1, help="graphs of each family")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--plot", type=Path, default="cactus.png")
    options = parser.parse_args()
    if bool(options.graphs) == (options.families is not None):
        parser.error("give either graphs or --families")
    if not all(map(importlib.util.find_spec, ["ortools", "highspy"])) or (
        options.graphs and not shutil.which("cliquer")
    ):
        parser.error("this needs ortools and highspy from pip, and for files Debian's cliquer")
    if options.graphs:
        races = race_files(options.graphs, options.time_limit)
    else:
        races = race_families(options.families or FAMILIES, options.seeds, options.time_limit)
    times: dict[str, list[float]] = {solver: [] for solver in (SOLVERS if options.graphs else FAMILY_SOLVERS)}
    print_header("Graph", "α", *times)
    count = 0
    for name, outcomes in races:
        count += 1
        print_row(*cells(name, outcomes))
        for seconds, outcome in zip(times.values(), outcomes, strict=True):
            seconds += [outcome[0]] if outcome else []
    print_row("Solved", "", *map(len, times.values()))
    draw_cactus(times, count, options.time_limit, options.plot)


if __name__ == "__main__":
    main()
