"""The steps `orbit-dual` and `dual-fix`: what they yield, what they reject, and that no mutant proves too much."""

import itertools
import math
import time
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.oracles import layouts, prover
from bnbstab.oracles.protocol import Controls, Request
from bnbstab.oracles.registry import as_oracle
from bnbstab.proof import duals
from bnbstab.proof.steps import TOTAL, search_step
from bnbstab.structure.symmetry import Symmetry
from mutation import accepts, assert_mutants_are_sound, assert_yields, exact_graph, optimum_of
from planted import GROUPS, planted_graph

PENTAGON = exact_graph(5, [(v, (v + 1) % 5) for v in range(5)], [1] * 5)
ROTATION = [1, 2, 3, 4, 0]
PATH = exact_graph(3, [(0, 1), (1, 2)], [2, 1, 2])


def orbit_dual(terms, automorphisms=ROTATION, numerator=5, denominator=2):
    step = {"step": "orbit-dual", "numerator": numerator, "denominator": denominator, "terms": len(terms)}
    return [step | {"automorphisms": automorphisms}, *terms]


def folded(columns, entries, width=1):
    return {"term": "folded", "width": width, "columns": columns, "entries": entries}


def dual_fix(vertices, tangents, entries=(1, -1, -1, 0, 1, 0, -1, -1), child=TOTAL):
    step = {"step": "dual-fix", "numerator": 2, "denominator": 1, "terms": 1, "vertices": vertices}
    return [step, {"term": "squares", "first": 0, "entries": list(entries), "tangents": tangents}, child]


def test_one_square_stands_for_its_orbit():
    edge = [{"term": "squares", "first": 0, "entries": [1, -1, -1, 0, 0, 0]}]  # 1 − s₀ − s₁
    for terms in (edge, [folded([-1, 1, 1, 0, 0, 0], [1])], [folded([2, -2, -2, 0, 0, 0], [7, -1], 2)]):
        assert_yields(PENTAGON, orbit_dual(terms), 2)
        assert_yields(PENTAGON, orbit_dual(terms, []), 5)


def test_sums_over_an_orbit_may_pass_64_bits():
    graph, square = exact_graph(5, [], [1] * 5), [folded([0, 1, 1, 1, 1, 1], [2**30])]
    assert_yields(graph, orbit_dual(square, numerator=1, denominator=1), 5 + 25 * 2**60)


@pytest.mark.parametrize(
    "proof",
    [
        orbit_dual([], [1, 0, 2, 3, 4]),
        orbit_dual([], [0, 0, 0, 0, 0]),
        orbit_dual([], ROTATION[:4]),
        orbit_dual([], ROTATION * 65),
        orbit_dual([folded([2, 0, 0, 0, 0, 0], [1])]),
        orbit_dual([folded([1, 0, 0, 0, 0], [1])]),
        orbit_dual([folded([1, 0, 0, 0, 0, 0], [1], 2)]),
        orbit_dual([folded([0] * 6, [], 0)]),
        orbit_dual([folded([0] * 6, [], 7)]),
        orbit_dual([folded([0] * 6, [2**30, 1])]),
        [{"step": "dual", "numerator": 1, "denominator": 1, "terms": 1}, folded([0] * 6, [1])],
    ],
)
def test_a_faulty_orbit_dual_is_rejected(proof):
    assert accepts(PENTAGON, orbit_dual([folded([0] * 6, [2**30])], ROTATION * 64), 2**200)
    assert not accepts(PENTAGON, proof, 2**200)


def test_an_automorphism_must_keep_the_weights():
    assert not accepts(exact_graph(5, PENTAGON.edges(), [1, 1, 1, 1, 2]), orbit_dual([]), 2**200)


def test_a_tangent_charges_the_sets_with_its_vertex():
    lifted = (1, -1, -1, 0, 1, 0, -1, -1, 0, 0, 1, 0)  # both edges, and s₁², which costs the other sets nothing
    assert_yields(PATH, dual_fix([0, 1, 2], [0] * 9, lifted), 4)
    assert_yields(PATH, dual_fix([1], [0, 0, 1], lifted), 4)
    weightless_ends = exact_graph(3, PATH.edges(), [0, 1, 0])
    assert_yields(weightless_ends, dual_fix([1], [0, 0, 0], lifted), 4)
    assert_yields(weightless_ends, dual_fix([1], [0, 0, 1], lifted), 2)


@pytest.mark.parametrize(
    "proof",
    [dual_fix([], []), dual_fix([1, 1], [0] * 4), dual_fix([3], [0, 0]), dual_fix([1], [0]), dual_fix([1], [2**30, 1])],
)
def test_a_faulty_dual_fix_is_rejected(proof):
    assert accepts(PATH, dual_fix([1], [2**29, 1]), 2**200)
    assert not accepts(PATH, proof, 2**200)


@pytest.mark.parametrize("name", GROUPS)
def test_the_proof_under_a_group_yields_the_bound_and_no_mutant_proves_too_much(name, monkeypatch):
    monkeypatch.setattr(layouts, "MOST_ORBITS", 1)
    monkeypatch.setattr(duals, "MAX_RECORD_ENTRIES", 100)  # so that blocks are cut into several records
    outcomes = Counter()
    for seed, spec in enumerate(["theta", "clique-cycle", "esh:k=4"]):
        graph, generators = planted_graph(name, seed, least=20, weighted=True)
        group = Symmetry(generators, native.orbits(graph.n, generators))
        answer = as_oracle(spec).bound(Request(graph=graph, controls=Controls(certify=True, group=group)))
        proof = answer.findings.proof
        plain = as_oracle(spec).bound(Request(graph=graph, controls=Controls(group=group)))
        assert proof.bound == math.floor(answer.value) == math.floor(plain.value)
        assert_yields(graph, proof.records, proof.bound)
        if proof.records[0]["step"] == "orbit-dual":
            outcomes += assert_mutants_are_sound(graph, proof.records, seed=seed, count=15)
    assert outcomes["valid"] and outcomes["rejected"]


def test_fixed_vertices_are_proved_and_no_mutant_proves_too_much():
    outcomes = Counter()
    for seed in range(10):
        shape = bnbstab.generate.random(28, 0.3, seed=seed)
        graph = exact_graph(28, shape.edges(), np.random.default_rng(seed).integers(10, 20, 28))
        optimum, oracle = optimum_of(graph), as_oracle(["theta", "clique"][seed % 2])
        plain, proved = (
            oracle.bound(Request(graph=graph, cutoff=optimum, controls=Controls(certify=certify, fix_vertices=True)))
            for certify in (False, True)
        )
        useless, fixing = proved.findings.useless, proved.findings.fixing
        assert np.array_equal(useless, plain.findings.useless)
        if useless is not None:
            assert all(graph.weights[v] + optimum_of(graph.induced(graph.non_neighbours(v))) < optimum for v in useless)
            records = [*fixing.records, search_step(optimum)]
            assert fixing.bound < optimum
            assert_yields(graph, records, optimum)
            outcomes += assert_mutants_are_sound(graph, records, seed=seed, count=8)
    assert outcomes["valid"] > 10 and outcomes["rejected"] > 10 and outcomes["grew"]


def test_a_run_that_overstays_its_limit_gives_the_last_bound_that_was_proved(monkeypatch):
    graph, prove, proofs = bnbstab.generate.random(60, 0.3, seed=0), duals.prove_sdp_dual, []
    cover = bnbstab.bound(graph, "clique-cover").integer

    def prove_once_then_stall(graph, dual, wanted, stop, nested):
        if not proofs:
            proofs.append(prove(graph, dual, wanted, stop, nested))
            return proofs[0]
        stop.request()
        time.sleep(0.3)
        raise native.Stopped

    readings = (100**power for power in itertools.count())  # of a clock by which every proof is overdue
    monkeypatch.setattr(prover, "time", SimpleNamespace(monotonic=readings.__next__))
    monkeypatch.setattr(prover, "prove_sdp_dual", prove_once_then_stall)
    monkeypatch.setattr("bnbstab.runtime.supervisor.GRACE", 0.01)
    result = bnbstab.bound(graph, "clique", certify=True)
    assert not result.converged
    assert result.integer == proofs[0].bound == bnbstab.verify(graph, result.certificate).upper_bound < cover
