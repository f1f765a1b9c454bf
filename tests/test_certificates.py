"""Certificates as the solver writes them, and as a forger would change them."""

import copy
import random

import networkx as nx
import pytest

import bnbstab
from bnbstab.oracles import Bound
from bnbstab.proof.steps import pack
from mutation import records_of
from support import PROVABLE, ROOT, UNPROVABLE, UNWEIGHTED_ONLY, as_networkx, assert_optimal, brute_force, random_graph

SAMPLES = ROOT / "tests" / "samples"


def verdict_on(graph, records):
    return bnbstab.verify(graph, pack(records))


def proof_of(graph, bound, **options):
    records = records_of(bnbstab.solve(graph, bound=bound, certify=True, threads=1, **options).certificate)
    assert verdict_on(graph, records)
    return records


def first(records, key, value):
    return next(record for record in records if record.get(key) == value)


@pytest.mark.parametrize("spec", PROVABLE)
def test_a_bound_alone_is_certified(spec):
    for seed in range(4):
        graph = random_graph(seed, 12, 18, weighted=seed % 2)
        result = bnbstab.bound(graph, spec, certify=True, tolerance=1e-3)
        assert brute_force(graph) <= bnbstab.verify(graph, result.certificate).upper_bound == result.integer


@pytest.mark.parametrize("spec", UNPROVABLE + UNWEIGHTED_ONLY)
def test_an_unprovable_bound_is_refused_with_the_reason(spec, tmp_path):
    with pytest.raises(bnbstab.OptionError, match=r"cannot give a certificate: \w+"):
        bnbstab.solve(nx.petersen_graph(), bound=spec, certificate=tmp_path / "proof")
    assert not list(tmp_path.iterdir())


def test_a_callers_oracle_is_refused():
    class Total:
        def bound(self, request):
            return Bound(request.graph.n)

    with pytest.raises(bnbstab.OptionError, match="no proof"):
        bnbstab.solve(nx.petersen_graph(), bound=Total(), certify=True)


def test_a_leaf_that_cannot_be_proved_is_branched_on(monkeypatch):
    graph = nx.kneser_graph(6, 2)
    options = {"bound": "theta", "certify": True, "symmetry": False, "reductions": False}
    closed = assert_optimal(graph, 5, **options)
    monkeypatch.setattr("bnbstab.oracles.prover.prove_sdp_dual", lambda *_: None)
    assert assert_optimal(graph, 5, **options).nodes > closed.nodes


def flip_a_multiplier(records):
    multipliers = first(records, "term", "products")["multipliers"]
    multipliers[multipliers.index(max(multipliers))] *= -1


def widen_a_clique(records):
    table = first(records, "term", "products")
    row = next(t for t, size in enumerate(table["sizes"]) if size > 1)
    start = sum(table["sizes"][:row])
    table["vertices"][start : start + table["sizes"][row]] = range(0, 2 * table["sizes"][row], 2)


def falsify_an_automorphism(records):
    images = first(records, "step", "branch")["automorphisms"]
    images[1], images[2] = images[2], images[1]


def remove_a_child(records):
    del records[-2]


def overflow_an_entry(records):
    first(records, "term", "squares")["entries"][0] = 2**32  # its square wraps to 0 in 64 bits


@pytest.mark.parametrize(
    "mutate", [flip_a_multiplier, widen_a_clique, falsify_an_automorphism, remove_a_child, overflow_an_entry]
)
def test_each_kind_of_field_is_checked(mutate):
    graph = as_networkx(bnbstab.generate.torus(5, 5))
    if mutate is falsify_an_automorphism:
        records = proof_of(graph, "clique")
    else:
        records = proof_of(graph, "clique", symmetry=False)
    mutate(records)
    verdict = verdict_on(graph, records)
    assert not verdict.valid
    assert verdict.reason


def test_a_rank_one_too_low_is_rejected():
    graph = nx.disjoint_union_all([nx.cycle_graph(7)] * 4)
    records = records_of(bnbstab.bound(graph, "clique-cycle:triangles=false", certify=True).certificate)
    assert verdict_on(graph, records)
    table = first(records, "term", "products")
    table["rhs"][table["rhs"].index(max(table["rhs"]))] -= 1
    assert "inequality" in verdict_on(graph, records).reason


def test_a_rank_on_a_large_set_carries_its_own_proof():
    graph = nx.wheel_graph(72)
    records = records_of(
        bnbstab.bound(graph, "nplus-nodal", certify=True, weight={0: 35} | dict.fromkeys(range(1, 72), 1)).certificate
    )
    nx.set_node_attributes(graph, dict.fromkeys(graph, 1) | {0: 35}, "weight")
    assert verdict_on(graph, records).upper_bound == 35
    table = next(record for record in records if record.get("nested"))
    table["rhs"][table["nested"][0]] -= 1
    assert not verdict_on(graph, records)


def mutate_at_random(records, rng):
    position = rng.randrange(1, len(records) - 1)
    record = records[position]
    keys = [key for key, value in record.items() if value != [] and not isinstance(value, str | bytes)]
    if not keys or rng.random() < 0.1:
        records[position : position + 1] = rng.choice([[], [record, record], [{"step": "total"}]])
        return
    key = rng.choice(keys)
    holder, key = (record[key], rng.randrange(len(record[key]))) if isinstance(record[key], list) else (record, key)
    old = holder[key]
    holder[key] = rng.choice([old - 1, old + 1, -old, 0, 2 * old, old // 2, 2**31, 2**61, 2**63, -(2**63), 2**64 + old])


@pytest.mark.parametrize("bound", ["auto", "clique-cover", "theta", "clique-cycle", "esh:k=5", "lesh:k=1", "rank"])
def test_no_mutation_proves_less_than_the_optimum(bound):
    rng = random.Random(1)
    for seed in range(8):
        graph = random_graph(seed, 12, 18, weighted=seed % 2)
        optimum, honest = brute_force(graph), proof_of(graph, bound)
        honest[0].update(value=0, stable_set=[], upper_bound=optimum - 1)
        for _ in range(60):
            records = copy.deepcopy(honest)
            for _ in range(rng.randint(1, 3)):
                if len(records) > 2:
                    mutate_at_random(records, rng)
            assert not verdict_on(graph, records)


def test_a_certificate_is_about_its_graph():
    graph = nx.petersen_graph()
    certificate = bnbstab.solve(graph, bound="theta", certify=True).certificate
    graph.remove_edges_from([(0, 1), (0, 4), (0, 5)])
    assert not bnbstab.verify(graph, certificate)


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("v1-*.certificate")), ids=lambda path: path.name)
def test_stored_samples_still_verify(sample):
    graph = SAMPLES / "sample.col"
    verdict = bnbstab.verify(graph, sample)
    assert verdict.valid, verdict.reason
    assert verdict.value <= bnbstab.alpha(graph) <= verdict.upper_bound


def test_the_samples_hold_every_kind_of_record():
    records = [record for sample in SAMPLES.glob("v1-*.certificate") for record in records_of(sample.read_bytes())]
    steps = {"total", "search", "dominated", "partition", "branch", "cover", "dual", "end"}
    terms = {"squares", "products", "splits", "locals"}
    assert {record.get("step") or record.get("term") for record in records} == {None} | steps | terms
