"""The `tree` step: programs written by hand, and the logs of the bitset search."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from bnbstab._native import native
from bnbstab.proof.checker import Rejected
from bnbstab.proof.steps import TOTAL
from bnbstab.structure.exact import UNLIMITED
from checkers import payload_of
from mutation import (
    accepts,
    assert_mutants_are_sound,
    assert_yields,
    certificate_of,
    checked,
    exact_graph,
    optimum_of,
)

NEVER = native.Stop(math.inf)
BRANCH, OPEN, REST, ORDER, GREEDY, ASIDE, CLIQUE, JOIN, CONFLICT, ABSORB = range(10)


def graph_of(network, weights=None):
    return exact_graph(len(network), list(network.edges), weights or [1] * len(network))


def gnp(n, density, seed, heaviest=1):
    rng = np.random.default_rng(seed)
    edges = np.argwhere(np.triu(rng.random((n, n)) < density, 1))
    return exact_graph(n, edges, rng.integers(1, heaviest, n, endpoint=True))


def tree(bound, *program, children=()):
    return [{"step": "tree", "bound": bound, "payload": payload_of(children)}, {"payload": payload_of(program)}]


C5 = graph_of(nx.cycle_graph(5))
PATH = graph_of(nx.path_graph(4), [1, 2, 3, 1])
FOUR = [GREEDY, 2, ABSORB, 1, 2]

HONEST = {
    "the example of the page": (C5, tree(2, *FOUR, BRANCH), 2),
    "a branch": (C5, tree(2, GREEDY, 2, BRANCH, GREEDY, 1, BRANCH), 2),
    "an order": (C5, tree(2, ORDER, 4, 3, 2, 1, 0, *FOUR, BRANCH), 2),
    "an open root": (C5, [*tree(0, OPEN, children=[0, 5, 0, 0, 0, 0, 0]), TOTAL], 5),
    "an open branch and the rest": (
        C5,
        [*tree(1, GREEDY, 1, BRANCH, OPEN, REST, children=[1, 2, 1, 0, 0, 4, 0, 0, 0, 0]), TOTAL, TOTAL],
        4,
    ),
    "prices": (PATH, tree(4, GREEDY, 4, BRANCH), 4),
    "aside": (PATH, tree(4, ASIDE, 0, GREEDY, 2, CLIQUE, 1, 0, BRANCH), 4),
    "joins": (
        PATH,
        tree(4, CLIQUE, 1, 2, CLIQUE, 1, 0, JOIN, 3, 0, JOIN, 1, 1, JOIN, 3, 0, BRANCH, GREEDY, 1, BRANCH),
        4,
    ),
    "a probe": (C5, tree(2, GREEDY, 3, CONFLICT, 1, 0, 3, 2, 3, BRANCH), 2),
    "an open case": (C5, [*tree(2, GREEDY, 3, CONFLICT, 1, 0, 0, 2, 3, BRANCH, children=[0, 3, 0, 1, 0]), TOTAL], 3),
    "weight 0": (graph_of(nx.path_graph(3), [0, 2, 0]), tree(2, GREEDY, 1, BRANCH), 2),
    "no vertices": (exact_graph(0, [], []), tree(0, BRANCH), 0),
}


@pytest.mark.parametrize(("graph", "proof", "bound"), HONEST.values(), ids=list(HONEST))
def test_programs_written_by_hand(graph, proof, bound):
    assert_yields(graph, proof, bound)
    assert_mutants_are_sound(graph, proof, seed=bound, count=40)


FAULTY = [
    (C5, tree(1, *FOUR, BRANCH), "allows 2, above 1"),
    (C5, tree(2, *FOUR), "ends inside a node"),
    (C5, tree(2, *FOUR, BRANCH, BRANCH), "goes on after"),
    (C5, tree(2, *FOUR, BRANCH, children=[0, 0]), "not used"),
    (C5, tree(2, OPEN, children=[0, 4, 0, 0, 0, 0]), "not the next child"),
    (C5, tree(2, OPEN, children=[1, 5, 0, 0, 0, 0, 0]), "not the next child"),
    (C5, tree(2, OPEN, children=[0, 5, 0, 0, 0, 0, 1]), "outside the scope"),
    (C5, tree(2, OPEN, children=[0, 5, 0]), "ends inside"),
    (C5, tree(2, REST), "out of place"),
    (C5, tree(2, GREEDY, 1, ORDER, 0, 1, 2, 3, 4), "out of place"),
    (C5, tree(2, ORDER, 0, 1, 2, 3, 3), "each free vertex once"),
    (C5, tree(9, GREEDY, 4, BRANCH), "is empty"),
    (C5, tree(9, CLIQUE, 2, 0, 2), "pairwise adjacent"),
    (C5, tree(9, CLIQUE, 2, 0, 0), "pairwise adjacent"),
    (C5, tree(9, GREEDY, 1, CLIQUE, 2, 1, 2), "not unpaid"),
    (C5, tree(9, GREEDY, 1, ASIDE, 0), "not unpaid"),
    (C5, tree(9, GREEDY, 1, JOIN, 2, 0), "pairwise adjacent"),
    (C5, tree(9, GREEDY, 1, JOIN, 2, 1), "no such clique"),
    (C5, tree(9, *FOUR, JOIN, 0, 2), "after a conflict"),
    (C5, tree(9, GREEDY, 2, ABSORB + 1), "no such unpaid"),
    (C5, tree(9, GREEDY, 2, ABSORB, 1, 1), "is met"),
    (C5, tree(9, GREEDY, 2, CONFLICT, 1, 2), "no such candidate"),
    (C5, tree(9, CONFLICT, 0, children=[0, 5, 0, 0, 0, 0, 0]), "names no clique"),
    # The same conflict again: the clique {4} now has an excuse too, and with it the others can be met.
    (C5, tree(1, *FOUR, CONFLICT, 3, 0, 1, 0, 2, BRANCH), "next child"),
    (exact_graph(4097, [], [1] * 4097), tree(4097, GREEDY, 4097, BRANCH), "the limit is 4096"),
]


@pytest.mark.parametrize(("graph", "proof", "reason"), FAULTY, ids=[reason for *_, reason in FAULTY])
def test_faulty_programs(graph, proof, reason):
    with pytest.raises(Rejected, match=reason):
        checked(graph, certificate_of(graph, proof, 2**200))


def test_random_programs_prove_nothing_false():
    """Refutations after a first conflict, which meet excuses far more often than a mutant of a search does."""
    rng, valid = np.random.default_rng(0), 0
    for _ in range(400):
        refutation = rng.integers(0, 4, rng.integers(1, 7)).tolist()
        valid += accepts(C5, tree(1, *FOUR, CONFLICT, *refutation, BRANCH), 1)
    assert not valid


def searched(graph, target, budget, pieces=0):
    """The records of a search in turns of this budget, and the weight that they bound."""
    result = native.search_exactly(graph, target, budget, UNLIMITED, NEVER, pieces, certify=True)
    plain = native.search_exactly(graph, target, budget, UNLIMITED, NEVER, pieces)
    assert (result.nodes, result.work, result.bound, plain.records) == (plain.nodes, plain.work, plain.bound, b"")
    records, bound = [result.records], result.bound
    for taken, free in result.open:
        gain = graph.weight_of(taken)
        inner, below = searched(graph.induced(free), bound - gain, budget, pieces)
        records, bound = records + inner, max(bound, gain + below)
    return records, bound


@pytest.mark.parametrize("heaviest", [1, 3, 200, 2**55])
def test_the_search_proves_the_optimum_and_no_mutant_proves_less(heaviest):
    outcomes, steps = Counter(), 0
    for seed in range(8):
        graph = gnp(14 + seed, [0.15, 0.3, 0.5][seed % 3], seed, heaviest)
        optimum = optimum_of(graph)
        records, bound = searched(graph, [0, optimum][seed % 2], [0, UNLIMITED][seed % 4 > 0], seed % 3)
        assert bound == optimum
        assert_yields(graph, records, optimum)
        outcomes += assert_mutants_are_sound(graph, records, seed=seed, count=12)
        steps += len(records)
    assert steps > 8
    assert min(outcomes[key] for key in ("valid", "rejected", "grew")) > 0


@pytest.mark.parametrize("heaviest", [1, 50])
@pytest.mark.parametrize(
    ("n", "density"),
    [(64, 0.1), (65, 0.3), (110, 0.12), (129, 0.9), (200, 0.02), (300, 0.1), (600, 0.7), (1100, 0.004)],
)
def test_logs_of_every_word_size_are_accepted(n, density, heaviest):
    graph = gnp(n, density, n, heaviest)
    target = native.search_exactly(graph, 0, 10_000_000, UNLIMITED, NEVER).bound
    result = native.search_exactly(graph, target, UNLIMITED, min(100, 10_000 // n), NEVER, 3, certify=True)
    rest = [graph.weight_of(taken) + graph.weight_of(free) for taken, free in result.open]
    bound = max([result.bound, *rest])
    assert checked(graph, certificate_of(graph, [result.records, *[TOTAL] * len(rest)], bound)) == (0, bound)


def test_the_largest_scope():
    graph = exact_graph(4096, np.arange(4096).reshape(-1, 2), [1] * 4096)
    records = native.solve_exactly(graph, 2048, UNLIMITED, NEVER, certify=True).records
    assert checked(graph, certificate_of(graph, [records], 2048)) == (0, 2048)
