"""The checker as a referee builds it, from a copy of its folder and with the command in the manual."""

import gzip
import os
import re
import resource
import shutil
import subprocess
import sys

import pytest

import bnbstab
from bnbstab.proof.steps import TOTAL, pack
from mutation import certificate_of, exact_graph, records_of
from support import ROOT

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


def refuses_what_it_could_misread(program, folder):
    graph, proof = folder / "graph.col", SAMPLES / "v1-auto.certificate"
    for text, reason in [
        ("", "no line"),
        ("e 1 2\n" + PATH, "line 1"),
        (PATH + PATH, "line 6"),
        (PATH.replace("edge", "td"), "line 2"),
        (PATH.replace("3 2", "3 3"), "cut off"),
        (PATH.replace("3 2", "99999999999 2"), "line 2"),
        *((PATH + line, "line 5") for line in ["e 0 1", "e 1 4", "e 1", "e 1 2 3", "n 1 1e3", "n 1", "\x1b[2J"]),
        (PATH + "n 1 0.0000000000000000001", "18 places"),
        (PATH + "n 1 2\nn 1 3", "already"),
        (PATH + f"n 1 {2**61}\nn 2 {2**61}", "2^62"),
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
    refuses_what_it_could_misread(program, tmp_path)
    rejects_damage_and_bombs_in_little_memory(program, tmp_path)
