"""However a run ends, it has a stable set and a valid bound."""

import json
import math
import signal
import subprocess

import networkx as nx
import pytest

import bnbstab
from bnbstab.oracles import Bound
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.search import launch, ledger
from support import COMMAND, assert_optimal, assert_solution, brute_force, by_networkx, random_graph, write_dimacs

HARD = nx.gnp_random_graph(400, 0.1, 1)  # far beyond any test's patience


@pytest.mark.parametrize("bound", ["auto", "clique-cover", "theta"])
@pytest.mark.parametrize("threads", [1, 3])
def test_node_limits_certify_their_two_bounds(bound, threads, weak_heuristics, tiny_tasks, no_shortcuts):
    graph = nx.disjoint_union(nx.gnp_random_graph(150, 0.5, 1), nx.petersen_graph())
    optimum = by_networkx(graph.subgraph(range(150))) + 4
    for certify, limit in [(False, 1), (False, 7), (True, 2), (True, 9)]:
        result = bnbstab.solve(graph, bound=bound, node_limit=limit, threads=threads, certify=certify)
        assert_solution(graph, result, optimum)
        assert result.nodes <= limit
        assert result.status == "node_limit"
        if certify:
            verdict = bnbstab.verify(graph, result.certificate)
            assert (verdict.value, verdict.upper_bound) == (result.value, result.upper_bound)


@pytest.mark.parametrize("bound", ["auto", "clique-cycle", "esh", "lesh", "nplus-nodal", "rank"])
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_time_limits(bound, seconds):
    result = bnbstab.solve(HARD, bound=bound, time_limit=seconds, certify=True)
    assert result.status == "time_limit"
    assert bnbstab.verify(HARD, result.certificate).upper_bound == result.upper_bound
    alone = bnbstab.bound(HARD, bound, time_limit=seconds)
    assert not alone.converged
    assert result.value <= alone.value <= len(HARD)


def test_alpha_raises_at_a_limit():
    with pytest.raises(bnbstab.LimitReachedError, match="node limit was reached with α between"):
        bnbstab.alpha(HARD, bound="clique-cover", node_limit=5)


def test_the_memory_limit_is_a_status():
    result = bnbstab.solve(HARD, memory_limit=1)
    assert result.status == "memory_limit"
    assert 0 < result.value < result.upper_bound


def test_a_full_open_list_dives_and_loses_nothing(monkeypatch, weak_heuristics, tiny_tasks):
    monkeypatch.setattr(launch, "Limits", lambda memory, _: ledger.Limits(memory, 5000))
    graph = nx.gnp_random_graph(60, 0.25, 2)
    assert_optimal(graph, by_networkx(graph), bound="theta", certify=True)


@pytest.mark.parametrize("value", [math.inf, math.nan])
def test_an_sdp_that_fails_never_loses_a_node(value, monkeypatch, weak_heuristics):
    monkeypatch.setattr(AdmmRelaxation, "advance", lambda *_: value)
    for seed in range(4):
        graph = random_graph(seed, 12, 16)
        assert_optimal(graph, brute_force(graph), bound="theta", reductions=False)


def test_exceptions_of_callers_code_come_back():
    class Broken:
        def bound(self, request):
            return Bound(1 / 0)

    with pytest.raises(ZeroDivisionError):
        bnbstab.solve(HARD, bound=Broken())
    with pytest.raises(ZeroDivisionError):
        bnbstab.solve(HARD, progress=lambda _: 1 / 0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("command", ["solve", "bound"])
def test_a_signal_prints_the_result_so_far(command, number, tmp_path):
    extra = ["--checkpoint", tmp_path / "state"] if command == "solve" else ["--bound", "esh:k=8"]
    arguments = [*COMMAND, command, write_dimacs(tmp_path / "hard.col", HARD), "--json", *extra]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stderr.readline()
        process.send_signal(number)
        output, log = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "Traceback" not in log
    assert json.loads(output)["value"] > 30
    if command == "solve":
        assert json.loads(output)["status"] == "interrupted"
        assert (tmp_path / "state").exists()
