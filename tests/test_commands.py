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
    monkeypatch.setenv("COLUMNS", "80")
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


def test_the_flags_for_reading(command, tmp_path):
    (tmp_path / "g.csv").write_text("when,who,whom\n9,ann,bob\n8,bob,cy\n")
    printed = command("solve", "g.csv", "--columns", "who,whom", "--header", "--json")
    assert json.loads(printed.out)["vertices"] == ["ann", "cy"]
    assert printed.err.startswith("g.csv: read as an edge list in 'who' and 'whom': 3 vertices, 2 edges")
    assert json.loads(command("solve", "g.csv", "--columns", "2,3", "--no-header", "--json").out)["n"] == 5


def test_a_solution_on_standard_output(command, tmp_path):
    printed = command("solve", write_dimacs(tmp_path / "g.col", nx.path_graph(3)), "--output", "-")
    assert printed.out == "1\n3\n" and "optimal" in printed.err and not (tmp_path / "-").exists()


@pytest.mark.parametrize("flags", [[], ["--cover"]])
def test_a_pace_solution_covers_loops(command, tmp_path, flags):
    (tmp_path / "g.col").write_text("p edge 5 5\ne 1 1\ne 1 2\ne 2 3\ne 3 4\ne 5 5\n")
    command("solve", "g.col", "--output", "g.vc", "--certificate", "proof", *flags)
    assert (tmp_path / "g.vc").read_text() == "s vc 5 3\n1\n3\n5\n"
    assert command("verify", "g.col", "proof", "--cover").out == "valid: the optimum is 3\n"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--clique", {"value": 2, "m": 30}),
        ("--cover", {"value": 6, "lower_bound": 6, "n": 10}),
        ("--target 5", {"status": "target_impossible", "upper_bound": 4}),
        ("--target 3.5", {"status": "target_reached", "value": 4}),
        ("--cover --target 5", {"status": "target_impossible", "lower_bound": 6}),
        ("--exclude 1,2,3 --exclude 4,5", {"value": 2}),
        ("--all --target 5", {"sets": [], "complete": True}),
        ("--max-sets 2", {"status": "set_limit", "complete": False}),
    ],
)
def test_questions(command, tmp_path, flags, expected):
    path = write_dimacs(tmp_path / "g.col", nx.petersen_graph())
    assert json.loads(command("solve", path, "--json", *flags.split()).out).items() >= expected.items()
    assert "status" in command("solve", path, *flags.split()).out


def test_all_sets(command, tmp_path):
    path = write_dimacs(tmp_path / "g.col", nx.path_graph(4))
    result = json.loads(command("solve", path, "--all", "--json").out)
    assert (sorted(result["sets"]), result["complete"], result["value"]) == ([[1, 3], [1, 4], [2, 4]], True, 2)
    sets, summary = command("solve", path, "--all", "--include", 1).out.split("\n\n")
    assert sorted(sets.splitlines()) == ["1 3", "1 4"] and "2, which is all" in summary


def test_a_list_that_is_ended_is_still_json(tmp_path):
    path = write_dimacs(tmp_path / "g.col", nx.disjoint_union_all([nx.complete_graph(3)] * 40))
    with subprocess.Popen([*COMMAND, "solve", path, "--all", "--json", "--quiet"], stdout=subprocess.PIPE) as process:
        opening = process.stdout.read(2000)
        process.terminate()
        result = json.loads(opening + process.stdout.read())
    assert (process.returncode, result["status"], result["complete"]) == (130, "interrupted", False)


def test_several_files(command, tmp_path):
    (tmp_path / "two.g6").write_text("Dh?\nA_\n")
    printed = command("solve", "two.g6", "missing", "--json", PETERSEN, code=2)
    found = [(line["graph"], line["index"], line["value"]) for line in map(json.loads, printed.out.splitlines())]
    assert found == [("two.g6", 0, 3), ("two.g6", 1, 1), (str(PETERSEN), 0, 4)]
    assert "error: missing" in printed.err and printed.err.count("read as") == 2


@pytest.mark.parametrize("name", ["best.sol", "best.vc", "best.txt"])
@pytest.mark.parametrize(("flags", "value"), [([], 4), (["--cover"], 6)])
def test_a_solution_file_is_verified_and_started_from(command, name, flags, value):
    command("solve", PETERSEN, "--output", name, *flags)
    assert json.loads(command("verify", PETERSEN, name, "--json", *flags).out)["value"] == value
    assert "only a certificate" in command("verify", PETERSEN, name, *flags).out
    assert "optimal" in command("solve", PETERSEN, "--start", name, "--output", name, *flags).out


@pytest.mark.parametrize(
    ("listed", "flags", "reason"),
    [
        ("1 2", [], "1 and 2 are both in it, but an edge joins them; it is a clique, so verify it with --complement"),
        ("1 3", ["--clique"], "no edge joins them"),
        ("2", ["--cover"], "3 and 4 are both left out"),
        ("1 3", ["--include", 4], "lacks the included 4"),
        ("2 3", ["--cover", "--exclude", 2], "holds the excluded 2"),
        ("1 9", [], "is not a vertex"),
    ],
)
def test_a_wrong_solution_is_rejected(command, tmp_path, listed, flags, reason):
    (tmp_path / "set").write_text(listed)
    assert reason in command("verify", write_dimacs(tmp_path / "g.col", nx.path_graph(4)), "set", *flags, code=1).out


def test_the_flags_of_verify(command):
    command("solve", PETERSEN, "--clique", "--include", 1, "--certificate", "proof")
    for checker in ("compiled", "python"):
        printed = command("verify", PETERSEN, "proof", "--clique", "--include", 1, "--checker", checker, "--threads", 2)
        assert printed.out == "valid: with these included and excluded vertices, the optimum is 2\n"
    assert "--complement" in command("verify", PETERSEN, "proof", code=1).out


def test_statistics(command):
    arguments = "solve", INSTANCES / "random125.col", "--statistics", "--threads", 1
    statistics = json.loads(command(*arguments, "--json").out)["statistics"]
    header, *rows, total = (line.split() for line in command(*arguments).out.split("\n\n")[1].splitlines())
    assert header[:3] == ["method", "calls", "work"] and len(rows) == len(statistics)
    assert total[2] == f"{sum(counts['work'] for counts in statistics.values()):,}"


def test_compare_shows_its_state_and_fits_the_terminal(command, tmp_path):
    path = write_dimacs(tmp_path / f"{'long' * 12}.col", nx.gnp_random_graph(300, 0.1, 1))
    printed = command("compare", path.name, "--bound", "clique-cover", "--time-limit", 0.6)
    assert "0 of 1 runs done; running" in printed.err
    assert max(map(len, printed.out.splitlines())) <= 80 and path.name in printed.out.splitlines()


def test_compare_writes_tables_and_plots(command, tmp_path):
    pytest.importorskip("matplotlib")
    name = "=$x^$.col"  # a formula to a spreadsheet, and broken mathematics to Matplotlib
    write_dimacs(tmp_path / name, nx.gnp_random_graph(50, 0.25, 1))
    arguments = ["compare", name, PETERSEN, "--bound", "clique-cover", "--bound", "clique", "--node-limit", 10]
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
        (["solve", PETERSEN, "--checkpoint", "bad.ck"], "not a checkpoint"),
        (["bound", PETERSEN, "--sdp-solver", "sedumi"], "mosek"),
        (["bound", "huge.col", "--bound", "clique-cycle"], "MB of memory"),
        (["solve", PETERSEN, "--time-limt", "3"], "(did you mean --time-limit?); see `bnbstab solve --help`"),
        (["solve", PETERSEN, "--include", "1,11"], "--include names '11'"),
        (["solve", PETERSEN, "--target", "many"], "not a number"),
        (["solve", PETERSEN, "--all", "--output", "sets"], "--output does not apply"),
        (["solve", PETERSEN, PETERSEN, "--certificate", "proof"], "for one graph"),
        (["solve", PETERSEN, "--certificate", "-"], "only --output"),
        (["solve", PETERSEN, "--start", "bad.col"], "bad.col: line 1"),
        (["solve", PETERSEN, "--weight", "cost", "--unweighted"], "not both"),
        (["verify", PETERSEN, "bad.col", "--checker", "mine"], "python"),
        (["verify", PETERSEN, "missing.gz"], "missing.gz"),
        (["generate", "paley", "12"], "prime power"),
    ],
)
def test_bad_input_gets_one_message(command, tmp_path, arguments, cause):
    (tmp_path / "bad.col").write_text("p edge 2 1\ne 1 x\n")
    (tmp_path / "bad.ck").write_text("damaged")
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
