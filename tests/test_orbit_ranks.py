"""Rank inequalities on the sets that a group singles out."""

import pytest

import bnbstab
from bnbstab import generate
from bnbstab.oracles import layouts
from bnbstab.oracles.families import cliques
from bnbstab.oracles.orbit_ranks import OrbitRanks
from bnbstab.oracles.protocol import Controls, Request
from bnbstab.oracles.registry import as_oracle
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.search.subsolver import bound_within
from mutation import assert_yields, exact_graph, optimum_of
from planted import GROUPS, planted_graph


@pytest.mark.parametrize("quick_search", [0, 10**7])
def test_every_inequality_holds_and_is_proved(quick_search, monkeypatch):
    monkeypatch.setattr(layouts, "MOST_ORBITS", 1)
    learned = []
    for name in list(GROUPS)[3:]:
        graph, _ = planted_graph(name, 5, weighted=name == "cyclic7")
        controls = Controls(certify=True, subsolver=bound_within, tolerance=1e-3)
        request = Request(graph=graph, controls=controls)
        ranks = OrbitRanks(request, 10**10, quick_search=quick_search)
        proof = Semidefinite((cliques, lambda _, ranks=ranks: ranks)).bound(request).findings.proof
        assert_yields(graph, proof.records, proof.bound)
        proof = as_oracle("rank").bound(request).findings.proof
        assert_yields(graph, proof.records, proof.bound)
        learned += [(graph, *inequality) for inequality in ranks.inequalities]
    assert len(learned) > 3
    for graph, vertices, coefficients, rhs in learned:
        assert optimum_of(exact_graph(len(vertices), graph.induced(vertices).edges(), coefficients)) == rhs


def test_the_ranks_close_most_of_the_gap_of_a_z_channel_code():
    """α is 62, and `clique` gives 67. One of the ranks comes from a nested SDP."""
    graph = generate.code("1zc", 512)
    result = bnbstab.bound(graph, "rank", certify=True)
    assert 62 <= bnbstab.verify(graph, result.certificate).upper_bound == result.integer <= 63


def test_a_search_with_ranks_is_proved():
    graph = generate.kneser(9, 3).complement()
    result = bnbstab.solve(graph, bound="rank", certify=True, reductions=False, threads=1)
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.value == 3


@pytest.mark.parametrize("threads", [1, 2])
def test_the_default_solver_has_the_ranks_too(threads):
    graph = generate.code("1zc", 512)
    result = bnbstab.solve(
        graph, methods=["orbit ranks", "local search"], gap=0.02, reductions=False, certify=True, threads=threads
    )
    assert (result.value, result.upper_bound) == (62, 63)
    assert bnbstab.verify(graph, result.certificate).upper_bound == 63
