"""Stable sets without a search tree: greedy ones, and exact ones for small graphs."""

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
