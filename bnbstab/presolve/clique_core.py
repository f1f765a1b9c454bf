"""Where a heaviest clique of a large sparse graph may lie, found without building the complement."""

from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

_FEWEST_VERTICES = 301  # a smaller complement costs nothing to build
_PAIRS_AN_EDGE = 10  # in a denser graph, the neighbourhoods of a degeneracy order are no longer small
_BUDGET_A_SEARCH = 5_000_000
_MAX_KEPT = 8192  # vertices, whose complement takes up to 256 MiB


class Core(NamedTuple):
    kept: Ints  # increasing; they hold a heaviest clique
    best: Ints
    proof: bytes  # packed steps whose one child is the core


def is_worth_shrinking(graph: Graph) -> bool:
    return graph.n >= _FEWEST_VERTICES and _PAIRS_AN_EDGE * graph.m < graph.n * (graph.n - 1) // 2


def find_core(graph: Graph, stop: native.Stop, *, certify: bool) -> native.CliqueCore:
    """Unless it is `stopped`, the core depends on the graph alone."""
    return native.clique_core(graph, stop, certify, _BUDGET_A_SEARCH, _MAX_KEPT)


def heavier_clique(graph: Graph, best: Ints, other: Ints | None) -> Ints:
    """The core's best clique or the other one, without weightless vertices. A finished core holds it."""
    if other is None or graph.weight_of(other) <= graph.weight_of(best):
        return np.sort(best)
    return np.sort(other[graph.weights[other] > 0])
