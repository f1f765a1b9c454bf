"""The `reduce` step in both checkers: each rule of its page, and seeded mutants of the solver's proofs."""

import gzip
import math
from collections import Counter

import networkx as nx
import pytest

from bnbstab._native import native
from bnbstab.presolve.simplify import decomposition_of, presolve, restrict
from bnbstab.proof.steps import TOTAL, search_step
from bnbstab.structure.exact import UNLIMITED
from checkers import payload_of
from mutation import accepts, assert_mutants_are_sound, assert_yields, exact_graph, optimum_of
from support import random_graph

NEVER = native.Stop(math.inf)
CHARGE, EXCLUDE, REPLACE = range(3)
PENTAGON = exact_graph(5, [(v, (v + 1) % 5) for v in range(5)], [1] * 5)
FOLD = [REPLACE, 1, 3, 0, 1, 4, 1, 0b110]


def step(moves, more=0):
    return {"step": "reduce", "more": more, "payload": payload_of(moves)}


def path(*weights):
    return exact_graph(len(weights), [(v, v + 1) for v in range(len(weights) - 1)], weights)


def test_the_example_of_the_page():
    triangle = [CHARGE, 1, 3, 2, 3, 5]
    assert_yields(PENTAGON, [step(FOLD + triangle), TOTAL], 2)
    assert_yields(PENTAGON, [step(FOLD, more=1), step([], more=1), step(triangle), TOTAL], 2)
    assert_yields(PENTAGON, [step(FOLD), search_step(1)], 2)


def test_an_exclusion_may_force_vertices_and_search_the_rest():
    assert_yields(PENTAGON, [step([EXCLUDE, 2, 0, 1, 2, 3]), TOTAL], 4)
    paw = exact_graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)], [2, 5, 3, 3])
    assert_yields(paw, [step([EXCLUDE, 1, 0, 1]), TOTAL], 11)


@pytest.mark.parametrize(
    ("graph", "moves"),
    [
        (PENTAGON, [3]),
        (PENTAGON, [CHARGE, 1, 0]),
        (PENTAGON, [CHARGE, 1, 2, 0]),
        (PENTAGON, [CHARGE, 1, 2, 0, 2]),
        (path(4, 4), [CHARGE, 2, 2, 0, 0]),
        (PENTAGON, [CHARGE, 1, 1, 5]),
        (PENTAGON, [CHARGE, 1, 1, 0, CHARGE, 1, 1, 0]),
        (PENTAGON, [CHARGE, 2**62 - 4, 1, 0]),
        (PENTAGON, [EXCLUDE, 1, 0, 1]),
        (PENTAGON, [EXCLUDE, 1, 0, 0]),
        (path(1, 1, 9), [EXCLUDE, 1, 0, 2]),
        (path(2, 1), [EXCLUDE, 1, 0, 1]),
        (path(1, 1, 1), [EXCLUDE, 2, 0, 1, 2, 1]),
        (path(1, 5, 1, 1), [EXCLUDE, 2, 0, 1, 1, 0]),
        (PENTAGON, [REPLACE, 1, 3, 0, 1, 4, 0]),
        (PENTAGON, [REPLACE, 1, 3, 0, 1, 4, 1, 0b111]),
        (PENTAGON, [REPLACE, 1, 3, 0, 1, 4, 1, 0b1110]),
        (PENTAGON, [REPLACE, 1, 3, 0, 1, 4, 2, 0b110, 0b010]),
        (PENTAGON, [REPLACE, 1, 3, 0, 1, 1, 1, 0b110]),
        (PENTAGON, [REPLACE, 0, 2, 0, 1, 1, 0b01]),  # it weighs enough, but blocks another vertex
        (path(1, 2), [REPLACE, 0, 2, 0, 1, 1, 0b01]),
        (path(2**61, 1), [REPLACE, 0, 1, 0, 2, 1, 1]),
    ],
)
def test_a_faulty_move_is_rejected(graph, moves):
    assert not accepts(graph, [step(moves), TOTAL], 2**200)


def test_a_step_must_go_on_as_it_says():
    assert not accepts(PENTAGON, [step(FOLD, more=1), TOTAL], 9)
    assert not accepts(PENTAGON, [step(FOLD, more=2), step([]), TOTAL], 9)
    assert not accepts(PENTAGON, [step(FOLD[:4], more=1), step(FOLD[4:]), TOTAL], 9)


def test_the_limit_on_visits():
    for order, is_accepted in ((16, True), (17, False)):
        everyone = [REPLACE, 0, order, *range(order), 1, 2**order - 1]
        assert accepts(exact_graph(order, [], [1] * order), [step(everyone), TOTAL], order) == is_accepted


def with_searches(decomposition):
    return [gzip.decompress(decomposition.proof), *(search_step(optimum_of(part)) for part in decomposition.parts)]


def by_structions(graph):
    return with_searches(decomposition_of(graph, native.Shrinker(graph, True, NEVER).finish(0, NEVER)))


def by_branching(graph):
    search = native.BranchAndReduce(graph, True, 0, NEVER)
    assert search.advance(-1, UNLIMITED, UNLIMITED, NEVER)
    return [search.proof()]


WRITERS = {
    "presolve": lambda graph: with_searches(presolve(graph, NEVER, reductions=True, search_small=False, certify=True)),
    "restrict": lambda graph: with_searches(restrict(graph, NEVER, reductions=True, search_small=False, certify=True)),
    "structions": by_structions,
    "branching": by_branching,
}


@pytest.mark.parametrize("writer", WRITERS)
def test_no_mutant_proves_too_little(writer):
    outcomes = Counter()
    for seed in range(12):
        shape = random_graph(seed, 8, 18, weighted=seed % 2)
        weights = list(nx.get_node_attributes(shape, "weight", 1).values())
        graph = exact_graph(len(shape), list(shape.edges), weights)
        outcomes += assert_mutants_are_sound(graph, WRITERS[writer](graph), seed=seed, count=25)
    assert min(outcomes[kind] for kind in ("valid", "rejected", "grew")) > 10
