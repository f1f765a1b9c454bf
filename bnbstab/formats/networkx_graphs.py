"""NetworkX graphs, whether a caller's own or parsed from GML."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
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
    rows = [neighbours for _, neighbours in graph.adjacency()]  # several times as quick as `graph.edges()`
    heads = np.fromiter(map(vertex_of.__getitem__, chain.from_iterable(rows)), np.int32)
    owners = np.fromiter((vertex_of[node] for node, _ in graph.adjacency()), np.int32)
    tails = owners.repeat(np.fromiter(map(len, rows), np.intp))
    pairs = np.column_stack([tails, heads])
    if not graph.is_directed():
        pairs = pairs[tails <= heads]
    weights = None
    if attribute is not None:
        weights = attribute_weights(
            (value for _, value in graph.nodes(data=attribute)), attribute, _edge_attributes(graph)
        )
    return simple_graph(len(vertex_of), pairs, notes, weights=weights, labels=labels or list(vertex_of))


def _edge_attributes(graph: Any) -> Iterator[Any]:
    for *_, attributes in graph.edges(data=True):
        yield from attributes
