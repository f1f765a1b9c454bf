"""What the benchmarks share: finding graphs, timing commands and printing tables."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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


def measured(command: list[object]) -> tuple[dict[str, Any], float, float, float]:
    """The command's JSON, its wall and processor time in seconds, and its peak memory in MB."""
    started = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return json.loads(output), time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
