import os
import subprocess
import sys

import networkx as nx
import pytest
from networkx.algorithms import approximation

from support import brute_force, random_graph


def test_networkxs_own_tests(tmp_path):
    modules = [
        "tests.test_max_weight_clique",
        "approximation.tests.test_vertex_cover",
        "approximation.tests.test_clique",
    ]
    arguments = ["-k", "not TestCliqueRemoval", "--pyargs", *(f"networkx.algorithms.{module}" for module in modules)]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *arguments],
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


@pytest.mark.filterwarnings("error")  # NetworkX warns whenever it reuses a conversion
def test_a_changed_weight_is_seen():
    graph = nx.empty_graph(2)
    nx.set_node_attributes(graph, {0: 1, 1: 2}, "weight")
    assert nx.max_weight_clique(graph, backend="bnbstab") == ([1], 2)
    graph.nodes[0]["weight"] = 5
    assert nx.max_weight_clique(graph, backend="bnbstab") == ([0], 5)


def test_the_approximations_become_exact():
    for seed in range(8):
        graph = random_graph(seed, weighted=True)
        plain = nx.Graph(nx.to_dict_of_lists(graph))
        stable = approximation.maximum_independent_set(graph, backend="bnbstab")
        assert isinstance(stable, set) and len(stable) == brute_force(plain) and not graph.subgraph(stable).edges
        clique = approximation.max_clique(graph, backend="bnbstab")
        assert (
            len(clique)
            == approximation.large_clique_size(graph, backend="bnbstab")
            == brute_force(nx.complement(plain))
        )
        cover = approximation.min_weighted_vertex_cover(graph, "weight", backend="bnbstab")
        assert all({u, v} & cover for u, v in graph.edges)
        assert sum(weight for node, weight in graph.nodes(data="weight") if node not in cover) == brute_force(graph)


def test_the_approximations_run_only_by_name():
    path = nx.path_graph(3)  # NetworkX's own cover has two vertices
    with nx.config.backend_priority(algos=["bnbstab"]):
        assert len(approximation.min_weighted_vertex_cover(path)) == 2
        assert approximation.min_weighted_vertex_cover(path, backend="bnbstab") == {1}


def test_greedy_color_becomes_exact():
    crown = nx.empty_graph(8)
    crown.add_edges_from((u, v) for u in range(0, 8, 2) for v in range(1, 8, 2) if v != u + 1)
    with nx.config.backend_priority(algos=["bnbstab"]):
        assert max(nx.greedy_color(crown).values()) == 3
    assert nx.greedy_color(crown, backend="bnbstab") == {v: v % 2 for v in crown}


def test_its_errors_are_networkxs():
    graph = nx.path_graph(2)
    with pytest.raises(KeyError):
        nx.max_weight_clique(graph, backend="bnbstab")
    nx.set_node_attributes(graph, 1.5, "weight")
    with pytest.raises(ValueError, match="not an integer"):
        nx.max_weight_clique(graph, backend="bnbstab")
    with pytest.raises(nx.NetworkXNotImplemented):
        nx.max_weight_clique(nx.DiGraph(graph), None, backend="bnbstab")
