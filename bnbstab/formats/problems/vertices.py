"""A second table, of the vertices: their weights, and those that have no edge."""

import os
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import BnbstabError, InputError, OptionError
from bnbstab.formats import detection
from bnbstab.formats.edges import as_list, numbered
from bnbstab.formats.messages import Notes, counted, quote, source_name
from bnbstab.formats.streams import read_bytes
from bnbstab.formats.tables import headers, sources
from bnbstab.formats.tables.labels import own_labels, refuse_total, shape_of, whole_spelling
from bnbstab.formats.tables.layout import table_of
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.tables.table import Table
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, Options, flag

_WITH_FAMILIES = (".fam", ".id")  # PLINK's and GCTA's files, which have a family and an id, and no header


def with_vertices(graph: Graph, options: Options, notes: Notes) -> Graph:
    source = options.vertices
    try:
        listed = listed_vertices(options, set(map(str, graph.labels)))
        if isinstance(listed, Table):
            return _joined(graph, listed, notes, options)
        return _with_labels(graph, listed, notes, options)[0]
    except BnbstabError as error:
        name = source_name(source) if isinstance(source, str | os.PathLike) else "the vertices"
        raise type(error)(f"{name}: {error}") from None


def listed_vertices(options: Options, known: Collection[str] = ()) -> Table | list[Any]:
    """`known` are labels of the graph, which show whether a line with spaces is one label."""
    source, own = options.vertices, DEFAULTS.but(weight=options.weight, labels=options.labels)
    table = sources.table_of_frame(source)
    if isinstance(source, str | os.PathLike):
        binary = detection.binary_format(data := read_bytes(source), None)
        if binary == "parquet":
            table = sources.table_of_parquet(data)
        else:
            sheet = sources.sheet_of_workbook(data, own) if binary == "xlsx" else Sheet(data := Text(data).data)
            is_one_column = any(len(cells) > 1 and " ".join(cells) in known for _, cells in sheet.head)
            sheet = Sheet(data, "\t") if is_one_column and sheet.delimiter == " " else sheet
            table = table_of(sheet, own, lists_vertices=True)
        if not table.names and table.width > 1 and detection.extension_of(source_name(source)) in _WITH_FAMILIES:
            table.names, table.columns = ["FID", "IID"], table.columns[:2]
    if table is None and isinstance(source, Iterable):
        return as_list(source)
    if table is None:
        raise OptionError(f"they must be a table, its path, or labels, not {type(source).__name__}")
    return Table(["", *table.names], [table.index, *map(table.cells, range(table.width))]) if table.index else table


def _joined(graph: Graph, table: Table, notes: Notes, options: Options) -> Graph:
    refuse_total(table, options)
    table.require_cells(range(table.width))
    known, weight = set(map(str, graph.labels)), table.weight_column(options.weight_name)
    if table.width == 1 and table.is_numeric(0) and _lists_weights(graph, table, known, weight, options):
        return graph.reweighted(table.weights(0))
    if options.weight_name and not table.names and table.width == 2 and table.is_numeric(1) and weight is None:
        weight = 1
    people = headers.columns_for(table.names, "family", "member")
    members = [(str(row[people[0]]), str(row[people[1]])) for row in table.rows()] if people else []
    at = people[1] if people else _label_column(table, known, weight, notes, options)
    first, *others = table.sample(at) or [""]
    if table.open_rows and not table.names and first not in known and shape_of(first) not in map(shape_of, others):
        raise table.refusal(f"{quote(first)} may be a vertex or a header", "put the header 'id' on the first line")
    if len({own for _, own in members}) < len(members):  # an id recurs in several families
        labels = list(map(":".join, members))
        graph = graph.relabelled(list(map(":".join, graph.members))) if graph.members else graph
    else:
        labels = own_labels(table, at, options)
    joined, rows = _with_labels(graph, labels, notes, options if weight is None else options.but(weight=None))
    if len(absent := np.flatnonzero(rows < 0)):
        count = counted(len(absent), "vertex", "vertices")
        raise InputError(f"there is no row for {count} of the graph, such as {quote(joined.labels[absent[0]])}")
    joined.records, joined.members = table.take(rows), [members[row] for row in rows.tolist() if members]
    if weight is not None:
        return joined.reweighted(np.asarray(table.weights(weight), object)[rows].tolist())
    used = {at, *people, *headers.with_role(table.names, "row number")}
    unused = {*filter(table.is_numeric, range(table.width))} - used
    if unused and options.weight_name:
        notes.append(f"no column of the vertices gives weights; {flag('weight')} can name {table.title(min(unused))}")
    return joined


def _with_labels(graph: Graph, given: list[Any], notes: Notes, options: Options) -> tuple[Graph, Ints]:
    """The graph with these vertices too, and each vertex's place among them or −1. They name a matrix without names."""
    if len(numbered(given)[0]) < len(given):
        raise InputError("a vertex is listed twice")
    known = dict.fromkeys(map(str, graph.labels))
    row_of = {text if text in known else whole_spelling(text): row for row, text in enumerate(map(str, given))}
    if notes.has_no_names and not known.keys() <= row_of.keys():
        if len(given) != graph.n:
            raise InputError(f"{len(given):,} labels cannot name the {graph.n:,} rows of the matrix")
        return graph.relabelled(given), np.arange(graph.n)
    rows = [row_of.get(text, -1) for text in known] + [row for text, row in row_of.items() if text not in known]
    added = [str(given[row]) if known and isinstance(graph.labels[0], str) else given[row] for row in rows[graph.n :]]
    if added and options.weight_name and not graph.weighting.is_trivial:
        raise InputError(f"{quote(added[0])} has no weight, though the vertices of the graph have")
    labels = [*graph.labels, *added]
    return graph.widened(labels) if added else graph.relabelled(labels), np.array(rows, np.int64)


def _lists_weights(graph: Graph, table: Table, known: set[str], weight: int | None, options: Options) -> bool:
    """A lone column of numbers holds a weight for each vertex in order, or lists them."""
    cells = set(map(str, table.cells(0)))
    is_listing = weight is None and len(cells) == len(table) and cells >= known
    if headers.with_role(table.names, "id") or (is_listing and (len(table) > graph.n or not options.weight_name)):
        return False
    if len(table) != graph.n or is_listing or not all(isinstance(label, int) for label in graph.labels[:1]):
        advice = "put 'id' above labels; for weights put 'weight' there, and each name before its weight"
        raise table.refusal(f"it is not clear that these numbers list or weigh the {graph.n:,} vertices", advice)
    return True


def _label_column(table: Table, known: set[str], weight: int | None, notes: Notes, options: Options) -> int:
    """The one that the caller names, or that names the most vertices; among equals, the one with a known header."""
    if options.labels is not None and (options.labels.isdigit() or options.labels in table.names):
        return table.column(options.labels)
    ids, ranks = headers.with_role(table.names, "id") if table.names else [0], {}
    for at in set(range(table.width)) - {weight}:
        cells = set(map(str, table.cells(at)))
        named = len(known & cells) or len(known.intersection(map(whole_spelling, cells)))
        ranks[at] = 0 if notes.has_no_names and named < len(known) else named, len(cells) == len(table), at in ids
    best = [at for at, rank in ranks.items() if rank == max(ranks.values())]
    if not best or (known and not ranks[best[0]][0] and not notes.has_no_names):
        raise table.refusal(f"no column names the vertices of the graph, such as {quote(min(known, default=''))}")
    if any(table.cells(at) != table.cells(best[0]) for at in best):
        raise table.refusal("several columns could name the vertices", f"choose one with {flag('labels')}")
    return best[0]
