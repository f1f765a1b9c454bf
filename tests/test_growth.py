"""Plain graphs that a method of the wrong order could not finish, and weights at the edge of single precision."""

import random

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.enumeration.effort import Effort
from bnbstab.oracles import solver_choice


def path(n, seed=0):
    order = np.random.default_rng(seed).permutation(n)
    return bnbstab.Graph(n, np.column_stack([order[:-1], order[1:]]))


def test_a_few_maximum_sets_of_a_long_path():
    graph = path(50_000)
    sets = list(map(frozenset, bnbstab.maximum_sets(graph, max_sets=20)))
    assert len(set(sets)) == 20
    assert all(len(each) == 25_000 and graph.is_stable(each) for each in sets)


@pytest.mark.parametrize("seed", range(6))
def test_sets_that_are_listed_nearest_first_are_each_listed_once(seed, monkeypatch):
    graph = [nx.path_graph(300), nx.cycle_graph(151), nx.random_regular_graph(3, 50, seed)][min(seed, 2)]
    expected = sorted(bnbstab.maximum_sets(graph))
    monkeypatch.setattr(Effort, "thresholds", Effort.thresholds._replace(large_component=5))
    assert sorted(bnbstab.maximum_sets(graph)) == expected
    assert len(expected) == next(iter(bnbstab.count_sets(graph).values()))


def test_the_clique_lp_of_a_nearly_complete_graph():
    result = bnbstab.bound(path(1414).complement(), "clique-lp", certify=True)
    assert (result.value, result.converged) == (2, True)
    assert bnbstab.verify(path(1414).complement(), result.certificate).optimal


def test_theta_of_a_long_path():
    result = bnbstab.bound(nx.path_graph(5000))
    assert (result.converged, result.attained, result.value) == (True, 2500, 2500)
    shuffled = bnbstab.bound(path(2000))
    assert shuffled.attained == shuffled.integer == 1000


def test_theta_seeks_no_group_of_a_large_random_cubic_graph(monkeypatch):
    monkeypatch.delattr(solver_choice, "find_symmetry")
    assert 1300 < bnbstab.bound(nx.random_regular_graph(3, 3000, 1), tolerance=1e-2).value < 1500


def test_counting_around_a_hub():
    n = 100_000
    assert bnbstab.count_sets(nx.star_graph(n), levels=2) == {n: 1, n - 1: n}
    assert bnbstab.count_sets(nx.wheel_graph(n)) == {n // 2 - 1: n - 1}


def test_many_equal_points():
    assert bnbstab.solve(bnbstab.from_points(np.zeros((50_000, 2)), 1)).value == 1
    points = np.random.default_rng(0).integers(6, size=(300, 2))
    close = np.linalg.norm(points[:, None] - points, axis=2) < 1.5
    assert (bnbstab.from_points(points, 1.5).adjacency() == close & ~np.eye(300, dtype=bool)).all()


@pytest.mark.parametrize("details", [False, True])
def test_low_rank_attains_no_more_than_theta(details):
    """On a tree θ is α."""
    rng = random.Random(0)
    cases = [(nx.path_graph(5), [1, 9, 1, 4, 7])]
    cases += [(nx.random_labeled_tree(9, seed=seed), [rng.randint(1, 9) for _ in range(9)]) for seed in range(40)]
    for graph, weights in cases:
        result = bnbstab.bound(graph, weight=weights, sdp_solver="low-rank", details=details)
        assert result.attained <= bnbstab.alpha(graph, weight=weights) <= result.value


@pytest.mark.parametrize("seed", [4, 8])
def test_low_rank_branches_where_it_cannot_resolve_the_weights(seed):
    rng, graph = random.Random(seed), nx.gnp_random_graph(40, 0.5, seed)
    weights = [rng.choice([1, 2, 1, 2, 1, 2, 10**15]) for _ in graph]
    result = bnbstab.solve(graph, weight=weights, methods=["low-rank theta"], reductions=False, node_limit=5, threads=1)
    assert result.nodes >= 5
    assert result.value <= bnbstab.alpha(graph, weight=weights) <= result.upper_bound
