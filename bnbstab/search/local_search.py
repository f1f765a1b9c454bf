"""Lower bounds."""

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

_HOT, _WARM, _COOL = 0.45, 0.28, 0.17  # first temperatures, in mean weights


def improve(graph: Graph, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """Annealing is the stronger on lattices, codes and weights; edge weighting where an optimum is hidden."""
    if graph.weights.min() < graph.weights.max():
        best = native.anneal(graph, start, goal, _HOT, budget // 2, seed, stop)
        return native.anneal(graph, best, goal, _WARM, budget // 2, seed + 1, stop)
    best = native.anneal(graph, start, goal, _WARM, budget // 2, seed, stop)
    if graph.weight_of(best) >= goal:
        return best
    return native.swap_with_edge_weights(graph, best, goal, budget // 2, seed, stop)


def round_solution(graph: Graph, x: Floats, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """Greedy by x, then annealing that is too cool to forget it."""
    start = native.greedy_stable_set(graph, x)
    return native.anneal(graph, start, goal, _COOL, budget, seed, stop) if budget > 100_000 else start


def first_budget(graph: Graph) -> int:
    """About what a few SDP nodes on this graph cost, and enough for a few sweeps of a huge one."""
    return max(min(4000 * graph.n**2, 400_000_000), 200 * (graph.n + graph.m))
