"""Deciding what a table is. Each reading says whether it fits the facts, and the user is asked when two do.

A matrix and lists of neighbours must show in every row. What is left is an edge list, unless a rival fits too.
"""

from bnbstab.errors import InputError, OptionError
from bnbstab.formats.edges import refuse_named_weight
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.edge_list import read_edge_list
from bnbstab.formats.tables.facts import Facts, count_titles
from bnbstab.formats.tables.matrix import may_be_matrix, read_matrix
from bnbstab.formats.tables.neighbours import may_be_neighbours, read_neighbours, read_sif
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.text import Text
from bnbstab.graph import Graph

# For each format: whether the opening allows it, and its reader, which gives None if the whole file does not.
_READINGS = {"adjlist": (may_be_neighbours, read_neighbours), "matrix": (may_be_matrix, read_matrix)}


def read_table(text: Text, notes: Notes, options: ReadOptions, hint: str | None) -> Graph:
    """`hint` is the format that the file's extension suggests."""
    format = None if options.format == "csv" else options.format
    if options.columns and format not in (None, "edgelist"):
        raise OptionError(f"columns are chosen in an edge list, not in the format {format}")
    format = "edgelist" if options.columns else format or (hint if hint in ("sif", "adjlist") else None)
    sheet = Sheet(text, notes)
    if format == "sif":
        refuse_named_weight(options.weight)
        return read_sif(sheet, notes)
    if format != "adjlist" and options.header is not False:
        sheet.skip_titles(count_titles(sheet, options.columns or ()))
    if not sheet.opening:
        raise fault(1, "there is no edge in the file")
    facts = Facts(sheet)
    graph = None if format else _only_fit(facts, notes, options.header)
    if format in _READINGS:
        graph = _READINGS[format][1](facts, notes, options.header, guessed=False)
    if graph is None:
        return read_edge_list(facts, notes, options)
    refuse_named_weight(options.weight)
    return graph


def _only_fit(facts: Facts, notes: Notes, header: bool | None) -> Graph | None:
    fits: dict[str, tuple[Graph, Notes]] = {}
    for format, (is_possible, read) in _READINGS.items():
        if is_possible(facts):
            facts.sheet.text.mark()
            try:
                if graph := read(facts, own_notes := Notes(), header, guessed=True):
                    fits[format] = graph, own_notes
            except InputError:
                if not fits:
                    raise
            facts.sheet.text.rewind()
    if len({(graph.n, graph.indices.tobytes()) for graph, _ in fits.values()}) > 1:
        choices = (f"{said.reading} (--format {format})" for format, (_, said) in fits.items())
        raise fault(facts.line, f"the table could be {' or '.join(choices)}; say which")
    for graph, said in fits.values():
        notes += said
        notes.reading = said.reading
        return graph
    return None
