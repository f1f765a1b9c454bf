"""Elimination against plain recursion, and its proof step under both checkers."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from bnbstab import generate
from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.graph import Graph
from mutation import accepts, assert_mutants_are_sound, assert_yields, exact_graph, optimum_of

MEMORY = 2**30
NEVER = native.Stop(1e9)


def random_graph(seed):
    rng = random.Random(seed)
    n, heaviest = rng.randint(1, 22), rng.choice([1, 9, 2**57])
    edges = list(nx.gnp_random_graph(n, rng.choice([0.1, 0.2, 0.5, 0.9]), seed).edges)
    return exact_graph(n, edges, [rng.randint(1, heaviest) for _ in range(n)])


def planned(graph, trials, memory=MEMORY):
    plan, _ = native.assess_elimination_order(graph, NO_VERTICES, memory)
    for trial in trials:
        plan, _ = native.try_elimination_order(graph, plan, trial, memory, 10**12, NEVER)
    return plan


def eliminated(graph, order, memory=MEMORY, budget=10**12):
    tables, work = native.Elimination(graph, np.asarray(order), memory), 0
    while not (tables.is_solved or tables.is_too_large):
        work += tables.advance(budget, NEVER)
    return tables, work


def step(order):
    return [{"step": "eliminate", "order": list(map(int, order))}]


@pytest.mark.parametrize("seed", range(40))
def test_any_order_gives_the_optimum(seed):
    graph = random_graph(seed)
    optimum = optimum_of(graph)
    for order in np.random.RandomState(seed).permutation(graph.n), planned(graph, [seed % 6]).order:
        best = eliminated(graph, order, budget=1)[0].best()
        assert graph.is_stable(best)
        assert graph.weight_of(best) == optimum
        assert_yields(graph, step(order), optimum)


def test_a_sweep_finds_the_width_of_a_shuffled_grid():
    graph = Graph(225, np.random.RandomState(0).permutation(225)[generate.grid(15, 15).edges()])
    assert planned(graph, range(30)).width <= 17 < planned(graph, [0]).width


@pytest.mark.parametrize("graph", [generate.mesh(300), generate.kings(16, 1), generate.disks(400, 14, 50)])
def test_the_forecast_is_honest(graph):
    plan = planned(graph, range(3))
    assert 1 / 3 < plan.forecast / eliminated(graph, plan.order)[1] < 3


def test_tables_that_pass_the_memory_are_foreseen_and_refused():
    graph = generate.grid(15, 15)
    plan = planned(graph, [1], memory=10_000)
    assert plan.excess > 1 >= planned(graph, [1]).excess
    assert eliminated(graph, plan.order, memory=10_000)[0].is_too_large


@pytest.mark.parametrize("size", [63, 64, 65, 128, 129])
def test_the_limit_on_a_bag(size):
    """A clique, without the edge between its last two vertices."""
    graph = Graph(size, np.column_stack(np.triu_indices(size, 1))[:-1])
    assert eliminated(graph, range(size))[0].is_solved == accepts(graph, step(range(size)), 2) == (size <= 128)
    assert not accepts(graph, step(range(size)), 1)


def test_a_table_past_the_limit_is_refused_by_all():
    star = Graph(26, [(0, leaf) for leaf in range(1, 26)])
    assert eliminated(star, range(26))[0].is_too_large
    assert not accepts(star, step(range(26)), 25)
    assert_yields(star, step(reversed(range(26))), 25)


@pytest.mark.parametrize("order", [[0, 1], [0, 1, 1], [0, 1, 3], [0, 1, -1], [0, 1, 2, 2]])
def test_the_order_must_list_each_vertex_once(order):
    assert not accepts(Graph(3), step(order), 3)


def test_mutants_are_sound():
    outcomes = Counter()
    for seed in range(8):
        graph = random_graph(seed)
        outcomes += assert_mutants_are_sound(graph, step(planned(graph, [0]).order), seed=seed, count=20)
    assert min(outcomes["valid"], outcomes["rejected"], outcomes["grew"]) > 5
