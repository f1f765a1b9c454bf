"""NetworkX graphs, whether a caller's own or parsed from GML."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bnbstab.formats.edges import DIRECTED, attribute_weights, simple_graph
from bnbstab.formats.messages import Notes
from bnbstab.graph import Graph


def from_networkx(graph: Any, attribute: str | None, notes: Notes, labels: Sequence[Hashable] | None = None) -> Graph:
    """`attribute` holds the weights. The labels default to the nodes."""
    if graph.is_directed():
        notes.append(DIRECTED)
    vertex_of = {node: vertex for vertex, node in enumerate(graph)}
    pairs = np.fromiter((vertex_of[end] for edge in graph.edges() for end in edge), np.int32).reshape(-1, 2)
    weights = None
    if attribute is not None:
        weights = attribute_weights((value for _, value in graph.nodes(data=attribute)), attribute)
    return simple_graph(len(vertex_of), pairs, notes, weights=weights, labels=labels or list(vertex_of))
