"""`nx.max_weight_clique(G, backend="bnbstab")` and more. NetworkX finds this module by the package's entry points."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import bnbstab

# NetworkX approximates these in polynomial time. An exact answer may take far longer, so it must be asked for.
_APPROXIMATED = (
    "maximum_independent_set",
    "max_clique",
    "large_clique_size",
    "min_weighted_vertex_cover",
    "greedy_color",
)


@dataclass(frozen=True)
class BackendGraph:
    """Refers to the caller's graph, so that it is never out of date."""

    graph: Any
    __networkx_backend__ = "bnbstab"

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())


def backend_info() -> dict[str, Any]:
    exact = {"additional_docs": 'Gives an optimal answer, and so runs only with `backend="bnbstab"`.'}
    return {
        "backend_name": "bnbstab",
        "project": "bnbstab",
        "package": "bnbstab",
        "short_summary": "Exact cliques, independent sets, vertex covers and colourings.",
        "functions": {"max_weight_clique": {}, **dict.fromkeys(_APPROXIMATED, exact)},
    }


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """NetworkX asks this when it chooses by `backend_priority`, and not when a backend is named."""
    return name not in _APPROXIMATED or "an exact answer can take exponential time"


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.graph if isinstance(result, BackendGraph) else result


def max_weight_clique(G: BackendGraph, weight: Hashable | None = "weight") -> tuple[list[Hashable], int]:
    """With NetworkX's contract: every node has an integer weight, or `weight` is None."""
    graph = _original(G)
    for node, attributes in graph.nodes(data=True) if weight is not None else ():
        if weight not in attributes:
            raise KeyError(f"Node {node!r} does not have the requested weight field.")
        if not isinstance(attributes[weight], int):
            raise ValueError(f"The {weight!r} field of node {node!r} is not an integer.")
    clique = _best(graph, weight, complement=True)
    return clique, len(clique) if weight is None else sum(graph.nodes[node][weight] for node in clique)


def maximum_independent_set(G: BackendGraph) -> set[Hashable]:
    return set(_best(_original(G), None))


def max_clique(G: BackendGraph) -> set[Hashable]:
    return set(_best(_original(G), None, complement=True))


def large_clique_size(G: BackendGraph) -> int:
    return len(max_clique(G))


def min_weighted_vertex_cover(G: BackendGraph, weight: Hashable | None = None) -> set[Hashable]:
    """As in NetworkX, a node without the attribute weighs 1, directions are ignored, and loops are covered."""
    return set(_best(_original(G), weight, cover=True))


def greedy_color(G: BackendGraph, strategy: Any = None, interchange: bool = False) -> dict[Hashable, int]:
    """With the fewest colours, so that no strategy plays a part."""
    result = bnbstab.colour(_original(G))
    _require_optimal(result.status)
    return result.colours


def _original(converted: BackendGraph) -> Any:
    """NetworkX has just cached the conversion, and would warn at the next call that the cache may be stale."""
    cache = getattr(converted.graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("bnbstab", None)
    return converted.graph


def _best(graph: Any, weight: Hashable | None, *, complement: bool = False, cover: bool = False) -> list[Hashable]:
    weights = None if weight is None else [attributes.get(weight, 1) for _, attributes in graph.nodes(data=True)]
    converted = bnbstab.as_graph(graph, weight=weights)
    if converted.weighting.is_rounded:  # NetworkX has no tolerance, and a list of sets is decided on the exact weights
        return next(bnbstab.maximum_sets(converted, complement=complement, cover=cover))
    result = (bnbstab.min_vertex_cover if cover else bnbstab.solve)(converted, complement=complement)
    _require_optimal(result.status)
    return result.vertices


def _require_optimal(status: str) -> None:
    if status == "interrupted":
        raise KeyboardInterrupt
    if status != "optimal":
        raise bnbstab.LimitReachedError("the search ran out of memory")
