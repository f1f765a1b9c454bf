"""Disrupt `solve`, `colour` and `bound` at seeded moments, and look for harm: python scripts/disrupt_runs.py [TRIALS]

A trial kills the command or one of its children, leaves no room for files, or closes the pipes. Afterwards each file
must be as it was or whole, no process may be left, and a certificate must prove what was reported. It needs Linux.
"""

import argparse
import json
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

import bnbstab
from bnbstab import generate

EARLIER = b"earlier\n"
FAULTS = ("kill", "kill a child", "interrupt", "no room", "close the pipes")
LONGEST_WAIT, TIME_LIMIT, PATIENCE = 0.9, 1.0, 30  # seconds
RUNS = {  # the graphs, and the flags beside --certificate
    "solve": ([generate.paley(1009), generate.random(160, 0.1), generate.random(250, 0.1)], "--output set.txt"),
    "colour": ([generate.random(65, 0.5), generate.random(150, 0.1), generate.random(125, 0.9)], "--output set.txt"),
    "bound": ([generate.paley(601), generate.random(150, 0.3)], "--bound clique --solution matrix.npz"),
}


def processes_in(folder: Path) -> Iterator[int]:
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (entry / "cwd").readlink() == folder:
                yield int(entry.name)


def disrupted(command: list[str], folder: Path, fault: str, rng: random.Random) -> tuple[bytes, bytes, bool]:
    """What the command printed, and whether the fault came while it ran."""
    room = int(10 ** rng.uniform(2, 5.5))

    def fill_the_disk() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    pipe, limit = subprocess.PIPE, fill_the_disk if fault == "no room" else None
    with subprocess.Popen(command, cwd=folder, stdout=pipe, stderr=pipe, preexec_fn=limit) as process:
        assert process.stdout and process.stderr
        time.sleep(rng.uniform(0.2, LONGEST_WAIT))
        victims = [process.pid] if fault in ("kill", "interrupt") else []
        while fault == "kill a child" and not victims and process.poll() is None:
            victims = sorted({*processes_in(folder)} - {process.pid})
        has_struck = process.poll() is None
        if victims and has_struck:
            with suppress(ProcessLookupError):
                os.kill(rng.choice(victims), signal.SIGINT if fault == "interrupt" else signal.SIGKILL)
        if fault != "close the pipes":
            return *process.communicate(timeout=PATIENCE), has_struck
        process.stdout.close()
        process.stderr.close()
        process.wait(PATIENCE)
        return b"", b"", has_struck


def harm_in(folder: Path, name: str, fault: str, report: bytes, log: bytes) -> Iterator[str]:
    deadline = time.monotonic() + 2
    while (left := list(processes_in(folder))) and time.monotonic() < deadline:
        time.sleep(0.02)
    if left:
        yield f"the processes {left} are left"
    if b"Traceback" in log:
        yield f"there is a traceback: {log[-300:]!r}"
    graph, is_colouring = folder / "graph.col", name == "colour"
    written = {path.name for path in folder.glob("[!.]*") if path.read_bytes() != EARLIER} - {graph.name}
    if fault in ("kill a child", "close the pipes") and not written >= {"proof.gz", *["set.txt"] * (name != "bound")}:
        yield "a result is lost"
    if "matrix.npz" in written and not np.load(folder / "matrix.npz")["value"] > 0:
        yield "the solution is damaged"
    if "set.txt" in written and not bnbstab.verify(graph, folder / "set.txt", colouring=is_colouring):
        yield "the output is damaged"
    if report or "proof.gz" in written:
        verdict = bnbstab.verify(graph, folder / "proof.gz", colouring=is_colouring)
        key, own = {"solve": ("upper_bound",) * 2, "colour": ("lower_bound",) * 2}.get(name, ("integer", "upper_bound"))
        if not verdict or (report and json.loads(report)[key] != getattr(verdict, own)):
            yield f"the certificate does not prove what was reported: {verdict}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=int, nargs="?", default=200)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first trial")
    options, struck, harmed = parser.parse_args(), Counter[str](), 0
    for seed in range(options.first, options.first + options.trials):
        rng, name, fault = random.Random(seed), list(RUNS)[seed % len(RUNS)], FAULTS[seed % len(FAULTS)]
        graphs, flags = RUNS[name]
        with tempfile.TemporaryDirectory() as temporary:
            folder, text = Path(temporary).resolve(), bnbstab.formats.dimacs_text(rng.choice(graphs))
            (folder / "graph.col").write_text(text)
            for output in ("set.txt", "proof.gz", "matrix.npz"):
                (folder / output).write_bytes(EARLIER)
            words = f"{name} graph.col --json --time-limit {TIME_LIMIT} --certificate proof.gz {flags}".split()
            report, log, has_struck = disrupted([sys.executable, "-m", "bnbstab", *words], folder, fault, rng)
            found = list(harm_in(folder, name, fault, report, log))
            found += ["the input has changed"] * ((folder / "graph.col").read_text() != text)
        struck[fault] += has_struck
        harmed += bool(found)
        for harm in found:
            print(f"seed {seed}, {name}, {fault}: {harm}", flush=True)
    print(f"{harmed} of {options.trials} trials did harm; faults that met a running command: {dict(struck)}")
    sys.exit(harmed > 0)


if __name__ == "__main__":
    main()
