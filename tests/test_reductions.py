"""The reductions, the flow and branch and reduce by themselves, against brute force, HiGHS and closed forms."""

import gzip
import math
import random

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.presolve.simplify import decomposition_of, presolve, restrict
from bnbstab.structure.exact import UNLIMITED, best_set_within
from mutation import assert_yields, exact_graph, optimum_of
from support import as_networkx, random_graph, stable_sets

NEVER = native.Stop(math.inf)
HEAVIEST = [1, 3, 100, 2**56]


def weighted(shape, seed, most, least=1):
    rng, shape = random.Random(seed), nx.convert_node_labels_to_integers(shape)
    return exact_graph(len(shape), list(shape.edges), [rng.randint(least, most) for _ in shape])


def small_graph(seed, most, largest=16, least=1):
    shape = random_graph(seed, 6, largest)
    if seed % 3 == 0:  # twins
        around = random.Random(seed).sample(range(len(shape)), 3)
        shape.add_edges_from([(len(shape) + twin, u) for u in around for twin in (0, 1)])
    return weighted(shape, seed, most, least)


def by_presolve(graph, certify=True):
    return presolve(graph, NEVER, reductions=True, search_small=False, certify=certify)


def by_restriction(graph, certify=True):
    return restrict(graph, NEVER, reductions=True, search_small=False, certify=certify)


def by_blow_up(graph, certify=True):
    shrinker = native.Shrinker(graph, certify, NEVER)
    for _ in range(10):
        shrinker.advance(200_000, NEVER)
    return decomposition_of(graph, shrinker.finish(0, NEVER))


def solved(decomposition):
    """The lifted optimum, and a whole proof of it."""
    sets = [best_set_within(part, UNLIMITED, NEVER) for part in decomposition.parts]
    searches = [native.solve_exactly(part, 0, UNLIMITED, NEVER, True).records for part in decomposition.parts]
    return decomposition.lift(sets), [gzip.decompress(decomposition.proof), *searches]


def assert_keeps(graph, decomposition, optimum):
    best, proof = solved(decomposition)
    assert graph.is_stable(best)
    assert graph.weight_of(best) == optimum
    assert_yields(graph, proof, optimum)
    assert all(part.weights.all() and part.m for part in decomposition.parts)


@pytest.mark.parametrize("reduce", [by_presolve, by_restriction, by_blow_up])
@pytest.mark.parametrize("most", HEAVIEST)
def test_the_optimum_is_kept_and_proved(reduce, most):
    removed = 0
    for seed in range(60):
        graph = small_graph(seed, most, 28, least=int(reduce is by_blow_up or seed % 5 > 0))
        decomposition, plain = reduce(graph), reduce(graph, certify=False)
        assert_keeps(graph, decomposition, optimum_of(graph))
        assert (plain.undo.tolist(), plain.work, plain.proof) == (decomposition.undo.tolist(), decomposition.work, b"")
        removed += graph.n - sum(part.n for part in decomposition.parts)
    assert removed > 150


@pytest.mark.parametrize("reduce", [by_presolve, by_restriction, by_blow_up])
def test_every_stable_set_of_a_kernel_lifts(reduce):
    lifted = 0
    for seed in range(4):
        core, rng = nx.gnp_random_graph(80, 0.9, seed), random.Random(seed)  # too dense to vanish
        core.add_edges_from((v, u) for v in range(80, 85) for u in rng.sample([*range(5), *range(80, v)], 2))
        graph = weighted(core, seed, HEAVIEST[seed % 4])
        decomposition = reduce(graph)
        if len(decomposition.parts) == 1:
            [part] = decomposition.parts
            for row in stable_sets(as_networkx(part)):
                whole = decomposition.lift([np.flatnonzero(row)])
                assert graph.is_stable(whole)
                assert graph.weight_of(whole) >= decomposition.gain + row @ part.weights
                lifted += part.n < graph.n
    assert lifted > 400


def test_a_restriction_is_an_induced_subgraph_beside_a_fixed_set():
    for seed in range(40):
        shape = nx.disjoint_union_all([random_graph(3 * seed + k, 10, 24) for k in range(3)])
        graph = weighted(shape, seed, HEAVIEST[seed % 3])
        decomposition = restrict(graph, NEVER, reductions=True, search_small=seed % 4 == 0, certify=True)
        assert_keeps(graph, decomposition, graph.weight_of(best_set_within(graph, UNLIMITED, NEVER)))
        for part, origins in zip(decomposition.parts, decomposition.origins, strict=True):
            induced = graph.induced(origins)
            assert (part.edges().tolist(), part.weights.tolist()) == (
                induced.edges().tolist(),
                induced.weights.tolist(),
            )
            taken = decomposition.lift([origins[:0]])
            assert graph.weight_of(taken) == decomposition.gain
            assert not graph.adjacency()[np.ix_(taken, origins)].any()
        assert len(decomposition.parts) <= 1


@pytest.mark.parametrize(
    ("shape", "optimum"),
    [
        (nx.cycle_graph(1001), 500),
        (nx.star_graph(5000), 5000),
        (nx.complete_bipartite_graph(70, 90), 90),
        (nx.hypercube_graph(7), 64),  # x = ½ is optimal too
        (nx.wheel_graph(3000), 1499),
        (nx.Graph([edge for v in range(4000) for edge in ((v, (v + 1) % 4000), (v, -1 - v % 3))]), 2000),
        (nx.windmill_graph(100, 5), 100),
        (nx.complete_graph(150), 1),
        (nx.empty_graph(0), 0),
    ],
)
def test_graphs_that_the_rules_empty(shape, optimum):
    graph = weighted(shape, 0, 1)
    decomposition = by_presolve(graph)
    assert not decomposition.parts
    assert_keeps(graph, decomposition, optimum)
    assert decomposition.work < 2000 * (graph.n + graph.m + 1)


@pytest.mark.parametrize("most", [1, 100])
@pytest.mark.parametrize("family", [generate.mesh, generate.disks, generate.roads])
def test_geometric_graphs_are_settled_with_a_proof(family, most):
    graph = family(500, max_weight=most, seed=most)
    decomposition = by_presolve(graph)
    assert not decomposition.parts
    assert_keeps(graph, decomposition, decomposition.gain)


def test_a_large_graph_in_random_order_has_a_proof_of_several_records():
    roads = generate.roads(120_000, max_weight=2**44)
    graph = exact_graph(roads.n, np.random.default_rng(0).permutation(roads.n)[roads.edges()], roads.weights)
    result = bnbstab.solve(graph, certify=True)
    assert b'"more":1' in gzip.decompress(result.certificate)
    assert bnbstab.verify(graph, result.certificate).optimal


def test_weights_at_the_limit_never_add_up_to_more():
    for seed in range(30):
        shape = nx.random_regular_graph(3 + seed % 3, 24, seed)
        graph = weighted(shape, seed, (2**62 - 1) // 24, least=2**62 // 25)
        assert_keeps(graph, by_blow_up(graph), optimum_of(graph))


@pytest.mark.parametrize("graph", [generate.torus(7, 7), generate.kneser(9, 3), generate.cubic(200)])
def test_a_graph_that_hardly_shrinks_is_left_as_it_is(graph):
    [part] = by_presolve(graph).parts
    assert not part.is_weighted
    assert part.m <= graph.m


def test_a_stopped_presolve_is_still_right():
    graph = small_graph(3, 9, 28, least=0)
    decomposition = presolve(graph, native.Stop(0), reductions=True, search_small=True, certify=True)
    assert decomposition.parts
    assert_keeps(graph, decomposition, optimum_of(graph))


@pytest.mark.parametrize(
    ("chosen", "undo"),
    [([9], []), ([-1], []), ([], [0, 1]), ([], [9, -1, 1]), ([], [0, -2, 1]), ([], [0, 1, 3]), ([], [3, -1, 1])],
)
def test_a_damaged_record_does_not_lift(chosen, undo):
    with pytest.raises(ValueError, match="damaged"):
        native.lift(3, np.array(chosen, np.int32), np.array(undo, np.int32))


def sparse_graph(seed, most):
    """Blocks that hang together by a few edges, so that the search meets components."""
    blocks = [nx.random_regular_graph(4 + seed % 3, 2 * (8 + k), seed + k) for k in range(1 + seed % 4)]
    shape, rng = nx.disjoint_union_all(blocks), random.Random(seed)
    shape.add_edges_from(rng.sample(range(len(shape)), 2) for _ in range(4))
    return weighted(shape, seed, most)


@pytest.mark.parametrize("search_budget", [0, 3000])
@pytest.mark.parametrize("most", [1, 3, 2**55])
def test_branch_and_reduce_pauses_and_follows_a_rising_target(most, search_budget):
    nodes = 0
    for seed in range(12):
        graph = sparse_graph(seed, most)
        optimum = graph.weight_of(best_set_within(graph, UNLIMITED, NEVER))
        search, rng, target = native.BranchAndReduce(graph, True, search_budget, NEVER), random.Random(seed), -1
        while not search.advance(target, 1, UNLIMITED, NEVER):
            assert graph.is_stable(search.best())
            assert 0 <= search.progress <= 1
            if rng.random() < 0.1:
                target = rng.randint(target, optimum - seed % 2)
        assert graph.is_stable(search.best())
        assert max(target, graph.weight_of(search.best())) == search.bound == optimum
        assert_yields(graph, [search.proof()], optimum)
        nodes += search.nodes
    assert nodes > 20
