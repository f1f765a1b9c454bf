"""Every oracle against brute force, alone and at the nodes of a search."""

import math

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.oracles.registry import ORACLES
from bnbstab.sdp.models import stable_set_model, trace_one_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from support import PROVABLE, UNPROVABLE, UNWEIGHTED_ONLY, assert_optimal, brute_force, random_graph, stable_sets

CASES = [(spec, weighted) for spec in PROVABLE + UNPROVABLE for weighted in (False, True)]
CASES += [(spec, False) for spec in UNWEIGHTED_ONLY]
NEVER = native.Stop(math.inf)


def test_every_named_oracle_is_in_the_cases():
    assert {spec.partition(":")[0] for spec, _ in CASES} | {"auto"} == set(ORACLES)


@pytest.mark.parametrize(("spec", "weighted"), CASES)
def test_bound_is_never_below_the_optimum(spec, weighted):
    for seed in range(8):
        graph = random_graph(seed, largest=13, weighted=weighted)
        result = bnbstab.bound(graph, spec, tolerance=10.0 ** -(seed % 5 + 1))
        assert result.value >= result.integer >= brute_force(graph)


@pytest.mark.parametrize(("spec", "weighted"), CASES)
def test_search_agrees_with_brute_force(spec, weighted, weak_heuristics):
    for seed in range(8):
        graph = random_graph(seed, weighted=weighted)
        assert_optimal(graph, brute_force(graph), bound=spec, reductions=seed % 2 == 0, certify=spec in PROVABLE)


@pytest.mark.parametrize("spec", PROVABLE + UNPROVABLE + UNWEIGHTED_ONLY)
def test_degenerate_graphs(spec):
    for graph in (nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(4), nx.complete_graph(2), nx.complete_graph(6)):
        assert bnbstab.bound(graph, spec).integer == brute_force(graph)
    assert bnbstab.bound(nx.petersen_graph(), spec, time_limit=0).value >= 4


@pytest.mark.parametrize("model", [stable_set_model, trace_one_model])
@pytest.mark.parametrize("weighted", [False, True])
def test_safe_bound_holds_after_any_number_of_iterations(model, weighted):
    for seed in range(10):
        graph = random_graph(seed, weighted=weighted)
        converted, optimum = as_graph(graph), brute_force(graph)
        relaxation = AdmmRelaxation(model(converted, seed % 2 == 0, 4))
        bounds = [relaxation.advance(0, NEVER)]
        for iteration in range(150):
            if iteration % 20 == 5:
                relaxation.add(
                    native.triangles(native.Round(converted, relaxation.moments(), 30, 1e-4, False, 0, NEVER))
                )
            bounds.append(relaxation.advance(1, NEVER))
        assert optimum <= min(bounds) < 1.35 * optimum


def test_safe_bound_holds_for_an_arbitrary_dual():
    rng = np.random.default_rng(0)
    graph = nx.petersen_graph()
    relaxation = AdmmRelaxation(stable_set_model(as_graph(graph), True, 4))
    optimal = np.block([[4, -np.ones(10)], [-np.ones((10, 1)), np.eye(10) + nx.to_numpy_array(graph) / 2]])
    slack, finite = optimal[np.triu_indices(11)], 0
    for size in [1e-12, 1e-3, 0.01, 0.03, 0.1, 1, 1e9, 1e200, math.nan] * 20:
        relaxation.admm.adopt(np.zeros(66), slack + size * rng.standard_normal(66), np.zeros(0))
        bound = relaxation.admm.safe_bound(NEVER)
        assert bound >= 4
        finite += math.isfinite(bound)
    assert finite > 20


def test_bounds_with_a_vertex_hold_and_are_of_use():
    fixed = 0
    for seed in range(30):
        graph = random_graph(seed, weighted=True)
        converted, sets = as_graph(graph), stable_sets(graph)
        best_with = (sets * (sets @ converted.weights)[:, None]).max(axis=0)
        relaxation = AdmmRelaxation(stable_set_model(converted, True, 4))
        for iterations in (3, 20, 100):
            relaxation.advance(iterations, NEVER)
            for share in (0.02, 0.003):
                bounds = relaxation.admm.bounds_with_vertex(relaxation.admm.loosened(share, NEVER), NEVER)
                assert (bounds >= best_with).all()
        fixed += (bounds < best_with.max()).sum()
    assert fixed > 0


def test_huge_weights_stay_exact():
    graph = nx.cycle_graph(9)
    nx.set_node_attributes(graph, {v: 2**58 + v * v for v in graph}, "weight")
    for spec in ("auto", "clique-cover", "theta", "clique", "lesh:k=1"):
        assert_optimal(graph, brute_force(graph), bound=spec, reductions=False, certify=True)
        assert bnbstab.bound(graph, spec).value >= brute_force(graph)


@pytest.mark.parametrize("spec", UNWEIGHTED_ONLY)
def test_weights_are_refused_where_there_is_no_weighted_form(spec):
    for function in (bnbstab.bound, bnbstab.solve):
        with pytest.raises(bnbstab.OptionError, match="no weighted form"):
            function(random_graph(0, weighted=True), bound=spec)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("thetta", "choose from auto, clique-cover"),
        ("esh:order=3", r"k=0\.\.10, exhaustive=true\|false"),
        ("esh:k=11", r"k cannot be '11'"),
        ("esh:k=3,k=4", "twice"),
        ("theta:k=1", "no options"),
        ("nplus-nodal:r=omega", r"degree\|theta\|alpha"),
        (object(), "method bound"),
    ],
)
def test_a_bad_spec_lists_what_is_valid(spec, message):
    with pytest.raises(bnbstab.OptionError, match=message):
        bnbstab.bound(nx.petersen_graph(), spec)


def test_too_much_is_refused():
    with pytest.raises(bnbstab.TooLargeError, match="MB of memory"):
        bnbstab.bound(bnbstab.generate.torus(401, 401), "theta", sdp_solver="admm")
    with pytest.raises(bnbstab.TooLargeError, match="MB of memory"):
        bnbstab.solve(bnbstab.generate.torus(301, 301), bound="clique-cycle")
    with pytest.raises(bnbstab.TooLargeError, match="subgraphs of order 8"):
        bnbstab.bound(bnbstab.generate.random(80, 0.2), "esh:k=8,exhaustive=true")
