"""The default solver against independent answers, with local search disabled so that the tree must find the optimum."""

import itertools
import logging

import networkx as nx
import pytest

import bnbstab
from bnbstab.search.launch import built_in_methods
from support import (
    as_networkx,
    assert_optimal,
    brute_force,
    by_integer_program,
    by_networkx,
    random_graph,
    with_weights,
)

NAMES = [method.name for method in built_in_methods().values()]


@pytest.fixture(params=["as shipped", "bitset search", "semidefinite", "plain branching"])
def method(request, weak_heuristics, tiny_tasks):
    """A small graph never outlasts the first turns, so the methods that branch are also run alone."""
    if request.param != "as shipped":
        request.getfixturevalue("only_methods")(*{request.param} & set(NAMES))


@pytest.mark.parametrize("threads", [1, 2, 16])
@pytest.mark.parametrize("weighted", [False, True])
def test_every_combination_of_features(method, weighted, threads):
    for number, (reductions, symmetry, certify) in enumerate(3 * list(itertools.product([False, True], repeat=3))):
        graph = random_graph(100 * threads + number, 10, 20, weighted)
        options = {"reductions": reductions, "symmetry": symmetry, "certify": certify}
        assert_optimal(graph, brute_force(graph), threads=threads, seed=number, **options)


SYMMETRIC = {
    "kneser": nx.kneser_graph(7, 3),
    "rook": nx.cartesian_product(nx.complete_graph(5), nx.cycle_graph(7)),
    "strong": nx.strong_product(nx.cycle_graph(5), nx.cycle_graph(7)),
    "mycielski": nx.mycielski_graph(5),
    "copies": nx.disjoint_union_all([nx.petersen_graph()] * 3),
    "dodecahedron": nx.dodecahedral_graph(),
}


@pytest.mark.parametrize("name", SYMMETRIC)
def test_symmetry_respects_weights(method, name):
    graph = nx.convert_node_labels_to_integers(SYMMETRIC[name])
    assert_optimal(graph, by_networkx(graph), certify=True)
    nx.set_node_attributes(graph, dict.fromkeys(graph, 1) | {len(graph) - 2: 2}, "weight")
    assert_optimal(graph, by_networkx(graph))
    assert_optimal(graph, by_networkx(graph), certify=True)


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_graphs_beyond_one_word(seed, certify, method):
    graph = [
        lambda: nx.random_regular_graph(3, 70, seed),
        lambda: nx.gnp_random_graph(70, 0.6, seed),
        lambda: nx.gnm_random_graph(90, 200, seed),
    ][seed % 3]()
    graph = with_weights(graph, seed) if seed >= 3 else graph
    optimum = by_networkx(graph) if seed % 3 == 1 else by_integer_program(graph)
    assert_optimal(graph, optimum, certify=certify, threads=2)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("certify", [False, True])
def test_each_method_on_its_own(name, certify, only_methods):
    only_methods(name)
    for seed in range(6):
        graph = random_graph(seed, 20, 36, weighted=seed % 2)
        assert_optimal(graph, by_networkx(graph), certify=certify, reductions=seed >= 4)


def test_weights_of_every_kind():
    graph = nx.path_graph(5)
    assert bnbstab.solve(graph, weight=dict(enumerate([0.1, 0.25, 0.1, -3, 0]))).value == 0.25
    assert bnbstab.solve(graph, weight=dict.fromkeys(graph, 0)).vertices == []
    assert bnbstab.alpha(graph, weight=dict(enumerate([2**40, 2**41 + 2, 2**40, 1, 2]))) == 2**41 + 4


@pytest.mark.parametrize("certify", [False, True])
def test_a_long_path_needs_no_dense_matrix(certify):
    path = bnbstab.Graph(100_001, [(v, v + 1) for v in range(100_000)])
    result = bnbstab.solve(path, certify=certify, memory_limit=2000)
    assert (result.value, result.status) == (50_001, "optimal")
    assert not certify or bnbstab.verify(path, result.certificate).upper_bound == 50_001


def test_a_graph_too_large_for_the_bitset_search_and_the_sdp():
    graph = nx.random_regular_graph(6, 6000, 1)
    result = bnbstab.solve(graph, node_limit=3, threads=1)
    assert result.status == "node_limit"
    assert 1500 < result.value < result.upper_bound < 4000


@pytest.mark.parametrize("bound", ["auto", "clique"])
def test_one_seed_gives_one_tree(bound, weak_heuristics, no_shortcuts):
    graph = nx.gnp_random_graph(90, 0.15, 3)
    first, second = (bnbstab.solve(graph, bound=bound, seed=5, threads=1) for _ in range(2))
    assert first.nodes > 1
    assert (first.nodes, first.vertices) == (second.nodes, second.vertices)


def test_a_vertex_transitive_graph_is_one_node(caplog):
    with caplog.at_level(logging.INFO, "bnbstab"):
        result = assert_optimal(as_networkx(bnbstab.generate.paley(61)), 5, bound="theta+")
    assert result.nodes == 1
    assert "vertex-transitive" in caplog.text
