"""One graph, prepared for many questions."""

import time
from collections.abc import Iterator
from typing import Any, Self, cast

import numpy as np

from bnbstab._native import native
from bnbstab.api.inquiry import Inquiry
from bnbstab.convert import graph_under
from bnbstab.errors import InputError
from bnbstab.graph import Graph
from bnbstab.options import READING, takes
from bnbstab.results import Result
from bnbstab.search.prepared import Prepared
from bnbstab.search.settings import Settings

_NO_SETTINGS = Settings()
_WORK_A_SERVED_NODE = 10_000  # a caller's turn must end soon, though a single node of some methods takes seconds


class Solver:
    """A graph that is converted and prepared once, and then solved under any number of weights and targets.

    It takes the graphs and keywords of `solve`; with `complement=True` it finds cliques. No call changes it, so the
    same call always gives the same result, and threads may share it. A call that changes a keyword of `read_graph`,
    or the name of the weights' attribute, goes back to the source, and is refused if that has changed since.

    >>> import networkx as nx
    >>> solver = Solver(nx.path_graph(4))
    >>> solver.solve(weight=[1, 5, 1, 3]).vertices
    [1, 3]
    >>> solver.solve(weight=[2, 1, 2, 1], target=3, pool=5).pool
    [[0, 2], [0, 3]]
    """

    def __init__(self, graph: Any, **keywords: Any) -> None:
        self._source, keywords = _lasting(graph), {name: _lasting(value) for name, value in keywords.items()}
        self._settings = settings = _NO_SETTINGS.given("solve", keywords)
        self._graph = graph_under(self._source, settings)
        self._prepared = Prepared(self._graph, settings.complement)
        self._outer: native.Stop | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_prepared": None, "_outer": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Another process prepares the graph for itself."""
        vars(self).update(state, _prepared=Prepared(state["_graph"], state["_settings"].complement))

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
        prepared = self._prepared
        if is_renamed or not READING.isdisjoint(keywords):
            graph = self._read_again(settings)
        if graph is not self._graph or settings.complement != prepared.complement:
            prepared = Prepared(graph, settings.complement)
        if self._outer is not None and settings.node_limit is not None:
            settings = settings.but(work_limit=_WORK_A_SERVED_NODE * settings.node_limit)
        if "weight" in keywords and not isinstance(weight, str) and READING.isdisjoint(keywords):
            graph = graph.unweighted() if weight is None else graph.reweighted(weight)
        return cast(Result, Inquiry(graph, settings, prepared, self._source, outer=self._outer).solve())

    def _read_again(self, settings: Settings) -> Graph:
        if not isinstance(self._source, Graph):  # which cannot change
            held, now = self._graph, graph_under(self._source, self._settings.but(weight=None))
            if list(held.labels) != list(now.labels) or not np.array_equal(held.edges(), now.edges()):
                raise InputError("the source has changed since the Solver was made, so it cannot be read another way")
        return graph_under(self._source, settings)


def _lasting(value: Any) -> Any:
    """An iterator can be read only once. An open file is left for `as_graph` to refuse."""
    return list(value) if isinstance(value, Iterator) and not hasattr(value, "read") else value


def inquiry_into(graph: Any, keywords: dict[str, Any]) -> Inquiry:
    """For the functions that ask one question. Their time limit includes converting the graph."""
    started = time.monotonic()
    settings = _NO_SETTINGS.given("solve", keywords)
    converted = graph_under(graph, settings)
    return Inquiry(converted, settings, Prepared(converted, settings.complement), graph, started=started)
