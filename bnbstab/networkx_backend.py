"""`nx.max_weight_clique(G, backend="bnbstab")`. NetworkX finds this module through the package's entry points."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import bnbstab


@dataclass(frozen=True)
class BackendGraph:
    """Refers to the caller's graph. NetworkX caches conversions, and a copy would miss later changes to weights."""

    graph: Any
    __networkx_backend__ = "bnbstab"

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())


def backend_info() -> dict[str, Any]:
    return {
        "backend_name": "bnbstab",
        "project": "bnbstab",
        "package": "bnbstab",
        "short_summary": "Exact cliques by branch-and-bound with semidefinite bounds.",
        "functions": {"max_weight_clique": {}},
    }


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.graph if isinstance(result, BackendGraph) else result


def max_weight_clique(G: BackendGraph, weight: Hashable | None = "weight") -> tuple[list[Hashable], int]:
    """With NetworkX's contract: every node has an integer weight, or `weight` is None."""
    weights = dict.fromkeys(G.graph, 1)
    for node, attributes in G.graph.nodes(data=True) if weight is not None else ():
        if weight not in attributes:
            raise KeyError(f"Node {node!r} does not have the requested weight field.")
        if not isinstance(attributes[weight], int):
            raise ValueError(f"The {weight!r} field of node {node!r} is not an integer.")
        weights[node] = attributes[weight]
    result = bnbstab.max_clique(G.graph, weight=weights)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    if result.status != "optimal":
        raise bnbstab.LimitReachedError("the search ran out of memory")
    return result.vertices, int(result.value)
