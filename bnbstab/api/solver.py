"""One graph, prepared for many questions."""

import time
from functools import partial
from typing import Any, Self, cast

from bnbstab._native import native
from bnbstab.api.inquiry import Inquiry
from bnbstab.convert import graph_under
from bnbstab.options import READING, takes
from bnbstab.results import Result
from bnbstab.search.prepared import Prepared
from bnbstab.search.settings import Settings

_NO_SETTINGS = Settings()
_WORK_A_SERVED_NODE = 10_000  # a caller's turn must end soon, though a single node of some methods takes seconds


class Solver:
    """A graph that is converted and prepared once, and then solved under any number of weights and targets.

    It takes the graphs and keywords of `solve`; with `complement=True` it finds cliques. No call changes it, so the
    same call always gives the same result, and threads may share it. A call that changes `complement`, a keyword
    of `read_graph` or the name of the weights' attribute converts the graph anew.

    >>> import networkx as nx
    >>> solver = Solver(nx.path_graph(4))
    >>> solver.solve(weight=[1, 5, 1, 3]).vertices
    [1, 3]
    >>> solver.solve(weight=[2, 1, 2, 1], target=3, pool=5).pool
    [[0, 2], [0, 3]]
    """

    def __init__(self, graph: Any, **keywords: Any) -> None:
        self._source, self._keywords = graph, keywords
        self._settings = settings = _NO_SETTINGS.given("solve", keywords)
        self._graph = graph_under(graph, settings)
        self._prepared = Prepared(self._graph, settings.complement)
        self._outer: native.Stop | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process prepares the graph for itself."""
        return partial(type(self), **self._keywords), (self._source,)

    def _serving(self, stop: native.Stop) -> Self:
        """For a search that this one is a step of: it ends when that does, and logs nothing."""
        self._outer, self._settings = stop, self._settings.but(is_quiet=True)
        return self

    @takes("solve")
    def solve(self, **keywords: Any) -> Result:
        """The result of `bnbstab.solve` on this graph. The keywords override the constructor's for this call."""
        settings, graph = self._settings.given("solve", keywords), self._graph
        weight, first = settings.weight, self._settings.weight
        is_renamed = isinstance(weight, str) and not (isinstance(first, str) and weight == first)
        if is_renamed or settings.complement != self._settings.complement or not READING.isdisjoint(keywords):
            return cast(Result, inquiry_into(self._source, self._keywords | keywords).solve())  # a different graph
        if self._outer is not None and settings.node_limit is not None:
            settings = settings.but(work_limit=_WORK_A_SERVED_NODE * settings.node_limit)
        if "weight" in keywords and not isinstance(weight, str):
            graph = graph.unweighted() if weight is None else graph.reweighted(weight)
        return cast(Result, Inquiry(graph, settings, self._prepared, self._source, outer=self._outer).solve())


def inquiry_into(graph: Any, keywords: dict[str, Any]) -> Inquiry:
    """For the functions that ask one question. Their time limit includes converting the graph."""
    started = time.monotonic()
    solver = Solver(graph, **keywords)
    return Inquiry(solver._graph, solver._settings, solver._prepared, graph, started=started)
