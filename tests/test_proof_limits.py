"""The solver's own proofs on both sides of the format's limits."""

import math

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.proof.branching import prove_by_branching
from bnbstab.proof.generators import with_same_orbits
from bnbstab.search.methods import bitset
from bnbstab.structure import symmetry
from mutation import assert_yields, certificate_of, checked, exact_graph, optimum_of, records_of
from support import assert_optimal, by_networkx, with_weights

NEVER = native.Stop(math.inf)


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129])
@pytest.mark.parametrize("reductions", [False, True])
def test_components_around_the_size_of_a_search_step(n, reductions):
    for copies in (1, 2):
        graph = nx.disjoint_union_all([nx.cycle_graph(n)] * copies)
        assert_optimal(graph, copies * (n // 2), certify=True, reductions=reductions)


def test_a_group_with_a_thousand_generators_fits_in_a_line(monkeypatch):
    """igraph takes seconds to find these: one swap within an edge, and a swap of each edge with the next."""
    swaps = np.tile(np.arange(2000, dtype=np.int32), (1000, 1))
    swaps[0, :2] = 1, 0
    for edge in range(1, 1000):
        swaps[edge, 2 * edge - 2 : 2 * edge + 2] = 2 * edge + np.array([0, 1, -2, -1])
    monkeypatch.setattr(
        symmetry, "ask_igraph", lambda _, graph, *rest: swaps if graph.n == 2000 else swaps[:0, : graph.n]
    )
    graph = nx.Graph([(v, v + 1) for v in range(0, 2000, 2)])
    result = assert_optimal(graph, 1000, bound="clique-cover", certify=True, reductions=False)
    assert any(record.get("automorphisms") for record in records_of(result.certificate))


def test_fewer_generators_keep_the_orbits():
    n = 600
    swaps = np.tile(np.arange(n, dtype=np.int32), (n - 1, 1))
    for v in range(n - 1):
        swaps[v, [v, v + 1]] = v + 1, v
    generators = np.delete(swaps, [0, 99, 100, 400], axis=0)
    few = with_same_orbits(generators)
    assert len(few) < 30
    moves = nx.Graph((v, image) for row in few.tolist() for v, image in enumerate(row))
    assert sorted(map(len, nx.connected_components(moves))) == [1, 1, 99, 199, 300]


@pytest.mark.parametrize("n", [65, 1001, 4097, 6001])
def test_a_nested_odd_cycle_of_any_length_and_order(n):
    cycle = np.random.default_rng(n).permutation(n)
    graph = exact_graph(n, np.column_stack([cycle, np.roll(cycle, 1)]), [1] * n)
    assert_yields(graph, prove_by_branching(graph, n // 2, NEVER).records, n // 2)


def test_nested_inequalities_with_any_coefficients():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        network = nx.cycle_graph(15) if seed % 4 == 0 else nx.gnm_random_graph(15, 6 + seed, seed)
        graph = exact_graph(15, list(network.edges), rng.integers(0, 1 + seed % 7, 15))
        optimum = optimum_of(graph)
        assert_yields(graph, prove_by_branching(graph, optimum, NEVER).records, optimum)


def test_the_largest_weights_in_a_tree():
    graph = exact_graph(5, list(nx.cycle_graph(5).edges), [2**60 - 1, 2**60 - 2, 2**60 - 3, 2**60, 5])
    records = native.solve_exactly(graph, 0, 2**62, NEVER, certify=True).records
    assert checked(graph, certificate_of(graph, [records], 2**61 - 1)) == (0, 2**61 - 1)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_in_many_slices_is_certified(weighted, threads, only_methods, tiny_tasks):
    only_methods(bitset.BitsetSearch(long_turn=0))
    divided = 0
    for seed in range(3):
        graph = with_weights(nx.gnp_random_graph(70, 0.4, seed), seed, 20 if weighted else 1)
        result = assert_optimal(graph, by_networkx(graph), certify=True, threads=threads, reductions=False)
        divided += any(record.get("step") == "tree" and record["payload"] for record in records_of(result.certificate))
    assert divided


def test_a_search_that_a_limit_stops_is_certified(only_methods):
    only_methods("bitset search")
    graph = nx.gnp_random_graph(150, 0.1, 1)
    for node_limit in (1, 2, 50):
        result = bnbstab.solve(graph, certify=True, node_limit=node_limit, threads=1)
        verdict = bnbstab.verify(graph, result.certificate)
        assert (verdict.valid, verdict.value, verdict.upper_bound) == (True, result.value, result.upper_bound)
        assert result.value < result.upper_bound
