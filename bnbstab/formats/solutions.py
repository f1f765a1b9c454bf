"""Solution files: DIMACS, PACE and plain lists."""

import csv
import json
import os
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import BnbstabError, InputError, OptionError
from bnbstab.files import PathLike, write_text
from bnbstab.formats.messages import counted, fault, quote, source_name, warn
from bnbstab.formats.streams import read_bytes
from bnbstab.formats.text import Text
from bnbstab.formats.writing import as_written_graph, decimal_text
from bnbstab.graph import Graph
from bnbstab.options import SOLUTION_FORMATS
from bnbstab.text import csv_text, spreadsheet_text

_SOLUTION_EXTENSIONS = {".sol": "dimacs", ".dimacs": "dimacs", ".vc": "pace", ".pace": "pace", ".csv": "csv"}
_STATEMENT = re.compile(r"s\s+(?:(cqu|clq|cov)\s+(\S+)|(vc)\s+(\d{1,18})\s+(\d{1,18}))", re.IGNORECASE)
_COMMENT = re.compile(r"[#%]|c(\s|$)", re.IGNORECASE)

Lines = list[tuple[int, str]]


def solution_format_for(path: PathLike) -> str:
    return _SOLUTION_EXTENSIONS.get(os.path.splitext(path)[1].lower(), "list")


def check_solution_format(graph: Any, format: str, *, clique: bool = False) -> None:
    """Refuse a format that cannot express this graph's solutions. Call it before a long run."""
    if format not in SOLUTION_FORMATS:
        raise OptionError(f"unknown solution format {quote(str(format))}; choose from {', '.join(SOLUTION_FORMATS)}")
    if format == "pace" and clique:
        raise OptionError("a PACE solution is a vertex cover and cannot express a clique; use dimacs or list")
    labels = as_written_graph(graph).labels
    if format == "csv" or (isinstance(labels, range) and labels.start >= 0 and labels.step > 0):
        return
    texts = [str(label) for label in labels]
    for label, text in zip(labels, texts, strict=True):
        if format == "list":
            if text.splitlines() != [text]:
                raise OptionError(f"the label {quote(text)} does not fill exactly one line of a list")
        elif not (isinstance(label, Integral | str) and text.isascii() and text.isdigit()):
            raise OptionError(f"a {format.upper()} solution needs vertex numbers, not {quote(text)}; use list")
    if len(set(texts)) < len(texts):
        raise OptionError("two vertices have labels that are written alike")


def write_solution(
    path: PathLike,
    graph: Any,
    vertices: Iterable[Hashable],
    format: str | None = None,
    *,
    clique: bool = False,
    cover: bool = False,
) -> None:
    """Write a stable set of `graph`, given by its labels; with `clique` a clique, and with `cover` a vertex cover.

    `graph` is anything that `solve` takes. `format` is "dimacs", "pace", "list" or "csv", and by default follows from
    the extension. The path "-" is standard output.
    """
    graph, format = as_written_graph(graph), format or solution_format_for(path)
    check_solution_format(graph, format, clique=clique)
    chosen = mask_of(graph, vertices)
    if format == "pace":
        chosen = chosen if cover else ~chosen
        chosen[graph.loops] = True
    listed = np.flatnonzero(chosen)
    names = _keep_names(graph) if format == "list" else graph.labels
    lines = [str(names[vertex]) for vertex in listed.tolist()]
    if format == "pace":
        lines = [f"s vc {graph.n} {len(lines)}", *lines]
    elif format == "dimacs":
        lines = [*_dimacs_statement(graph, chosen, clique, cover), *(f"v {label}" for label in lines)]
    if format in ("dimacs", "pace") and set(map(str, graph.labels)) != set(map(str, range(1, graph.n + 1))):
        cause = f"{format.upper()} numbers vertices from 1 to {graph.n:,}, but they are written under their own labels"
        warn(f"{cause}, which other programs may misread", "standard output" if path == "-" else os.fspath(path))
    write_text(path, csv_text(_rows(graph, listed)) if format == "csv" else "".join(f"{line}\n" for line in lines))


def _rows(graph: Graph, vertices: Ints) -> list[tuple[str, ...]]:
    """The user's own rows, under their header. Without a table of the vertices, a row is the label alone."""
    table = graph.records
    rows = [[graph.labels[v]] for v in vertices] if table is None else [table.names, *table.take(vertices).rows()]
    return [tuple(map(spreadsheet_text, row)) for row in rows if row]


def read_solution(path: PathLike, graph: Any, *, cover: bool = False) -> list[Hashable]:
    """The labels of a set in a file that `write_solution` or `bnbstab solve --json` wrote. It is not checked.

    With `cover` the result is a vertex cover. A file that says it holds the other kind gives what its set leaves.
    """
    graph = as_written_graph(graph)
    try:
        lines = [(number, line.decode()) for number, line in Text(read_bytes(path)).lines()]
        names = LabelNames(graph)
        listed, is_cover = _listed(_as_labels(path, graph, lines), names, graph.n)
        chosen = np.zeros(graph.n, bool)
        for line, name in listed:
            if (vertex := names.vertex(name)) is None:
                raise fault(line, f"{quote(name)} is not a vertex of the graph")
            if chosen[vertex]:
                raise fault(line, f"{quote(name)} is listed twice")
            chosen[vertex] = True
    except BnbstabError as error:
        raise type(error)(f"{source_name(path)}: {error}") from None
    if is_cover not in (None, cover):
        chosen = ~chosen
    return [graph.labels[vertex] for vertex in np.flatnonzero(chosen).tolist()]


class LabelNames:
    """Finds a vertex by its label as text, which is all that a file or a command line has."""

    def __init__(self, graph: Graph) -> None:
        self.labels = graph.labels
        self._by_text: dict[str, int | None] = {}
        if not isinstance(graph.labels, range):
            for vertex, label in enumerate(graph.labels):
                text = str(label).strip()
                self._by_text[text] = None if text in self._by_text else vertex
            self._by_text |= {str(name): at for at, name in enumerate(_keep_names(graph)) if graph.members}

    def vertex(self, text: str) -> int | None:
        labels = self.labels
        if not isinstance(labels, range):
            return self._by_text.get(text.strip(), self._by_text.get(unicodedata.normalize("NFC", text.strip())))
        return labels.index(int(text)) if re.fullmatch(r"\s*-?[0-9]{1,18}\s*", text) and int(text) in labels else None


def _keep_names(graph: Graph) -> Sequence[Hashable]:
    """The labels, but in two columns for people named FAMILY:ID, as plink2 --keep reads them."""
    is_joined = graph.members and graph.labels[0] == ":".join(graph.members[0])
    return list(map("\t".join, graph.members or ())) if is_joined else graph.labels


def mask_of(graph: Graph, vertices: Iterable[Hashable]) -> Bools:
    wanted = set(vertices)
    chosen = np.fromiter((label in wanted for label in graph.labels), bool, graph.n)
    if np.count_nonzero(chosen) < len(wanted):
        raise InputError(f"{quote(str(next(iter(wanted.difference(graph.labels)))))} is not a vertex of the graph")
    return chosen


def _dimacs_statement(graph: Graph, chosen: Bools, clique: bool, cover: bool) -> list[str]:
    value = decimal_text(graph.weighting.total(np.flatnonzero(chosen)))
    if cover:
        return [f"c a vertex cover{' of the complement' * clique}", f"s cov {value}"]
    kind = "c a clique" if clique else "c a stable set: a clique of the complement"
    return [kind, f"s {'cqu' if graph.weighting.is_trivial else 'clq'} {value}"]


def _as_labels(path: PathLike, graph: Graph, lines: Lines) -> Lines:
    """The labels of whole rows, if the lines are those. Only the extension tells a single column from labels."""
    if solution_format_for(path) != "csv" and (graph.records is None or graph.records.width < 2):
        return lines
    every, unused = _rows(graph, np.arange(graph.n)), dict[tuple[str, ...], list[str]]()
    for label, row in zip(graph.labels[::-1], every[::-1], strict=False):  # equal rows stand for different vertices
        unused.setdefault(tuple(map(str.strip, row)), []).append(str(label))
    try:
        rows = [tuple(map(str.strip, row)) for row in csv.reader(text + "\n" for _, text in lines)]
        return [(1, unused[row].pop()) for row in rows[len(every) > graph.n and rows[:1] == every[:1] :]]
    except (LookupError, csv.Error):
        return lines


def _listed(lines: Lines, names: LabelNames, n: int) -> tuple[Lines, bool | None]:
    """The names with their lines, and whether the file says that they are a cover; None if it does not say."""
    vertices = {names.vertex(text) for _, text in lines}
    if len(lines) == n and {text for _, text in lines} <= {"0", "1"} and len(vertices - {None}) < n:
        return [(line, str(names.labels[at])) for at, (line, text) in enumerate(lines) if text == "1"], None  # KaMIS
    if None not in vertices:
        return lines, None
    if lines[0][1].startswith(("{", "[")):
        labels, result = json_labels("\n".join(text for _, text in lines), "vertices")
        return [(1, label_text(label)) for label in labels], "lower_bound" in result if result is not labels else None
    rows = [(line, text) for line, text in lines if names.vertex(text) is not None or not _COMMENT.match(text)]
    if not rows:
        raise fault(1, "the file has only comments")
    statement = _STATEMENT.fullmatch(rows[0][1])
    if not statement:
        return [(line, name) for line, text in rows for name in _split(text, names)], None
    kind, line = (statement[1] or statement[3]).lower(), rows[0][0]
    listed = [(line, text.split(None, 1)[-1] if text[0] in "vV" else text) for line, text in rows[1:]]
    if kind == "vc" and int(statement[4]) != n:
        raise fault(line, f"the solution is for {counted(int(statement[4]), 'vertex', 'vertices')}, not {n:,}")
    promised = {"vc": statement[5], "cqu": statement[2]}.get(kind)
    if promised is not None and promised != str(len(listed)):
        raise fault(line, f"{quote(promised)} vertices are promised, but {len(listed):,} follow")
    return listed, kind in ("vc", "cov")


def _split(text: str, names: LabelNames) -> list[str]:
    """A line holds one label, or several with commas or spaces between them."""
    for parts in ([text], text.split(","), text.replace(",", " ").split()):
        if parts and all(names.vertex(part) is not None for part in parts):
            return parts
    return [text]


def json_labels(text: str, key: str) -> tuple[list[Any], Any]:
    """The list under this key of a result, or the list that the JSON is; and the whole document."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        document = None
    listed = document.get(key) if isinstance(document, dict) else document
    if not isinstance(listed, list):
        raise InputError(f"this is neither a vertex of the graph nor a result in JSON: {quote(text)}")
    return listed, document


def label_text(label: Any) -> str:
    """JSON has turned a tuple into a list."""
    return str(tuple(label) if isinstance(label, list) else label)
