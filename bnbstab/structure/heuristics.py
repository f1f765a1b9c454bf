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
_CORE_FACTORS = (1, 2, 4, 8)  # times the support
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


def guide_from(point: Floats, reduced_costs: Floats) -> Floats:
    """The point, in which the vertices outside the support get tiny values, the highest for the least loss."""
    ranks = np.empty(len(point))
    ranks[np.argsort(reduced_costs, kind="stable")] = np.linspace(0, 1, len(point))  # a loss is negative
    return np.where(point > _SUPPORT, point, _SUPPORT * ranks)


def _search_near(graph: Graph, x: Floats, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
    """Within growing cores, where a tight relaxation has the best sets, and at last in the whole graph."""
    best, style = start, _GUIDED
    cores = _cores(graph, x, start)
    for number, core in enumerate(cores):
        share = budget // (len(cores) + 1 - number)
        building = _CORE_WORK_AN_ARC * int(graph.degrees[core].sum())
        if 2 * building > share or stop.reached():
            break
        inner = graph.induced(core)
        found, _ = run_chains(inner, np.searchsorted(core, best), goal, _GUIDED, share - building, seed + number, stop)
        best, style = max(best, core[found], key=graph.weight_of), _POLISHING
        budget -= share
    found, _ = run_chains(graph, best, goal, style, budget, seed + len(cores), stop)
    return recombine(graph, [best, found], stop)[0]


def _cores(graph: Graph, x: Floats, start: Ints) -> list[Ints]:
    """The support of x with `start`, and then more and more of the other vertices that x ranks, the highest first."""
    is_in_core = x > _SUPPORT
    is_in_core[start] = True
    others = np.flatnonzero(~is_in_core & (x > 0))
    others = others[np.argsort(-x[others], kind="stable")]
    cores, first = [], int(is_in_core.sum())
    for factor in _CORE_FACTORS:
        is_in_core[others[: (factor - 1) * first]] = True
        core = np.flatnonzero(is_in_core)
        if len(core) > _MOST_CORE_SHARE * graph.n:
            break
        cores.append(core)
        if len(core) == first + len(others):
            break
    return cores


def first_budget(graph: Graph) -> int:
    """About what a few SDP nodes on this graph cost, and enough for a few sweeps of a huge one."""
    return max(min(_FIRST_WORK_A_PAIR * graph.n**2, _MOST_FIRST_WORK), _FIRST_WORK_AN_EDGE * (graph.n + graph.m))
