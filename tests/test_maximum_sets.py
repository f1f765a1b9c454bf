import itertools
import random
import tracemalloc

import networkx as nx
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.enumeration.effort import Effort, Thresholds
from questions import KINDS, WEIGHTS, exact, random_case
from support import with_weights

TRIANGLES = nx.disjoint_union_all([nx.complete_graph(3)] * 40)


@pytest.fixture(params=["usual", "as if large"])
def any_size(request, monkeypatch):
    """What only large or hard graphs need must be right on small ones too."""
    if request.param == "as if large":
        low = Thresholds(1, ordered_vertices=0, large_component=2, kept_entries=1, large_order=2, sparse_density=0.6)
        monkeypatch.setattr(Effort, "thresholds", low)


def assert_lists(stream, expected):
    found = [frozenset(vertices) for vertices in stream]
    assert (len(found), set(found)) == (len(expected), set(expected))
    assert (stream.complete, stream.count) == (True, len(expected))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_sets_are_those_of_brute_force(kind, weights, any_size):
    for seed in range(6):
        case = random_case(seed, kind, weights, restricted=seed % 2 > 0)
        solutions, optimum, sign = case.solutions(), case.optimum(), case.sign
        stream = case.maximum_sets()
        assert_lists(stream, [solution for solution in solutions if case.weigh(solution) == optimum])
        case.assert_sound(stream.result, optimum)
        assert case.weigh(stream.vertices) == optimum
        target = case.weigh(random.Random(seed).choice(solutions))
        extreme = [s for s in solutions if not any(s > other if sign < 0 else s < other for other in solutions)]
        stream = case.maximum_sets(target=target)
        assert_lists(stream, [s for s in extreme if sign * case.weigh(s) >= sign * exact(target)])
        assert stream.status == ("target_reached" if stream.count else "target_impossible")


@pytest.mark.parametrize("seed", range(6))
def test_cliques_agree_with_networkx(seed, any_size):
    graph = nx.gnp_random_graph(40, 0.25, seed) if seed % 2 else nx.powerlaw_cluster_graph(40, 4, 0.7, seed)
    with_weights(graph, seed, most=1 + seed // 2)
    weight = {frozenset(c): sum(graph.nodes[v]["weight"] for v in c) for c in nx.find_cliques(graph)}
    best, options = max(weight.values()), {"threads": 1, "bound": "clique-cover" if seed == 5 else "auto"}
    for source, complement in ((graph, True), (nx.complement(graph), False)):
        options |= {"complement": complement, "weight": dict(graph.nodes(data="weight"))}
        assert_lists(bnbstab.maximum_sets(source, **options), [c for c in weight if weight[c] == best])
        assert_lists(
            bnbstab.maximum_sets(source, target=best - 1, **options), [c for c in weight if weight[c] >= best - 1]
        )


@pytest.mark.parametrize(("side", "count"), [(6, 4), (8, 92), (12, 14_200)])
def test_queens(side, count):
    placements = [tuple(found) for found in bnbstab.maximum_sets(bnbstab.generate.queen(side), threads=1)]
    assert len(placements) == len(set(placements)) == count
    assert {len(placement) for placement in placements} == {side}


def test_the_solver_prunes_what_clique_covers_cannot(monkeypatch):
    """A chain of pentagons has a clique cover that is half a vertex too weak for each."""
    graph = nx.disjoint_union_all([nx.cycle_graph(5)] * 30)
    graph.add_edges_from(("hub", v) for v in list(graph))
    assert list(bnbstab.maximum_sets(graph, weight=[1] * 150 + [61], node_limit=20_000, threads=1)) == [["hub"]]
    monkeypatch.setattr(Effort, "thresholds", Thresholds(patience=2**60))
    stream = bnbstab.maximum_sets(graph, weight=[1] * 150 + [61], node_limit=20_000, threads=1)
    assert (list(stream), stream.status) == ([["hub"]], "node_limit")


def test_a_large_sparse_graph_falls_apart():
    n = native.MAX_ENUMERATION_ORDER + 1
    path = bnbstab.Graph(n, [(v, v + 1) for v in range(n - 1)])
    assert list(bnbstab.maximum_sets(path, threads=1)) == [list(range(0, n, 2))]
    assert sum(1 for _ in bnbstab.maximum_sets(path, complement=True, max_sets=50, threads=1)) == 50
    with pytest.raises(bnbstab.TooLargeError, match="limited to"):
        next(bnbstab.maximum_sets(path, target=1))


@pytest.mark.parametrize("target", [None, 40])
def test_sets_come_as_they_are_asked_for_and_are_not_kept(target):
    stream = bnbstab.maximum_sets(TRIANGLES, target=target, threads=1)
    assert len({tuple(found) for found in itertools.islice(stream, 1000)}) == 1000
    tracemalloc.start()
    try:
        assert all(len(found) == 40 for found in itertools.islice(stream, 3000))
        assert tracemalloc.get_traced_memory()[1] < 800_000  # the sets themselves take more than a megabyte
    finally:
        tracemalloc.stop()
    assert (stream.complete, stream.status) == (False, None)


@pytest.mark.parametrize("limit", [{"max_sets": 5}, {"node_limit": 300}, {"time_limit": 0}], ids=str)
def test_a_limit_leaves_the_list_incomplete(limit, caplog):
    stream = bnbstab.maximum_sets(bnbstab.generate.queen(9), threads=1, **limit)
    found = list(stream)
    assert all(len(placement) == 9 for placement in found)
    assert stream.count == len(found) < 352
    assert (stream.complete, stream.status) == (False, next(iter(limit)).replace("max_sets", "set_limit"))
    assert "ended the list" in caplog.text


def test_edge_cases():
    assert list(bnbstab.maximum_sets(bnbstab.Graph(0))) == [[]]
    assert list(bnbstab.maximum_sets(bnbstab.Graph(0), target=1)) == []
    for keyword in ({"gap": 0}, {"certify": True}, {"checkpoint": "state"}, {"max_sets": 0}):
        with pytest.raises(bnbstab.OptionError):
            bnbstab.maximum_sets(TRIANGLES, **keyword)
