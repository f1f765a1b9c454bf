"""Telling the formats apart by their keywords. The extension only settles what the content leaves open."""

import os
import re

from bnbstab.errors import InputError
from bnbstab.formats import graph6, metis
from bnbstab.formats.dimacs import DIMACS_PROBLEMS, LENGTH_LINE, PACE_PROBLEMS
from bnbstab.formats.messages import fault

TABLE = "csv"
METIS_OR_TABLE = "metis or table"
JSON = re.compile(rb'\s*(\[\s*[\[{]|\{\s*"[^"]*"\s*:)')  # as no table opens

_SAMPLE_BYTES = 2**16
_EXTENSIONS = {
    "dimacs": ".col .clq .stb .gph .dimacs .mis .wclq",
    "pace": ".gr",
    "metis": ".graph .metis",
    "graph6": ".g6 .s6 .d6 .graph6 .sparse6",
    "mtx": ".mtx .mm",
    TABLE: ".csv .tsv .edges .edgelist .el",
    "json": ".json .cyjs .geojson",
    "pajek": ".paj .pajek",  # not .net, which many edge lists have too
    "hgr": ".hgr .hmetis",
    "qubo": ".qs .qubo",
    **{name: f".{name}" for name in ("graphml", "gml", "gexf", "adjlist", "sif", "mat", "lp", "mps", "wcnf", "cats")},
}
_TABLES = (TABLE, "adjlist", "sif")
_MODELS = ("lp", "mps", "wcnf", "cats", "qubo", "hgr")
# How a format opens, after comments that start with # or %.
_OPENINGS = {
    "lp": rb"(\\.*+\s++)*+(max|min)(imi[sz]e|imum)?\s(?s:.*?)^[ \t]*(subject\s+to|such\s+that|s\.?t\.?)[ \t]*$",
    "mps": rb"(\*.*+\s++)*+name\b.*\s+(\*.*+\s++|objsense\s+\w+\s+)*rows\s*$",
    "wcnf": rb"(c\b.*+\s++)*+p\s+wcnf\s+\d",
    "cats": rb"goods\s+\d+\s+bids\s+\d",
    "qubo": rb"(c\b.*+\s++)*+p\s+qubo\s+\S+\s+\d",
    "gexf": rb"<(?s:.*?)(?<=<|:)gexf[\s>]",
    "graphml": rb"<(?s:.*?)(?<=<|:)graphml[\s/>]|<(\?xml|!doctype|html)",
    "pajek": rb"\*(vertices|network)\b",
    "json": rb"[{\[]",
    "gml": rb'((creator|version)\s+("[^"]*"|\S+)\s+)*graph\s*\[\s*($|\w+\s|\]|#)',
}
_BINARY = {
    "dimacs-binary": LENGTH_LINE.pattern + rb"(?i:\s*+(c.*+\s++)*+(p\s|c.*+\Z))",
    "npy": rb"\x93NUMPY",
    "npz": rb"(?s)PK\x03\x04.{26}[^\0]{1,255}?\.npy",
    "mat": rb"MATLAB \d\.\d MAT-file",
    "xlsx": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1\x15",
}
_FOREIGN_BYTES = {
    "a tar archive": rb"(?s).{257}ustar[\0 ]",
    "compressed with zstd": rb"\x28\xb5\x2f\xfd",
    "compressed twice": rb"\x1f\x8b",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "an HDF5 file": rb"\x89HDF",
    "a Feather table": rb"ARROW1\0",
    "R's own data": rb"RD[XA][23]\n|X\n\0\0",
    "a PDF document": rb"%PDF-",
    "a Git LFS pointer": rb"version https://git-lfs",
    "LGL": rb"(?:# \S+\n(?:[^\s#]+(?: [-+.\deE]+)?\n)++){3}",
}
_FOREIGN_TEXT = {
    "Graphviz DOT": rb"((/\*.*\*/|//.*)\s*)*(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
    "a list of tuples in Python's brackets": rb"\(",
    "TSPLIB": rb"name\s*:",
    "LEDA": rb"leda\.graph",
    "UCINET DL": rb"dl\s+n\s*=",
    "GDF": rb"nodedef>",
    "a block of Markdown": rb"```",
}
_FLAGS = re.IGNORECASE | re.MULTILINE
_ROW = re.compile(rb"^[ \t]*([^\s#%].*)", _FLAGS)
_NOT_A_COMMENT = re.compile(rb"^[ \t]*([^\s#%c].*)", _FLAGS)
_PROBLEM = re.compile(rb"^[ \t]*p[ \t]+(%b)(?!\S)" % b"|".join(DIMACS_PROBLEMS + PACE_PROBLEMS), _FLAGS)
_DIMACS_LINE = re.compile(rb"p\s+\S+\s+\d+\s+\d+|[ean]\s+\d+\s+\S", _FLAGS)
_DIMACS_EDGE = re.compile(rb"^[ \t]*e[ \t]+\d+[ \t]+\d+", _FLAGS)
_BANNER = re.compile(rb"^[ \t]*%+[ \t]*matrixmarket", _FLAGS)
_INTEGER_PAIR = re.compile(rb"\d+[\s,;]+\d+(?![^\s,;])")


def extension_of(name: str) -> str:
    return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))[1]


def hint_from(name: str) -> str | None:
    """The format that the extension suggests."""
    extension = extension_of(name)
    return next((format for format, extensions in _EXTENSIONS.items() if extension in extensions.split()), None)


def binary_format(data: bytes, hint: str | None) -> str | None:
    """None for text."""
    head = data[:_SAMPLE_BYTES]
    if hint == "mat" and head[:4].count(0) > 2:  # version 4 starts with a small integer, and has no other mark
        return hint
    for kind, start in _FOREIGN_BYTES.items():
        if re.match(start, head):
            raise InputError(f"the file is {kind}, which is not supported")
    return next((format for format, start in _BINARY.items() if re.match(start, head)), None)


def text_format(data: bytes, hint: str | None) -> str:
    hint = None if hint == "mat" else hint  # many a matrix in text has that extension
    statement = _NOT_A_COMMENT.search(data)
    sample = data[: (statement.end() if statement else 0) + _SAMPLE_BYTES]
    first = _ROW.search(sample)
    if _BANNER.search(sample, 0, first.start() if first else len(sample)):
        return "mtx"
    if not first:
        return TABLE  # which may be a header after a #, or else is refused as empty
    for format, opening in _OPENINGS.items():
        if re.compile(opening, _FLAGS).match(sample, first.start(1)):
            return format
    if hint in _MODELS and not _PROBLEM.search(sample):
        return hint
    if dimacs := _dimacs_family(sample, first[1], statement[1] if statement else None, hint):
        return dimacs
    if hint != TABLE and (first[1].startswith(b">>") or graph6.is_whole_graph(first[1].strip())):
        return "graph6"
    for kind, opening in _FOREIGN_TEXT.items():
        if re.compile(opening, _FLAGS).match(sample, first.start(1)):
            raise fault(1 + sample.count(b"\n", 0, first.start()), f"this looks like {kind}, which is not supported")
    # Almost any text is an edge list of names, so it is not read as one under another format's extension.
    has_integers = _INTEGER_PAIR.match(first[1]) or first[1].strip().isdigit()
    if hint and (hint in (*_TABLES, "mtx", "metis") or not has_integers):
        return hint
    header = metis.HEADER.fullmatch(first[1].strip())
    return METIS_OR_TABLE if header and len(_ROW.findall(sample)) <= int(header[1][:18]) + 1 else TABLE


def _dimacs_family(sample: bytes, first_row: bytes, statement: bytes | None, hint: str | None) -> str | None:
    """`statement` is the first line that is no comment of DIMACS."""
    problem = _PROBLEM.search(sample)
    if problem and statement and (hint not in _TABLES or _DIMACS_LINE.match(statement)):
        word = problem[1].lower()
        return "pace" if word in PACE_PROBLEMS or (hint == "pace" and word != b"sp") else "dimacs"
    opens_with_edge = statement and _DIMACS_EDGE.match(statement)
    is_commented = re.match(rb"c(\s|$)", first_row, _FLAGS) and (not statement or _INTEGER_PAIR.match(statement))
    # A matrix whose rows are named by letters has one row that starts with e, too.
    has_keywords = len(_DIMACS_EDGE.findall(sample)) > 1 or re.match(rb"p\s+\S+\s+\d+\s+\d+$", statement or b"", _FLAGS)
    if opens_with_edge or (hint not in _TABLES and (is_commented or has_keywords)):
        return "pace" if hint == "pace" else "dimacs"
    return None
