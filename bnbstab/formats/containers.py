"""Graphs in Python's own containers: dicts of neighbours, lists of pairs, and matrices."""

from collections.abc import Iterable, Mapping, Set
from numbers import Number
from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats import matrices
from bnbstab.formats.edges import graph_of_labels
from bnbstab.formats.messages import Notes
from bnbstab.graph import Graph
from bnbstab.options import Options, flag

_OTHERS = "for lists of neighbours pass dict(enumerate(lists)), and see from_groups and from_sets"
_PARTS = {"source", "target", "from", "to", "nodes", "vertices", "edges", "links"}


def graph_in(data: Any, notes: Notes, options: Options) -> Graph:
    if isinstance(data, np.ndarray) and (data.dtype != object or not data.ndim):
        return matrices.from_array(np.asarray(np.ma.filled(data, 0) if hasattr(data, "mask") else data), notes, options)
    if hasattr(data, "tocoo"):
        return matrices.from_sparse(data, notes)
    if isinstance(data, Mapping) and not isinstance(data, Set):  # NetworkX's view of the edges is both
        return _from_mapping(data, notes, options)
    is_text_or_series = isinstance(data, str | bytes) or hasattr(data, "read") or hasattr(data, "iloc")
    if is_text_or_series or not isinstance(data, Iterable):
        accepted = "a path, a NetworkX or igraph graph, a matrix, a frame, a dict of neighbours or a list of pairs"
        raise InputError(f"a graph must be {accepted}, not {type(data).__name__}")
    return _from_rows([tuple(row) if isinstance(row, Set) and len(row) == 2 else row for row in data], notes, options)


def _from_mapping(lists: Mapping[Any, Any], notes: Notes, options: Options) -> Graph:
    """Each vertex with its neighbours. Where these map to numbers, as in `DataFrame.to_dict`, 0 is no edge."""
    edges, entries, notes.reading = list[Any](), list[Any](), "lists of neighbours"
    for vertex, others in lists.items():
        if not isinstance(others, Iterable) or isinstance(others, str | bytes):
            raise InputError(f"each vertex needs a collection of neighbours, but {vertex!r:.40} has {others!r:.40}")
        if isinstance(others, Mapping):
            others = {v: data for v, data in others.items() if not isinstance(data, Number) or (data and data == data)}
            entries += (data for data in others.values() if isinstance(data, Number))
        edges += ((vertex, other) for other in (others.tolist() if isinstance(others, np.ndarray) else others))
    graph, keys = graph_of_labels(lists, edges, notes), set(map(str, lists))
    matrices.refuse_scores(graph, entries, options)
    has_tuples = any(isinstance(key, tuple) for key in lists)
    for label in graph.labels[len(lists) :]:  # a neighbour need not be a key, but some such dicts mean something else
        if len(keys & _PARTS) >= min(len(keys), 2):
            raise InputError("the keys of this dict name columns or parts of a graph; pass its edges as pairs")
        if str(label) in keys:
            raise InputError(f"the neighbour {label!r:.40} is no key, but one is spelt alike; give them the same type")
        if isinstance(label, tuple | float) and not has_tuples and not any(isinstance(key, float) for key in lists):
            raise InputError(f"the neighbour {label!r:.40} seems to carry a weight; list the vertices alone")
    return graph


def _from_rows(rows: list[Any], notes: Notes, options: Options) -> Graph:
    """Pairs, perhaps with a third item of data, or the rows of a matrix."""
    if not all(isinstance(row, tuple | list | range | np.ndarray) and getattr(row, "ndim", 1) == 1 for row in rows):
        raise InputError(f"a list must hold pairs of vertices, or the rows of an adjacency matrix; {_OTHERS}")
    widths, are_tuples = set(map(len, rows)), all(isinstance(row, tuple) for row in rows)
    if widths == {len(rows)} and all(isinstance(cell, Number | np.bool_) for row in rows for cell in row):
        matrix = np.array(rows, float)
        if matrices.is_matrix(matrix, options, otherwise=False if are_tuples and len(rows) == 2 else None):
            return matrices.from_dense(matrix, notes, options)
    elif options.format != "edgelist":
        is_weighted = are_tuples and widths == {3} and not isinstance(rows[0][2], str)
        has_third_vertex = not is_weighted and any(len(row) == 3 and type(row[2]) is type(row[1]) for row in rows)
        if has_third_vertex or (not are_tuples and _are_neighbour_lists(rows)):
            raise InputError(f"if these rows are edges, pass {flag('format', 'edgelist')}; {_OTHERS}")
    if not widths <= {2, 3}:
        raise InputError(f"these are neither pairs nor the equally long rows of a matrix of numbers; {_OTHERS}")
    notes.reading = "a list of edges"
    return graph_of_labels((), (row[:2].tolist() if isinstance(row, np.ndarray) else row[:2] for row in rows), notes)


def _are_neighbour_lists(rows: list[Any]) -> bool:
    """Whether row v lists u whenever row u lists v, as it does for a cycle in igraph's `get_adjlist`."""
    arcs, n = ((u, v) for u, row in enumerate(rows) for v in row), len(rows)
    return n > 2 and all(isinstance(v, int | np.integer) and 0 <= v < n and u in rows[v] for u, v in arcs)
