"""From a path to its graphs: open, detect, call the reader, and put the file's name on what it reports."""

import importlib
import logging
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Any

from bnbstab.errors import BnbstabError, InputError, OptionError, TooLargeError
from bnbstab.files import PathLike
from bnbstab.formats import detection, graph6
from bnbstab.formats.edges import refuse_named_weight
from bnbstab.formats.messages import READING_LOG, Notes, counted, source_name, warn
from bnbstab.formats.streams import all_of, opened
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, TABLE_FORMATS, Options, flag, takes
from bnbstab.text import printable

# Each format's name in the log, and the module and the function that read it. Modules are imported on demand, to
# keep start-up short.
_READERS = {
    "dimacs": ("DIMACS", "dimacs", "read_dimacs"),
    "dimacs-binary": ("binary DIMACS", "dimacs", "read_dimacs_binary"),
    "pace": ("PACE", "dimacs", "read_dimacs"),
    "metis": ("METIS", "metis", "read_metis"),
    "graph6": ("graph6 or sparse6", "graph6", "read_graph6"),
    "sparse6": ("graph6 or sparse6", "graph6", "read_graph6"),
    "mtx": ("Matrix Market", "matrix_market", "read_matrix_market"),
    "lp": ("a model in the LP format", "problems.linear", "read_lp"),
    "mps": ("a model in the MPS format", "problems.linear", "read_mps"),
    "wcnf": ("a packing model in WCNF", "problems.models", "read_wcnf"),
    "hgr": ("hMETIS", "problems.models", "read_hmetis"),
    "cats": ("an auction from CATS", "problems.models", "read_cats"),
    "qubo": ("a QUBO", "problems.models", "read_qubo"),
    "graphml": ("GraphML", "xml_graphs", "read_xml"),
    "gexf": ("GEXF", "xml_graphs", "read_xml"),
    "gml": ("GML", "gml", "read_gml"),
    "json": ("JSON", "json_graphs", "read_json"),
    "pajek": ("Pajek", "pajek", "read_pajek"),
    **dict.fromkeys(("npy", "npz", "mat"), ("an array", "array_files", "read_array_file")),
    **dict.fromkeys(TABLE_FORMATS, ("a table", "tables.kinds", "read_table")),
    "xlsx": ("a workbook", "tables.kinds", "read_workbook"),
    "parquet": ("Parquet", "tables.kinds", "read_parquet"),
}
_BINARY = ("dimacs-binary", "npy", "npz", "mat", "xlsx", "parquet")
_MAY_BE_TABLES = (*TABLE_FORMATS, "json", *_BINARY[1:])
_WITH_ATTRIBUTES = (*_MAY_BE_TABLES, "graphml", "gexf", "gml", "pajek")


def read_graphs(source: PathLike, format: str | None = None, **keywords: Any) -> Iterator[Graph]:
    """Yield each graph of a file as soon as it has been read. The arguments are those of `read_graph`."""
    return graphs_in_file(source, DEFAULTS.given("read_graph", keywords | {"format": format}))


@takes("read_graph")
def read_graph(source: PathLike, format: str | None = None, **keywords: Any) -> Graph:
    """Read the one graph of a file, which may be compressed, or of standard input for "-".

    A damaged file raises `InputError` with the line and the cause. So does one that could mean two problems, and the
    message then names the keyword that settles it. How the file was read goes to the logger "bnbstab".

    Parameters
    ----------
    format
        One of `bnbstab.formats.FORMATS`, such as "dimacs", "edgelist", "matrix", "adjlist", "groups" or "sets".
    {keywords}
    """
    return graph_in_file(source, DEFAULTS.given("read_graph", keywords | {"format": format}))


def graph_in_file(source: PathLike, options: Options) -> Graph:
    with closing(graphs_in_file(source, options)) as graphs:
        graph = next(graphs)
        if next(graphs, None) is not None:
            raise InputError(f"{source_name(source)}: the file holds several graphs, where one is expected")
    return graph


def graphs_in_file(source: PathLike, options: Options) -> Generator[Graph, None, None]:
    name, notes, warned = source_name(source), Notes(), set[str]()
    try:
        with opened(source) as file:
            for number, found in enumerate(graphs_in(file, options.before_vertices, detection.hint_from(name), notes)):
                graph = completed(found, options, notes)
                if number == 0:
                    _log_reading(name, notes, graph)
                for note in [note for note in dict.fromkeys(notes) if note not in warned]:
                    warned.add(note)
                    warn(note, name)
                notes.clear()
                yield graph
    except BnbstabError as error:
        raise type(error)(f"{name}: {printable(str(error))}") from None
    except MemoryError:
        raise TooLargeError(f"{name}: the graph does not fit in memory") from None


def completed(graph: Graph, options: Options, notes: Notes) -> Graph:
    """With the table of vertices, and with the caller's own weights in place of any that were read."""
    if options.vertices is not None:
        graph = _function("problems.vertices", "with_vertices")(graph, options, notes)
    if isinstance(options.weight, str):
        return graph
    return graph.unweighted() if options.weight is None else graph.reweighted(options.weight)


def _log_reading(name: str, notes: Notes, graph: Graph) -> None:
    log = logging.getLogger(READING_LOG)
    if log.isEnabledFor(logging.INFO):
        size = f"{counted(graph.n, 'vertex', 'vertices')}, {counted(graph.m, 'edge')}"
        weights = "no weights" if graph.weighting.is_trivial else "vertex weights"
        log.info("%s: read as %s: %s, %s", name, printable(notes.reading), size, weights)
        if notes.hint:
            log.info("hint: %s", notes.hint)


def graphs_in(file: Any, options: Options, hint: str | None, notes: Notes) -> Iterator[Graph]:
    (head, is_whole, _), format = file.peek(1).partition(b"\n"), options.format
    may_be_graph6 = format in (None, "graph6", "sparse6") and hint in (None, "graph6") and not options.wants_table
    # A pipe may pause after any line, so the first must do. With a c, it could be a comment of DIMACS.
    if may_be_graph6 and is_whole and graph6.is_whole_graph(head.strip()) and head[:1] != b"c":
        _check_options("graph6", options)
        notes.reading = _READERS["graph6"][0]
        yield from graph6.graphs_in(enumerate(file, 1), notes)
        return
    content: Any = all_of(file)
    binary = detection.binary_format(content, "mat" if format == "mat" else hint)
    if binary and format in (None, *TABLE_FORMATS, *["dimacs"] * (binary == "dimacs-binary")):
        format = binary
    if format not in _BINARY:
        content = Text(content)
        format = format or detection.text_format(content.data, detection.TABLE if options.wants_table else hint)
        format = "json" if format in TABLE_FORMATS and detection.JSON.match(content.data) else format
    if format == detection.METIS_OR_TABLE:
        yield _metis_or_table(content, notes, options)
        return
    assert format is not None
    _check_options(format, options)
    notes.reading, module, function = _READERS[format]
    found = _function(module, function)(content, notes, options.but(format=options.format or format))
    del content
    yield from [found] if isinstance(found, Graph) else found


def _check_options(format: str, options: Options) -> None:
    if options.wants_table and format not in _MAY_BE_TABLES:
        raise OptionError(f"columns, a header, a radius and a cutoff belong to a table, not to {format}")
    if options.sheet is not None and format != "xlsx":
        raise OptionError(f"{flag('sheet')} belongs to a workbook, and this is none")
    if format not in _WITH_ATTRIBUTES and options.labels is not None and options.vertices is None:
        raise OptionError(f"{flag('labels')} names an attribute or a column, and the format {format} has none")
    if format not in (*_WITH_ATTRIBUTES, "metis"):
        refuse_named_weight(options.weight_name)


def _function(module: str, name: str) -> Any:
    return getattr(importlib.import_module(f"bnbstab.formats.{module}"), name)


def _metis_or_table(text: Text, notes: Notes, options: Options) -> Graph:
    """Both are rows of integers. A table passes the checks of METIS only if each row has two numbers."""
    try:
        graph: Graph = _function("metis", "read_metis")(text, as_metis := Notes(), options)
    except (InputError, TooLargeError) as error:
        try:
            table: Graph = _function("tables.kinds", "read_table")(text, notes, options)
        except InputError as other:
            raise InputError(f"neither METIS ({error}) nor a table ({other})") from None
        return table
    if graph.m and set(graph.degrees.tolist()) <= {0, 2} and graph.weighting.is_trivial:
        choice = f"{flag('format', 'metis')} or {flag('format', 'edgelist')}"
        raise InputError(f"these rows of two numbers are valid both as METIS and as edges; pass {choice}")
    _check_options("metis", options)
    notes.reading, notes[:] = "METIS", as_metis
    return graph
