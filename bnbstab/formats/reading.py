"""From a path to its graphs: open, detect, call the reader, and put the file's name on what it reports."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain

from bnbstab.errors import BnbstabError, InputError, OptionError, TooLargeError
from bnbstab.files import PathLike
from bnbstab.formats import detection
from bnbstab.formats.dimacs import read_dimacs, read_pace
from bnbstab.formats.dimacs_binary import read_dimacs_binary
from bnbstab.formats.edges import DEFAULT_WEIGHT, refuse_named_weight
from bnbstab.formats.graph6 import read_graph6
from bnbstab.formats.messages import quote, warn
from bnbstab.formats.metis import read_metis
from bnbstab.formats.streams import read_chunks, take
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.text import printable

FORMATS = ("dimacs", "dimacs-binary", "pace", "metis", "graph6", "sparse6", "mtx", "edgelist", "csv", "graphml", "gml")

_NUMBERED_READERS = {"dimacs": read_dimacs, "pace": read_pace, "metis": read_metis}
_HEAD_BYTES = 512


def read_graphs(source: PathLike, format: str | None = None, *, weight: str = DEFAULT_WEIGHT) -> Iterator[Graph]:
    """Yield each graph of a file, or of standard input for "-", as soon as it has been read.

    `format` is one of `FORMATS` and is detected by default. `weight` names the vertex attribute in GraphML and GML.
    """
    return _reported(source, format, weight)


def read_graph(source: PathLike, format: str | None = None, *, weight: str = DEFAULT_WEIGHT) -> Graph:
    """The one graph of a file. The arguments are those of `read_graphs`."""
    with closing(_reported(source, format, weight)) as graphs:
        graph = next(graphs)
        if next(graphs, None) is not None:
            raise InputError(f"{_name(source)}: the file holds several graphs, where one is expected")
    return graph


def _name(source: PathLike) -> str:
    return "standard input" if source == "-" else printable(os.fsdecode(source))


def _reported(source: PathLike, format: str | None, weight: str) -> Generator[Graph, None, None]:
    """Warnings wait for their graph, so that a refused file gets one message only."""
    if format is not None and format not in FORMATS:
        raise OptionError(f"unknown format {quote(str(format))}; choose from {', '.join(FORMATS)}")
    name = _name(source)
    notes: list[str] = []
    warned: set[str] = set()
    try:
        with closing(read_chunks(source)) as chunks:
            for graph in _graphs(chunks, format, detection.hint_from(name), weight, notes):
                for note in notes:
                    if note not in warned:
                        warned.add(note)
                        warn(f"{name}: {note}")
                notes.clear()
                yield graph
    except BnbstabError as error:
        raise type(error)(f"{name}: {printable(str(error))}") from None
    except MemoryError:
        raise TooLargeError(f"{name}: the graph does not fit in memory") from None


def _graphs(
    chunks: Iterator[bytes], format: str | None, hint: str | None, weight: str, notes: list[str]
) -> Iterator[Graph]:
    head = take(chunks, _HEAD_BYTES, or_line=True)
    if head.lstrip()[:1].isdigit():  # perhaps the length line of binary DIMACS, and certainly no stream of graph6
        head = take(chain([head], chunks), _HEAD_BYTES)
    detection.refuse_foreign_bytes(head)
    if format in (None, "dimacs") and detection.is_dimacs_binary(head):
        format = "dimacs-binary"
    chunks = chain([head], chunks)
    text = Text(chunks)
    chosen = format or detection.text_format(text, hint)
    if chosen not in ("graphml", "gml"):
        refuse_named_weight(weight)
    if chosen == "dimacs-binary":
        yield read_dimacs_binary(chunks, notes)
    elif chosen in ("graph6", "sparse6"):
        yield from read_graph6(text, notes)
    elif chosen in _NUMBERED_READERS:
        yield _NUMBERED_READERS[chosen](text, notes)
    # The remaining readers are imported on demand, to keep start-up short.
    elif chosen == "mtx":
        from bnbstab.formats.matrix_market import read_matrix_market

        yield read_matrix_market(text, notes)
    elif chosen == "graphml":
        from bnbstab.formats.graphml import read_graphml

        yield from read_graphml(text, notes, weight)
    elif chosen == "gml":
        from bnbstab.formats.gml import read_gml

        yield read_gml(text, notes, weight)
    elif chosen == detection.METIS_OR_EDGE_LIST:
        yield _read_metis_or_edge_list(text, notes)
    else:
        yield _read_edge_list(text, notes, guessed=format is None)


def _read_edge_list(text: Text, notes: list[str], *, guessed: bool) -> Graph:
    from bnbstab.formats.edge_list import read_edge_list

    return read_edge_list(text, notes, guessed=guessed)


def _read_metis_or_edge_list(text: Text, notes: list[str]) -> Graph:
    """Both are rows of integers, but only by a rare accident does an edge list pass the checks of METIS."""
    text.mark()
    try:
        graph = read_metis(text, notes)
    except BnbstabError as error:
        if not text.rewind():
            raise
        as_metis = error
    else:
        if graph.m and set(graph.degrees.tolist()) <= {0, 2}:
            notes.append("read as METIS; if it is an edge list, pass --format edgelist")
        return graph
    notes.clear()
    try:
        return _read_edge_list(text, notes, guessed=True)
    except InputError as error:
        raise type(as_metis)(f"neither METIS ({as_metis}) nor an edge list ({error})") from None
