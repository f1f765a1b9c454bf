"""Telling the formats apart by content. The extension only settles what the content leaves open."""

import os
import re
from itertools import islice

from bnbstab.errors import InputError
from bnbstab.formats import graph6, metis
from bnbstab.formats.dimacs import DIMACS_PROBLEMS, PACE_PROBLEMS
from bnbstab.formats.dimacs_binary import LENGTH_LINE
from bnbstab.formats.messages import fault
from bnbstab.formats.text import Text
from bnbstab.limits import MAX_VERTICES

TABLE = "table"
METIS_OR_TABLE = "metis or table"

_SAMPLE_BYTES = 2**16
_LONGEST_PREAMBLE = 2**24
_EXTENSIONS = {
    "dimacs": (".col", ".clq", ".stb", ".gph", ".dimacs", ".mis", ".wclq"),
    "pace": (".gr",),
    "metis": (".graph", ".metis"),
    "graph6": (".g6", ".s6", ".d6", ".graph6", ".sparse6"),
    "mtx": (".mtx", ".mm"),
    "edgelist": (".csv", ".tsv", ".edges", ".edgelist", ".el"),
    "graphml": (".graphml",),
    "gml": (".gml",),
    "gexf": (".gexf",),
    "json": (".json", ".cyjs"),
    "pajek": (".paj", ".pajek"),  # not .net, which many edge lists have too
    "adjlist": (".adjlist",),
    "sif": (".sif",),
    "mat": (".mat",),
    "lp": (".lp",),
    "mps": (".mps",),
    "wcnf": (".wcnf",),
    "hgr": (".hgr", ".hmetis"),
    "cats": (".cats",),
    "qubo": (".qs", ".qubo"),
}
_TABLES = ("edgelist", "adjlist", "sif")
# How a model opens, after its comments. The extension alone tells the others.
_MODELS = {
    "lp": rb"(\\.*+\s++)*+(max|min)(imi[sz]e|imum)?\s(?s:.*?)^\s*(subject\s+to|such\s+that|s\.?t\.?)\s*$",
    "mps": rb"(\*.*+\s++)*+name\b.*\s+(\*.*+\s++|objsense\s+\w+\s+)*rows\s*$",
    "wcnf": rb"(c\b.*+\s++)*+p\s+wcnf\s+\d",
    "cats": rb"goods\s+\d+\s+bids\s+\d",
    "qubo": rb"(c\b.*+\s++)*+p\s+qubo\s+\S+\s+\d",
    "hgr": rb"(?!)",
}
_ARRAY_FILES = {
    "npy": rb"\x93NUMPY",
    "npz": rb"(?s)PK\x03\x04.{26}[^\0]{1,255}?\.npy",
    "mat": rb"MATLAB \d\.\d MAT-file",
}
_FOREIGN_BYTES = {
    "a zip archive or a spreadsheet": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "a tar archive": rb"(?s).{257}ustar[\0 ]",
    "compressed with zstd": rb"\x28\xb5\x2f\xfd",
    "compressed twice": rb"\x1f\x8b",
    "a Python pickle": rb"\x80[\x02-\x05]",
    "an HDF5 file": rb"\x89HDF",
    "a Parquet or Feather table": rb"PAR1\x15|ARROW1\0",
    "R's own data": rb"RD[XA][23]\n|X\n\0\0",
    "a PDF document": rb"%PDF-",
    "a Git LFS pointer": rb"version https://git-lfs",
}
_FOREIGN_TEXT = {
    "Graphviz DOT": rb"((/\*.*\*/|//.*)\s*)*(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
    "a list of tuples in Python's brackets": rb"\(",
    "TSPLIB": rb"name\s*:",
    "LEDA": rb"leda\.graph",
    "UCINET DL": rb"dl\s+n\s*=",
    "GDF": rb"nodedef>",
}
_FLAGS = re.IGNORECASE | re.MULTILINE
_ROW = re.compile(rb"^[ \t]*([^\s#%].*)", _FLAGS)
_NOT_A_COMMENT = re.compile(rb"^[ \t]*([^\s#%c].*)", _FLAGS)
_PROBLEM = re.compile(rb"^[ \t]*p[ \t]+(%b)(?!\S)" % b"|".join(DIMACS_PROBLEMS + PACE_PROBLEMS), _FLAGS)
_DIMACS_LINE = re.compile(rb"p\s+\S+\s+\d+\s+\d+|[ean]\s+\d+\s+\S", _FLAGS)
_DIMACS_EDGE = re.compile(rb"^[ \t]*e[ \t]+\d+[ \t]+\d+", _FLAGS)
_DIMACS_COMMENT = re.compile(rb"c(\s|$)", _FLAGS)
_BANNER = re.compile(rb"^[ \t]*%+[ \t]*matrixmarket", _FLAGS)
_GML = re.compile(rb'((creator|version)\s+("[^"]*"|\S+)\s+)*graph\s*\[\s*($|\w+\s|\]|#)', _FLAGS)
_PAJEK = re.compile(rb"\*(vertices|network)\b", _FLAGS)
_LGL = re.compile(rb"(?:# \S+\n(?:[^\s#]+(?: [-+.\deE]+)?\n)*){3}")
_INTEGER_PAIR = re.compile(rb"\d+[\s,;]+\d+(?![^\s,;])")


def hint_from(name: str) -> str | None:
    """The format that the extension suggests."""
    extension = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))[1]
    return next((format for format, extensions in _EXTENSIONS.items() if extension in extensions), None)


def is_dimacs_binary(head: bytes) -> bool:
    length_line = LENGTH_LINE.match(head)
    preamble = head[length_line.end() :] if length_line else b""
    return bool(length_line and re.match(rb"\s*(c|p\s)", preamble, re.IGNORECASE) and _may_hold_problem(preamble))


def _may_hold_problem(preamble: bytes) -> bool:
    """A table under its order may start with a c too, but then goes on otherwise than with comments and a 'p' line."""
    statement = _NOT_A_COMMENT.search(preamble)
    return not statement or statement[1][:1] in b"pP"


def array_format(head: bytes, hint: str | None) -> str | None:
    if hint == "mat" and head[:4].count(0) > 2:  # version 4 starts with a small integer, and has no other mark
        return hint
    return next((format for format, start in _ARRAY_FILES.items() if re.match(start, head)), None)


def refuse_foreign_bytes(head: bytes) -> None:
    for kind, start in _FOREIGN_BYTES.items():
        if re.match(start, head):
            raise InputError(f"the file is {kind}, which is not supported")


def text_format(text: Text, hint: str | None) -> str:
    hint = None if hint == "mat" else hint  # many a matrix in text has that extension
    # A pipe of graph6 may pause after any line, so what has arrived must do.
    opening = text.peek(1).split(None, 2)[:2]
    if opening and (opening[0].startswith(b">>") or _is_graph6(text.peek(1), opening, hint)):
        return "graph6"
    sample = _sample(text)
    first = _ROW.search(sample)
    if _BANNER.search(sample, 0, first.start() if first else len(sample)):
        return "mtx"
    if not first:
        raise fault(1, "the file has only comments" if sample.strip() else "the file is empty")
    if model := next(
        (name for name, start in _MODELS.items() if re.compile(start, _FLAGS).match(sample, first.start(1))), None
    ):
        return model
    if first[1].startswith(b"<") and (hint not in _TABLES or b"<graphml" in sample or b"<gexf" in sample):
        return "gexf" if re.search(rb"<(\w+:)?gexf[\s>]", sample) and b"<graphml" not in sample else "graphml"
    if _is_lgl(sample):
        raise fault(1, "this looks like LGL, which is not supported; igraph writes an edge list with write_ncol")
    if _PAJEK.match(sample, first.start(1)):
        return "pajek"
    if first[1].startswith((b"{", b"[")):
        return "json"
    if _GML.match(sample, first.start(1)):
        return "gml"
    if hint in _MODELS and not _PROBLEM.search(sample):
        return hint
    if dimacs := _dimacs_family(sample, first[1], hint):
        return dimacs
    if graph6.LINE.fullmatch(first[1].strip()) and (hint is None or graph6.is_whole_graph(first[1].strip())):
        second = _ROW.search(sample, first.end())
        if not second or graph6.LINE.fullmatch(second[1].strip()):
            return "graph6"
    for kind, start in _FOREIGN_TEXT.items():
        if re.compile(start, re.IGNORECASE).match(sample, first.start(1)):
            raise fault(1 + sample.count(b"\n", 0, first.start()), f"this looks like {kind}, which is not supported")
    return _plain_format(sample, first[1].strip(), hint)


def _is_graph6(arrived: bytes, opening: list[bytes], hint: str | None) -> bool:
    alone = arrived.lstrip().partition(b"\n")[0].strip() == opening[0]
    if not alone or not graph6.is_whole_graph(opening[0]):
        return False
    return hint == "graph6" or (not _PROBLEM.search(arrived) and bool(graph6.LINE.fullmatch(opening[-1])))


def _is_lgl(sample: bytes) -> bool:
    """Each vertex stands in what looks like a comment, above its neighbours."""
    if not _LGL.match(sample):
        return False
    heads = set(re.findall(rb"^# (\S+)\n(?!#)", sample, re.MULTILINE))
    return len(heads) > 1 and not heads.isdisjoint(re.findall(rb"^[^\s#]+", sample, re.MULTILINE))


def _sample(text: Text) -> bytes:
    """The start of the text, reaching well past its opening comments."""
    size = _SAMPLE_BYTES
    while True:
        sample = text.peek(size)
        if len(sample) < size or size >= _LONGEST_PREAMBLE or _NOT_A_COMMENT.search(sample, 0, size // 2):
            return sample
        size *= 4


def _dimacs_family(sample: bytes, first_row: bytes, hint: str | None) -> str | None:
    statement = _NOT_A_COMMENT.search(sample)
    problem = _PROBLEM.search(sample)
    if problem and statement and (hint not in _TABLES or _DIMACS_LINE.match(statement[1])):
        word = problem[1].lower()
        return "pace" if word in PACE_PROBLEMS or (hint == "pace" and word != b"sp") else "dimacs"
    if hint in _TABLES and not (statement and _DIMACS_EDGE.match(statement[1])):
        return None
    if statement:
        commented = _DIMACS_COMMENT.match(first_row) and _INTEGER_PAIR.match(statement[1])
        found = (
            commented
            or _has_edge_lines(sample, statement[1])
            or re.match(rb"p\s+\S+\s+\d+\s+\d+", statement[1], _FLAGS)
        )
    else:
        found = _DIMACS_COMMENT.match(first_row)
    return ("pace" if hint == "pace" else "dimacs") if found else None


def _has_edge_lines(sample: bytes, statement: bytes) -> bool:
    """A matrix whose rows are named by letters has one row that starts with e, too."""
    return bool(_DIMACS_EDGE.match(statement)) or len(list(islice(_DIMACS_EDGE.finditer(sample), 2))) == 2


def _plain_format(sample: bytes, first_row: bytes, hint: str | None) -> str:
    """Rows without keywords. Almost any text is an edge list of names, so those must not contradict the extension."""
    if hint in _TABLES:
        return TABLE
    header = metis.HEADER.fullmatch(first_row)
    if hint == "mtx" or (hint and not _INTEGER_PAIR.match(first_row)):
        return hint
    if not header or max(len(header[1]), len(header[2])) > 18:
        return "metis" if hint == "metis" else TABLE
    n, m = int(header[1]), int(header[2])
    rows = _ROW.findall(sample)[1:]
    if hint == "metis":
        is_edge_list = rows and all(len(row.split()) == 2 for row in rows) and not header[3] and max(len(rows), m) > n
        return TABLE if is_edge_list else "metis"
    is_data = n > MAX_VERTICES and all(len(row.split()) == len(first_row.split()) for row in rows)  # such as a time
    return METIS_OR_TABLE if len(rows) <= n and not (rows and is_data) else TABLE
