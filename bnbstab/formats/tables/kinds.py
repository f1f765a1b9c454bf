"""What a table holds comes from the caller: a radius means points, a cutoff means scores, and a format names the rest.

Without any of them it is a square matrix or an edge list. Files, frames and Python's own containers all pass here.
"""

from typing import Any

import numpy as np

from bnbstab.errors import OptionError
from bnbstab.formats import containers, matrices
from bnbstab.formats.edges import refuse_named_weight
from bnbstab.formats.messages import Notes
from bnbstab.formats.problems import groups, points, scores
from bnbstab.formats.tables import lists, sources
from bnbstab.formats.tables.edge_list import graph_of_edges
from bnbstab.formats.tables.labels import refuse_total
from bnbstab.formats.tables.layout import table_of
from bnbstab.formats.tables.matrix import square_in
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.tables.table import Table
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import Options, flag


def read_table(text: Text, notes: Notes, options: Options) -> Graph:
    return _of_sheet(Sheet(text.data, as_written=options.as_written), text.data, notes, options)


def read_workbook(data: bytes, notes: Notes, options: Options) -> Graph:
    return _of_sheet(sheet := sources.sheet_of_workbook(data, options), sheet.data, notes, options)


def read_parquet(data: bytes, notes: Notes, options: Options) -> Graph:
    return _of_table(sources.table_of_parquet(data), notes, options)


def graph_of_data(data: Any, notes: Notes, options: Options, first_row: int = 0) -> Graph:
    """From a `Table`, a frame, an array or a container."""
    kind = _kind(options, notes)
    if (table := data if isinstance(data, Table) else sources.table_of_frame(data)) is not None:
        return _of_table(table, notes, options)
    refuse_named_weight(options.weight_name)
    if kind == "scores":
        return scores.of_object(data, notes, options)
    if options.columns is not None or (options.labels and options.vertices is None):
        raise OptionError("columns and labels apply only to tables in files and to frames")
    if kind == "groups":
        return groups.of_object(data, options, first_row)
    return (points.of_object if kind == "points" else containers.graph_in)(data, notes, options)


def _kind(options: Options, notes: Notes) -> str:
    kinds = {"points": options.has_points, "scores": options.has_scores, "groups": options.format in ("groups", "sets")}
    if sum(kinds.values()) + (options.format in ("adjlist", "sif")) > 1:
        raise OptionError("give only one of a radius for points, a cutoff for scores, and a format of lists")
    if options.has_points and options.radius is None:
        raise OptionError(f"a metric needs the distance below which points conflict; pass {flag('radius')}")
    if options.has_scores and options.above is None and options.below is None:
        raise OptionError(f"scores need a cutoff: pass {flag('above')} or {flag('below')}")
    if options.above is not None and options.below is not None and options.below > options.above:
        raise OptionError(f"every score is above {options.above} or below {options.below}, so all pairs would conflict")
    notes.reading = str(options.format)
    return next((kind for kind, is_given in kinds.items() if is_given), "edges")


def _of_sheet(sheet: Sheet, text: bytes, notes: Notes, options: Options) -> Graph:
    kind, is_open = _kind(options, notes), options.format in (None, "csv") and not options.wants_table
    if options.format in ("adjlist", "sif") or (is_open and lists.declares_neighbours(sheet)):
        refuse_named_weight(options.weight_name)
        return lists.graph_of_neighbours(sheet, text, notes, options)
    if kind == "groups":
        refuse_named_weight(options.weight_name)
        return groups.of_sheet(sheet, text, options)
    return _of_table(table_of(sheet, options), notes, options, sheet.comments)


def _of_table(table: Table, notes: Notes, options: Options, comments: str = "") -> Graph:
    kind = _kind(options, notes)
    if table.delimiter and not len(table) and not table.counts and options.vertices is None:
        raise table.refusal("there is a header, but no row", f"list the vertices with {flag('vertices')}")
    refuse_total(table, options)
    square = square_in(table, options) if kind in ("edges", "scores") else None
    if (square or kind != "edges") and {*table.counts[:2]} - {len(square.values if square else table)}:
        raise table.refusal(f"the first line promises {table.counts[0]:,} rows, and {len(table):,} follow")
    if kind == "points":
        return points.of_table(table, notes, options)
    if options.labels is not None and options.vertices is None:
        raise OptionError(f"{flag('labels')} chooses a column only among points and in a table of vertices")
    if kind == "edges" and square is None:
        return graph_of_edges(table, notes, options, comments)
    refuse_named_weight(options.weight_name)
    if kind == "groups":
        return groups.of_table(table, options)
    if kind == "scores":
        return scores.of_table(table, square, notes, options)
    assert square is not None
    if table.width > 1:
        table.require_cells([table.width - 1])
    graph = matrices.from_dense(np.where(np.isnan(square.values), 0, square.values), notes, options, square.labels)
    return graph if square.weights is None else graph.reweighted(square.weights)
