"""Where a heaviest clique of a large sparse graph may lie, found without building the complement."""

from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

_FEWEST_VERTICES = 301  # a smaller complement costs nothing to build
# In a denser graph the neighbourhoods of a degeneracy order are no longer small. Past the bitset search's order they
# are still the best there is, and a run that is to be proved or saved is better off in the engine sooner.
_MOST_DENSITY, _MOST_LARGE_DENSITY, _MOST_RECORDED_DENSITY = 0.3, 0.5, 0.1
_BUDGET_A_SEARCH = 5_000_000
_MAX_KEPT = 8192  # vertices, whose complement takes up to 256 MiB


class Core(NamedTuple):
    kept: Ints  # increasing; they hold a heaviest clique
    best: Ints
    proof: bytes  # packed steps whose one child is the core


def is_worth_shrinking(graph: Graph, *, is_recorded: bool = False) -> bool:
    most = _MOST_LARGE_DENSITY if graph.n > native.MAX_SEARCH_ORDER else _MOST_DENSITY
    pairs = graph.n * (graph.n - 1) // 2
    return graph.n >= _FEWEST_VERTICES and graph.m < (_MOST_RECORDED_DENSITY if is_recorded else most) * pairs


def start_sweep(graph: Graph, *, certify: bool) -> native.CliqueSweep:
    """The core that it ends with depends on the graph alone."""
    return native.CliqueSweep(graph, certify, _BUDGET_A_SEARCH, _MAX_KEPT)


def heavier_clique(graph: Graph, best: Ints, other: Ints | None) -> Ints:
    """The sweep's best clique or the other one, without weightless vertices. A finished core holds it."""
    if other is None or graph.weight_of(other) <= graph.weight_of(best):
        return np.sort(best)
    return np.sort(other[graph.weights[other] > 0])
