"""Stable sets without a search tree: greedy ones, and exact ones for small graphs."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

UNLIMITED = 2**62


def best_set_within(graph: Graph, budget: int, stop: native.Stop) -> Ints | None:
    """A maximum stable set, or None if it takes more work than `budget`. Weights must be positive."""
    if graph.n > native.MAX_SEARCH_ORDER:
        return None
    result = native.search_exactly(graph, 0, budget, UNLIMITED, stop)
    return None if result.open else result.best


def greedy_set(graph: Graph) -> Ints:
    return native.greedy_stable_set(graph, graph.weights / (graph.degrees + 1.0))


def good_greedy_set(graph: Graph) -> Ints:
    """Also tries the vertices of least degree first, again and again, which is exact on a forest without weights."""
    by_peeling = native.greedy_stable_set(graph, np.argsort(native.smallest_last(graph)) + 1.0)
    return max(greedy_set(graph), by_peeling, key=graph.weight_of)
