"""What a search can keep of a graph while its weights change, and the one native call that solves a small graph."""

import copy
import time
from functools import cached_property

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.search.settings import Found, Settings, one_call

_NEVER = 2**62


class Prepared:
    """The edges of a graph, or with `complement` its non-edges. It never changes, so threads may share it."""

    def __init__(self, graph: Graph, complement: bool) -> None:
        self.complement = complement
        self._graph = graph
        self.n = graph.n
        self.m = graph.n * (graph.n - 1) // 2 - graph.m if complement else graph.m
        self._small = native.SmallSolver(graph, complement) if native.SmallSolver.takes(self.n, self.m) else None

    def searched(self, graph: Graph) -> Graph:
        """From the graph under some weights, the one whose stable sets are wanted. A complement is built once."""
        if not self.complement:
            return graph
        other = copy.copy(graph)
        other.indptr, other.indices = self._complement.indptr, self._complement.indices
        return other

    def solve_if_small(self, weights: Ints, settings: Settings, stop: native.Stop) -> Found | None:
        """A few milliseconds at most. A search that needs more leaves its best set, and no status."""
        is_plain = not settings.certify and settings.checkpoint is None and settings.dask is None
        if self._small is None or not (is_plain and settings.searches_small_components):
            return None
        started, goal = time.perf_counter(), settings.goal
        vertices, value, bound, work = self._small.solve(
            weights,
            NO_VERTICES if settings.first_set is None else settings.first_set,
            0 if goal is None else goal - 1,
            _NEVER if goal is None else goal,
            settings.reductions,
            stop,
        )
        status, nodes = settings.status(value, bound), int(self.m > 0)
        statistics = one_call(
            "presolve", work, time.perf_counter() - started, nodes=nodes, closed=int(status is not None)
        )
        return Found(status, vertices, bound, nodes, statistics)

    @cached_property
    def _complement(self) -> Graph:
        return self._graph.complement()
