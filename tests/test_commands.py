import csv
import json
import os
import pty
import subprocess

import networkx as nx
import pytest

from bnbstab.cli.main import run
from bnbstab.oracles.registry import CHROMATIC_ORACLES, ORACLES
from support import COMMAND, INSTANCES, brute_force, run_command, write_dimacs

PETERSEN = INSTANCES / "petersen.col"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, code=0):
        assert run([str(argument) for argument in arguments]) == code
        return capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (["solve"], "status value upper_bound vertices nodes seconds n m"),
        (["bound", "--bound", "clique"], "value integer converged seconds cuts"),
        (["chromatic", "--bound", "szegedy"], "value integer converged seconds"),
    ],
)
def test_json_keys(command, arguments, keys):
    printed = command(*arguments, PETERSEN, "--json", "--quiet")
    assert set(json.loads(printed.out)) >= set(keys.split())
    assert printed.err == ""


def test_the_result_and_the_log_are_apart(command):
    printed = command("solve", INSTANCES / "random125.col")
    assert all(word in printed.out for word in ("optimal", "36", "vertices"))
    assert "gap" in printed.err


def test_a_clique_file_gets_a_hint_and_no_guess(command, tmp_path):
    path = write_dimacs(tmp_path / "g.clq", nx.petersen_graph())
    plain, complemented = command("solve", path, "--json"), command("solve", path, "--json", "--complement")
    assert (json.loads(plain.out)["value"], json.loads(complemented.out)["value"]) == (4, 2)
    assert "--complement" in plain.err
    assert "--complement" not in complemented.err


def test_verify_accepts_and_rejects(command, tmp_path):
    command("solve", PETERSEN, "--certificate", "proof")
    assert json.loads(command("verify", PETERSEN, "proof", "--json").out) == {
        "valid": True,
        "value": 4,
        "upper_bound": 4,
    }
    assert json.loads(command("verify", PETERSEN, "proof", "--json", "--complement", code=1).out)["reason"]
    (tmp_path / "proof").write_bytes((tmp_path / "proof").read_bytes()[:-9])
    assert "rejected" in command("verify", PETERSEN, "proof", code=1).out


def test_output_keeps_the_files_labels(command, tmp_path):
    (tmp_path / "g.csv").write_text("source,target\nann,bob\nbob,cy\n")
    command("solve", "g.csv", "--output", "best.txt")
    assert (tmp_path / "best.txt").read_text().split() == ["ann", "cy"]


def test_compare_writes_tables_and_plots(command, tmp_path):
    pytest.importorskip("matplotlib")
    name = "=$x^$.col"  # a formula to a spreadsheet, and broken mathematics to Matplotlib
    write_dimacs(tmp_path / name, nx.gnp_random_graph(50, 0.25, 1))
    arguments = ["compare", name, PETERSEN, "--bound", "clique-cover", "--bound", "clique", "--node-limit", 20]
    assert "node_limit" in command(*arguments, "--csv", "t.csv", "--plot", "t.png").out
    with open(tmp_path / "t.csv") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["node_limit", "optimal", "optimal", "optimal"]
    assert rows[0]["graph"] == f"'{name}"
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")
    run_keys = set(json.loads(command(*arguments, "--json").out)["runs"][0])
    assert run_keys >= {"graph", "bound", "root_bound", "nodes", "seconds", "status", "value"}
    command("solve", name, "--plot", "s.svg")
    assert "<svg" in (tmp_path / "s.svg").read_text()


def test_generate_feeds_solve():
    graph = run_command("generate", "torus", 5, 5).stdout
    assert json.loads(run_command("solve", "-", "--json", input=graph).stdout)["value"] == 10


def test_a_stream_gets_one_result_a_graph():
    graphs = [nx.gnp_random_graph(9, 0.4, seed) for seed in range(40)]
    stream = b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs).decode()
    lines = run_command("solve", "-", "--json", input=stream).stdout.splitlines()
    assert [json.loads(line)["value"] for line in lines] == [brute_force(graph) for graph in graphs]


def test_bounds_lists_them_all(command):
    listed = command("bounds").out
    assert all(f"  {name} " in listed for name in [*ORACLES, *CHROMATIC_ORACLES])
    assert "exhaustive=" in listed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "required"),
        (["solve", "missing.col"], "missing.col"),
        (["solve", "bad.col"], "bad.col: line 2"),
        (["solve", PETERSEN, "--bound", "thetta"], "theta+"),
        (["solve", PETERSEN, "--bound", "esh:j=1"], "exhaustive"),
        (["solve", PETERSEN, "--time-limit", "soon"], "--time-limit"),
        (["solve", PETERSEN, "--format", "jpeg"], "dimacs"),
        (["solve", "bad.col", "--output", "bad.col"], "named twice"),
        (["solve", PETERSEN, "--plot", "plot.doc"], ".png"),
        (["solve", PETERSEN, "--checkpoint", "bad.col"], "not a checkpoint"),
        (["bound", PETERSEN, "--sdp-solver", "sedumi"], "mosek"),
        (["bound", "huge.col"], "MB of memory"),
        (["verify", PETERSEN, "missing.gz"], "missing.gz"),
        (["generate", "paley", "12"], "prime power"),
    ],
)
def test_bad_input_gets_one_message(command, tmp_path, arguments, cause):
    (tmp_path / "bad.col").write_text("p edge 2 1\ne 1 x\n")
    (tmp_path / "huge.col").write_text("p edge 900000 1\ne 1 2\n")
    printed = command(*arguments, code=2)
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert cause in printed.err


def test_the_display_is_live_only_in_a_terminal(tmp_path):
    path = write_dimacs(tmp_path / "hard.col", nx.gnp_random_graph(300, 0.1, 1))
    assert "\x1b" not in run_command("solve", path, "--time-limit", 1).stderr
    ours, theirs = pty.openpty()
    environment, shown = os.environ | {"TERM": "xterm"}, b""
    with subprocess.Popen(
        [*COMMAND, "solve", path], stderr=theirs, stdout=subprocess.DEVNULL, env=environment
    ) as process:
        os.close(theirs)
        try:
            while b"open)" not in shown:
                shown += os.read(ours, 4096)
        finally:
            process.kill()
            os.close(ours)
    assert b"\x1b[" in shown
