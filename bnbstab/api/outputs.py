"""The one rule for what an output may replace. It is applied before the work begins."""

import gzip
import os
import re
import zlib
from contextlib import suppress
from typing import Any

from bnbstab.errors import BnbstabError, OptionError
from bnbstab.files import PathLike, check_writable, is_stream
from bnbstab.formats import detection
from bnbstab.formats.messages import Notes
from bnbstab.formats.reading import graphs_in
from bnbstab.formats.streams import opened
from bnbstab.options import DEFAULTS, flag

# Each kind of output, with how its content starts, and those extensions of graphs and solutions that also fit it.
_KINDS = {
    "output": (rb"c a |s vc ", ".sol .vc .pace .dimacs"),
    "certificate": (rb'\{"format":"bnbstab', ""),
    "checkpoint": (rb"PK", ""),
    "solution": (rb"(?s)PK.{28}value\.npy", ".npz"),
    "export": (rb'["*]', ""),
    "csv": (rb"graph,", ""),
    "latex": (rb"[\\%]", ""),
}
_OF_SOLUTIONS = (".sol", ".vc", ".pace", ".npz")
_ANY_CONTENT = (None, detection.TABLE, "json")  # the extensions of these formats say little
_START_BYTES = 64


def check_outputs(inputs: list[Any], **outputs: PathLike | None) -> None:
    """Each can be written, and none would replace an input, another output, or a file of another kind."""
    taken = {_identity(source) for source in inputs if isinstance(source, str | os.PathLike)}
    for kind, path in outputs.items():
        if path is None:
            continue
        if not isinstance(path, str | os.PathLike):
            raise OptionError(f"a file to write is given by its path, not {path!r:.40}")
        check_writable(path)
        if (os.path.isfile(path) or not is_stream(path)) and _identity(path) in taken:
            raise OptionError(f"{path} is named twice, and writing it would destroy the other file")
        if not is_stream(path):
            taken.add(_identity(path))
            if kind in _KINDS:
                _check_fit(kind, path)


def _check_fit(kind: str, path: PathLike) -> None:
    """A forgotten name makes the first graph of a command the output, and a slip may name a solution."""
    (start, own), extension = _KINDS[kind], detection.extension_of(name := os.fspath(path))
    is_claimed = extension in _OF_SOLUTIONS or detection.hint_from(name) not in _ANY_CONTENT
    if is_claimed and extension not in own.split() and not (kind == "certificate" and name.endswith(".gz")):
        raise OptionError(f"the name {path} does not fit {flag(kind)}: {extension} stands for another format")
    # A set may be written as the rows of a table, so a table may be an earlier result.
    if not re.match(start, _start_of(path)) and _holds_graph(name, as_table=kind != "output"):
        raise OptionError(f"{path} holds a graph, which {flag(kind)} would replace; choose another name")


def _start_of(path: PathLike) -> bytes:
    """Decompressed, since a certificate and a compressed graph are both gzip."""
    with suppress(OSError, EOFError, zlib.error), open(path, "rb") as file:
        return (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(_START_BYTES)
    return b""


def _holds_graph(name: str, *, as_table: bool) -> bool:
    """Any two words are an edge, so it takes two edges."""
    with suppress(BnbstabError), opened(name) as file:
        graph = next(graphs_in(file, DEFAULTS, detection.hint_from(name), notes := Notes()))
        return graph.m > 1 and (as_table or not notes.reading.startswith(("an edge list", "an adjacency")))
    return False


def _identity(path: PathLike) -> object:
    """The same for all names of one file, standard input among them."""
    try:
        status = os.fstat(0) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return os.path.abspath(path) if "\0" in os.fspath(path) else os.path.realpath(path)
    return status.st_dev, status.st_ino
