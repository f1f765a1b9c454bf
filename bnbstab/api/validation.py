"""The graphs that a call is given, and the answer that it promises."""

import os
from collections.abc import Mapping
from typing import Any

from bnbstab.errors import LimitReachedError
from bnbstab.graph import Graph
from bnbstab.results import Status


def named_graphs(graphs: Any) -> list[tuple[str, Any]]:
    if isinstance(graphs, Mapping):
        return [(str(name), graph) for name, graph in graphs.items()]
    if isinstance(graphs, str | os.PathLike | Graph) or hasattr(graphs, "is_directed") or hasattr(graphs, "shape"):
        graphs = [graphs]
    return [
        (
            str(graph)
            if isinstance(graph, str | os.PathLike)
            else str(getattr(graph, "name", "") or f"graph {number}"),
            graph,
        )
        for number, graph in enumerate(graphs, 1)
    ]


def require_optimal(status: Status, interval: str) -> None:
    """For the functions that return a number alone."""
    if status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if status != Status.OPTIMAL:
        raise LimitReachedError(f"the {status.replace('_', ' ')} was reached with {interval}")
