"""The bitset search and the block bounds by themselves, where no heuristic can cover for them."""

import math
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.structure.blocks import clique_blocks, community_blocks, consecutive_blocks, members_by_label
from bnbstab.structure.exact import UNLIMITED
from support import ROOT, by_integer_program, by_networkx, random_graph

NEVER = native.Stop(math.inf)


def search(graph, target=0, budget=UNLIMITED, pieces=0):
    return native.search_exactly(graph, target, budget, UNLIMITED, NEVER, pieces)


def assert_search_finds(graph, optimum):
    """A target just below the optimum makes the pruning work hardest."""
    converted = as_graph(graph)
    for target in (0, optimum - 1):
        best = search(converted, target).best
        assert converted.is_stable(best)
        assert converted.weight_of(best) == optimum
    assert not search(converted, optimum).improved


@pytest.mark.parametrize("weighted", [False, True])
def test_bitset_search_against_networkx(weighted):
    for seed in range(150):
        graph = random_graph(seed, 8, 34, weighted)
        assert_search_finds(graph, by_networkx(graph))


@pytest.mark.parametrize(("n", "density"), [(60, 0.3), (90, 0.5), (140, 0.7), (270, 0.9), (530, 0.97), (1100, 0.99)])
def test_bitset_search_on_every_word_size(n, density):
    complement = nx.fast_gnp_random_graph(n, 1 - density, n)
    graph = as_graph(complement, complement=True)
    assert len(search(graph).best) == nx.max_weight_clique(complement, None, backend="networkx")[1]


@pytest.mark.parametrize(("n", "degree"), [(70, 5), (100, 4), (140, 3), (300, 2), (600, 1.5)])
def test_bitset_search_with_many_cliques(n, degree):
    graph = nx.gnm_random_graph(n, int(n * degree / 2), n)
    optimum, converted = by_integer_program(graph), as_graph(graph)
    assert len(search(converted, optimum - 1).best) == optimum


def test_bitset_search_never_prunes_a_planted_set():
    for seed in range(300):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(40, 110))
        planted = rng.random(n) < rng.uniform(0.1, 0.4)
        upper = np.triu(rng.random((n, n)) < rng.uniform(0.05, 0.6), 1) & ~np.outer(planted, planted)
        assert search(bnbstab.Graph(n, np.argwhere(upper)), int(planted.sum()) - 1).improved


@pytest.mark.parametrize("weighted", [False, True])
def test_what_a_budget_leaves_open_still_holds_the_optimum(weighted):
    unfinished = 0
    for seed in range(30):
        graph = as_graph(random_graph(seed, 40, 60, weighted))
        result = search(graph, budget=10_000 + 500 * seed, pieces=seed % 4)
        values = [graph.weight_of(result.best)]
        for taken, free in result.open:
            values.append(graph.weight_of(taken) + graph.weight_of(free[search(graph.induced(free)).best]))
        assert max(values) == graph.weight_of(search(graph).best)
        unfinished += bool(result.open)
    assert unfinished > 10


@pytest.mark.parametrize("weighted", [False, True])
def test_block_bounds_hold_for_their_blocks(weighted):
    for seed in range(12):
        graph = random_graph(seed, 20, 45, weighted)
        converted = as_graph(graph)
        for blocks in (
            clique_blocks(converted, NEVER, 3),
            consecutive_blocks(converted, NEVER),
            *community_blocks(converted, 0, NEVER),
        ):
            for members, bound in zip(members_by_label(blocks.part), blocks.bounds, strict=True):
                assert bound >= by_networkx(graph.subgraph(converted.labels[v] for v in members))


@pytest.mark.skipif("BNBSTAB_ISA" in os.environ, reason="this is the run that it starts")
def test_the_plain_instruction_set():
    script = "from bnbstab._native import native; import sys, pytest; assert native.instruction_set() == 'plain';"
    tests = [
        "tests/test_kernels.py",
        "tests/test_bound_values.py",
        "-k",
        "planted or word_size or odd_cycles or digits",
    ]
    command = [sys.executable, "-c", f"{script} sys.exit(pytest.main({['-q', '-p', 'no:cacheprovider', *tests]}))"]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | {"BNBSTAB_ISA": "plain"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
