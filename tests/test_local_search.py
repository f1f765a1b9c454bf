"""Recombination and the focused search, against plain recursion and known optima."""

import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.structure.recombining import RecombiningSearch
from mutation import optimum_of

NEVER = native.Stop(1e9)


def random_sets(graph, count, seed):
    return [native.greedy_stable_set(graph, scores) for scores in np.random.RandomState(seed).rand(count, graph.n)]


def recombined(graph, sets, stop=NEVER):
    best, _ = native.recombine(graph, np.concatenate(sets), np.array([len(members) for members in sets]), stop)
    assert graph.is_stable(best)
    return graph.weight_of(best)


@pytest.mark.parametrize("seed", range(12))
def test_it_finds_the_heaviest_set_in_the_union(seed):
    graph = generate.sparse(30, 4, 50, seed=seed)
    sets = random_sets(graph, 2 + seed % 4, seed)
    assert recombined(graph, sets) == optimum_of(graph.induced(np.unique(np.concatenate(sets))))


@pytest.mark.parametrize("stop", [NEVER, native.Stop(0)])
def test_wide_regions_and_a_stop_lose_nothing(stop):
    graph = generate.sparse(2000, 12, 50)
    sets = random_sets(graph, 5, 0)
    assert recombined(graph, sets, stop) >= max(map(graph.weight_of, sets[:2]))


def test_renumbering_keeps_the_graph():
    graph = generate.sparse(200, 1.5)
    indptr, indices, origins = native.renumbered_for_locality(graph, NEVER)
    arcs = origins[np.column_stack([np.repeat(np.arange(graph.n), np.diff(indptr)), indices])]
    assert sorted(origins) == list(range(graph.n))
    assert bnbstab.Graph(graph.n, arcs).edges().tolist() == graph.edges().tolist()


@pytest.mark.parametrize("max_weight", [1, 200])
def test_a_large_graph_comes_near_its_optimum(max_weight):
    graph = generate.disks(10_000, 8, max_weight)
    search, weights, best = RecombiningSearch(graph, NEVER), [], NO_VERTICES
    for seed in range(5):
        best = search.improve(best, 2**62, 30_000_000, seed, NEVER)
        weights.append(graph.weight_of(best))
    assert graph.is_stable(best)
    assert weights == sorted(weights)
    assert weights[-1] >= 0.998 * bnbstab.alpha(graph)


def test_the_search_uses_it_on_a_large_part(monkeypatch):
    states = []
    improve = RecombiningSearch.improve
    monkeypatch.setattr(RecombiningSearch, "improve", lambda self, *rest: states.append(self) or improve(self, *rest))
    graph = generate.disks(12_000, 12, 200)
    result = bnbstab.solve(graph, reductions=False, threads=1, target=0.9999 * bnbstab.alpha(graph))
    assert result.status == "target_reached"
    assert len(states) > len(set(map(id, states)))


def planted_formula(variables, clauses, seed):
    """An edge for each variable and a triangle for each clause, which the assignment "all true" satisfies."""
    rng = np.random.RandomState(seed)
    edges = [(2 * variable, 2 * variable + 1) for variable in range(variables)]
    for first in range(2 * variables, 2 * variables + 3 * clauses, 3):
        negated = rng.randint(7) >> np.arange(3) & 1
        opposites = 2 * rng.choice(variables, 3, replace=False) + 1 - negated
        edges += [(first + i, first + (i + 1) % 3) for i in range(3)]
        edges += [(first + i, opposite) for i, opposite in enumerate(opposites)]
    n = 2 * variables + 3 * clauses
    return bnbstab.Graph(n, rng.permutation(n)[np.array(edges)])


@pytest.mark.parametrize("seed", range(2))
def test_focused_search_satisfies_a_formula(seed):
    graph = planted_formula(200, 850, seed)
    result = bnbstab.solve(graph, threads=1, certify=True, reductions=False)
    assert result.value == bnbstab.verify(graph, result.certificate).upper_bound == 1050
    assert result.statistics["focused search"]["closed"] == 1
