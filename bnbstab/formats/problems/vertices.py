"""A second table, of the vertices: their weights, and those that have no edge."""

import os
import re
from contextlib import closing
from typing import Any

import numpy as np

from bnbstab.errors import BnbstabError, InputError, OptionError
from bnbstab.formats.headers import names_labels
from bnbstab.formats.messages import Doubt, Notes, counted, quote, source_name
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.problems.columns import labels_in, weight_column
from bnbstab.formats.streams import read_chunks
from bnbstab.formats.tables.labels import whole_spelling
from bnbstab.formats.tables.whole import read_records
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.records import Records


def with_vertices(graph: Graph, source: Any, weight: str, notes: Notes) -> Graph:
    """`source` is a path or a pandas frame."""
    is_file = isinstance(source, str | os.PathLike)
    if not is_file and not (hasattr(source, "iloc") and source.ndim == 2):
        raise OptionError(f"vertices must be a path or a pandas frame, not {type(source).__name__}")
    name, own = source_name(source) if is_file else "the table of vertices", Notes()
    try:
        if is_file:
            with closing(read_chunks(source)) as chunks:
                records = read_records(Text(chunks), own, ReadOptions(weight=weight))
        else:
            records = Records.of_frame(source if type(source.index).__name__ == "RangeIndex" else source.reset_index())
        own.reading = notes.reading
        graph = _joined(graph, records, weight, own)
    except BnbstabError as error:
        raise type(error)(f"{name}: {error}") from None
    notes += (type(note)(f"{name}: {note}") for note in own)
    return graph


def _joined(graph: Graph, records: Records, weight: str, notes: Notes) -> Graph:
    vertex_of = {str(label): vertex for vertex, label in enumerate(graph.labels)}
    if len(records.columns) == 1 and records.is_numeric(0) and _are_weights(graph, records, vertex_of, notes):
        if records.names:
            weight_column(records, weight)  # refuses another name
        return graph.reweighted(records.weights(0))
    if not records.names:
        records = _with_header_of_words(records, vertex_of, notes)
    weights_at = weight_column(records, weight)
    if weights_at is None and not records.names and len(records.columns) == 2 and records.is_numeric(1):
        weights_at = 1
    at = _label_column(records, vertex_of, weights_at)
    labels = list(graph.labels)
    row_of: dict[int, int] = {}
    for row, label in enumerate(labels_in(records, at)):
        spelling = str(label) if str(label) in vertex_of else whole_spelling(str(label))
        vertex = vertex_of.setdefault(spelling, len(labels))
        if vertex == len(labels):
            labels.append(str(label) if labels and isinstance(labels[0], str) else label)
        if row_of.setdefault(vertex, row) != row:
            raise records.fault(row, f"{quote(str(label))} has a second row")
    rows = np.array([row_of.get(vertex, -1) for vertex in range(len(labels))], np.int64)
    weights = [*graph.weighting.numbers(), *[1] * (len(labels) - graph.n)]
    if weights_at is not None:
        given = records.weights(weights_at)
        weights = [given[row] if row >= 0 else own for row, own in zip(rows.tolist(), weights, strict=True)]
    elif unused := [records.title(k) for k in range(len(records.columns)) if k != at and records.is_numeric(k)]:
        notes.append(f"no column gives the weights; --weight can name {' or '.join(unused[:3])}")
    if len(absent := np.flatnonzero(rows < 0)):
        count, first = counted(len(absent), "vertex", "vertices"), quote(str(labels[absent[0]]))
        notes.append(Doubt(f"no row for {count} of the graph, such as {first}; they stay, and weigh what they did"))
    joined = graph.widened(labels).reweighted(weights)
    columns = [np.append(np.array(column, object), "")[rows] for column in records.columns]
    columns[at][absent] = [labels[vertex] for vertex in absent]
    joined.records = Records(records.names, columns, has_decimal_commas=records.has_decimal_commas)
    joined.positions = graph.positions if joined.n == graph.n else None
    return joined


def _are_weights(graph: Graph, records: Records, vertex_of: dict[str, int], notes: Notes) -> bool:
    """A lone column of numbers holds a weight for each vertex in order, or lists them."""
    cells = set(map(str, records.columns[0]))
    is_listing = len(cells) == len(records) and cells.issuperset(vertex_of)
    if (records.names and names_labels(records.names[0])) or (is_listing and len(records) > graph.n):
        return False
    if len(records) != graph.n:
        raise InputError(f"{counted(len(records), 'number')} neither weigh {graph.n:,} vertices nor list them all")
    if notes.reading.startswith("an edge list") and not all(isinstance(label, int) for label in graph.labels):
        raise InputError("the vertices of an edge list of names have no order; put each name before its weight")
    if is_listing and not records.names:
        notes.append(
            Doubt("the numbers are read as weights; if they list the vertices, put the header 'id' above them")
        )
    return True


def _with_header_of_words(records: Records, vertex_of: dict[str, int], notes: Notes) -> Records:
    """Among words, a header shows only by naming no vertex."""
    first = [column[0] for column in records.columns]
    if records.lines is None or not vertex_of.keys().isdisjoint(first):
        return records
    if any(map(names_labels, filter(None, first))):
        return Records(first, [column[1:] for column in records.columns], records.lines[1:], records.has_decimal_commas)
    shapes = [re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", cell)) for cell in records.columns[0][:100]]
    if shapes[0] not in shapes[1:] or (shapes[0] == "a" and records.columns[0][1] in vertex_of):
        notes.doubt(records.lines[0], f"{quote(first[0])} is read as a vertex; if it is a header, call it 'id'")
    return records


def _label_column(records: Records, vertex_of: dict[str, int], weights_at: int | None) -> int:
    """The one that names the most vertices, if it can tell all rows apart."""

    def rank(at: int) -> tuple[bool, bool, int, bool]:
        cells = set(map(str, records.columns[at]))
        known = len(vertex_of.keys() & cells) or len(vertex_of.keys() & map(whole_spelling, cells))
        is_named = bool(records.names and records.names[at]) and names_labels(records.names[at])
        return known > 0 or not vertex_of, len(cells) == len(records), known, is_named

    ranks = {at: rank(at) for at in range(len(records.columns)) if at != weights_at}
    best = max(ranks, key=ranks.__getitem__, default=None)
    if best is None or not ranks[best][0]:
        raise InputError(f"no column names the vertices of the graph, such as {quote(next(iter(vertex_of), ''))}")
    return best
