"""GML, through igraph."""

import html
import re
import tempfile
import warnings
from typing import Any

import igraph
import numpy as np

from bnbstab.errors import BackendError, InputError
from bnbstab.formats.edges import DIRECTED, graph_of_records, names_or, refuse_long_integers
from bnbstab.formats.messages import Notes
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import Options

_STRING = r'("[^"]*")'
_KEYWORD = r"\b(graph|node|edge|id|source|target|label|directed)\b"


def read_gml(text: Text, notes: Notes, options: Options) -> Graph:
    source = text.whole("GML")
    if "#" in source:  # igraph allows a comment only at the start of a line
        source = re.sub(rf"{_STRING}|#.*", r"\1", source)
    if source.count("graph") > 1 and re.findall(rf"{_STRING}|\bgraph\s*\[", source).count("") > 1:
        raise InputError("the GML holds several graphs, where one is expected")
    if not re.search(r"graph\s*\[", source):  # the keywords are in capitals
        source = re.sub(rf"(?i){_STRING}|{_KEYWORD}", lambda found: found[1] or found[2].lower(), source)
    try:
        with tempfile.TemporaryFile() as file, warnings.catch_warnings(action="ignore"):  # of nested attributes
            file.write(source.replace("&", "&amp;").encode())  # igraph knows few entities, so all are left to us
            file.seek(0)
            parsed = igraph.Graph.Read_GML(file)
    except igraph.InternalError as error:
        raise InputError(f"not valid GML: {str(error).split(': ', 1)[-1].partition(' -- ')[0]:.150}") from None
    except OSError as error:
        raise BackendError(f"igraph reads GML from a temporary file, which failed: {error.strerror}") from None
    if parsed.is_directed():
        notes.append(DIRECTED)
    columns = {name: list(map(_plain, parsed.vs[name])) for name in parsed.vs.attributes()}
    n, pairs = parsed.vcount(), np.array(parsed.get_edgelist(), np.int32).reshape(-1, 2)
    records = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)] or [{}] * n
    labels = names_or(columns.get("label", [None] * n), names_or(columns.get("id", [None] * n), range(n)))
    graph = graph_of_records(labels, records, pairs, notes, options, parsed.es.attributes())
    refuse_long_integers(graph, source)
    return graph


def _plain(value: Any) -> Any:
    """igraph gives every number as a float, and a missing value as NaN or an empty string."""
    if isinstance(value, str):
        return html.unescape(value) or None
    return None if value != value else int(value) if value.is_integer() and abs(value) < 2**53 else value
