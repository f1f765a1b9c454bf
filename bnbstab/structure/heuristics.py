"""Lower bounds: good stable sets, with no promise."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.structure.recombining import Style, has_regions, recombine, run_chains

_HOT, _WARM, _COOL = 0.45, 0.28, 0.17  # first temperatures, in mean weights
_SPARSE = 5  # edges a vertex
_LEAST_ANNEALING = 150_000  # work; with less, the setting up is all that happens
_FIRST_WORK_A_PAIR = 7000
_MOST_FIRST_WORK = 700_000_000
_FIRST_WORK_AN_EDGE = 350

_LEAST_GUIDED_ORDER = 1000  # a smaller graph is rounded at every node, and plain annealing starts faster
_SUPPORT = 1e-3  # x counts as 0 up to here
_MOST_CORE_SHARE = 0.7  # of the vertices; a larger core is no quicker to search than the graph
_CORE_WORK_AN_ARC = 15  # to build it
_GUIDED, _POLISHING = Style(0.15, 0.6, 20), Style(0.08, 0.6, 20)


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
    if budget <= _LEAST_ANNEALING:
        return start
    if is_guided(graph):
        return _search_near(graph, x, start, goal, budget, seed, stop)
    return native.anneal(graph, start, goal, _COOL, False, budget, seed, stop)


def is_guided(graph: Graph) -> bool:
    """Whether `round_solution` searches by chains, and its set is worth recombining with others."""
    return graph.n >= _LEAST_GUIDED_ORDER and has_regions(graph)


def _search_near(graph: Graph, x: Floats, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """First within the support of x, where a tight relaxation has the best sets, and then in the whole graph."""
    is_in_core = x > _SUPPORT
    is_in_core[start] = True
    core = np.flatnonzero(is_in_core)
    building = _CORE_WORK_AN_ARC * int(graph.degrees[core].sum())
    best, style = start, _GUIDED
    if len(core) <= _MOST_CORE_SHARE * graph.n and 2 * building <= budget and not stop.reached():
        budget = (budget - building) // 2
        found, _ = run_chains(graph.induced(core), np.searchsorted(core, start), goal, style, budget, seed, stop)
        best, style = max(best, core[found], key=graph.weight_of), _POLISHING
    found, _ = run_chains(graph, best, goal, style, budget, seed + 1, stop)
    return recombine(graph, [best, found], stop)[0]


def first_budget(graph: Graph) -> int:
    """About what a few SDP nodes on this graph cost, and enough for a few sweeps of a huge one."""
    return max(min(_FIRST_WORK_A_PAIR * graph.n**2, _MOST_FIRST_WORK), _FIRST_WORK_AN_EDGE * (graph.n + graph.m))
