"""Ejection chains, recombination, rounding and the focused search, against plain recursion and known optima."""

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.structure import heuristics
from bnbstab.structure.exact import greedy_set
from bnbstab.structure.recombining import RecombiningSearch, Style, run_chains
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


@pytest.mark.parametrize("max_weight", [1, 50])
def test_a_wide_union_of_two_sets_is_solved_by_a_flow(max_weight):
    graph = generate.sparse(1500, 14, max_weight)
    first, second = random_sets(graph, 2, 0)
    network = nx.DiGraph()
    network.add_edges_from(("source", v, {"capacity": int(graph.weights[v])}) for v in np.setdiff1d(first, second))
    network.add_edges_from((v, "sink", {"capacity": int(graph.weights[v])}) for v in np.setdiff1d(second, first))
    network.add_edges_from((v, u) for v in first for u in np.intersect1d(graph.neighbours(v), second))
    heaviest = graph.weight_of(np.union1d(first, second)) - nx.maximum_flow_value(network, "source", "sink")
    assert recombined(graph, [first, second]) == heaviest


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("scale", [1, 2**50])
def test_chains_find_the_optimum_of_a_small_graph(seed, scale):
    graph = generate.packing(30, 14, seed=seed) if seed % 2 else generate.sparse(30, 5, 1 + 10 * seed, seed=seed)
    weights = graph.weights // 40 + 1
    heavy = graph.reweighted(weights * scale + np.arange(graph.n) % 2)
    found, _ = run_chains(heavy, NO_VERTICES, 2**62, Style(0.4, 1.2, 20), 2_000_000, seed, NEVER)
    assert heavy.is_stable(found)
    assert heavy.weight_of(found) == optimum_of(heavy)


def test_chains_end_at_the_goal_and_at_a_stop():
    graph = generate.packing(2000, 800)
    start, style = greedy_set(graph), Style(0.2, 0.8, 20)
    goal = int(1.02 * graph.weight_of(start))
    found, work = run_chains(graph, start, goal, style, 10**12, 0, NEVER)
    assert graph.weight_of(found) >= goal
    assert work < 10**9
    found, _ = run_chains(graph, start, 2**62, style, 10**12, 0, native.Stop(0))
    assert sorted(found) == sorted(start)


@pytest.mark.parametrize("hub_weight", [1, 90_000, 10**7])
def test_chains_keep_to_their_budget_beside_a_hub(hub_weight):
    ladder = nx.ladder_graph(3000)
    edges = [*ladder.edges, *((v, 6000) for v in ladder)]
    graph = bnbstab.Graph(6001, edges, weights=[*np.random.RandomState(0).randint(1, 60, 6000), hub_weight])
    found, work = run_chains(graph, np.array([6000]), 2**62, Style(0.4, 1.2, 20), 10**7, 0, NEVER)
    assert graph.is_stable(found)
    assert work < 2 * 10**7


@pytest.mark.parametrize("seed", range(2))
def test_rounding_finds_a_planted_packing_from_a_vague_point(seed):
    """Triples cover all items exactly once, among ten times as many others. x is spread over twice as many."""
    rng = np.random.RandomState(seed)
    triples = np.vstack([rng.permutation(600).reshape(-1, 3), [rng.choice(600, 3, replace=False) for _ in range(2000)]])
    holds = np.zeros((len(triples), 600), np.float32)
    np.put_along_axis(holds, triples, 1, axis=1)
    graph = bnbstab.Graph(len(triples), np.argwhere(np.triu(holds @ holds.T, 1)))
    x = np.where(np.arange(graph.n) < 400, rng.uniform(0.3, 0.7, graph.n), 0)
    found = heuristics.round_solution(graph, x, 200, 20_000_000, seed, NEVER)
    assert graph.is_stable(found)
    assert len(found) == 200 > len(native.greedy_stable_set(graph, x))
    assert len(heuristics.round_solution(graph, rng.rand(graph.n), 200, 20_000_000, seed, NEVER)) < 200


@pytest.mark.parametrize("value", [0, 1, np.nan])
@pytest.mark.parametrize("stop", [NEVER, native.Stop(0)])
def test_rounding_takes_any_point(value, stop):
    graph = generate.disks(1500, 10, 200)
    x = np.full(graph.n, value, float)
    found = heuristics.round_solution(graph, x, 2**62, 2_000_000, 0, stop)
    assert graph.is_stable(found)
    assert graph.weight_of(found) >= graph.weight_of(native.greedy_stable_set(graph, x))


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


def test_the_search_uses_it_on_a_large_part(monkeypatch, only_methods):
    graph = generate.disks(12_000, 12, 200)
    target = 0.999 * bnbstab.alpha(graph)
    only_methods("local search")
    states = []
    improve = RecombiningSearch.improve
    monkeypatch.setattr(RecombiningSearch, "improve", lambda self, *rest: states.append(self) or improve(self, *rest))
    result = bnbstab.solve(graph, reductions=False, threads=1, target=target)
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


def test_a_guide_ranks_the_vertices_outside_the_support_by_their_loss():
    guide = heuristics.guide_from(np.array([0, 0.5, 0, 0, 1]), np.array([-7.0, 0, -1, -3, 0]))
    assert np.argsort(-guide).tolist() == [4, 1, 2, 3, 0]
