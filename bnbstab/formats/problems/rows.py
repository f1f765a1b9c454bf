"""A solution as the user's own rows, in CSV."""

import csv
import io

from bnbstab.arrays import Ints
from bnbstab.formats.tables.labels import NUMBER
from bnbstab.graph import Graph
from bnbstab.records import is_missing
from bnbstab.text import spreadsheet_text


def rows_text(graph: Graph, vertices: Ints) -> str:
    """Without a table of the vertices, a row is the label alone."""
    text, records = io.StringIO(), graph.records
    writer = csv.writer(text, lineterminator="\n")
    if records is not None and records.names:
        writer.writerow(map(spreadsheet_text, records.names))
    writer.writerows(row_of(graph, vertex) for vertex in vertices.tolist())
    return text.getvalue()


def row_of(graph: Graph, vertex: int) -> list[str]:
    columns = [graph.labels] if graph.records is None else graph.records.columns
    cells = (column[vertex] for column in columns)
    texts = ("" if not isinstance(cell, str) and is_missing(cell) else str(cell) for cell in cells)
    return [text if NUMBER.fullmatch(text) else spreadsheet_text(text) for text in texts]


def vertices_in_rows(graph: Graph, lines: list[str]) -> list[int] | None:
    """The vertices whose rows these lines are, if they are. Equal rows stand for different vertices."""
    try:
        rows = [tuple(cell.strip() for cell in row) for row in csv.reader(line + "\n" for line in lines)]
    except csv.Error:
        return None
    if graph.records is not None and rows[:1] == [tuple(map(spreadsheet_text, graph.records.names))]:
        del rows[0]
    unused: dict[tuple[str, ...], list[int]] = {row: [] for row in rows}
    for vertex in reversed(range(graph.n)):
        unused.get(tuple(cell.strip() for cell in row_of(graph, vertex)), []).append(vertex)
    try:
        return [unused[row].pop() for row in rows]
    except IndexError:
        return None
