"""Lower bounds: good stable sets, with no promise."""

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

_HOT, _WARM, _COOL = 0.45, 0.28, 0.17  # first temperatures, in mean weights
_SPARSE = 5  # edges a vertex
_LEAST_ANNEALING = 150_000  # work; with less, the setting up is all that happens
_FIRST_WORK_A_PAIR = 7000
_MOST_FIRST_WORK = 700_000_000
_FIRST_WORK_AN_EDGE = 350


def improve(graph: Graph, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """Refilling suits sparse graphs; plain annealing lattices, codes and weights; edge weighting hidden optima."""
    best = start
    if graph.m <= _SPARSE * graph.n:
        best = native.anneal(graph, best, goal, _WARM, True, budget // 2, seed + 2, stop)
        budget -= budget // 2
    if graph.weights.min() < graph.weights.max():
        best = native.anneal(graph, best, goal, _HOT, False, budget // 2, seed, stop)
        return native.anneal(graph, best, goal, _WARM, False, budget // 2, seed + 1, stop)
    best = native.anneal(graph, best, goal, _WARM, False, budget // 2, seed, stop)
    if graph.weight_of(best) >= goal:
        return best
    return native.swap_with_edge_weights(graph, best, goal, budget // 2, seed, stop)


def round_solution(graph: Graph, x: Floats, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """Greedy by x, then annealing that is too cool to forget it."""
    start = native.greedy_stable_set(graph, x)
    return native.anneal(graph, start, goal, _COOL, False, budget, seed, stop) if budget > _LEAST_ANNEALING else start


def first_budget(graph: Graph) -> int:
    """About what a few SDP nodes on this graph cost, and enough for a few sweeps of a huge one."""
    return max(min(_FIRST_WORK_A_PAIR * graph.n**2, _MOST_FIRST_WORK), _FIRST_WORK_AN_EDGE * (graph.n + graph.m))
