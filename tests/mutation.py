"""Seeded mutation of proofs, for the tests of every step.

A test hands `assert_mutants_are_sound` a small graph and an honest proof. Each mutant changes the records, or
changes the graph under them so that α may grow. No checker may then prove a bound below the α found by brute force.
"""

import functools
import gzip
import io
import json
import random
from collections import Counter

import numpy as np

from bnbstab.graph import Graph, from_arrays
from bnbstab.proof.checker import FORMAT, VERSION, Rejected
from bnbstab.proof.checker.records import numbers
from bnbstab.proof.steps import TOTAL, encode
from checkers import check_both, payload_of


def checked(graph, certificate):
    """The (value, upper bound) of a certificate, or `Rejected`. Every verdict of these tests comes from here."""
    return check_both(graph, certificate)


def exact_graph(n, edges, weights):
    """A graph with just these integer weights, whatever factor they share."""
    shape = Graph(n, edges)
    return from_arrays(shape.indptr, shape.indices, np.array(weights, np.int64))


def optimum_of(graph):
    """α by plain recursion, for up to about 40 vertices."""
    closed = [sum(1 << u for u in graph.neighbours(v).tolist()) | 1 << v for v in range(graph.n)]
    weights = graph.weights.tolist()

    @functools.cache
    def heaviest(free):
        v = free.bit_length() - 1
        return max(heaviest(free ^ 1 << v), weights[v] + heaviest(free & ~closed[v])) if free else 0

    return heaviest(2**graph.n - 1)


def parse(data):
    """Uncompressed bytes as a list of plain records, each payload as bytes."""
    stream, records = io.BytesIO(data), []
    while line := stream.readline():
        records.append(json.loads(line))
        if "payload" in records[-1]:
            records[-1]["payload"] = stream.read(records[-1]["payload"])
    return records


def records_of(certificate):
    """All records of a certificate, or of packed steps. The proof of a certificate is [1:-1]."""
    return parse(gzip.decompress(certificate))


def certificate_of(graph, proof, bound, **header):
    """A certificate that claims `bound` by these records, with the empty set."""
    claim = {"format": FORMAT, "version": VERSION, "n": graph.n, "unit": 1, "upper_bound": bound}
    records = [claim | {"value": 0, "stable_set": []} | header, *proof, {"step": "end"}]
    return gzip.compress(b"".join(map(encode, records)), 1)


def accepts(graph, proof, bound, **header):
    try:
        checked(graph, certificate_of(graph, proof, bound, **header))
    except Rejected:
        return False
    return True


def assert_yields(graph, proof, bound):
    """The proof is valid, and yields exactly `bound`."""
    assert checked(graph, certificate_of(graph, proof, bound)) == (0, bound)
    assert not accepts(graph, proof, bound - 1)


def assert_mutants_are_sound(graph, proof, *, seed, count=50, optimum=optimum_of):
    """Return how many mutants were `valid` proofs of some bound, how many were `rejected`, and how often α `grew`."""
    rng, outcomes = random.Random(seed), Counter()
    honest, alpha = parse(b"".join(map(encode, proof))), optimum(graph)
    checked(graph, certificate_of(graph, honest, 2**200))
    for _ in range(count):
        target, records, truth = graph, honest, alpha
        if graph.n and rng.random() < 0.3:
            target = mutated_graph(graph, rng)
            truth = optimum(target)
            outcomes["grew"] += truth > alpha
        else:
            for _ in range(rng.choice([1, 1, 2, 3])):
                records = mutated_records(records, rng)
        if accepts(target, records, 2**200):
            outcomes["valid"] += 1
            assert not accepts(target, records, truth - 1), f"seed {seed}: {records} proves less than {truth}"
            accepts(target, records, truth)  # the checkers must agree on the yield too
        else:
            outcomes["rejected"] += 1
    return outcomes


def mutated_graph(graph, rng):
    """Drop a few edges, free one vertex of its edges, or raise one weight."""
    edges, weights, vertex = graph.edges().tolist(), graph.weights.tolist(), rng.randrange(graph.n)
    kind = rng.random()
    if kind < 0.5 and edges:
        for _ in range(rng.randint(1, min(3, len(edges)))):
            edges.pop(rng.randrange(len(edges)))
    elif kind < 0.7:
        edges = [edge for edge in edges if vertex not in edge]
    else:
        weights[vertex] += min(rng.choice([1, max(weights) + 1]), 2**62 - 1 - sum(weights))
    return exact_graph(graph.n, edges, weights)


def mutated_records(records, rng):
    """A copy with one change, to a whole record or to one value in it."""
    if not records:
        return [TOTAL]
    position = rng.randrange(len(records))
    record = records[position]
    keys = [key for key, value in record.items() if not isinstance(value, str)]
    if not keys or rng.random() < 0.1:
        replacement = rng.choice([[], [record, record], [TOTAL], [rng.choice(records)]])
    else:
        key = "payload" if "payload" in keys and rng.random() < 0.7 else rng.choice(keys)
        replacement = [record | {key: _mutated_value(record[key], rng)}]
    return [*records[:position], *replacement, *records[position + 1 :]]


def _mutated_value(value, rng):
    if isinstance(value, int):
        return _mutated_integer(value, rng)
    if isinstance(value, list):
        return _mutated_list(value, rng)
    if rng.random() < 0.8:
        try:
            return payload_of([x % 2**62 for x in _mutated_list(numbers({"payload": value}).tolist(), rng)])
        except Rejected:
            pass  # the payload is not made of numbers
    return bytes(x % 256 for x in _mutated_list(list(value), rng))


def _mutated_list(values, rng):
    if not values:
        return [rng.randrange(3)]
    values, place, other = list(values), rng.randrange(len(values)), rng.randrange(len(values))
    kind = rng.random()
    if kind < 0.6:
        values[place] = _mutated_integer(values[place], rng)
    elif kind < 0.7:
        values[place] = values[other]
    elif kind < 0.8:
        values[place], values[other] = values[other], values[place]
    elif kind < 0.9:
        del values[place : place + rng.choice([1, 1, 2, len(values)])]
    else:
        values.insert(place, values[other])
    return values


def _mutated_integer(old, rng):
    if rng.random() < 0.8:
        return rng.choice([old - 1, old + 1, old - 2, old + 2, 0, 2 * old, old // 2, old ^ 1 << rng.randrange(8)])
    return rng.choice([-old, 2**31, 2**32 + old, 2**61, 2**62 - 1, 2**63, -(2**63), 2**64 + old])
