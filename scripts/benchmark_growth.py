"""How the time and memory of `solve` grow on weighted meshes and road-like graphs.

    python scripts/benchmark_growth.py [--certificate] [VERTICES ...]

Each graph is written as a DIMACS file, and one whole command reads and solves it on one thread.
"""

import argparse
import tempfile
from pathlib import Path

from harness import BNBSTAB, measured, on_graph, print_header, print_row, timed

FAMILIES = {"mesh": ["200"], "roads": ["2.8", "200"]}  # the parameters after the order; weights go up to 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("orders", nargs="*", type=int, default=[100_000, 1_000_000], metavar="VERTICES")
    parser.add_argument("--certificate", action="store_true", help="also write a certificate, and time `verify`")
    arguments = parser.parse_args()
    checking = ["Certificate (MB)", "Verify (s)"] * arguments.certificate
    print_header(
        "Family", "Vertices", "Status", "Time (s)", "CPU (s)", "Memory (MB)", "Time growth", "Memory growth", *checking
    )
    with tempfile.TemporaryDirectory() as folder:
        path, proof = Path(folder, "graph.col"), Path(folder, "proof.gz")
        for family, parameters in FAMILIES.items():
            first = None
            for order in arguments.orders:
                timed([*BNBSTAB, "generate", family, order, *parameters, "--output", path])
                flags = ["--certificate", proof] if arguments.certificate else []
                result, seconds, processor, memory = measured(on_graph("solve", path, "--threads", 1, *flags))
                first = first or (seconds, memory)
                figures = [seconds, processor, memory, seconds / first[0], memory / first[1]]
                if arguments.certificate:
                    figures += [
                        proof.stat().st_size / 1e6,
                        measured(on_graph("verify", path, proof, "--threads", 1))[1],
                    ]
                print_row(family, f"{order:,}", result["status"], *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
