"""Groups that are too large to be listed as edges."""

import itertools
import pickle

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import bnbstab
from bnbstab._native import native
from bnbstab.grouped import GroupedGraph
from file_samples import save

SIDE = 105  # an assignment of this size has over a million edges


def assignment(*others):
    cells = np.arange(SIDE**2).reshape(SIDE, SIDE)
    prices = np.random.default_rng(0).integers(1, 1000, cells.shape)
    graph = bnbstab.from_groups([*cells.tolist(), *cells.T.tolist(), *others])
    assert isinstance(graph, GroupedGraph)
    return graph, dict(enumerate(prices.ravel().tolist())), prices[linear_sum_assignment(prices, maximize=True)].sum()


@pytest.mark.parametrize("seed", range(60))
def test_reductions_and_annealing_against_all_sets(seed):
    generator, n, stop = np.random.default_rng(seed), 9, native.Stop(60)
    groups = [np.sort(generator.choice(n, generator.integers(2, 5), False)) for _ in range(generator.integers(1, 9))]
    table = native.CliqueTable(np.cumsum([0, *map(len, groups)]), np.concatenate(groups).astype(np.int32))
    weights, sets = generator.integers(0, 4, n), np.array(list(itertools.product((0, 1), repeat=n)))
    stable = sets[np.all([sets[:, group].sum(axis=1) <= 1 for group in groups], axis=0)]
    taken, core = native.reduce_groups(weights, table, stop)
    dropped = np.setdiff1d(range(n), [*taken, *core])
    left = stable[stable[:, taken].all(axis=1) & ~stable[:, dropped].any(axis=1)]
    assert (left @ weights).max() == (stable @ weights).max()
    packing = native.Packing(weights, table, seed)
    packing.anneal(np.arange(n, dtype=np.int32), weights * 1.0, 1, 500, stop)
    assert np.isin(range(n), packing.best()).tolist() in stable.tolist()
    assert weights[packing.best()].sum() == packing.best_weight == (stable @ weights).max()


def test_one_huge_group(tmp_path):
    graph = bnbstab.from_groups([range(50_000), ["a", 49_999], ["a", "b"]])
    weights = [*range(50_000), 7, 5]
    result = bnbstab.solve(pickle.loads(pickle.dumps(graph)), weight=weights)
    assert (result.status, result.vertices, result.m) == ("optimal", [49_998, "a"], 50_000 * 49_999 // 2 + 2)
    assert bnbstab.solve(graph, weight=weights, include=[3], exclude=["a"]).vertices == [3, "b"]
    assert bnbstab.min_vertex_cover(graph).value == 50_000
    assert bnbstab.verify(graph, save(tmp_path, "5\na\n"))
    assert "5 and 6" in bnbstab.verify(graph, save(tmp_path, "5\n6\n")).reason
    for call in (lambda: bnbstab.solve(graph, certify=True), lambda: bnbstab.bound(graph), graph.edges):
        with pytest.raises(bnbstab.TooLargeError, match="list of the edges"):
            call()


def test_the_lp_on_the_groups_proves_an_assignment():
    graph, weights, best = assignment()
    result = bnbstab.solve(graph, weight=weights, threads=1)
    assert (result.status, result.value) == ("optimal", best) and graph.is_stable(np.array(result.vertices))
    assert "indices" not in vars(graph.groups)
    assert bnbstab.solve(graph, weight=weights, target=best + 1).status == "target_impossible"
    early = bnbstab.solve(graph, weight=weights, time_limit=0)
    assert early.status == "time_limit" and 0 < early.value <= best <= early.upper_bound


def test_the_engine_closes_what_the_lp_leaves():
    graph, weights, best = assignment(*([f"c{v}", f"c{(v + 1) % 5}"] for v in range(5)))
    moments = []
    result = bnbstab.solve(graph, weight=weights | {f"c{v}": 4 for v in range(5)}, threads=1, progress=moments.append)
    assert (result.status, result.value) == ("optimal", best + 8) and result.statistics["group LP"]["calls"]
    bounds = [moment.upper_bound for moment in moments]
    assert bounds == sorted(bounds, reverse=True) and bounds[-1] >= best + 8


def test_what_needs_the_edges_gets_them():
    graph = bnbstab.from_groups([range(1500), range(1490, 1510), [1509, 1510]])
    assert isinstance(graph, GroupedGraph)
    assert bnbstab.verify(graph, bnbstab.solve(graph, certify=True).certificate).upper_bound == 3
    assert bnbstab.max_clique(graph).value == 1500
    assert graph.neighbours(1509).tolist() == [*range(1490, 1509), 1510]


def test_counting_refuses_groups_with_too_many_edges():
    with pytest.raises(bnbstab.TooLargeError, match="list of the edges"):
        bnbstab.count_sets(bnbstab.from_groups([range(50_000)]), levels=2)
