"""Kill the solver with SIGKILL at seeded moments, resume each time, and check every answer and certificate."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import networkx as nx

import bnbstab
from bnbstab.formats import dimacs_text

CASES = [("clique-cover", 100, 0.3), ("theta", 95, 0.25), ("auto", 150, 0.3), ("clique", 100, 0.2)]


def solve_under_fire(number: int, kills: int, rng: random.Random, folder: Path) -> int:
    """Returns how many of the kills landed before the search ended."""
    bound, n, density = CASES[number % len(CASES)]
    graph = nx.gnp_random_graph(n, density, rng.randrange(2**30))
    path, checkpoint, certificate = (folder / f"{number}.{kind}" for kind in ("col", "checkpoint", "proof"))
    path.write_text(dimacs_text(bnbstab.Graph(n, graph.edges)))
    command = [sys.executable, "-m", "bnbstab", "solve", str(path), "--bound", bound, "--json", "--threads", "2"]
    command += ["--checkpoint", str(checkpoint), "--checkpoint-every", "0", "--certificate", str(certificate)]
    landed = 0
    while True:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            assert process.stderr is not None
            if landed < kills:
                process.stderr.readline()  # the search has begun, however slow the start was
                time.sleep(rng.uniform(0, 0.6))
                process.kill()
            output, log = process.communicate()
        if process.returncode >= 0:
            break
        landed += 1
    if process.returncode:
        sys.exit(f"the solver failed after {landed} kills:\n{log}")
    result, verdict = json.loads(output), bnbstab.verify(path, certificate)
    _, optimum = nx.max_weight_clique(nx.complement(graph), weight=None)
    if not (result["value"] == result["upper_bound"] == verdict.value == verdict.upper_bound == optimum):
        sys.exit(f"α is {optimum}, but the solver gave {output} and the checker {verdict}")
    print(f"{bound} on G({n}, {density}): α = {optimum}, verified; killed {landed} times", flush=True)
    return landed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng, landed, searches = random.Random(options.seed), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        while landed < options.kills:
            landed += solve_under_fire(searches, min(options.kills - landed, 8), rng, Path(folder))
            searches += 1
    print(f"{landed} kills in {searches} searches; every α and certificate is right")


if __name__ == "__main__":
    main()
