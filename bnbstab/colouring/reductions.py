"""Setting aside the vertices that are easy to colour last, and splitting the rest into components."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.colouring.state import UNCOLOURED, Bounds, count_of
from bnbstab.graph import Graph

_DOMINATION_WORK = 2_000_000_000
_WORTHWHILE_SHARE = 0.1  # of a part's vertices, for its methods to start again without them


def removable(graph: Graph, bounds: Bounds, stop: native.Stop) -> Ints:
    if not bounds.options.reductions:
        return NO_VERTICES
    return native.removable_vertices(graph, bounds.floor, _DOMINATION_WORK, stop)


def would_shrink(graph: Graph, bounds: Bounds, stop: native.Stop) -> bool:
    return len(removable(graph, bounds, stop)) >= _WORTHWHILE_SHARE * graph.n


class Kernel:
    """The vertices that are left, with a colouring of each of their components."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._graph, self._vertices = bounds.graph, np.arange(bounds.graph.n, dtype=np.int32)
        self._colours = bounds.colours.copy()
        self._removed = NO_VERTICES  # the latest first
        self.floor = -1  # for which it was reduced

    def reduce(self, stop: native.Stop) -> None:
        self.floor = self._bounds.floor
        if len(gone := removable(self._graph, self._bounds, stop)):
            kept = np.delete(np.arange(self._graph.n), gone)
            self._removed = np.concatenate([self._vertices[gone[::-1]], self._removed])
            self._graph, self._vertices = self._graph.induced(kept), self._vertices[kept]
            self._colours = self._colours[kept]
        is_split = self._bounds.options.reductions
        numbers = native.component_numbers(self._graph) if is_split else np.zeros(self._graph.n, np.int32)
        self._by_component = np.argsort(numbers, kind="stable")
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(numbers))])
        greedy = native.dsatur(self._graph, stop)
        is_better = self._counts(greedy) < self._counts(self._colours)
        self._colours = np.where(is_better[numbers], greedy, self._colours)
        self._uppers = self._counts(self._colours)
        self._by_size = np.argsort(np.diff(self._starts), kind="stable")
        self._extend()

    def neediest(self) -> int:
        """The smallest of the components with the most colours."""
        return int(self._by_size[self._uppers[self._by_size].argmax()])

    def component(self, number: int) -> tuple[Ints, Graph, Ints]:
        """Its vertices, its graph and its colours."""
        members = self._members(number)
        graph = self._graph if len(members) == self._graph.n else self._graph.induced(members)
        return self._vertices[members], graph, self._colours[members]

    def recolour(self, number: int, colours: Ints) -> None:
        if count_of(colours) < self._uppers[number]:
            self._colours[self._members(number)] = colours
            self._uppers[number] = count_of(colours)
            self._extend()

    @property
    def upper(self) -> int:
        return int(self._uppers.max(initial=0))

    def _members(self, number: int) -> Ints:
        return self._by_component[self._starts[number] : self._starts[number + 1]]

    def _counts(self, colours: Ints) -> Ints:
        return np.maximum.reduceat(colours[self._by_component], self._starts[:-1]) + 1

    def _extend(self) -> None:
        if self.upper < self._bounds.upper:
            colours = np.full(self._bounds.graph.n, UNCOLOURED, np.int32)
            colours[self._vertices] = self._colours
            self._bounds.offer(native.first_fit(self._bounds.graph, colours, self._removed))
