"""From a path to its graphs: open, detect, call the reader, and put the file's name on what it reports."""

import importlib
import logging
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain
from typing import Any

from bnbstab.errors import BnbstabError, InputError, OptionError, TooLargeError
from bnbstab.files import PathLike
from bnbstab.formats import detection
from bnbstab.formats.edges import refuse_named_weight
from bnbstab.formats.messages import READING_LOG, Doubt, Notes, counted, quote, source_name, warn
from bnbstab.formats.options import DEFAULT_WEIGHT, Columns, ReadOptions, listed_columns
from bnbstab.formats.streams import read_chunks, take
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import FORMATS as FORMATS
from bnbstab.text import printable

# Each format's name in the log, and the module and the function that read it. Modules are imported on demand, to
# keep start-up short.
_PLAIN = {
    "dimacs": ("DIMACS", "dimacs", "read_dimacs"),
    "pace": ("PACE", "dimacs", "read_pace"),
    "metis": ("METIS", "metis", "read_metis"),
    "graph6": ("graph6 or sparse6", "graph6", "read_graph6"),
    "sparse6": ("graph6 or sparse6", "graph6", "read_graph6"),
    "mtx": ("Matrix Market", "matrix_market", "read_matrix_market"),
    "lp": ("a packing model in the LP format", "problems.linear", "read_lp"),
    "mps": ("a packing model in the MPS format", "problems.linear", "read_mps"),
    "wcnf": ("a packing model in WCNF", "problems.models", "read_wcnf"),
    "hgr": ("hMETIS", "problems.models", "read_hmetis"),
    "cats": ("an auction from CATS", "problems.models", "read_cats"),
    "qubo": ("a QUBO", "problems.models", "read_qubo"),
}
_WITH_ATTRIBUTES = {
    "graphml": ("GraphML", "graphml", "read_graphml"),
    "gml": ("GML", "gml", "read_gml"),
    "gexf": ("GEXF", "gexf", "read_gexf"),
    "json": ("JSON", "json_graphs", "read_json"),
    "pajek": ("Pajek", "pajek", "read_pajek"),
}
_TABLES = ("edgelist", "csv", "matrix", "adjlist", "sif")
_LISTS = ("groups", "sets")
_ARRAYS = ("npy", "npz", "mat")
_HEAD_BYTES = 512


def read_graphs(source: PathLike, format: str | None = None, **keywords: Any) -> Iterator[Graph]:
    """Yield each graph of a file as soon as it has been read. The arguments are those of `read_graph`."""
    return _reported(source, ReadOptions(format, **keywords))


def read_graph(
    source: PathLike,
    format: str | None = None,
    *,
    weight: str = DEFAULT_WEIGHT,
    columns: Columns = None,
    header: bool | None = None,
    labels: str | None = None,
    vertices: Any = None,
    radius: float | None = None,
    metric: str | None = None,
    above: float | None = None,
    below: float | None = None,
    absolute: bool = False,
    score: str | int | None = None,
) -> Graph:
    """Read the one graph of a file, which may be compressed, or of standard input for "-".

    - `format` is one of `bnbstab.formats.FORMATS`, such as "dimacs", "edgelist", "matrix" or "adjlist". By default
      the content decides.
    - `weight` names the vertex attribute that holds the weights, in a format that has attributes.
    - `columns` are the two columns of an edge list that hold the edges, by their names in the header or by their
      numbers from 1: `("IID1", "IID2")`, `(2, 3)` or `"2,3"`.
    - `header` says whether a table's first row is a header. By default the content decides.
    - `labels` names the vertex attribute, or the column of a table of points, that holds the labels.
    - `vertices` is a second table, as a path or a frame, with a row for each vertex. It adds those that have no edge,
      and `weight` then names its column of weights. A lone column of numbers holds the weights in order.
    - `radius` and `metric` read the file as points, as `from_points` does. `columns` are then the coordinates.
    - `above`, `below`, `absolute` and `score` read it as scores, as `from_scores` does.

    A damaged file, or one that could be several graphs, raises `InputError` with the line and the cause. How the file
    was read goes to the logger "bnbstab".
    """
    given: Any = format, weight, columns, header, labels, vertices, radius, metric, above, below, absolute, score
    with closing(_reported(source, ReadOptions(*given))) as graphs:
        graph = next(graphs)
        if next(graphs, None) is not None:
            raise InputError(f"{source_name(source)}: the file holds several graphs, where one is expected")
    return graph


def _reported(source: PathLike, options: ReadOptions) -> Generator[Graph, None, None]:
    """Warnings wait for their graph, so that a refused file gets one message only."""
    if options.format is not None and options.format not in FORMATS:
        raise OptionError(f"unknown format {quote(str(options.format))}; choose from {', '.join(FORMATS)}")
    if options.header not in (None, True, False):
        raise OptionError(f"header must be True, False or None, not {options.header!r:.40}")
    if options.has_points and options.has_scores:
        raise OptionError("give a radius for points or a cutoff for scores, not both")
    options = options._replace(columns=listed_columns(options.columns, None if options.has_points else 2))
    own = options if options.vertices is None else options._replace(weight=DEFAULT_WEIGHT)
    name = source_name(source)
    notes = Notes()
    warned: set[str] = set()
    try:
        with closing(read_chunks(source)) as chunks:
            for number, graph in enumerate(_graphs(chunks, own, detection.hint_from(name), notes)):
                if options.vertices is not None:
                    join = _reader("problems.vertices", "with_vertices")
                    graph = join(graph, options.vertices, options.weight, notes)
                if number == 0:
                    _log_reading(name, notes, graph)
                for note in notes:
                    if note not in warned:
                        warned.add(note)
                        warn(note, name)
                notes.clear()
                yield graph
    except BnbstabError as error:
        raise type(error)(f"{name}: {printable(str(error))}") from None
    except MemoryError:
        raise TooLargeError(f"{name}: the graph does not fit in memory") from None


def _log_reading(name: str, notes: Notes, graph: Graph) -> None:
    log = logging.getLogger(READING_LOG)
    if log.isEnabledFor(logging.INFO):
        size = f"{counted(graph.n, 'vertex', 'vertices')}, {counted(graph.m, 'edge')}"
        weights = "no weights" if graph.weighting.is_trivial else "vertex weights"
        log.info("%s: read as %s: %s, %s", name, printable(notes.reading), size, weights)
        if notes.hint:
            log.info("hint: %s", notes.hint)


def _graphs(chunks: Iterator[bytes], options: ReadOptions, hint: str | None, notes: Notes) -> Iterator[Graph]:
    head = take(chunks, _HEAD_BYTES, or_line=True)
    if head.lstrip()[:1].isdigit() or head.startswith(b"PK\3\4"):  # perhaps binary, and certainly no stream of graph6
        head = take(chain([head], chunks), _HEAD_BYTES)
    format = options.format or detection.array_format(head, hint)
    if format not in _ARRAYS:
        detection.refuse_foreign_bytes(head)
    if format in (None, "dimacs") and detection.is_dimacs_binary(head):
        format = "dimacs-binary"
    chunks = chain([head], chunks)
    text = Text(chunks)
    if options.has_points or options.has_scores or format in _LISTS:
        yield _read_problem(format, chunks, text, notes, options)
        return
    is_table = options.columns is not None or options.header is not None
    format = format or detection.text_format(text, "edgelist" if is_table else hint)
    if is_table and format not in (*_TABLES, detection.TABLE):
        raise OptionError(f"columns and a header belong to a table, and this is in the format {format}")
    if options.labels is not None and format not in ("graphml", "gml", "gexf", "json"):
        raise OptionError("labels can be taken only from an attribute in GraphML, GML, GEXF or JSON, or from points")
    if format in (*_PLAIN, "dimacs-binary"):
        refuse_named_weight(options.weight)
    if format in _ARRAYS:
        yield _reader("array_files", "read_array_file")(format, chunks, notes, options.weight)
    elif format == "dimacs-binary":
        notes.reading = "binary DIMACS"
        yield _reader("dimacs_binary", "read_dimacs_binary")(chunks, notes)
    elif format == detection.METIS_OR_TABLE:
        yield _read_metis_or_table(text, notes, options)
    elif format in (*_TABLES, detection.TABLE):
        yield _reader("tables.deciding", "read_table")(text, notes, options, hint)
    else:
        notes.reading, module, function = (_PLAIN | _WITH_ATTRIBUTES)[format]
        found = _reader(module, function)(text, notes, *[options] * (format in _WITH_ATTRIBUTES))
        yield from [found] if isinstance(found, Graph) else found


def _read_problem(format: str | None, chunks: Iterator[bytes], text: Text, notes: Notes, options: ReadOptions) -> Any:
    """A table that the caller's options say how to read."""
    kind = "points" if options.has_points else "scores" if options.has_scores else "groups"
    if kind != "points":
        refuse_named_weight(options.weight)
        if options.labels is not None or (options.columns and kind == "groups"):
            raise OptionError(f"{'labels' if options.labels else 'columns'} cannot be chosen in a table of {kind}")
    if format in _ARRAYS:
        notes.reading = f"{kind} in a .{format} file"
        cutoffs = options.above, options.below, options.absolute
        given = (options.radius, options.metric or "euclidean") if options.has_points else cutoffs
        array = _reader("array_files", "only_array")(format, chunks)
        return _reader(f"problems.{kind}", f"from_{kind}")(array, *given, columns=options.columns)
    if kind != "groups" and (format or detection.text_format(text, "edgelist")) not in (*_TABLES[:3], detection.TABLE):
        raise OptionError("a radius or a cutoff applies to a table of points or scores, and this file is none")
    return _reader(f"problems.{kind}", f"read_{kind}")(text, notes, options)


def _reader(module: str, function: str) -> Any:
    return getattr(importlib.import_module(f"bnbstab.formats.{module}"), function)


def _read_metis_or_table(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    """Both are rows of integers, but only by a rare accident does a table pass the checks of METIS."""
    from bnbstab.formats.metis import read_metis
    from bnbstab.formats.tables.deciding import read_table

    text.mark()
    try:
        graph = read_metis(text, notes)
    except BnbstabError as error:
        if not text.rewind():
            raise
        as_metis = error
    else:
        if graph.m and set(graph.degrees.tolist()) <= {0, 2}:
            notes.append(Doubt("read as METIS; if it is an edge list, pass --format edgelist"))
        refuse_named_weight(options.weight)
        notes.reading = "METIS"
        return graph
    notes.clear()
    try:
        return read_table(text, notes, options, None)
    except InputError as error:
        raise type(as_metis)(f"neither METIS ({as_metis}) nor a table ({error})") from None
