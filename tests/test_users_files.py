"""No run costs the user a file or a result."""

import gzip
import json
import os
import resource
import signal
import subprocess
import sys

import networkx as nx
import pytest

import bnbstab
from bnbstab.colouring import client
from bnbstab.runtime import children
from support import COMMAND, write_dimacs

PETERSEN = nx.petersen_graph()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.col", "b.col", "dimacs.txt"):
        write_dimacs(tmp_path / name, PETERSEN)
    for name in ("edges.csv", "edges.txt"):
        nx.write_edgelist(PETERSEN, name, data=False)
    (tmp_path / "a.col.gz").write_bytes(gzip.compress((tmp_path / "a.col").read_bytes()))
    (tmp_path / "best.sol").write_text("s cqu 1\nv 1\n")
    (tmp_path / "s.csv").write_text("x,y\n0,0\n1,0\n9,9\n")
    return tmp_path


def run(line, **options):
    return subprocess.run([*COMMAND, *line.split()], text=True, **{"capture_output": "stdout" not in options} | options)


@pytest.mark.parametrize("mode", "aw")
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log"])
def test_a_file_behind_standard_output_is_added_to(folder, name, mode):
    with open("log", mode) as log:
        print("earlier", file=log, flush=True)
        assert run(f"solve a.col --json --output {name}", stdout=log).returncode == 0
    first, *vertices, report = (folder / "log").read_text().splitlines()
    assert (first, list(map(int, vertices))) == ("earlier", json.loads(report)["vertices"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve - --radius 5 --output s.csv", "named twice"),
        ("solve edges.txt --output link.txt", "named twice"),
        ("bound --csv a.col b.col", "does not fit"),
        ("bound --csv edges.csv b.col", "holds a graph"),
        ("bound --latex edges.txt b.col", "holds a graph"),
        ("bound a.col --solution best.sol", "does not fit"),
        ("bound --export a.col b.col", "does not fit"),
        ("solve --output a.col b.col", "does not fit"),
        ("solve --output dimacs.txt b.col", "holds a graph"),
        ("colour --certificate a.col b.col", "does not fit"),
        ("colour --certificate a.col.gz b.col", "holds a graph"),
        ("bound a.col b.col --csv -", "name of a file"),
        ("solve a.col --output locked.txt", "read-only"),
    ],
)
def test_what_an_output_may_not_replace(folder, line, cause):
    os.link("edges.txt", "link.txt")
    (folder / "locked.txt").touch(0o444)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with open("s.csv") as points:
        done = run(line, stdin=points)
    assert (done.returncode, done.stdout, cause in done.stderr) == (2, "", True), done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    "line",
    [
        "solve a.col --output out.txt --certificate proof.col.gz",
        "solve s.csv --radius 5 --output kept.csv",
        "colour a.col --output colours.txt",
        "bound a.col --csv t.txt --latex t.tex --solution s.npz --export s.dat-s --certificate proof",
    ],
)
def test_a_run_replaces_its_own_earlier_files(line):
    assert [run(line).returncode for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("closed", [["stdout"], ["stdout", "stderr"]])
@pytest.mark.parametrize("command", ["solve", "colour"])
def test_files_are_written_though_nobody_reads_the_report(command, closed):
    reading, writing = os.pipe()
    os.close(reading)
    assert run(f"{command} a.col --json --output m.txt", **dict.fromkeys(closed, writing)).returncode == 141
    os.close(writing)
    assert bnbstab.verify("a.col", "m.txt", colouring=command == "colour")


def test_a_bound_is_reported_though_it_has_no_solution_yet(folder):
    write_dimacs(folder / "large.col", nx.gnp_random_graph(300, 0.5, 1))
    done = run("bound large.col --time-limit 0 --json --solution o.npz --export o.dat-s")
    assert (done.returncode, done.stderr.count("is not written")) == (0, 2)
    assert 10 < json.loads(done.stdout)["value"] <= 300


@pytest.mark.parametrize("fate", ["cannot start", "dies once", "always dies"])
def test_a_colouring_outlives_its_child_processes(fate, monkeypatch):
    call, deaths = children.Child.call, []

    def dying(child, *arguments):
        if fate == "always dies" or not deaths:
            deaths.append(child._process.kill())
        return call(child, *arguments)

    client.CHILDREN.close()
    if fate == "cannot start":
        monkeypatch.setattr(sys, "frozen", True, raising=False)
    else:
        monkeypatch.setattr(children.Child, "call", dying)
    graph = nx.mycielski_graph(4)
    result = bnbstab.colour(graph, methods=["SAT", "fractional"], certify=True, threads=1)
    assert (result.value, result.lower_bound) == (4, 4 if fate == "dies once" else 2)
    assert bnbstab.verify(graph, result.certificate, colouring=True).lower_bound == result.lower_bound


def test_a_proof_that_finds_no_room_is_not_claimed(folder):
    def fill_the_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    write_dimacs(folder / "hard.col", nx.gnp_random_graph(55, 0.5, 1))
    done = run("colour hard.col --method SAT --json --certificate proof.gz", preexec_fn=fill_the_disk)
    result, verdict = json.loads(done.stdout), bnbstab.verify("hard.col", "proof.gz", colouring=True)
    assert (verdict.valid, verdict.lower_bound) == (True, result["lower_bound"])
    assert result["status"] != "optimal"
    assert "temporary folder" in done.stderr
