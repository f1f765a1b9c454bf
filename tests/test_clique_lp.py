"""The first-order clique LP against HiGHS on all maximal cliques, and against brute force."""

import gzip
import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.oracles.clique_lp import Accuracy, CliqueRelaxation
from bnbstab.proof.steps import TOTAL
from bnbstab.search.visit import Visit
from mutation import accepts, assert_yields, exact_graph
from support import as_networkx, assert_optimal, by_integer_program, stable_sets

NEVER = native.Stop(1e9)
WEIGHTS = {
    "equal": lambda rng, n: 1,
    "small": lambda rng, n: rng.randint(1, 20),
    "near the limit": lambda rng, n: 2**62 // n - rng.randint(1, 4),
    "of every size": lambda rng, n: 2 ** rng.randrange(54) + rng.randrange(2),
}
SHAPES = {
    "dense": lambda seed: nx.gnp_random_graph(45, 0.7, seed),
    "bipartite": lambda seed: nx.bipartite.random_graph(15, 20, 0.2, seed),
    "disconnected": lambda seed: nx.disjoint_union_all([nx.cycle_graph(5), nx.empty_graph(3), nx.complete_graph(6)]),
    "too sparse for rows of bits": lambda seed: nx.random_geometric_graph(250, 0.055, seed=seed),
    "with a hub": lambda seed: nx.disjoint_union(nx.wheel_graph(90), nx.path_graph(160)),
}


def weighted(shape, weights, seed=0):
    rng, n = random.Random(seed), len(shape)
    return exact_graph(n, list(shape.edges), [WEIGHTS[weights](rng, n) for _ in range(n)])


def by_highs(graph):
    rows = [np.isin(np.arange(graph.n), clique) for clique in nx.find_cliques(as_networkx(graph))]
    scale = float(graph.weights.max())
    return -scale * linprog(-graph.weights / scale, rows, np.ones(len(rows))).fun


def listed(table):
    starts, members = table.arrays()
    return [frozenset(clique.tolist()) for clique in np.split(members, starts[1:])[:-1]]


def table_of(cliques):
    return native.CliqueTable(np.cumsum([0, *map(len, cliques)]), np.concatenate(cliques).astype(np.int32))


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_bound_is_that_of_all_maximal_cliques(shape, weights):
    graph = weighted(SHAPES[shape](1), weights)
    result = bnbstab.bound(graph, "clique-lp", tolerance=1e-6, certify=True)
    assert result.converged
    assert result.value == pytest.approx(by_highs(graph), rel=1e-5)
    for checker in ("compiled", "python"):
        assert bnbstab.verify(graph, result.certificate, checker=checker).upper_bound == result.integer


def test_a_tolerance_below_the_rounding_of_the_multipliers_is_met_as_far_as_can_be():
    result = bnbstab.bound(generate.circulant(31, 1, 2), "clique-lp", tolerance=1e-9)
    assert result.converged and 31 / 3 <= result.value < 31 / 3 + 1e-5


def test_light_vertices_count_beside_a_very_heavy_one():
    graph = exact_graph(4, [(0, 1), (2, 3)], [2**50, 1, 2**22, 2**21])
    result = bnbstab.bound(graph, "clique-lp", tolerance=1e-9, time_limit=20)
    assert result.converged and result.value == pytest.approx(2**50 + 2**22, rel=1e-9)


def test_tiny_weights():
    whole = generate.packing(60, 20)
    tiny = bnbstab.Graph(whole.n, whole.edges(), weights=whole.weights * 1e-30)
    assert bnbstab.bound(tiny, "clique-lp").value / 1e-30 == pytest.approx(by_highs(whole), rel=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
def test_what_is_found_are_distinct_maximal_cliques(shape):
    shaped = SHAPES[shape](2)
    graph, maximal = weighted(shaped, "small"), set(map(frozenset, nx.find_cliques(shaped)))
    finder, point = native.CliqueFinder(graph, 0, NEVER), np.random.default_rng(0).random(graph.n)
    cover, violated = listed(finder.cover(NEVER)), listed(finder.violated(point, -point, 1.01, 5, NEVER))
    for found in (cover, violated):
        assert found and len(set(found)) == len(found) and set(found) <= maximal
    assert all(any({u, v} <= clique for clique in cover) for u, v in shaped.edges)
    assert all(point[list(clique)].sum() > 1.01 for clique in violated)


def test_the_items_of_an_auction_are_recovered():
    assert 380 <= len(native.CliqueFinder(generate.auction(1500, 400, 12), 0, NEVER).cover(NEVER)) <= 420


@pytest.mark.parametrize("weights", WEIGHTS)
def test_any_multipliers_give_a_true_bound_and_true_fixings(weights):
    fixed = 0
    for seed in range(12):
        rng, shape = np.random.default_rng(seed), nx.gnp_random_graph(11, 0.4, seed)
        graph, sets, cliques = weighted(shape, weights, seed), stable_sets(shape), list(nx.find_cliques(shape))
        values = sets @ graph.weights
        factors = [-1, 0, 0.3, 0.7, *[1e30, np.inf, np.nan] * (seed % 3 == 0)]
        multipliers = rng.choice(factors, len(cliques)) * [graph.weights[clique].max() for clique in cliques]
        dual = native.CliqueDual(graph.weights, table_of(cliques), multipliers)
        assert values.max() <= dual.bound <= min(dual.value, graph.weights.sum())
        assert_yields(graph, [dual.linear_record()], dual.bound)
        target = dual.bound - 1
        useless = dual.useless(target)
        assert not sets[values > target][:, useless].any()
        rest = int(np.delete(graph.weights, useless).sum())
        assert accepts(graph, [dual.fix_record(useless), TOTAL], max(target, rest))
        fixed += len(useless)
    assert fixed


def test_it_is_safe_wherever_it_pauses():
    graph = generate.packing(150, 50)
    optimum, relaxation, bounds = by_highs(graph), CliqueRelaxation(graph, 0, NEVER), []
    while not relaxation.is_solved:
        relaxation.advance(Accuracy(1e-4), 10_000, NEVER)
        bounds.append(relaxation.program.value)
    assert len(bounds) > 2 * relaxation.rounds
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[-1] == pytest.approx(optimum, rel=2e-4) and bounds[-1] >= optimum * (1 - 1e-9)


def test_it_starts_from_cliques_that_it_is_given():
    relaxation = CliqueRelaxation(generate.circulant(7, 1), 0, NEVER, table_of([[0, 1], [3]]))
    while not relaxation.is_solved:
        relaxation.advance(Accuracy(1e-6), 10**9, NEVER)
    assert relaxation.program.value == pytest.approx(3.5, rel=1e-5)


def test_a_stop_before_any_work_leaves_a_valid_certificate():
    graph = generate.disks(300, 10, 50)
    result = bnbstab.bound(graph, "clique-lp", time_limit=1e-9, certify=True)
    assert not result.converged
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.integer >= by_highs(graph)


@pytest.mark.parametrize("keeps_state", [True, False])
def test_the_method_alone_closes_a_perfect_graph(keeps_state, only_methods, tiny_tasks, monkeypatch):
    only_methods("clique LP")
    if not keeps_state:
        monkeypatch.setattr(Visit, "keep_warm", lambda visit, state: None)
    rng = random.Random(0)
    graph = nx.convert_node_labels_to_integers(nx.line_graph(nx.bipartite.random_graph(20, 20, 0.3, 0)))
    nx.set_node_attributes(graph, {v: rng.randint(1, 100) for v in graph}, "weight")
    optimum = by_integer_program(graph)
    start = bnbstab.solve(graph, bound="clique-lp", methods=None).vertices
    result = assert_optimal(graph, optimum, start=start, certify=True, reductions=False)
    assert result.statistics["clique LP"]["closed"] == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_method_fixes_vertices_and_leaves_the_core_to_the_others(seed, only_methods):
    graph = generate.packing(150, 14, seed=seed).to_networkx()
    best = bnbstab.solve(graph, threads=1)
    only_methods("clique LP")
    result = assert_optimal(graph, by_integer_program(graph), start=best.vertices, certify=True, reductions=False)
    assert result.statistics["clique LP"]["closed"] or b'"step":"fix"' in gzip.decompress(result.certificate)


def test_a_large_part_gets_the_bound_unasked_and_keeps_it_in_a_checkpoint(tmp_path):
    graph = generate.packing(5200, 2000)
    reference = bnbstab.bound(graph, "clique-lp", tolerance=1e-4).value
    options = {"threads": 1, "certify": True, "checkpoint": tmp_path / "saved", "reductions": False}
    first = bnbstab.solve(graph, gap=0.15, **options)
    assert first.statistics["clique LP"]["calls"] and first.upper_bound < 1.02 * reference
    resumed = bnbstab.solve(graph, gap=0.15, **options)
    assert bnbstab.verify(graph, resumed.certificate).upper_bound == resumed.upper_bound <= first.upper_bound


@pytest.mark.parametrize("seed", range(8))
def test_a_tight_cover_leads_to_its_set(seed):
    """Each vertex lies in one of some disjoint cliques, and one vertex of each is kept apart from the others."""
    rng, size, count = random.Random(seed), 3 + seed % 3, 60
    graph = nx.disjoint_union_all([nx.complete_graph(size)] * count)
    hidden = {size * clique + rng.randrange(size) for clique in range(count)}
    pairs = (rng.sample(range(len(graph)), 2) for _ in range(size * size * count // 2))
    graph.add_edges_from(pair for pair in pairs if not hidden.issuperset(pair))
    graph, never = bnbstab.as_graph(graph), native.Stop(math.inf)
    cliques = native.CliqueTable(np.arange(0, graph.n + 1, size), np.arange(graph.n))
    dual = native.CliqueDual(graph.weights, cliques, np.ones(count))
    found, _ = native.set_in_tight_cliques(graph, dual, 10**9, seed, never)
    assert len(found) == count
    assert graph.is_stable(found)
    too_tight = bnbstab.as_graph(nx.cycle_graph(5))
    dual = native.CliqueDual(too_tight.weights, native.CliqueTable(np.array([0, 2, 4, 5]), np.arange(5)), np.ones(3))
    assert not len(native.set_in_tight_cliques(too_tight, dual, 10**9, seed, never)[0])
