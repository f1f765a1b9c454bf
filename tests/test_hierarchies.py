"""Lasserre's hierarchy with its certificates, exact subgraphs for colouring, and the forms of Q and P."""

import gzip
import itertools
import json
import math
import random

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab.proof.checker import Rejected
from bnbstab.relaxations import quadratic_c, quadratic_s
from checkers import check_both
from support import as_networkx, brute_force, colourings, random_graph, stable_sets, with_weights


@pytest.mark.parametrize("seed", range(12))
def test_level_k_is_exact_where_no_stable_set_is_larger(seed):
    graph = random_graph(seed, 6, 11, weighted=seed % 2)
    k, optimum = int(stable_sets(graph).sum(axis=1).max()), brute_force(graph)
    result = bnbstab.bound(graph, f"lasserre:k={k}", certify=True)
    assert optimum <= result.value <= optimum * (1 + 2e-5)
    assert check_both(bnbstab.as_graph(graph), result.certificate)[1] == optimum


def test_level_1_is_theta_and_larger_bases_are_stronger():
    graph = nx.disjoint_union(nx.cycle_graph(7), nx.circulant_graph(11, [1, 2]))
    specs = ["theta", "lasserre:k=1", "lasserre:size=19", "lasserre:size=30", "lasserre:size=60"]
    theta, *values = (bnbstab.bound(graph, spec).value for spec in specs)
    assert values[:2] == pytest.approx([theta] * 2, rel=2e-5)
    assert theta - 1e-3 > values[2] >= values[3] - 1e-4 >= brute_force(graph) - 1e-4


def test_symmetry_keeps_the_value_and_enters_the_certificate():
    graph = generate.paley(17)
    plain, reduced = (bnbstab.bound(graph, "lasserre", symmetry=symmetry, certify=True) for symmetry in (False, True))
    assert plain.value == pytest.approx(reduced.value, rel=2e-5)
    assert not records_of(plain.certificate)[1]["automorphisms"]
    assert records_of(reduced.certificate)[1]["automorphisms"]
    assert check_both(graph, plain.certificate)[1] == check_both(graph, reduced.certificate)[1] == 3


def test_a_published_value_of_level_2():
    result = bnbstab.bound(generate.paley(37), "lasserre:k=2", tolerance=1e-7)
    assert 4.01885 < result.attained <= result.value < 4.01887


def test_a_partial_basis_takes_a_subgroup_and_its_dual_holds_on_every_stable_set():
    graph = as_networkx(generate.paley(17))
    result = bnbstab.bound(graph, "lasserre:size=70", details=True)
    assert 64 <= len(result.basis) <= 70
    sets = stable_sets(graph)
    monomials = np.array([sets[:, list(members)].all(axis=1) for members in result.basis], float).T
    slack = ((monomials @ result.dual) * monomials).sum(axis=1)
    assert np.linalg.eigvalsh(result.dual)[0] > -1e-9
    assert (slack <= result.value - sets.sum(axis=1) + 1e-9).all()
    assert result.matrix.trace() == pytest.approx(result.attained)


def test_what_is_too_large_or_contradictory_is_refused():
    with pytest.raises(bnbstab.TooLargeError, match="size=S"):
        bnbstab.bound(nx.cycle_graph(201), "lasserre")
    with pytest.raises(bnbstab.OptionError, match="no other k"):
        bnbstab.bound(nx.cycle_graph(5), "lasserre:k=3,size=20")


def records_of(certificate):
    return [json.loads(line) for line in gzip.decompress(certificate).splitlines()]


def packed(records):
    return gzip.compress("".join(json.dumps(record) + "\n" for record in records).encode())


def test_both_checkers_give_a_random_moment_dual_the_yield_of_its_definition():
    """The sets need be neither stable nor distinct, and the group need not map them to each other."""
    for seed in range(25):
        rng, n = random.Random(seed), 7
        graph = nx.circulant_graph(n, [rng.randint(1, 3)])
        shift = [(v + 1) % n for v in range(n)] * (seed % 2)
        graph = graph if shift else with_weights(graph, seed)
        listed = [sorted(rng.sample(range(n), rng.randint(2, 3))) for _ in range(rng.randint(0, 6))]
        basis = [frozenset(members) for members in [(), *([v] for v in range(n)), *listed]]
        rows = [[rng.randint(-9, 9) for _ in basis] for _ in range(3)]
        gains = {frozenset([v]): 5 * graph.nodes[v].get("weight", 1) for v in graph}
        for row, (a, b) in itertools.product(rows, itertools.product(range(len(basis)), repeat=2)):
            if not graph.subgraph(union := basis[a] | basis[b]).edges:
                gains[union] = gains.get(union, 0) + 2 * row[a] * row[b]
        constant, links = gains.pop(frozenset()), nx.empty_graph(gains)
        if shift:
            links.add_edges_from((s, image) for s in gains if (image := frozenset(shift[v] for v in s)) in gains)
        bound = (constant + sum(max(0, sum(map(gains.get, part))) for part in nx.connected_components(links))) // 5
        assert bound >= brute_force(graph)

        header = {"format": "bnbstab-certificate", "version": 3, "n": n, "unit": 1, "value": 0, "stable_set": []}
        step = {"step": "moment-dual", "numerator": 2, "denominator": 5, "terms": 1, "automorphisms": shift}
        step |= {"sizes": list(map(len, listed)), "members": list(itertools.chain(*listed))}
        rest = [{"term": "squares", "first": 0, "entries": list(itertools.chain(*rows))}, {"step": "end"}]
        converted = bnbstab.as_graph(graph)
        assert check_both(converted, packed([header | {"upper_bound": bound}, step, *rest]))[1] == bound
        faults = [
            ({"upper_bound": bound - 1}, {}),
            ({"version": 2}, {}),
            ({}, {"automorphisms": [1, 0, *range(2, n)]}),
            ({}, {"sizes": [*step["sizes"], 2], "members": [*step["members"], 3, 3], "terms": 0}),
            ({}, {"sizes": [2] * 4089, "members": [0, 1] * 4089}),
        ]
        for in_header, in_step in faults:
            with pytest.raises(Rejected):
                check_both(converted, packed([header | {"upper_bound": 10**9} | in_header, step | in_step, *rest]))


@pytest.mark.parametrize("seed", range(6))
def test_the_cuts_of_exact_subgraphs_hold_for_every_colouring(seed):
    graph = nx.complement(nx.cycle_graph(7)) if seed == 0 else nx.gnp_random_graph(8, 0.45, seed)
    every = np.array(colourings(graph))
    result = bnbstab.chromatic_bound(graph, f"esh:k={len(graph) - seed % 3},exhaustive=true", details=True)
    for cut in result.inequalities:
        assert sum(value * (every[:, i] == every[:, j]) for (i, j), value in cut.coefficients.items()).max() <= cut.rhs
    assert bnbstab.chromatic_bound(graph, "szegedy").value - 1e-3 <= result.value <= every.max(axis=1).min() + 1


def test_exact_subgraphs_strengthen_the_triangles_of_a_colouring():
    graph = nx.mycielski_graph(4)
    triangle, third, sixth = (bnbstab.chromatic_bound(graph, spec).value for spec in ("triangle", "esh:k=3", "esh:k=6"))
    assert third == pytest.approx(triangle, rel=1e-3)
    assert triangle + 0.1 < sixth <= 4


@pytest.mark.parametrize("form", ["prime", "star"])
def test_the_weak_forms_turn_at_theta_and_not_at_the_stronger_numbers(form):
    graph = nx.Graph(
        (a, b) for a, b in itertools.combinations(range(64), 2) if (a ^ b).bit_count() < 4
    )  # θ = 16/3, θ⁺ = 4
    assert quadratic_s(graph, 5).value > 0
    assert quadratic_s(graph, 5, form=form).value == 0
    assert quadratic_s(graph, 5.5, form=form).value > (0 if form == "prime" else 1e300)
    assert [bnbstab.bound(graph, f"quadratic:form={form},cuts={cuts}").integer for cuts in ("no", "yes")] == [5, 4]
    assert quadratic_c(graph, 13, complement=False).value > 0  # θ of the complement is 12, and Szegedy's number 16
    assert quadratic_c(graph, 13, form=form).value == 0
    assert quadratic_c(nx.complement(graph), 11.5, form=form, complement=True).value > 0
    for seed in range(4):
        other = random_graph(seed, 12, 20)
        assert bnbstab.bound(other, f"quadratic:form={form}").integer == bnbstab.bound(other).integer
        theta = bnbstab.chromatic_bound(other).value
        assert bnbstab.chromatic_bound(other, f"quadratic:form={form}").integer == math.ceil(theta)
