"""The low-rank solver against the ADMM, SCS and closed forms, and its bounds and proofs against brute force."""

import logging
import math

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.oracles import Request
from bnbstab.oracles.layouts import OutOfMemory
from bnbstab.oracles.protocol import Controls
from bnbstab.oracles.registry import as_oracle
from bnbstab.proof.checker import Rejected
from bnbstab.sdp.sparse_proofs import SparseProver
from checkers import check_both, payload_of
from mutation import assert_mutants_are_sound, assert_yields, certificate_of, exact_graph, optimum_of
from support import assert_optimal, by_integer_program, random_graph, with_weights

NEVER = native.Stop(math.inf)
SHAPES = {
    "weighted": lambda: with_weights(nx.gnp_random_graph(40, 0.15, 1), 1, 200),
    "disconnected": lambda: nx.disjoint_union_all([nx.cycle_graph(5), nx.petersen_graph(), nx.empty_graph(3)]),
    "bipartite": lambda: with_weights(nx.bipartite.random_graph(12, 15, 0.2, 2), 2),
    "dense": lambda: nx.gnp_random_graph(30, 0.6, 3),
    "star": lambda: nx.star_graph(150),
}


def low_rank(graph, bound="theta", **options):
    return bnbstab.bound(graph, bound, **{"sdp_solver": "low-rank", "threads": 1} | options)


def solver_after(graph, sweeps, families=0):
    solver = native.LowRank(graph, 0)
    solver.raise_rank(16)
    solver.iterate(sweeps, NEVER)
    if families:
        assert solver.separate(families, 1e-4, NEVER)
        solver.iterate(sweeps, NEVER)
    return solver


@pytest.mark.parametrize("bound", ["theta", "theta+"])
@pytest.mark.parametrize("shape", SHAPES)
def test_it_agrees_with_the_admm_and_scs(shape, bound):
    graph = SHAPES[shape]()
    result = low_rank(graph, bound, tolerance=1e-4)
    assert result.converged
    for other in ("admm", "scs"):
        assert result.value == pytest.approx(bnbstab.bound(graph, bound, sdp_solver=other).value, rel=3e-4)


def test_closed_forms():
    n = 301
    cycle = n * math.cos(math.pi / n) / (1 + math.cos(math.pi / n))
    assert cycle <= low_rank(nx.cycle_graph(n), tolerance=1e-4).value <= cycle * (1 + 1e-4)
    assert math.sqrt(61) <= low_rank(generate.paley(61)).value <= math.sqrt(61) * (1 + 1e-5)


def test_on_a_bipartite_graph_it_is_the_optimum_of_highs():
    graph = with_weights(nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12)), 4)
    assert low_rank(graph).integer == by_integer_program(graph)


@pytest.mark.parametrize("bound", ["triangle", "clique"])
def test_cuts_lower_the_bound_but_not_below_the_named_relaxation(bound, caplog):
    graph = generate.mesh(60, 50)
    result = low_rank(graph, bound, tolerance=1e-3, certify=True)
    named, plus = (bnbstab.bound(graph, name, sdp_solver="admm").value for name in (bound, "theta+"))
    assert named * (1 - 1e-3) <= result.value < (plus + named) / 2
    assert not result.converged
    assert "near vertices" in caplog.text
    assert check_both(graph, result.certificate)[1] == result.integer


@pytest.mark.parametrize("scale", [1e-200, 1, 10**15])
@pytest.mark.parametrize("seed", range(3))
def test_huge_and_tiny_weights_side_by_side(seed, scale):
    graph = random_graph(seed, 10, 14)
    weights = [scale * 10 ** (v % 4 * 3) if scale <= 1 else scale if v % 3 else 1 for v in range(len(graph))]
    result = low_rank(graph, weight=weights, certify=True)
    assert bnbstab.solve(graph, weight=weights).value <= result.value
    assert result.value == pytest.approx(bnbstab.bound(graph, weight=weights, sdp_solver="admm").value, rel=1e-3)
    assert bnbstab.verify(graph, result.certificate, weight=weights).valid


@pytest.mark.parametrize("seed", range(12))
def test_no_guess_of_the_shift_gives_a_wrong_bound_or_proof(seed):
    """The solver is stopped early, so its dual is far from semidefinite, and the guesses ignore that."""
    graph = as_graph(random_graph(seed, 8, 18, weighted=seed % 2))
    solver = solver_after(graph, [0, 1, 5, 40][seed % 4], families=7 * (seed % 4 == 2))
    dual, prover = solver.dual(), SparseProver(solver, graph.n, math.inf, True, NEVER)
    theta = bnbstab.bound(graph, "clique-cycle").value * (1 - 1e-3)
    factor = native.SparseFactor(prover.panels)
    bounds = [dual.prove(shift, factor, solver, NEVER) for shift in [-10, math.nan, 0, *np.logspace(-9, 3, 40)]]
    assert bounds[0] == bounds[1] == math.inf
    assert max(theta, optimum_of(graph)) <= min(bounds) < math.inf
    for guess in (1e-12, 1e3):
        bound = prover.prove(dual, guess, NEVER)
        proof = prover.certify(dual, bound, NEVER)
        assert optimum_of(graph) <= proof.bound <= bound * (1 + 1e-5) + 1
        assert check_both(graph, certificate_of(graph, proof.records, proof.bound)) == (0, proof.bound)


@pytest.mark.parametrize("graph", [generate.mesh(700, 9), generate.sparse(500, 12)], ids=["mesh", "sparse"])
def test_large_panels_and_threads_give_the_same_proved_bound(graph):
    one, two = (low_rank(graph, tolerance=2e-3, threads=threads, certify=True) for threads in (1, 2))
    assert one.converged
    assert (one.value, one.certificate) == (two.value, two.certificate)
    assert check_both(graph, one.certificate)[1] == one.integer


def test_the_rank_rises_until_the_optimum_has_room():
    graph = nx.disjoint_union(nx.gnp_random_graph(120, 0.3, 1), nx.empty_graph(3000))
    theta = bnbstab.bound(graph.subgraph(range(120)), sdp_solver="admm").value + 3000
    result = low_rank(graph)
    assert result.converged
    assert result.value == pytest.approx(theta, rel=2e-5)


def test_a_stall_is_reported(caplog):
    graph = nx.gnp_random_graph(25, 0.2, 5)
    result = low_rank(graph, tolerance=1e-9)
    assert not result.converged
    assert "stalled" in caplog.text
    assert result.value == pytest.approx(bnbstab.bound(graph, sdp_solver="scs").value, rel=1e-4)


def test_a_large_graph_needs_no_dense_matrix():
    graph = generate.mesh(6000)
    result = bnbstab.bound(graph, "theta", tolerance=0.02)
    assert result.converged
    assert result.value < bnbstab.bound(graph, "clique-cover").value


def test_without_room_for_a_proof_the_clique_lp_is_reported(caplog):
    graph = generate.sparse(3000, 10, 9)

    def bound_in(memory):
        return as_oracle("theta").bound(Request(graph=graph, controls=Controls(memory=memory, tolerance=1e-3)))

    with caplog.at_level(logging.WARNING):
        answer = bound_in(5e6)
    assert "no proof" in caplog.text
    assert not answer.converged
    assert answer.value == pytest.approx(bnbstab.bound(graph, "clique-lp").value, rel=3e-3)
    with pytest.raises(OutOfMemory):
        bound_in(1e5)


def test_a_time_limit_leaves_a_safe_bound():
    graph = generate.mesh(3000, 20)
    result = low_rank(graph, time_limit=0.05, certify=True)
    assert not result.converged
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.integer


def test_other_bounds_are_refused():
    with pytest.raises(bnbstab.OptionError, match="low-rank"):
        low_rank(nx.petersen_graph(), "nplus-edge")


def test_as_a_method_it_bounds_the_root_with_a_proof(only_methods):
    only_methods("low-rank theta")
    graph = generate.mesh(2000, 30)
    result = bnbstab.solve(graph, threads=1, reductions=False, node_limit=1, certify=True)
    assert result.statistics["low-rank theta"]["calls"]
    assert result.upper_bound <= 1.03 * low_rank(graph, tolerance=0.005).value
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.upper_bound


@pytest.mark.parametrize("seed", range(4))
def test_mutants_of_its_proofs_are_sound(seed):
    graph = as_graph(random_graph(seed + 20, 9, 13, weighted=True))
    solver = solver_after(graph, 4, families=7)
    dual, prover = solver.dual(), SparseProver(solver, graph.n, math.inf, True, NEVER)
    proof = prover.certify(dual, prover.prove(dual, prover.guess(dual, NEVER), NEVER), NEVER)
    outcomes = assert_mutants_are_sound(graph, proof.records, seed=seed, count=40)
    assert outcomes["valid"]
    assert outcomes["rejected"]


def sparse_dual(order, *blocks, p=1, q=1):
    """A block is its columns, its step and its rows."""
    numbers = []
    for columns, step, *rows in blocks:
        numbers += [len(columns), *(np.diff(columns, prepend=-1) - 1), len(rows), step]
        numbers += [2 * abs(entry) - (entry < 0) for row in rows for entry in row]
    head = {"step": "sparse-dual", "numerator": p, "denominator": q, "records": 1, "order": order}
    return [head, {"step": "blocks", "payload": payload_of(numbers)}]


def test_the_step_by_hand():
    triangle, path = exact_graph(3, [(0, 1), (1, 2), (0, 2)], [1] * 3), exact_graph(3, [(0, 1), (1, 2)], [1] * 3)
    clique_square = sparse_dual([2, 0, 1], ([0, 1, 2], 0, [1, 1, 1, -1]))
    assert_yields(triangle, clique_square, 1)
    assert_yields(path, clique_square, 3)  # the pair that is no edge counts
    # The split (s₀ + s₂ − 1)(s₀ + s₂ − 2) ≥ 0, times 4.
    assert_yields(path, sparse_dual([0, 1, 2], ([0, 2], 1, [2, 2, -3]), q=8), 3)


@pytest.mark.parametrize(
    "block",
    [
        ([0, 2], 1, [2, 2, -2]),
        ([0, 2], 1, [2, 1, -3]),
        ([0, 3], 0, [1, 1, 1]),
        ([0], 0, [2**30 + 1, 0]),
        ([0], 0, [1, 2**50 + 1]),
        ([0, 1], 0, [0, 2**30, 0], [1, 0]),
        ([0], 0, [1, 0], [0]),
        ([0], 0),
    ],
)
def test_faulty_blocks_are_rejected(block):
    graph = exact_graph(3, [(0, 1)], [1] * 3)
    with pytest.raises(Rejected):
        check_both(graph, certificate_of(graph, sparse_dual([0, 1, 2], block), 2**200))


def test_version_2_has_no_such_step():
    graph = exact_graph(1, [], [1])
    proof = sparse_dual([0], ([0], 0, [1, -1]))
    assert check_both(graph, certificate_of(graph, proof, 1)) == (0, 1)
    with pytest.raises(Rejected):
        check_both(graph, certificate_of(graph, proof, 1, version=2))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("seed", range(4))
def test_as_a_method_it_closes_a_tree_with_a_proof(seed, threads, only_methods):
    only_methods("low-rank theta")
    graph = nx.gnp_random_graph(45, 0.2, seed) if seed % 2 else generate.mesh(70, 40, seed=seed).to_networkx()
    result = assert_optimal(graph, by_integer_program(graph), threads=threads, reductions=False, certify=True)
    assert set(result.statistics) == {"presolve", "low-rank theta"}
