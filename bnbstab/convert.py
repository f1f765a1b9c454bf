"""Whatever a caller has, as a `Graph`."""

import os
import sys
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from bnbstab.errors import InputError, OptionError
from bnbstab.formats.edges import DIRECTED, attribute_weights, names_or, nan_weights, refuse_named_weight, simple_graph
from bnbstab.formats.messages import Notes, quote, warn
from bnbstab.formats.networkx_graphs import from_networkx
from bnbstab.formats.options import DEFAULT_WEIGHT, Columns, listed_columns
from bnbstab.formats.reading import read_graph
from bnbstab.graph import Graph

Weight = str | Mapping[Any, Any] | Iterable[Any] | None

_ACCEPTED = (
    "a bnbstab.Graph, a path, a rustworkx, NetworkX or igraph graph, an adjacency matrix (NumPy, SciPy, pandas or "
    "nested lists), a dict of neighbours or a list of pairs"
)


def as_graph(
    graph: Any,
    *,
    weight: Weight = DEFAULT_WEIGHT,
    complement: bool = False,
    format: str | None = None,
    columns: Columns = None,
    header: bool | None = None,
) -> Graph:
    """Convert anything that `solve` takes into a `Graph`. The caller's object is left as it is.

    - `graph` is a `Graph`, a path, a NetworkX, igraph or rustworkx graph, an adjacency matrix (NumPy, SciPy sparse,
      pandas or nested lists), a dict of neighbours, a list or array of pairs, or a pandas table of edges.
    - `weight` is the name of a vertex attribute, a mapping or pandas Series from labels (vertices that it leaves out
      weigh 1), a sequence in the order of the vertices, or None for no weights. Under the default name, files and
      `Graph` objects keep their own weights.
    - `complement` asks for the graph of the non-edges.
    - `format`, `columns` and `header` are as for `read_graph`. `columns` also applies to a pandas table.

    >>> as_graph([[0, 1, 0], [1, 0, 0], [0, 0, 0]], weight=[2, 1, 1], complement=True)
    Graph(n=3, m=2, weighted)
    >>> as_graph({"a": ["b", "c"], "d": []}).labels
    ['a', 'd', 'b', 'c']
    """
    attribute = weight if isinstance(weight, str) else None
    notes = Notes()
    if isinstance(graph, str | os.PathLike):
        converted = read_graph(graph, format, weight=attribute or DEFAULT_WEIGHT, columns=columns, header=header)
    elif format is not None or header is not None:
        raise OptionError("format and header apply only to files")
    else:
        converted = _from_object(graph, attribute, columns, notes)
    if weight is None:
        converted = converted.unweighted()
    elif attribute is None:
        converted = converted.reweighted(_checked_weights(weight))
    for note in notes:
        warn(note)
    return converted.complement() if complement else converted


def _from_object(graph: Any, attribute: str | None, columns: Columns, notes: Notes) -> Graph:
    if columns is not None and not _is_instance(graph, "pandas", "DataFrame"):
        raise OptionError("columns applies only to files and pandas frames")
    if isinstance(graph, Graph):
        converted = graph
    elif _is_instance(graph, "networkx", "Graph"):
        return from_networkx(graph, attribute, notes)
    elif _is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, attribute, notes)
    elif _is_instance(graph, "rustworkx", "PyGraph") or _is_instance(graph, "rustworkx", "PyDiGraph"):
        return _from_rustworkx(graph, attribute, notes)
    else:
        converted = _from_data(graph, columns, notes)
    if attribute is not None and attribute != DEFAULT_WEIGHT:
        if converted.records is not None:
            from bnbstab.formats.problems.columns import column_at

            return converted.reweighted(converted.records.weights(column_at(converted.records, attribute)))
        refuse_named_weight(attribute, getattr(graph, "columns", ()))
    return converted


def _from_data(graph: Any, columns: Columns, notes: Notes) -> Graph:
    from bnbstab.formats import containers, frames, matrices  # a command, which reads files, starts sooner without

    if isinstance(graph, np.ndarray):
        array = np.asarray(np.ma.filled(graph, 0) if type(graph).__name__ == "MaskedArray" else graph)
        return (
            containers.from_rows(array.tolist(), notes)
            if array.dtype == object and array.ndim
            else matrices.from_array(array, notes)
        )
    if _is_instance(graph, "scipy.sparse", "sparray") or _is_instance(graph, "scipy.sparse", "spmatrix"):
        return matrices.from_sparse(graph, notes)
    if _is_instance(graph, "pandas", "DataFrame"):
        return frames.from_frame(graph, notes, listed_columns(columns))
    if _is_instance(graph, "igraph", "Matrix"):
        return matrices.from_array(np.array(graph.data), notes)
    if _is_instance(graph, "pandas", "Series"):
        raise InputError(
            "a Series could be several things; pass its to_dict() for neighbours, or its tolist() for pairs"
        )
    if isinstance(graph, Mapping) and not isinstance(graph, Set):  # NetworkX's view of the edges is both
        return containers.from_mapping(graph, notes)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes) and not hasattr(graph, "read"):
        return containers.from_rows(graph, notes)
    raise InputError(f"a graph must be {_ACCEPTED}, not {type(graph).__name__}")


def _is_instance(value: object, module: str, name: str) -> bool:
    """An object cannot come from a module that was never imported, and importing these is slow."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_igraph(graph: Any, attribute: str | None, notes: Notes) -> Graph:
    n, present = graph.vcount(), graph.vs.attributes()
    if graph.is_directed():
        notes.append(DIRECTED)
    weights = None
    if attribute is not None:
        values = graph.vs[attribute] if attribute in present else [None] * n
        if count := sum(value != value for value in values):
            notes.append(nan_weights(count))
            values = [value if value == value else 1 for value in values]
        weights = attribute_weights(values, attribute, graph.es.attributes())
    labels = names_or(graph.vs["name"], range(n)) if "name" in present else None
    pairs = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    return simple_graph(n, pairs, notes, weights=weights, labels=labels)


def _from_rustworkx(graph: Any, attribute: str | None, notes: Notes) -> Graph:
    """The labels are its indices, which have gaps where nodes were removed. A payload that is a dict has attributes."""
    labels = list(graph.node_indices())
    if _is_instance(graph, "rustworkx", "PyDiGraph"):
        notes.append(DIRECTED)
    weights = None
    if attribute is not None:
        values = (node.get(attribute) if isinstance(node, Mapping) else None for node in graph.nodes())
        weights = attribute_weights(values, attribute)
    pairs = np.searchsorted(labels, np.array(list(graph.edge_list()), np.int64).reshape(-1, 2))
    return simple_graph(len(labels), pairs, notes, weights=weights, labels=labels)


def _checked_weights(weights: Any) -> Iterable[Any]:
    if type(weights) is np.ndarray and weights.ndim == 1:  # the checks below would show in a call on a small graph
        return weights
    if not isinstance(weights, Iterable) or isinstance(weights, Set | bytes) or getattr(weights, "ndim", 1) != 1:
        raise OptionError(f"weight must be a name, a mapping, a sequence or None, not {quote(type(weights).__name__)}")
    return weights
