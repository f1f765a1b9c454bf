"""How the time and memory of `bound --bound clique-lp` grow, on weighted disk graphs of mean degree 30.

The time is that of the bound alone. The memory is the peak of the whole command, which also reads a DIMACS file.
"""

import argparse
import tempfile
from pathlib import Path

from harness import BNBSTAB, measured, on_graph, print_header, print_row, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="*", type=int, default=[100_000, 1_000_000], metavar="VERTICES")
    parser.add_argument("--tolerance", type=float, default=1e-3)
    arguments = parser.parse_args()
    print_header("Vertices", "Bound", "Time (s)", "Memory (MB)", "Time growth", "Memory growth")
    first = None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.col")
        for order in arguments.orders:
            timed([*BNBSTAB, "generate", "disks", order, 30, 200, "--output", path])
            command = on_graph("bound", path, "--bound", "clique-lp", "--tolerance", arguments.tolerance)
            result, _, _, memory = measured(command)
            seconds = float(str(result["seconds"]))
            first = first or (seconds, memory)
            figures = seconds, memory, seconds / first[0], memory / first[1]
            print_row(f"{order:,}", f"{result['integer']:,}", *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
