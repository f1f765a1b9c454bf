import os
import subprocess
import sys

import networkx as nx
import pytest

from support import random_graph


def test_networkxs_own_tests(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--pyargs", "networkx.algorithms.tests.test_max_weight_clique"],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "bnbstab", "NETWORKX_FALLBACK_TO_NX": "False"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    assert " passed" in done.stdout
    assert "xfailed" not in done.stdout


@pytest.mark.parametrize("weight", ["weight", None])
def test_it_agrees_with_networkx(weight):
    for seed in range(10):
        graph = random_graph(seed, weighted=True)
        graph.add_edge(0, 0)
        assert nx.max_weight_clique(graph, weight, backend="bnbstab")[1] == nx.max_weight_clique(graph, weight)[1]


@pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")
def test_a_changed_weight_is_seen():
    graph = nx.empty_graph(2)
    nx.set_node_attributes(graph, {0: 1, 1: 2}, "weight")
    assert nx.max_weight_clique(graph, backend="bnbstab") == ([1], 2)
    graph.nodes[0]["weight"] = 5
    assert nx.max_weight_clique(graph, backend="bnbstab") == ([0], 5)


def test_its_errors_are_networkxs():
    graph = nx.path_graph(2)
    with pytest.raises(KeyError):
        nx.max_weight_clique(graph, backend="bnbstab")
    nx.set_node_attributes(graph, 1.5, "weight")
    with pytest.raises(ValueError, match="not an integer"):
        nx.max_weight_clique(graph, backend="bnbstab")
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.max_weight_clique(nx.DiGraph(graph), None, backend="bnbstab")
