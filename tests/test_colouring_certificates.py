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
from bnbstab.proof.colouring.formula import colouring_formula
from bnbstab.proof.steps import pack
from support import ROOT, chromatic_by_brute_force

CHECKERS = ["compiled", "python"]
CASES = {  # the graph, χ and the method
    "clique": (nx.wheel_graph(7), 3, "clique"),
    "mycielski": (nx.mycielski_graph(5), 5, "Mycielski"),
    "fractional": (nx.complement(nx.cycle_graph(11)), 6, "fractional"),
    "refutation": (nx.mycielski_graph(4), 4, "SAT"),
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


@pytest.mark.parametrize("step", CASES)
@pytest.mark.parametrize("checker", CHECKERS)
def test_stored_samples(step, checker):
    graph, chi, _ = CASES[step]
    sample = ROOT / "tests" / "samples" / "colouring-v1" / f"{step}.certificate"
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
        (lambda records: records[0].update(version=2), "version 2"),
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
            numbers = colouring_formula(len(graph), edges, min(fixed, k), k).clauses
            with Minisat22() as solver:
                for clause in np.split(numbers, np.flatnonzero(numbers == 0) + 1)[:-1]:
                    solver.add_clause(clause[:-1].tolist())
                assert solver.solve() == (k >= chi)


def test_a_stopped_run_proves_its_interval():
    graph = bnbstab.generate.random(200, 0.5)
    result = bnbstab.colour(graph, node_limit=3, certify=True, threads=1)
    verdict = bnbstab.verify(graph, result.certificate, colouring=True)
    assert (verdict.valid, verdict.value, verdict.optimal) == (True, result.value, False)
    assert 2 < verdict.lower_bound <= result.lower_bound


def test_the_two_kinds_of_certificate_are_told_apart():
    graph = nx.cycle_graph(5)
    assert "colouring=" in bnbstab.verify(graph, bnbstab.solve(graph, certify=True).certificate, colouring=True).reason
    assert "colouring=" in bnbstab.verify(graph, bnbstab.colour(graph, certify=True).certificate).reason
