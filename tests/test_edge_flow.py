"""The edge LP by maximum flow, against HiGHS."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.structure.exact import UNLIMITED
from mutation import assert_yields
from support import as_networkx
from test_reductions import NEVER, by_restriction, weighted


def edge_lp(graph):
    rows = nx.incidence_matrix(as_networkx(graph), nodelist=range(graph.n)).T
    return -linprog(-graph.weights, rows, np.ones(graph.m), bounds=(0, 1)).fun


@pytest.mark.parametrize("most", [1, 3, 1000])
def test_the_flow_computes_the_edge_lp(most):
    for seed in range(12):
        graph = weighted(nx.gnm_random_graph(150, 100 + 30 * seed, seed), seed, most)
        result = native.bound_by_edges(graph, True, UNLIMITED, NEVER)
        assert result.is_optimal
        assert result.bound == math.floor(edge_lp(graph) + 1e-6)
        assert_yields(graph, [result.proof()], result.bound)
        for part in by_restriction(graph).parts:
            assert edge_lp(part) == pytest.approx(part.weights.sum() / 2)


def test_a_flow_that_is_cut_short_gives_a_weaker_proved_bound():
    graph = generate.grid(40, 40, 2**50)
    short, whole = (native.bound_by_edges(graph, True, budget, NEVER) for budget in (0, UNLIMITED))
    assert not short.is_optimal
    assert short.bound > whole.bound == by_restriction(graph).gain
    assert_yields(graph, [short.proof()], short.bound)


def test_the_method_gives_its_bound_to_a_search(only_methods):
    only_methods("edge flow")
    graph = weighted(nx.grid_2d_graph(15, 15), 0, 100)
    result = bnbstab.solve(graph, reductions=False, node_limit=1, certify=True, threads=1)
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.upper_bound == round(edge_lp(graph))
