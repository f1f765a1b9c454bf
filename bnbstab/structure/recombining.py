"""Local search for large graphs, on which no one run gets every region right."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph, from_arrays
from bnbstab.structure.locality import slowness


class Style(NamedTuple):
    """Of a run of ejection chains. Heat and reach are in typical weights of the set's members."""

    heat: float  # at first
    reach: float  # the loss that one step may bring
    depth: int  # the losing steps that a chain may take


# In turn: cool runs refine the best set, hot ones forget it, and a short reach suits weights that nearly tie.
_STYLES = (Style(0.15, 0.6, 20), Style(0.25, 0.8, 12), Style(0.38, 1.2, 20), Style(0.12, 0.25, 8), Style(0.12, 0.5, 30))
_LAST_HEAT = 0.04
_OUTLIER = 8  # a member counts as at most so many median members, or a few huge ones would set the heat
_MAX_DENSITY = 0.2
_KEPT_RUNS = 4  # with more, their union is seldom narrow enough to solve
_RUN_GROWTH = 0.12  # a run takes this share of the work so far
_RUN_WORK_A_VERTEX, _RUN_WORK_AN_EDGE = 1000, 20  # a shorter run only spoils the set
_RENUMBERING_WORK = 50  # for each vertex and edge


def has_regions(graph: Graph) -> bool:
    """Whether two sets may differ in several regions. In a dense graph they differ in one only."""
    return 2 * graph.m <= _MAX_DENSITY * graph.n**2


def shortest_run(graph: Graph) -> int:
    return _RUN_WORK_A_VERTEX * graph.n + _RUN_WORK_AN_EDGE * graph.m


def run_chains(
    graph: Graph, start: Ints, goal: int, style: Style, budget: int, seed: int, stop: native.Stop
) -> tuple[Ints, int]:
    """A set that may be lighter than `start`, and the work."""
    weights = graph.weights[start] if len(start) else graph.weights
    unit = float(np.minimum(weights, _OUTLIER * np.median(weights)).mean()) or 1.0
    heats = style.heat * unit, _LAST_HEAT * unit
    factor = slowness(graph)
    found, work = native.anneal_by_chains(
        graph, start, goal, *heats, style.reach * unit, style.depth, int(budget / factor), seed, stop
    )
    return found, int(factor * work)


def recombine(graph: Graph, sets: Sequence[Ints], stop: native.Stop) -> tuple[Ints, int]:
    """A set within their union, at least as heavy as any within that of the first two, and the work."""
    found, work = native.recombine(graph, np.concatenate(sets), np.array([len(members) for members in sets]), stop)
    return found, int(slowness(graph) * work)


class RecombiningSearch:
    """Anneals again and again, and each time takes the heaviest set within the best one and the latest few runs."""

    def __init__(self, graph: Graph, stop: native.Stop) -> None:
        """Raises `native.Stopped`."""
        self._graph, self._origins = graph, np.arange(graph.n, dtype=np.int32)
        self.work = self.nbytes = 0
        if native.is_scattered(graph):
            indptr, indices, self._origins = native.renumbered_for_locality(graph, stop)
            self._graph = from_arrays(indptr, indices, graph.weights[self._origins])
            self.work = _RENUMBERING_WORK * (graph.n + graph.m)
            self.nbytes = indptr.nbytes + indices.nbytes + graph.weights.nbytes
        self._numbers = np.empty_like(self._origins)
        self._numbers[self._origins] = np.arange(graph.n)
        self.nbytes += (2 + _KEPT_RUNS) * self._origins.nbytes
        self._runs: deque[Ints] = deque(maxlen=_KEPT_RUNS)
        self._count = 0

    def improve(self, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
        """A set at least as heavy as `start`. It makes one run at least, and ends early at `goal`."""
        graph, best, until = self._graph, self._numbers[start], self.work + budget
        while True:
            length = min(budget, max(shortest_run(graph), int(_RUN_GROWTH * self.work)))
            style = _STYLES[self._count % len(_STYLES)]
            run, run_work = run_chains(graph, best, goal, style, length, hash((seed, self._count)) % 2**60, stop)
            self._runs.appendleft(run)
            self._count += 1
            best, work = recombine(graph, [best, *self._runs], stop)
            self.work += run_work + work
            if self.work + length / 2 >= until or graph.weight_of(best) >= goal or stop.reached():
                return self._origins[best]
