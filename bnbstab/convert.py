"""Whatever a caller has, as a `Graph`."""

import os
import sys
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from bnbstab.errors import OptionError
from bnbstab.formats.edges import DIRECTED, graph_of_records, names_or, refuse_named_weight
from bnbstab.formats.messages import Notes, warn
from bnbstab.formats.reading import completed, graph_in_file
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, Options, is_named, takes

Weight = str | Mapping[Any, Any] | Iterable[Any] | None

_OF_OBJECTS = (None, "edgelist", "matrix", "groups", "sets")  # the formats that do not only belong to files


@takes("read_graph")
def as_graph(graph: Any, *, complement: bool = False, **keywords: Any) -> Graph:
    """Convert anything that `solve` takes into a `Graph`. The caller's object is left as it is.

    Parameters
    ----------
    graph
        A `Graph`, a path, a NetworkX, igraph or rustworkx graph, an adjacency matrix (NumPy, SciPy or nested lists),
        a frame of pandas, Polars or Arrow, a dict of neighbours, or a list or array of pairs.
    complement
        Asks for the graph of the non-edges.
    {keywords}

    Examples
    --------
    >>> as_graph([[0, 1, 0], [1, 0, 0], [0, 0, 0]], weight=[2, 1, 1], complement=True)
    Graph(n=3, m=2, weighted)
    >>> as_graph({"a": ["b", "c"], "d": []}).labels
    ['a', 'd', 'b', 'c']
    """
    return graph_asked_about(graph, DEFAULTS.given("read_graph", keywords).but(complement=complement))


def graph_asked_about(source: Any, options: Options) -> Graph:
    graph = graph_under(source, options)
    return graph.complement() if options.complement else graph


def graph_under(source: Any, options: Options) -> Graph:
    """The one way from a caller's input and reading options to a graph, for every function. It is not complemented."""
    if isinstance(source, str | os.PathLike):
        return graph_in_file(source, options)
    if options.format not in _OF_OBJECTS or options.sheet is not None or options.header is not None:
        raise OptionError("header, sheet and the formats of files apply only to files")
    notes = Notes()
    graph = completed(_from_object(source, notes, options.before_vertices), options, notes)
    for note in notes:
        warn(note)
    return graph


def _from_object(source: Any, notes: Notes, options: Options) -> Graph:
    if isinstance(source, Graph):
        convert = _from_graph
    elif _is_instance(source, "networkx", "Graph"):
        convert = _from_networkx
    elif _is_instance(source, "igraph", "Graph"):
        convert = _from_igraph
    elif _is_instance(source, "rustworkx", "PyGraph") or _is_instance(source, "rustworkx", "PyDiGraph"):
        convert = _from_rustworkx
    else:
        from bnbstab.formats.tables.kinds import graph_of_data  # a command, which reads files, starts sooner without

        return graph_of_data(source, notes, options)
    if options.wants_table or options.format is not None:
        raise OptionError("a format, columns, a radius and a cutoff apply to tables, and this is a graph already")
    return convert(source, notes, options)


def _is_instance(value: object, module: str, name: str) -> bool:
    """An object cannot come from a module that was never imported, and importing these is slow."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_graph(source: Any, notes: Notes, options: Options) -> Graph:
    graph: Graph = source
    if is_named(options.weight_name) and graph.records is not None:
        return graph.reweighted(graph.records.weights(graph.records.column(options.weight)))
    refuse_named_weight(options.weight_name)
    return graph


def _from_networkx(source: Any, notes: Notes, options: Options) -> Graph:
    vertex_of = {node: vertex for vertex, node in enumerate(source)}
    rows = [neighbours for _, neighbours in source.adjacency()]  # several times as quick as `edges()`
    heads = np.fromiter(map(vertex_of.__getitem__, chain.from_iterable(rows)), np.int32)
    owners = np.fromiter((vertex_of[node] for node, _ in source.adjacency()), np.int32)
    pairs = np.column_stack([owners.repeat(np.fromiter(map(len, rows), np.intp)), heads])
    if source.is_directed():
        notes.append(DIRECTED)
    else:
        pairs = pairs[pairs[:, 0] <= heads]
    of_edges = (name for *_, attributes in source.edges(data=True) for name in attributes)
    return graph_of_records(list(vertex_of), list(source.nodes.values()), pairs, notes, options, of_edges)


def _from_igraph(source: Any, notes: Notes, options: Options) -> Graph:
    n, names = source.vcount(), source.vs.attributes()
    if source.is_directed():
        notes.append(DIRECTED)
    records = [dict(zip(names, row, strict=True)) for row in zip(*(source.vs[name] for name in names), strict=True)]
    labels = names_or(source.vs["name"], range(n)) if "name" in names else range(n)
    pairs = np.array(source.get_edgelist(), np.int32).reshape(-1, 2)
    return graph_of_records(labels, records or [{}] * n, pairs, notes, options, source.es.attributes())


def _from_rustworkx(source: Any, notes: Notes, options: Options) -> Graph:
    """The labels are its indices, which have gaps where nodes were removed. A payload that is a dict has attributes."""
    labels = list(source.node_indices())
    if _is_instance(source, "rustworkx", "PyDiGraph"):
        notes.append(DIRECTED)
    records = [node if isinstance(node, Mapping) else {} for node in source.nodes()]
    pairs = np.searchsorted(labels, np.array(list(source.edge_list()), np.int64).reshape(-1, 2))
    return graph_of_records(labels, records, pairs, notes, options)
