"""Both checkers accept each kind of proof of χ, and no change makes either accept a false claim."""

import copy
import gzip
import itertools
import json
import random

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.colouring import sat
from bnbstab.colouring.formula import colouring_formula
from bnbstab.proof.checker.colouring.formula import formula
from bnbstab.proof.steps import pack
from support import ROOT, chromatic_by_brute_force

CHECKERS = ["compiled", "python"]
CASES = {  # the graph, χ and the method
    "clique": (nx.wheel_graph(7), 3, "clique"),
    "mycielski": (nx.mycielski_graph(5), 5, "Mycielski"),
    "fractional": (nx.complement(nx.cycle_graph(11)), 6, "fractional"),
    "refutation": (nx.mycielski_graph(4), 4, "SAT"),
    "heavy-sets": (nx.mycielski_graph(4), 4, "set cover"),
    "zykov": (nx.mycielski_graph(4), 4, "branch and price"),
}


def records_of(certificate):
    data, records = gzip.decompress(certificate), []
    while data:
        line, _, data = data.partition(b"\n")
        records.append(record := json.loads(line))
        if "payload" in record:
            record["payload"], data = data[: record["payload"]], data[record["payload"] :]
    return records


def proof_by(step):
    graph, _, method = CASES[step]
    return records_of(bnbstab.colour(graph, methods=[method], certify=True, threads=1).certificate)


def verdicts(graph, records):
    return [bnbstab.verify(graph, pack(records), colouring=True, checker=checker) for checker in CHECKERS]


@pytest.mark.parametrize("step", CASES)
def test_each_step_is_written_and_accepted(step):
    graph, chi, _ = CASES[step]
    records = proof_by(step)
    assert step in [record.get("step") for record in records]
    assert [(each.valid, each.value, each.lower_bound) for each in verdicts(graph, records)] == [(True, chi, chi)] * 2


@pytest.mark.parametrize("sample", sorted((ROOT / "tests" / "samples").glob("colouring-v*/*")), ids=str)
@pytest.mark.parametrize("checker", CHECKERS)
def test_stored_samples(sample, checker):
    graph, chi, _ = CASES[sample.stem]
    assert bnbstab.verify(graph, sample, colouring=True, checker=checker).lower_bound == chi


@pytest.mark.parametrize("step", CASES)
def test_a_proof_fails_on_a_graph_that_needs_fewer_colours(step):
    graph, chi, _ = CASES[step]
    records, easier = proof_by(step), graph.copy()
    while chromatic_by_brute_force(easier) == chi:
        easier.remove_edge(*next(iter(easier.edges)))
    assert not any(verdict.valid for verdict in verdicts(easier, records))


@pytest.mark.parametrize("step", CASES)
def test_no_change_proves_more_than_is_true(step):
    graph, chi, _ = CASES[step]
    original, rng = proof_by(step), random.Random(0)
    for _ in range(150):
        records = copy.deepcopy(original)
        records[0]["lower_bound"] = chi + 1
        record = rng.choice(records[1:])
        key = rng.choice(list(record))
        if isinstance(value := record[key], int):
            record[key] += rng.choice([-1, 1])
        elif isinstance(value, list):
            value.insert(rng.randrange(len(value)), rng.randrange(len(graph)))
            if rng.random() < 0.5:
                value.pop(rng.randrange(len(value)))
        elif isinstance(value, bytes):
            place = rng.randrange(len(value))
            record[key] = value[:place] + bytes([rng.randrange(256)]) + value[place + 1 :]
        else:
            records.insert(1, record)
        assert not any(verdict.valid for verdict in verdicts(graph, records))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda records: records[0].update(colours=[0] * 11), "same colour"),
        (lambda records: records[0].update(value=3), "colours"),
        (lambda records: records[0].update(version=3), "version 3"),
        (lambda records: records[2].update(payload=b""), "contradiction"),
        (lambda records: records[2].update(payload=b"a\0"), "does not follow"),
        (lambda records: records[1].update(clique=3), "lacks an edge"),
        (lambda records: records.pop(), "record"),
        (lambda records: records.append(records[-1]), "follows the end"),
    ],
)
def test_reasons(change, reason):
    records = proof_by("refutation")
    change(records)
    for verdict in verdicts(CASES["refutation"][0], records):
        assert not verdict.valid
        assert reason in verdict.reason


def test_the_formula_has_a_solution_just_when_the_graph_has_a_colouring():
    from pysat.solvers import Minisat22

    for graph in nx.graph_atlas_g()[1:209]:
        chi, edges = chromatic_by_brute_force(graph), np.sort(np.array(graph.edges, int).reshape(-1, 2))
        clique = max(s for s in range(len(graph) + 1) if graph.subgraph(range(s)).size() == s * (s - 1) // 2)
        for k, fixed in itertools.product(range(1, len(graph) + 1), {0, clique}):
            count, numbers, _ = colouring_formula(len(graph), edges, min(fixed, k), k)
            clauses = [clause[:-1].tolist() for clause in np.split(numbers, np.flatnonzero(numbers == 0) + 1)[:-1]]
            variables, reference = formula(len(graph), edges.tolist(), min(fixed, k), k)
            assert (variables, sorted(reference)) == (count, sorted(clauses))
            with Minisat22() as solver:
                for clause in clauses:
                    solver.add_clause(clause)
                assert solver.solve() == (k >= chi)


def test_a_stopped_run_proves_its_interval():
    graph = bnbstab.generate.random(200, 0.5)
    result = bnbstab.colour(graph, node_limit=3, certify=True, threads=1)
    verdict = bnbstab.verify(graph, result.certificate, colouring=True)
    assert (verdict.valid, verdict.value, verdict.optimal) == (True, result.value, False)
    assert 2 < verdict.lower_bound == result.lower_bound


def test_the_two_kinds_of_certificate_are_told_apart():
    graph = nx.cycle_graph(5)
    assert "colouring=" in bnbstab.verify(graph, bnbstab.solve(graph, certify=True).certificate, colouring=True).reason
    assert "colouring=" in bnbstab.verify(graph, bnbstab.colour(graph, certify=True).certificate).reason


def test_a_wrong_clause_in_the_solver_s_encoder_deceives_no_checker(monkeypatch):
    def wrong(n, edges, clique, k):
        """With χ colours, it keeps the vertices outside the clique from the last."""
        honest = colouring_formula(n, edges, clique, k)
        barred = [literal for literal in honest.at_least[:, -2].tolist() if abs(literal) < 2**31 - 1 and k == chi]
        planted = np.array([number for literal in barred for number in (-literal, 0)], np.int32)
        return honest._replace(clauses=np.concatenate([honest.clauses, planted]))

    graphs, misled = [nx.gnp_random_graph(40, 0.3, seed) for seed in range(8)], 0
    for graph, chi in [(graph, bnbstab.chromatic_number(graph)) for graph in graphs]:
        monkeypatch.setattr(sat, "colouring_formula", wrong)
        result = bnbstab.colour(graph, methods=["SAT"], certify=True, threads=1)
        misled += result.lower_bound > chi
        for verdict in verdicts(graph, records_of(result.certificate)):
            assert verdict.valid == (result.lower_bound == chi)
    assert misled > 1


@pytest.mark.parametrize("method", ["set cover", "branch and price", "theta"])
def test_a_certified_result_is_what_both_checkers_find(method):
    steps = set()
    for seed in range(25):
        graph = nx.gnp_random_graph(14 + seed, 0.25 + seed % 4 / 8, seed)
        result = bnbstab.colour(graph, methods=[method], certify=True, threads=1)
        steps |= {record.get("step") for record in records_of(result.certificate)}
        for verdict in verdicts(graph, records_of(result.certificate)):
            assert (verdict.value, verdict.lower_bound, verdict.optimal) == (result.value, result.lower_bound, True)
    assert {"set cover": "heavy-sets", "branch and price": "zykov", "theta": "refutation"}[method] in steps


def test_the_step_heavy_sets_holds_just_when_there_is_no_colouring():
    rng, accepted = random.Random(0), 0
    for seed in range(150):
        graph = nx.gnp_random_graph(n := rng.randint(1, 9), rng.random(), seed)
        weights, k = [rng.choice([0, 1, 1, 2, 5, 2**57]) + (v == 0) for v in range(n)], rng.randint(1, n)
        heaviest = max(sum(weights[v] for v in each) for each in nx.find_cliques(nx.complement(graph)))
        stated = max(1, heaviest + rng.choice([-1, 0, 0, 3]))
        header = {"format": "bnbstab-colouring", "version": 2, "n": n, "value": n, "colours": list(range(n))}
        step = {"step": "heavy-sets", "vertices": list(range(n)), "weights": weights, "heaviest": stated, "colours": k}
        is_true = stated >= heaviest and chromatic_by_brute_force(graph) > k
        found = verdicts(graph, [header | {"lower_bound": k + 1}, step, {"step": "end"}])
        assert [verdict.valid for verdict in found] == [is_true] * 2
        accepted += is_true
    assert accepted > 20


@pytest.mark.parametrize("step", ["heavy-sets", "zykov"])
def test_version_1_has_no_later_step(step):
    (records := proof_by(step))[0]["version"] = 1
    assert all("cannot come here" in verdict.reason for verdict in verdicts(CASES[step][0], records))
