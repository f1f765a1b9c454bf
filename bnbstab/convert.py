"""Whatever a caller has, as a `Graph`."""

import os
import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats import read_graph
from bnbstab.formats.edges import (
    DEFAULT_WEIGHT,
    DIRECTED,
    attribute_weights,
    names_or,
    note_one_way_entries,
    refuse_named_weight,
    simple_graph,
)
from bnbstab.formats.messages import quote, warn
from bnbstab.formats.networkx_graphs import from_networkx
from bnbstab.graph import Graph
from bnbstab.limits import check_size

Weight = str | Mapping[Any, Any] | Iterable[Any] | None

_ACCEPTED = (
    "a bnbstab.Graph, a path, a NetworkX or igraph graph, or an adjacency matrix (NumPy, SciPy sparse or nested lists)"
)


def as_graph(
    graph: Any, *, weight: Weight = DEFAULT_WEIGHT, complement: bool = False, format: str | None = None
) -> Graph:
    """Convert a graph, an adjacency matrix or a file. The caller's object is left as it is.

    `weight` is the name of a vertex attribute (vertices without it weigh 1), a mapping from labels, a sequence in
    the order of the vertices, or None for no weights. Under the default name, files and `Graph` objects keep their
    own weights. `format` applies to files.

    >>> as_graph([[0, 1, 0], [1, 0, 0], [0, 0, 0]], weight=[2, 1, 1], complement=True)
    Graph(n=3, m=2, weighted)
    """
    attribute = weight if isinstance(weight, str) else None
    notes: list[str] = []
    if isinstance(graph, str | os.PathLike):
        converted = read_graph(graph, format, weight=DEFAULT_WEIGHT if attribute is None else attribute)
    elif format is not None:
        raise OptionError("format applies only to files")
    else:
        converted = _from_object(graph, attribute, notes)
    if weight is None:
        converted = converted.unweighted()
    elif attribute is None:
        converted = _reweighted(converted, weight)
    for note in notes:
        warn(note)
    return converted.complement() if complement else converted


def _from_object(graph: Any, attribute: str | None, notes: list[str]) -> Graph:
    if _is_instance(graph, "networkx", "Graph"):
        return from_networkx(graph, attribute, notes)
    if _is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, attribute, notes)
    if isinstance(graph, Graph):
        converted = graph
    elif _is_instance(graph, "scipy.sparse", "sparray") or _is_instance(graph, "scipy.sparse", "spmatrix"):
        converted = _from_sparse(graph, notes)
    elif isinstance(graph, np.ndarray | list | tuple):
        converted = _from_dense(graph, notes)
    else:
        raise InputError(f"a graph must be {_ACCEPTED}, not {type(graph).__name__}")
    if attribute is not None:
        refuse_named_weight(attribute)
    return converted


def _is_instance(value: object, module: str, name: str) -> bool:
    """An object cannot come from a module that was never imported, and importing these is slow."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_igraph(graph: Any, attribute: str | None, notes: list[str]) -> Graph:
    n, present = graph.vcount(), graph.vs.attributes()
    if graph.is_directed():
        notes.append(DIRECTED)
    weights = None
    if attribute is not None:
        weights = attribute_weights(graph.vs[attribute] if attribute in present else [None] * n, attribute)
    labels = names_or(graph.vs["name"], range(n)) if "name" in present else None
    pairs = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    return simple_graph(n, pairs, notes, weights=weights, labels=labels)


def _from_dense(rows: Any, notes: list[str]) -> Graph:
    try:
        matrix = np.asarray(np.ma.filled(rows, 0) if type(rows).__name__ == "MaskedArray" else rows)
        matrix = matrix.astype(float) if matrix.dtype == object else matrix
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"a graph must be {_ACCEPTED}; these are not equally long rows of numbers") from None
    if matrix.shape == (0,):
        matrix = matrix.reshape(0, 0)
    _check_matrix(matrix.shape, matrix)
    return _from_entries(len(matrix), np.argwhere(matrix), notes)


def _from_sparse(matrix: Any, notes: list[str]) -> Graph:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    _check_matrix(entries.shape, entries.data)
    return _from_entries(entries.shape[0], np.column_stack([entries.row, entries.col])[entries.data != 0], notes)


def _check_matrix(shape: tuple[int, ...], values: Any) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix is square, not of shape {shape}; for edges, use bnbstab.Graph(n, edges)")
    if values.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix holds numbers, not {values.dtype}")
    if values.dtype.kind in "fc" and np.isnan(values).any():
        raise InputError("the adjacency matrix holds NaN")
    check_size(shape[0], int(np.count_nonzero(values)) // 2)


def _from_entries(n: int, pairs: Ints, notes: list[str]) -> Graph:
    note_one_way_entries(pairs, notes)
    return Graph(n, pairs)


def _reweighted(graph: Graph, weights: Any) -> Graph:
    if isinstance(weights, Mapping):
        labels = set(graph.labels)
        for label in weights:
            if label not in labels:
                raise OptionError(f"there is a weight for {label!r:.40}, which is not a vertex")
        weights = [weights.get(label, 1) for label in graph.labels]
    elif not isinstance(weights, Iterable) or isinstance(weights, Set | bytes) or getattr(weights, "ndim", 1) != 1:
        raise OptionError(f"weight must be a name, a mapping, a sequence or None, not {quote(type(weights).__name__)}")
    return graph.reweighted(weights)
