"""Cliques of sparse graphs by their core, and the `sweep` step that proves it."""

import functools
import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.proof.checker import Rejected
from bnbstab.proof.steps import TOTAL, search_step
from checkers import check_both
from mutation import (
    assert_mutants_are_sound,
    assert_yields,
    certificate_of,
    exact_graph,
    mutated_records,
    optimum_of,
    parse,
    records_of,
)
from support import with_weights

NEVER = native.Stop(math.inf)
C5 = exact_graph(5, list(nx.cycle_graph(5).edges), [1, 2, 3, 4, 0])


def sweep(order=range(5), searched=(), core=()):
    return {"step": "sweep", "order": list(order), "searched": list(searched), "core": list(core)}


def test_sweeps_written_by_hand():
    assert_yields(C5, [sweep(), TOTAL], 8)
    assert_yields(C5, [sweep(searched=[0]), search_step(4), TOTAL], 6)
    assert_yields(C5, [sweep(core=[0, 2, 3]), search_step(5)], 6)
    assert_yields(C5, [sweep(core=[0, 2]), search_step(4)], 8)
    assert_yields(C5, [sweep([3, 2, 1, 0, 4]), TOTAL], 7)


@pytest.mark.parametrize(
    ("step", "reason"),
    [(sweep([0, 1, 2, 3, 3]), "permutation"), (sweep(searched=[1, 1]), "increase"), (sweep(core=[5]), "outside")],
)
def test_faulty_sweeps(step, reason):
    with pytest.raises(Rejected, match=reason):
        check_both(C5, certificate_of(C5, [step, TOTAL, TOTAL, TOTAL], 99))


def swept(graph, with_proof, budget, most_kept):
    sweep = native.CliqueSweep(graph, with_proof, budget, most_kept)
    while not sweep.advance(1000, NEVER):
        pass
    return sweep


@pytest.mark.parametrize("heaviest", [1, 2, 50])
def test_colours_and_peeling_lose_no_clique(heaviest):
    for seed in range(12):
        rng, n = np.random.default_rng(seed), [30, 90, 200][seed % 3]
        edges = np.argwhere(np.triu(rng.random((n, n)) < (0.8 - seed / 20 if n < 100 else 0.03 * seed), 1))
        graph = exact_graph(n, edges, rng.integers(seed % 2, heaviest, n, endpoint=True))
        network = graph.to_networkx()
        optimum = nx.max_weight_clique(network, "weight" if graph.is_weighted else None, backend="networkx")[1]
        sweep, has_ended = native.CliqueSweep(graph, False, (seed % 4 > 0) * 10**7, n), False
        while not has_ended:
            assert graph.weight_of(sweep.best) <= optimum <= sweep.bound
            has_ended = sweep.advance(1000, NEVER)
        assert network.subgraph(sweep.best.tolist()).size() == math.comb(len(sweep.best), 2)
        assert bnbstab.max_clique(graph.induced(sweep.kept()), reductions=False).value == optimum


def test_the_right_matches_are_the_clique_whatever_the_time_limit():
    graph, moments = bnbstab.generate.matches(1500, 0.1, 0.04), []
    assert bnbstab.max_clique(graph).value in range(150, 153)
    stopped = bnbstab.max_clique(graph, time_limit=0, progress=moments.append)
    assert 150 <= stopped.value == moments[-1].value <= stopped.upper_bound


def test_a_boolean_matrix_is_read_like_any_other():
    for seed, n in enumerate([0, 1, 5, 64, 65, 150]):
        matrix = np.random.default_rng(seed).random((n, n)) < 0.3
        for each in (matrix, matrix | matrix.T, np.asfortranarray(matrix | matrix.T)):
            quick, plain = bnbstab.as_graph(each), bnbstab.as_graph(each.astype(float))
            assert (quick.edges().tolist(), quick.loops.tolist()) == (plain.edges().tolist(), plain.loops.tolist())


@pytest.mark.parametrize("heaviest", [1, 9])
def test_the_core_holds_the_optimum_and_no_mutant_proves_less(heaviest):
    outcomes, sizes = Counter(), set()
    for seed in range(0, 12, 2 if heaviest > 1 else 3):
        rng = np.random.default_rng(seed)
        edges = np.argwhere(np.triu(rng.random((34, 34)) < 0.3 + seed / 20, 1))
        graph = exact_graph(34, edges, rng.integers(seed < 5, heaviest, 34, endpoint=True))
        other = exact_graph(34, graph.complement().edges(), graph.weights)
        core = swept(graph, True, (seed % 4 > 0) * 10**6, [34, 9][seed > 8])
        optimum, kept, steps = optimum_of(other), core.kept(), core.take_records()
        assert optimum_of(other.induced(kept)) == optimum
        proof = [steps, search_step(optimum)]
        assert_yields(other, proof, optimum)
        outcomes += assert_mutants_are_sound(other, proof, seed=seed, count=12)
        sizes.add(len(kept) > len(core.best))
        for number in range(6):  # with the flag, the checkers find what they find in the complement itself
            records = mutated_records(parse(steps), random.Random(seed + number)) if number else proof[:1]
            certificate = certificate_of(other, [*records, proof[1]], optimum)
            assert verdict(graph, certificate, complement=True) == verdict(other, certificate)
    assert min(outcomes[key] for key in ("valid", "rejected", "grew")) > 0
    assert sizes == {False, heaviest > 1}  # without weights, the first cover settles graphs this small


def verdict(graph, certificate, **options):
    try:
        return check_both(graph, certificate, **options)
    except Rejected:
        return None


@pytest.mark.parametrize("bound", ["clique-cover", "clique", "auto"])
def test_every_step_works_on_a_complement_that_is_not_built(bound):
    graph = nx.complement(nx.circulant_graph(17, [1, 4]))
    result = bnbstab.max_clique(graph, bound=bound, certify=True, threads=1)
    assert verdict(bnbstab.Graph(17, list(graph.edges)), result.certificate, complement=True) == (result.value,) * 2


def dense_core_in_a_sparse_graph(order, weighted=False):
    graph = nx.compose(nx.fast_gnp_random_graph(order, 8 / order, 1), nx.gnp_random_graph(70, 0.7, 2))
    graph = with_weights(graph, 3) if weighted else graph
    return graph, max(sum(graph.nodes[v].get("weight", 1) for v in clique) for clique in nx.find_cliques(graph))


def assert_certified(graph, result):
    verdict = bnbstab.verify(graph, result.certificate, complement=True)
    assert (verdict.valid, verdict.value, verdict.upper_bound) == (True, result.value, result.upper_bound)
    assert graph.subgraph(result.vertices).size() == math.comb(len(result.vertices), 2)


@functools.cache
def hard_core_in_a_sparse_graph(weighted=False):
    """Its dense part outlasts the short searches, and so stays in the core. A checked proof gives the optimum."""
    graph = nx.compose(nx.fast_gnp_random_graph(700, 0.01, 1), nx.gnp_random_graph(200, 0.88, 2))
    graph = with_weights(graph, 3) if weighted else graph
    whole = bnbstab.max_clique(graph, reductions=False, certify=True, methods=["bitset search"], threads=1)
    assert_certified(graph, whole)
    return graph, whole.value


@pytest.mark.parametrize("weighted", [False, True])
def test_a_clique_is_certified_through_a_checkpoint(weighted, tmp_path, only_methods):
    only_methods("bitset search")
    graph, optimum = hard_core_in_a_sparse_graph(weighted)
    options = {"certify": True, "checkpoint": tmp_path / "saved", "threads": 1}
    first = bnbstab.max_clique(graph, node_limit=1, **options)
    assert first.status == "node_limit"
    assert_certified(graph, first)
    stopped = bnbstab.max_clique(graph, time_limit=0, **options)
    assert stopped.value <= optimum < stopped.upper_bound
    assert_certified(graph, stopped)
    last = bnbstab.max_clique(graph, **options)
    assert (last.status, last.value, last.n) == ("optimal", optimum, 700)
    assert records_of(last.certificate)[1]["step"] == "sweep"
    assert "clique core" not in last.statistics  # another release might find another core, so the saved one is used
    assert_certified(graph, last)


def test_a_checkpoint_of_the_whole_complement_still_resumes(tmp_path, only_methods):
    only_methods("bitset search")
    graph, optimum = dense_core_in_a_sparse_graph(400)
    bnbstab.max_clique(graph, reductions=False, node_limit=1, checkpoint=tmp_path / "saved", threads=1)
    assert bnbstab.max_clique(graph, checkpoint=tmp_path / "saved", threads=1).value == optimum
    with pytest.raises(bnbstab.InputError, match="another graph"):
        bnbstab.max_clique(nx.cycle_graph(400), checkpoint=tmp_path / "saved")


def test_a_start_outside_the_core_does_no_harm():
    graph, optimum = hard_core_in_a_sparse_graph()
    best = bnbstab.max_clique(graph, start=max(graph.edges), threads=1)
    assert best.value == optimum == bnbstab.max_clique(graph, start=best.vertices, node_limit=1, threads=1).value


def test_neither_checker_builds_a_complement_of_billions_of_edges():
    n = 100_000
    cycle = np.column_stack([np.arange(n), np.roll(np.arange(n), 1)])
    graph = bnbstab.Graph(n, np.vstack([cycle, list(nx.complete_bipartite_graph(9, 9).edges)]))
    result = bnbstab.max_clique(graph, certify=True, threads=1)
    assert check_both(graph, result.certificate, complement=True) == (4, 4)
