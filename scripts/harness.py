"""What the benchmarks share: finding graphs, timing commands and printing tables."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

BNBSTAB = [sys.executable, "-m", "bnbstab"]
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

os.environ.update(ONE_THREAD)  # before NumPy loads, and for every child

import bnbstab  # noqa: E402


def states_cliques(path: Path) -> bool:
    return ".clq" in path.suffixes


def stable_set_problem(path: Path) -> bnbstab.Graph:
    graph = bnbstab.read_graph(path)
    return graph.complement() if states_cliques(path) else graph


def short_name(path: Path) -> str:
    while path.suffix in (".gz", ".b", ".clq", ".col", ".gr", ".stb"):
        path = path.with_suffix("")
    return path.name


def timed(command: Sequence[object], limit: float | None = None) -> tuple[float, str | None]:
    """The wall time, and the standard output, which is None if the limit ran out."""
    started = time.perf_counter()
    try:
        done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return time.perf_counter() - started, None
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return time.perf_counter() - started, done.stdout


def on_graph(command: str, path: Path, *arguments: object) -> list[object]:
    return [*BNBSTAB, command, path, *arguments, "--json", *["--complement"] * states_cliques(path)]


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|---" * len(cells) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |", flush=True)
