"""nauty's graph6, sparse6 and digraph6: one graph a line, six bits a character."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import BnbstabError, InputError
from bnbstab.formats.edges import DIRECTED, simple_graph
from bnbstab.formats.messages import Notes, counted, quote
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options

LINE = re.compile(rb"(?:>>(?:graph|sparse|digraph)6<<)?([:&;]?)([?-~]*)")

_ZERO = ord("?")
_ORDER = re.compile(rb"~~(.{6})|~([^~].{2})|([^~])")
_BITS = np.unpackbits((np.arange(256) - _ZERO).astype(np.uint8)[:, None], axis=1)[:, 2:].astype(bool)


def read_graph6(text: Text, notes: Notes, options: Options) -> Iterator[Graph]:
    return graphs_in(text.lines(), notes)


def graphs_in(lines: Iterable[tuple[int, bytes]], notes: Notes) -> Iterator[Graph]:
    graphs = 0
    for number, line in lines:
        try:
            graph = None if line.startswith(b"#") else _decode(line.strip(b" \t\r\n\x1a"), notes)
        except BnbstabError as error:
            raise type(error)(f"line {number}: {error}") from None
        if graph is not None:
            graphs += 1
            yield graph
    if not graphs:
        raise InputError("line 1: there is no graph in the file")


def is_whole_graph(line: bytes) -> bool:
    """Whether the line is as long as its first characters say, which a word or a comment hardly ever is."""
    parts = LINE.fullmatch(line)
    if not parts or not _ORDER.match(parts[2]):
        return False
    n, body = _split_order(parts[2])
    return bool(parts[1]) or len(body) == (n * (n - 1) // 2 + 5) // 6


def _decode(line: bytes, notes: Notes) -> Graph | None:
    """None for a header on a line of its own."""
    parts = LINE.match(line)
    assert parts  # every part is optional
    if parts.end() < len(line):
        raise InputError(f"not graph6 or sparse6 from character {parts.end() + 1} on: {quote(line[parts.end() :])}")
    kind, content = parts.groups()
    if not kind and not content:
        return None
    if kind == b";":
        raise InputError("incremental sparse6 is not supported; convert it with nauty's copyg -s")
    n, body = _split_order(content)
    check_size(n)
    if kind == b":":
        return simple_graph(n, _sparse_edges(n, _BITS[np.frombuffer(body, np.uint8)].ravel()), notes)
    if kind == b"&":
        notes.append(DIRECTED)
        return simple_graph(n, np.column_stack(np.divmod(_set_bits(n, body, n * n), max(n, 1))), notes)
    return Graph(n, _triangle_edges(n, _set_bits(n, body, n * (n - 1) // 2)))


def _split_order(content: bytes) -> tuple[int, bytes]:
    order = _ORDER.match(content)
    if not order:
        raise InputError("the number of vertices is cut off")
    n = 0
    for character in order[order.lastindex or 0]:
        n = 64 * n + character - _ZERO
    return n, content[order.end() :]


def _set_bits(n: int, body: bytes, length: int) -> Ints:
    """The positions of the ones in a body of `length` bits."""
    if len(body) != (size := (length + 5) // 6):
        cause = f"{n:,} vertices need {counted(size, 'character')}, not {len(body):,}"
        raise InputError(f"the graph6 body is {'cut off' if len(body) < size else 'too long'}: {cause}")
    bits = _BITS[np.frombuffer(body, np.uint8)].ravel()
    check_size(n, int(np.count_nonzero(bits)))
    positions = bits.nonzero()[0]
    if len(positions) and positions[-1] >= length:
        raise InputError("the graph6 body is damaged: its padding is not zero")
    return positions


def _triangle_edges(n: int, positions: Ints) -> Ints:
    """The upper triangle is listed column after column."""
    column_ends = np.arange(n).cumsum()
    edges = np.empty((len(positions), 2), np.int32)
    edges[:, 1] = columns = column_ends.searchsorted(positions, "right")
    edges[:, 0] = positions - column_ends[columns - 1]
    return edges


def _sparse_edges(n: int, bits: Bools) -> Ints:
    """Each group is a bit b and a vertex x: add b to the current vertex v, then move v up to x or list the edge xv."""
    width = 1 + max(n - 1, 1).bit_length()
    groups = bits[: len(bits) // width * width].reshape(-1, width)
    check_size(n, len(groups) - n)
    named = np.zeros(len(groups), np.int64)
    for column in range(1, width):
        named = 2 * named + groups[:, column]
    steps = groups[:, 0].cumsum()
    # v ← max(v + b, x) becomes a running maximum once the steps so far are subtracted.
    current = steps + np.maximum.accumulate(np.concatenate([[0], named - steps]))[:-1]
    used = np.count_nonzero(np.maximum(current, named) < n)
    padding = bits[used * width :]
    if len(padding) >= 6 or not padding[1:].all():
        raise InputError("the sparse6 body is cut off, or names a vertex past the last")
    edges: Ints = np.column_stack([named, current])[:used][(named <= current)[:used]]
    return edges
