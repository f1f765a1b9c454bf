"""The cost of a proof: solving without and with a certificate, its size, and verifying, on one thread."""

import argparse
import json
import tempfile
from pathlib import Path

from harness import on_graph, print_header, print_row, short_name, timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", metavar="GRAPH[@BOUND]", help="a .clq file is complemented")
    print_header("Graph", "Bound", "Solve", "Certify", "Verify", "Size")
    for case in parser.parse_args().cases:
        name, _, bound = case.partition("@")
        path, bound = Path(name), bound or "auto"
        solve = on_graph("solve", path, "--bound", bound, "--threads", 1)
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder, "proof.gz")
            runs = [timed(solve), timed([*solve, "--certificate", proof]), timed(on_graph("verify", path, proof))]
            size = proof.stat().st_size
        if len({json.loads(output or "")["upper_bound"] for _, output in runs}) > 1:
            raise SystemExit(f"{path}: the three runs disagree")
        print_row(short_name(path), f"`{bound}`", *(f"{seconds:.2f}" for seconds, _ in runs), f"{size / 1000:,.1f} kB")


if __name__ == "__main__":
    main()
