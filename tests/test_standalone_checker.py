"""The checker as a referee builds it, from a copy of its folder and with the command in the manual."""

import gzip
import itertools
import os
import random
import re
import resource
import shutil
import subprocess
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import pytest

import bnbstab
from bnbstab.proof.steps import TOTAL, pack
from mutation import certificate_of, exact_graph, records_of
from support import ROOT
from test_colouring_certificates import CASES

SAMPLES = ROOT / "tests" / "samples"
PATH = "c a path\np edge 3 2\ne 1 2\ne 2 3\n"

pytestmark = pytest.mark.skipif(not shutil.which("c++"), reason="there is no compiler")


def run(program, *arguments, **options):
    done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, **options)
    return done.returncode, (done.stdout + done.stderr).strip()


def agrees_on_the_samples(program):
    cases = [(SAMPLES / "sample.col", sample) for sample in SAMPLES.glob("v1-*.certificate")]
    cases += [(sample.with_suffix(".col"), sample) for sample in SAMPLES.glob("v?/*.certificate")]
    for graph, sample in cases:
        verdict = bnbstab.verify(graph, sample, checker="python")
        optimum = verdict.value if verdict.optimal else f"between {verdict.value} and {verdict.upper_bound}"
        assert run(program, graph, sample) == (0, f"valid: the optimum is {optimum}")
    status, text = run(program, "--progress", "--threads", 3, graph, sample)
    assert status == 0
    assert "records checked" in text


def reads_weights_and_complements(program, folder):
    graph, proof = folder / "graph.col", folder / "proof.gz"
    for lines, flags, optimum in [
        ("", [], "2"),
        ("e 3 2\r\n\ne 1 1\nn 2 6\nn 1 4\nn 3 4", [], "8"),
        ("n 1 0.05\nn 2 1.0\nn 3 1.000000000000000001\n", [], "1.050000000000000001"),
        ("n 1 -4\nn 2 2.5\n", ["--complement"], "3.5"),
        ("n 2 7\n", ["--unweighted"], "2"),
    ]:
        graph.write_text(PATH + lines)
        keywords = {"complement": "--complement" in flags} | ({"weight": None} if "--unweighted" in flags else {})
        proof.write_bytes(bnbstab.solve(graph, certify=True, **keywords).certificate)
        assert run(program, *flags, graph, proof) == (0, f"valid: the optimum is {optimum}")
    assert run(program, "--unweighted", "--complement", graph, proof) == (
        1,
        "invalid: record 1: the stable set holds an edge",
    )


def agrees_on_colourings(program, folder):
    graph = folder / "graph.col"
    for sample in SAMPLES.glob("colouring-v*/*"):
        given, chi, _ = CASES[sample.stem]
        graph.write_text(bnbstab.formats.dimacs_text(given))
        assert run(program, graph, sample) == (0, f"valid: the chromatic number is {chi}")
        assert run(program, "--complement", graph, sample)[0] == 1
    graph.write_text(PATH)
    (folder / "proof.gz").write_bytes(bnbstab.colour(graph, complement=True, certify=True).certificate)
    assert run(program, "--complement", graph, folder / "proof.gz") == (0, "valid: the chromatic number is 2")


WEIGHTS = {
    "a common factor": lambda rng: 10**30 * rng.randint(1, 99),
    "two levels": lambda rng: rng.choice([10**20, 3 * 10**20, 0]) + rng.randint(-5, 99),
    "three levels": lambda rng: rng.choice([10**200, 10**90, 1]) * rng.randint(1, 9),
    "a rounded level": lambda rng: rng.choice([1e30, rng.random(), rng.random() / 1000]),
    "decimals": lambda rng: rng.choice([Decimal("1e-25"), Decimal("2.5"), Decimal("-1")]),
    "floats": lambda rng: rng.random() * 10 ** rng.randint(-3, 3),
    "long integers": lambda rng: rng.randrange(10**25),
}


def agrees_on_long_weights(program, folder):
    graph, proof, rng, levelled = folder / "graph.col", folder / "proof.gz", random.Random(0), 0
    for (name, draw), seed in itertools.product(WEIGHTS.items(), range(8)):
        given = nx.gnp_random_graph(14, 0.3, seed)
        weights = [Decimal(str(draw(rng))) for _ in given]
        lines = [f"p edge 14 {given.size()}", *(f"n {v + 1} {weight}" for v, weight in enumerate(weights))]
        graph.write_text("\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in given.edges]))
        keywords = {"include": [1], "exclude": [2, 3]} if seed % 2 else {}
        with warnings.catch_warnings(action="ignore"):
            result = bnbstab.solve(graph, certificate=proof, **keywords)
        levelled += "levels" in records_of(proof.read_bytes())[0]
        status, text = run(program, *["--include", "1", "--exclude", "2,3"] * bool(keywords), graph, proof)
        assert status == 0, (name, seed, text)
        numbers = [Fraction(word) for word in re.findall(r"-?[\d.]+", text)]
        assert numbers[0] == sum(Fraction(weights[v - 1]) for v in result.vertices)
        assert float(numbers[-1]) == pytest.approx(result.upper_bound, rel=1e-15)
        assert len(numbers) == 1 or not bnbstab.verify(graph, proof, **keywords).optimal
    assert levelled > 20


def refuses_what_it_could_misread(program, folder):
    graph, proof = folder / "graph.col", SAMPLES / "v1-auto.certificate"
    for text, reason in [
        ("", "no line"),
        ("e 1 2\n" + PATH, "line 1"),
        (PATH + PATH, "line 6"),
        (PATH.replace("edge", "td"), "line 2"),
        (PATH.replace("3 2", "3 3"), "cut off"),
        (PATH.replace("3 2", "99999999999 2"), "line 2"),
        *(
            (PATH + line, "line 5")
            for line in ["e 0 1", "e 1 4", "e 1", "e 1 2 3", "n 1 1f3", "n 1 1e", "n 1", "\x1b[2J"]
        ),
        (PATH + "n 1 1.5e-600", "600 digits"),
        (PATH + "n 1 2\nn 1 3", "already"),
    ]:
        graph.write_text(text)
        status, message = run(program, graph, proof)
        assert (status, reason in message, message.isprintable()) == (2, True, True), message
    graph.write_text(PATH)
    for arguments in [[], [graph], ["--threads", "0", graph, proof], [graph, folder / "none"], [graph, folder]]:
        assert run(program, *arguments)[0] == 2
    assert run(program, graph, proof, env={"PATH": str(folder)}) == (2, "the program gzip cannot be run")


def rejects_damage_and_bombs_in_little_memory(program, folder):
    def limit():
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))

    graph, proof = folder / "graph.col", folder / "proof.gz"
    graph.write_text(PATH)
    path = exact_graph(3, [(0, 1), (1, 2)], [1] * 3)
    honest = certificate_of(path, [TOTAL], 3)
    nesting = {"step": "cover", "denominator": 1, "multipliers": [0], "sizes": [0], "rhs": [0], "nested": [0]}
    nesting |= {"vertices": [], "coefficients": [], "padding": [0] * 100_000}
    table = {"sizes": [0], "vertices": [], "coefficients": [], "rhs": [0], "nested": [0]}
    term = {"term": "products", "left": [], "right": [], "multipliers": [], "payload": bytes(2**24)} | table
    padded_dual = pack([{"step": "dual", "numerator": 0, "denominator": 1, "terms": 1}, term])
    for content, reason in [
        (pack(records_of(honest)[:1]) + padded_dual * 40, "ends early"),
        (gzip.decompress(honest), "not gzip"),
        (honest[:-1], "damaged"),
        (honest + b"more", "damaged"),
        (honest + honest, "follows the end"),
        (gzip.compress(b" " * 2**20) * 2000, "longer than"),
        (certificate_of(path, [nesting] * 150, 3), "memory cap"),
    ]:
        proof.write_bytes(content)
        status, message = run(program, "--threads", 2, graph, proof, preexec_fn=limit)
        assert (status, reason in message) == (1, True), message


def test_the_program_that_one_command_builds(tmp_path):
    """One test, since each process of a parallel run would otherwise compile again."""
    command = re.search(r"^c\+\+ .*", (ROOT / "docs" / "checkers.md").read_text(), re.MULTILINE)[0]
    shutil.copytree(ROOT / "checker", tmp_path / "checker")
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    program = os.fspath(tmp_path / "bnbstab-check")
    agrees_on_the_samples(program)
    reads_weights_and_complements(program, tmp_path)
    agrees_on_colourings(program, tmp_path)
    agrees_on_long_weights(program, tmp_path)
    refuses_what_it_could_misread(program, tmp_path)
    rejects_damage_and_bombs_in_little_memory(program, tmp_path)
