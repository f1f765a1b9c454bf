"""The parts of scripts/fuzz_checker: `seed CORPUS TARGET`, `fuzz CORPUS TARGET SECONDS` and `compare CORPUS`.

target.cpp describes the layout of an input.
"""

import gzip
import hashlib
import io
import itertools
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np

import bnbstab
import test_colouring_certificates as colourings
from bnbstab.graph import from_arrays
from bnbstab.proof import compiled
from bnbstab.proof.checker import Rejected
from bnbstab.proof.checker.records import numbers
from bnbstab.proof.checker.table import STEPS
from bnbstab.proof.steps import pack
from checkers import check_both, payload_of
from mutation import exact_graph
from test_standalone_checker import WEIGHTS

COMPLEMENT, THREADS, DIMACS, COLOURING = 1, 2, 4, 8
MAX_INPUT_BYTES = 2**13  # longer inputs slow the fuzzer and reach nothing new
DIMACS_SEED = b"c a path\np edge 4 3\nn 1 2.50\nn 2 -1\r\ne 1 2\ne 3 2\ne 4 4\n"
WORDS = [
    b"4611686018427387903",
    b"1073741824",
    b"1152921504606846976",
    b"%d" % 2**200,
    b"\xff" * 8 + b"\x3f",
    b"\\u00e9",
]
SPARE_SECONDS = 30  # a round begins by reading the corpus again
MAX_VERTICES = 255
VARIED_SHARE = 8  # one seed in so many is also given as the complement of its complement, and to two threads
TESTS = Path(__file__).parent.parent


def as_input(graph, certificate, flags=0):
    pairs = np.packbits(graph.adjacency()[np.tril_indices(graph.n, -1)], bitorder="little")
    return bytes([flags, graph.n]) + payload_of(graph.weights.tolist()) + pairs.tobytes() + gzip.decompress(certificate)


def from_input(data):
    """The graph, the certificate and whether it is about the complement; None if the input holds no graph."""
    if len(data) < 2 or data[0] & DIMACS:
        return None
    n = data[1]
    listed = re.match(rb"(?:[\x80-\xff]*[\x00-\x7f]){%d}" % n, data[2:])
    tails, heads = np.tril_indices(n, -1)
    if listed is None or len(data) < (end := 2 + listed.end() + (len(tails) + 7) // 8):
        return None
    try:
        weights = numbers({"payload": listed[0]}).tolist()
    except Rejected:
        return None
    if sum(weights) >= 2**62:
        return None
    bits = np.unpackbits(np.frombuffer(data[2 + listed.end() : end], np.uint8), count=len(tails), bitorder="little")
    graph = exact_graph(n, np.column_stack([tails, heads])[bits == 1], weights)
    return graph, gzip.compress(data[end:], 1), bool(data[0] & COMPLEMENT)


def pytest_configure():
    """As a plug-in of pytest, keeps the small certificates that the tests find valid. The solver wrote most of them."""
    compiled_check, folder = compiled.check, Path(os.environ["FUZZ_SEEDS"])

    def check_and_keep(indptr, indices, weights, stream, **options):
        if len(weights) > MAX_VERTICES or "report" in options:
            return compiled_check(indptr, indices, weights, stream, **options)
        certificate = stream.read()
        proved = compiled_check(indptr, indices, weights, io.BytesIO(certificate), **options)
        graph = from_arrays(indptr, indices, weights)
        data = as_input(graph, certificate, COMPLEMENT if options.get("complement") else 0)
        if len(data) <= MAX_INPUT_BYTES:
            keep(folder, data)
        return proved

    compiled.check = check_and_keep


def with_nested(certificate, convert):
    """A colouring's certificate, with those within it packed or unpacked."""
    records = colourings.records_of(certificate)
    for before, record in itertools.pairwise(records):
        if before.get("step") == "fractional" and "payload" in record:
            record["payload"] = convert(record["payload"])
    return pack(records)


def further_seeds():
    """Colourings by each kind of proof, and DIMACS files with long weights."""
    methods = {method for _, _, method in colourings.CASES.values()}
    graphs = [nx.mycielski_graph(4), *(nx.gnp_random_graph(9 + seed % 6, 0.5, seed) for seed in range(30))]
    for graph, method in itertools.product(map(bnbstab.as_graph, graphs), methods):
        certificate = bnbstab.colour(graph, methods=[method], certify=True, threads=1).certificate
        if len(data := as_input(graph, with_nested(certificate, gzip.decompress), COLOURING)) <= MAX_INPUT_BYTES:
            yield data
    for draw in WEIGHTS.values():
        graph = bnbstab.as_graph(graphs[1], weight=[draw(random.Random(seed)) for seed in range(9)])
        certificate = gzip.decompress(bnbstab.solve(graph, certify=True).certificate)
        yield bytes([DIMACS]) + bnbstab.formats.dimacs_text(graph).encode() + b"\0" + certificate


def check_colouring_both(graph, certificate):
    with suppress(ValueError, TypeError, AttributeError):  # one without whole records goes as it is
        certificate = with_nested(certificate, gzip.compress)
    first, second = (bnbstab.verify(graph, certificate, colouring=True, checker=name) for name in colourings.CHECKERS)
    assert (first.valid, first.value, first.lower_bound) == (second.valid, second.value, second.lower_bound), second
    if not first:
        raise Rejected(first.reason)


def keep(folder, data):
    (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def seed(corpus, target):
    """Run the tests of the steps, and add those of their certificates that reach new code."""
    tests = [path for path in TESTS.glob("test_*.py") if re.search("check_both|assert_yields", path.read_text())]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", "--quiet", "-p", "corpus", *tests]
        subprocess.run(command, env=os.environ | {"FUZZ_SEEDS": folder}, check=True)
        subprocess.run([target, "-merge=1", corpus, folder], check=True, capture_output=True)
    seeds = [path.read_bytes() for path in corpus.iterdir()]
    if missing := [step for step in STEPS if not any(b'"%s"' % step.encode() in data for data in seeds)]:
        sys.exit(f"no seed has the step {missing[0]}")
    for graph, certificate, complement in filter(
        None, map(from_input, [data for data in seeds if not data[0] & COLOURING][::VARIED_SHARE])
    ):
        keep(corpus, as_input(graph.complement(), certificate, THREADS | (0 if complement else COMPLEMENT)))
    for data in [bytes([DIMACS]) + DIMACS_SEED, *further_seeds()]:
        keep(corpus, data)
    print(f"{len(seeds)} seeds")


def fuzz(corpus, target, seconds):
    """libFuzzer counts the time on the clock, so it runs in rounds until it has had that much of a processor."""
    dictionary = corpus.parent / "dictionary"
    dictionary.write_text("".join('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in WORDS))
    options = [f"-max_len={MAX_INPUT_BYTES}", f"-dict={dictionary}", f"-artifact_prefix={corpus.parent}{os.sep}"]
    options += ["-timeout=60", "-rss_limit_mb=3072", "-print_final_stats=1", "-entropic_scale_per_exec_time=1"]
    used = 0.0
    while used < float(seconds):
        length = int(float(seconds) - used) + SPARE_SECONDS
        if subprocess.run([target, corpus, f"-max_total_time={length}", *options]).returncode != 0:
            sys.exit(f"a finding is in {corpus.parent}")
        used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    print(f"no finding in {used:.0f} s of processor time")


def compare(corpus):
    outcomes = Counter()
    for path in sorted(corpus.iterdir()):
        if case := from_input(data := path.read_bytes()):
            graph, certificate, complement = case
            try:
                if data[0] & COLOURING:
                    check_colouring_both(graph.complement() if complement else graph, certificate)
                else:
                    check_both(graph, certificate, complement=complement)
                outcomes["valid"] += 1
            except Rejected:
                outcomes["rejected"] += 1
            except AssertionError as difference:
                print(f"{path}: {difference}")
                outcomes["disputed"] += 1
    print(", ".join(f"{outcomes[kind]} {kind}" for kind in ("valid", "rejected", "disputed")))
    sys.exit(outcomes["disputed"] > 0)


if __name__ == "__main__":
    {"seed": seed, "fuzz": fuzz, "compare": compare}[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
