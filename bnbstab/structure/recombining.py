"""Local search for large graphs, on which no one run gets every region right."""

from collections import deque

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph, from_arrays

_HEATS = (0.25, 0.45, 0.2, 0.33)  # in mean weights, in turn: cool runs refine the best set, and hot ones forget it
_KEPT_RUNS = 4  # with more, their union is seldom narrow enough to solve
_RUN_GROWTH = 0.08  # a run takes this share of the work so far
_SHORTEST_RUN = 300  # work for each vertex and edge; a shorter run only spoils the set
_RENUMBERING_WORK = 50  # likewise


def shortest_run(graph: Graph) -> int:
    return _SHORTEST_RUN * (graph.n + graph.m)


class RecombiningSearch:
    """Anneals again and again, and each time takes the heaviest set within the best one and the latest few runs."""

    def __init__(self, graph: Graph) -> None:
        indptr, indices, self._origins = native.renumbered_for_locality(graph)
        self._graph = from_arrays(indptr, indices, graph.weights[self._origins])
        self._numbers = np.argsort(self._origins)
        self._runs: deque[Ints] = deque(maxlen=_KEPT_RUNS)
        self._count = 0
        self.work = _RENUMBERING_WORK * (graph.n + graph.m)

    @property
    def nbytes(self) -> int:
        graph = self._graph
        arrays = (graph.indptr, graph.indices, graph.weights, self._origins, self._numbers, *self._runs)
        return sum(array.nbytes for array in arrays)

    def improve(self, start: Ints, goal: int, budget: int, seed: int, stop: native.Stop) -> Ints:
        """A set at least as heavy as `start`. It makes one run at least, and ends early at `goal`."""
        graph, best, until = self._graph, self._numbers[start], self.work + budget
        while True:
            length = min(budget, max(shortest_run(graph), int(_RUN_GROWTH * self.work)))
            heat = _HEATS[self._count % len(_HEATS)]
            self._runs.appendleft(
                native.anneal_and_freeze(graph, best, heat, length, hash((seed, self._count)) % 2**60, stop)
            )
            self._count += 1
            sets = [best, *self._runs]
            best, work = native.recombine(graph, np.concatenate(sets), np.array([len(run) for run in sets]), stop)
            self.work += length + work
            if self.work + length / 2 >= until or graph.weight_of(best) >= goal or stop.reached():
                return self._origins[best]
