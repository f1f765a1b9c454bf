"""An SDP under a group has the value that it has without, and is safe whatever its basis."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.oracles import layouts
from bnbstab.oracles.protocol import Controls, Request
from bnbstab.oracles.registry import CHROMATIC_ORACLES, as_oracle
from bnbstab.oracles.specs import build
from bnbstab.proof.checker.orbits import pair_orbits
from bnbstab.sdp.layout import symmetric_layout
from bnbstab.sdp.models import stable_set_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.structure.symmetry import Symmetry, find_symmetry
from mutation import optimum_of
from planted import GROUPS, closure, planted_graph

NEVER = native.Stop(math.inf)


def group_of(generators):
    return Symmetry(generators, native.orbits(generators.shape[1], generators))


def layout_of(generators):
    return symmetric_layout(group_of(generators), native.PairOrbits(generators.shape[1], generators, NEVER), NEVER)


def with_and_without(oracle, graph, generators, **controls):
    steerings = Controls(group=group_of(generators), **controls), Controls(symmetry=False, **controls)
    return [oracle.bound(Request(graph=graph, controls=steering)) for steering in steerings]


@pytest.fixture(autouse=True)
def any_group_pays(monkeypatch):
    monkeypatch.setattr(layouts, "MOST_ORBITS", 1)


@pytest.mark.parametrize("name", GROUPS)
def test_the_orbits_of_pairs_are_those_of_the_whole_group(name):
    graph, generators = planted_graph(name, 0)
    images = np.array(closure(generators.tolist()))
    codes = images[:, :, None] * graph.n + images[:, None, :]
    expected = np.minimum(codes, codes.transpose(0, 2, 1)).min(axis=0)
    assert (pair_orbits(generators) == expected).all()
    pairs = native.PairOrbits(graph.n, generators, NEVER)
    table = pairs.table().reshape(graph.n + 1, -1)
    found = table[1:, 1:]
    assert len(set(zip(found.flat, expected.flat, strict=True))) == len(set(found.flat)) == len(set(expected.flat))
    assert (np.bincount(table[np.triu_indices(graph.n + 1)]) == pairs.counts).all()


@pytest.mark.parametrize("name", GROUPS)
def test_the_blocks_have_the_spectrum_of_the_matrix(name):
    for seed in range(4):
        graph, generators = planted_graph(name, seed)
        layout = layout_of(generators)
        values = np.random.default_rng(seed).standard_normal(len(layout.pairs))
        matrix, spectrum = values[layout.pairs.table()].reshape(graph.n + 1, -1), []
        for block, copies in enumerate(layout.basis.copies):
            columns = layout.basis.columns(layout.pairs, block)
            spectrum += round(copies) * np.linalg.eigvalsh(columns @ matrix @ columns.T).tolist()
        assert sorted(spectrum) == pytest.approx(np.linalg.eigvalsh(matrix), abs=1e-8)
        assert max(layout.blocks.orders) < graph.n


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize("spec", ["theta", "theta+", "triangle", "nplus-edge", "nplus-nodal", "cesh:k=2", "quadratic"])
def test_the_value_is_the_same_with_and_without_the_group(name, spec):
    for seed in range(2):
        graph, generators = planted_graph(name, seed + len(spec), weighted=seed == 1 and spec != "quadratic")
        reduced, plain = with_and_without(as_oracle(spec), graph, generators, tolerance=2e-6)
        assert reduced.value == pytest.approx(plain.value, rel=5e-4)
        assert reduced.value >= optimum_of(graph)


@pytest.mark.parametrize("name", GROUPS)
@pytest.mark.parametrize("spec", ["theta", "szegedy", "triangle", "quadratic"])
def test_so_is_the_bound_on_the_chromatic_number(name, spec):
    reduced, plain = with_and_without(build(spec, CHROMATIC_ORACLES), *planted_graph(name, len(spec)))
    assert reduced.value == pytest.approx(plain.value, rel=1e-3)


@pytest.mark.parametrize("name", GROUPS)
def test_a_wrong_basis_still_gives_a_valid_bound(name):
    graph, generators = planted_graph(name, 1, weighted=True)
    layout, rng = layout_of(generators), np.random.default_rng(0)
    theta, basis, finite = bnbstab.bound(graph, symmetry=False).value, layout.basis, 0
    wrong = [replace(basis, values=basis.values + size * rng.standard_normal(len(basis.values))) for size in NOISES]
    wrong += [replace(basis, copies=basis.copies * factor) for factor in (0.5, 0.999, 1.001, 2)]
    wrong += [replace(basis, block=rng.permutation(basis.block)), replace(basis, values=basis.values * 0)]
    for faulty in wrong:
        blocks = native.BlockMap(layout.pairs, faulty.copies, faulty.block, faulty.orbit, faulty.values, NEVER)
        assert blocks.defect() > 1e-7
        relaxation = AdmmRelaxation(stable_set_model(graph, False, 5, replace(layout, basis=faulty, blocks=blocks)))
        bound = min(relaxation.advance(10, NEVER) for _ in range(30))
        assert bound >= theta * (1 - 3e-5)
        finite += bound < 1.2 * theta
    assert finite >= 3


NOISES = (1e-6, 1e-4, 1e-3, 0.01, 1)


def test_cuts_that_are_not_invariant_get_no_group():
    graph, generators = planted_graph("cyclic7", 3)
    reduced, plain = with_and_without(as_oracle("nplus-clique"), graph, generators)
    assert reduced.value == plain.value


def test_many_generators_are_replaced_by_a_few_with_the_same_orbits():
    graph = as_graph(nx.lexicographic_product(nx.gnp_random_graph(40, 0.3, 1), nx.empty_graph(2)))
    whole = find_symmetry(graph, NEVER)
    few = whole.with_few_generators()
    assert len(few.generators) < 40 <= len(whole.generators)
    assert (pair_orbits(few.generators) == pair_orbits(whole.generators)).all()


@pytest.mark.parametrize("name", ["klein", "cyclic3", "symmetric4"])
def test_a_warm_start_passes_between_groups(name):
    graph, generators = planted_graph(name, 2, least=48)
    oracle, kept = as_oracle("nplus-edge"), np.arange(graph.n)
    steerings = Controls(group=group_of(generators)), Controls(symmetry=False)
    for first, second in (steerings, steerings[::-1]):
        solved = oracle.bound(Request(graph=graph, cutoff=1, controls=first))
        one_round = Request(graph=graph, cutoff=1, controls=replace(second, budget=1))
        warm = oracle.bound(replace(one_round, warm=solved.state, kept=kept))
        assert warm.value < 1.01 * solved.value < oracle.bound(one_round).value


def test_memory_follows_the_reduced_size(monkeypatch):
    graph = generate.kneser(14, 4)  # θ = 286, and without symmetry the program takes 300 MB
    monkeypatch.setattr("bnbstab.api.bounding.memory_in_use", lambda: 0)
    monkeypatch.setattr("bnbstab.api.bounding.memory_ceiling", lambda _: 2**25)
    assert bnbstab.bound(graph, "theta+").value == pytest.approx(286, rel=1e-4)
    for refused in ({"graph": graph, "symmetry": False}, {"graph": generate.random(1000, 0.01)}):
        with pytest.raises(bnbstab.TooLargeError, match="MB of memory"):
            bnbstab.bound(**refused, sdp_solver="admm")


@pytest.mark.parametrize("symmetry", [False, True])
def test_threads_change_no_digit(symmetry):
    graph, generators = planted_graph("klein", 0, least=300)
    oracle = as_oracle("theta")
    controls = Controls(symmetry=symmetry, group=group_of(generators), budget=60_000_000)
    one, three = (
        oracle.bound(Request(graph=graph, controls=replace(controls, threads=lambda count=count: count)))
        for count in (1, 3)
    )
    assert one.value == three.value
    assert (one.x == three.x).all()


@pytest.mark.parametrize("spec", ["theta", "theta+", "cesh:k=1", "sesh:k=2", "lesh:k=1"])
@pytest.mark.parametrize("unequal", [False, True])
def test_the_scale_of_the_weights_does_not_matter(spec, unequal):
    paley = generate.paley(61)
    shares = 1 + np.arange(61) % 7 / 10 * unequal
    values = []
    for scale in (10, 10**9, 10**12):
        weights = np.round(shares * scale).astype(np.int64) + np.arange(61) % 2 * (scale > 10)
        graph = bnbstab.Graph(61, paley.edges(), weights=weights)
        values.append(as_oracle(spec).bound(Request(graph=graph)).value / scale)
    assert values[1:] == pytest.approx([values[0]] * 2, rel=1e-4)
