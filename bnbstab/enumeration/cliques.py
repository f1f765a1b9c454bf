"""Cliques of a graph whose complement would be too large, one neighbourhood at a time."""

from collections.abc import Iterator

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.enumeration.effort import Effort, check_time
from bnbstab.enumeration.tree import Sets, maximal_sets
from bnbstab.graph import Graph, neighbour_sums

_BLOCK = 1024  # vertices that are screened in one call; Ctrl-C waits for it
_LEAST_PEELED = 0.02  # share of the vertices that a round must remove to pay for the next


def maximal_cliques(graph: Graph, target: int, effort: Effort) -> Sets:
    """Every maximal clique that weighs at least `target`. Each is found from its vertex of least degree."""
    core, kept = _peeled(graph, target)
    rank = _ranks(core)
    for vertex in _starts(core, rank, target, effort.stop):
        neighbours = core.neighbours(vertex)
        later = rank[neighbours] > rank[vertex]
        candidates, earlier = neighbours[later], neighbours[~later]
        for found in maximal_sets(core.induced(candidates).complement(), target - int(core.weights[vertex]), effort):
            if not _any_adjacent_to_all(core, earlier, candidates[found]):
                yield kept[np.append(candidates[found], vertex)]


def clique_neighbourhoods(graph: Graph, target: int, stop: native.Stop) -> Iterator[tuple[int, Ints]]:
    """Vertices with some of their neighbours. Each clique that reaches `target` is one such vertex and a subset."""
    core, kept = _peeled(graph, target)
    rank = _ranks(core)
    for vertex in _starts(core, rank, target, stop):
        neighbours = core.neighbours(vertex)
        yield int(kept[vertex]), kept[neighbours[rank[neighbours] > rank[vertex]]]


def _ranks(graph: Graph) -> Ints:
    return np.argsort(np.argsort(graph.degrees, kind="stable")).astype(np.int32)


def _starts(graph: Graph, rank: Ints, target: int, stop: native.Stop) -> Iterator[int]:
    for first in range(0, graph.n, _BLOCK):
        block = np.arange(first, min(first + _BLOCK, graph.n), dtype=np.int32)
        for vertex in native.clique_starts(graph, rank, block, target, stop).tolist():
            yield vertex
            check_time(stop)
        check_time(stop)


def _peeled(graph: Graph, target: int) -> tuple[Graph, Ints]:
    """Without vertices whose closed neighbourhoods are too light. Such a vertex cannot extend a heavy clique either."""
    kept = np.arange(graph.n)
    while True:
        heavy = np.flatnonzero(graph.weights + neighbour_sums(graph, graph.weights) >= target)
        if graph.n - len(heavy) <= _LEAST_PEELED * graph.n:
            return graph, kept
        graph, kept = graph.induced(heavy), kept[heavy]


def _any_adjacent_to_all(graph: Graph, vertices: Ints, clique: Ints) -> bool:
    for member in clique.tolist():
        if not len(vertices):
            break
        neighbours = graph.neighbours(member)
        vertices = vertices[neighbours.take(np.searchsorted(neighbours, vertices), mode="clip") == vertices]
    return len(vertices) > 0
