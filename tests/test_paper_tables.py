"""Many graphs by many bounds, as text, CSV and LaTeX, and performance profiles."""

import csv
import json
import math
import signal
import subprocess

import networkx as nx
import pytest

import bnbstab
from bnbstab.cli.main import run
from support import COMMAND, run_command, write_dimacs


@pytest.fixture
def graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [write_dimacs(tmp_path / name, nx.cycle_graph(n)).name for name, n in (("=a_5%.col", 5), ("b&7.col", 7))]


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_every_pair_has_a_row_in_every_form(graphs, tmp_path, capsys):
    bounds = ["--bound", "theta", "--bound", "clique-cover"]
    assert run(["bound", *graphs, *bounds, "--json", "--csv", "t.csv", "--latex", "t.tex"]) == 0
    lines = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert [(line["graph"], line["bound"]) for line in lines] == [(g, b) for g in graphs for b in bounds[1::2]]
    assert [line["integer"] for line in lines] == [2, 3, 3, 4]
    assert [float(row["value"]) for row in rows_of("t.csv")] == [line["value"] for line in lines]
    assert rows_of("t.csv")[0]["graph"] == "'=a_5%.col"
    latex = (tmp_path / "t.tex").read_text()
    assert r"=a\_5\%.col & $2.2361$ &" in latex
    assert r"b\&7.col & $3.3177$ &" in latex

    assert run(["chromatic", graphs[0], "--bound", "theta", "--bound", "szegedy", "--latex", "t.tex"]) == 0
    header, *rows = capsys.readouterr().out.splitlines()
    assert "lower bound" in header
    assert [row.split()[1] for row in rows] == ["theta", "szegedy"]
    assert "$2.2360$" in (tmp_path / "t.tex").read_text()


def test_a_bad_file_costs_only_its_rows_and_a_bad_option_costs_no_work(graphs, capsys):
    assert run(["bound", graphs[0], "missing.col", graphs[1], "--csv", "t.csv"]) == 2
    assert len(rows_of("t.csv")) == 2
    assert "missing.col" in capsys.readouterr().err
    for options, cause in ((["--bound", "theta", "--bound", "thetta"], "no bound"), (["--export", "x"], "one graph")):
        assert run(["bound", *graphs, *options]) == 2
        captured = capsys.readouterr()
        assert cause in captured.err
        assert not captured.out


def test_a_table_that_is_killed_keeps_its_finished_rows(graphs, tmp_path):
    write_dimacs(tmp_path / "slow.col", nx.gnp_random_graph(150, 0.2, 1))
    command = [*COMMAND, "bound", graphs[0], "slow.col", "--bound", "esh:k=9", "--json", "--quiet", "--csv", "t.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGKILL)
    assert [row["integer"] for row in rows_of("t.csv")] == ["2"]


def test_latex_marks_stopped_runs_and_escapes_every_special_character():
    table = bnbstab.bound_table({"[\\x]{~^#$}": nx.cycle_graph(5)}, ["theta"], time_limit=0)
    assert r"{[}\textbackslash{}x{]}\{\textasciitilde{}\textasciicircum{}\#\$\} & $" in table.latex()
    assert "^*$" in table.latex()


def test_compare_writes_latex_and_a_profile(graphs, tmp_path):
    pytest.importorskip("matplotlib")
    done = run_command(
        "compare", *graphs, "--bound", "theta", "--bound", "clique-cover", "--latex", "t.tex", "--profile", "p.svg"
    )
    assert done.returncode == 0
    assert r"b\&7.col & $3.3177$ &" in (tmp_path / "t.tex").read_text()
    assert "clique-cover" in (tmp_path / "p.svg").read_text()


def test_a_profile_divides_by_the_best_finished_run():
    from bnbstab.cli.profiles import ratios

    def made(graph, bound, nodes, status="optimal"):
        figures = {"root_bound": 1, "seconds": 1, "value": 1, "upper_bound": 1}
        return bnbstab.Run(graph=graph, bound=bound, nodes=nodes, status=status, **figures)

    runs = [made("g", "a", 2), made("g", "b", 6), made("h", "a", 1, "time_limit"), made("h", "b", 9)]
    assert ratios([*runs, made("i", "a", 1, "node_limit")], lambda run: run.nodes) == {
        "a": [1, math.inf, math.inf],
        "b": [1, 3, math.inf],
    }
