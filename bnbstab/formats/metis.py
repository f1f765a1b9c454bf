"""METIS: a header, then one line of neighbours for each vertex."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Ints
from bnbstab.formats.edges import count_loops, joined, one_way_pair, refuse_named_weight, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.text import Text
from bnbstab.formats.tokens import Tokens, whole_number
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

HEADER = re.compile(rb"(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d+))?)?\s*(?:[%#].*)?")

_COMMENTS = b"%#"
_MOST_WEIGHTS = 100  # of one vertex, that can be chosen


class _Header(NamedTuple):
    line: int
    n: int
    m: int
    sizes: int  # how many numbers of each kind open a vertex's line
    weights: int
    stride: int  # 2 where an edge weight follows each neighbour


def read_metis(text: Text, notes: Notes, options: Options) -> Graph:
    header = _read_header(text)
    chosen = {str(at + 1): at for at in range(min(header.weights, _MOST_WEIGHTS))}.get(options.weight_name or "1")
    pairs, lines, weights = _read_vertices(map(Tokens, text.blocks()), header, chosen or 0)
    if chosen is None:
        refuse_named_weight(options.weight_name)
        if header.weights > 1:
            raise fault(header.line, f"a vertex has {header.weights} weights; choose one, as by {flag('weight', '1')}")
    missing = header.n - len(lines)
    loops = count_loops(pairs)
    complete = 2 * header.m in (len(pairs) - loops, len(pairs), len(pairs) + loops)
    if missing and (header.sizes or header.weights or not complete):
        cause = f"the header promises {header.n:,} vertices, but only {len(lines):,} have a line"
        raise fault(header.line, f"{cause}; the file seems cut off")
    if one_way := one_way_pair(pairs):
        tail, head = one_way
        raise fault(int(lines[tail]), f"vertex {tail + 1} lists {head + 1}, but {head + 1} does not list {tail + 1}")
    listed = len(pairs)
    pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    labels = range(1, header.n + 1)
    graph = simple_graph(header.n, pairs, notes, weights=weights if header.weights else None, labels=labels)
    if not complete and header.m not in (graph.m, listed):
        raise fault(header.line, f"the header promises {counted(header.m, 'edge')}, but there are {graph.m:,}")
    return graph


def _read_header(text: Text) -> _Header:
    line, content = text.take_line(_COMMENTS)
    found = HEADER.fullmatch(content)
    if not found:
        raise fault(line, f"expected the METIS header 'VERTICES EDGES [FMT [NCON]]': {quote(content)}")
    n, m, constraints = (whole_number(word or b"1", line) for word in found.group(1, 2, 4))
    check_size(n, m, f"line {line}: the graph")
    sizes, weighted, edge_weights = map(int, (found[3] or b"").zfill(3).decode())
    return _Header(line, n, m, sizes, weighted * max(constraints, 1), 1 + edge_weights)


def _read_vertices(blocks: Iterable[Tokens], header: _Header, chosen: int) -> tuple[Ints, Ints, NDArray[Any]]:
    """Every (vertex, neighbour), the line of each vertex, and the `chosen` one of its weights."""
    pairs, vertex_count = list[Ints](), 0
    lines: list[Ints] = [np.empty(0, np.int64)]
    weights: list[NDArray[Any]] = [np.empty(0, np.int64)]
    leading = header.sizes + header.weights
    for words in blocks:
        blank = words.widths == 0
        words.drop_comments(_COMMENTS)
        # A blank line is an isolated vertex, unless even those have numbers.
        rows = np.flatnonzero((words.widths > 0) | (blank & (leading == 0)))
        rows, surplus = np.split(rows, [header.n - vertex_count])
        words.refuse_rows(surplus[~blank[surplus]], f"more lines than the {header.n:,} vertices of the header")
        degrees, odd = np.divmod(words.widths[rows] - leading, header.stride)
        words.refuse_rows(rows[(degrees < 0) | (odd > 0)], "a weight that the header's FMT calls for is missing")
        if header.sizes:
            words.check_numbers(words.first[rows])
        if header.weights:
            weights.append(words.weights(words.first[rows] + header.sizes + chosen))
        before = np.cumsum(degrees) - degrees
        tokens = np.repeat(words.first[rows] + leading - header.stride * before, degrees)
        tokens += header.stride * np.arange(len(tokens))
        if header.stride == 2:
            words.check_numbers(tokens + 1)
        tails = np.repeat(np.arange(vertex_count, vertex_count + len(rows), dtype=np.int32), degrees)
        pairs.append(np.column_stack([tails, words.vertices(tokens, header.n)]))
        lines.append(words.first_line + rows)
        vertex_count += len(rows)
    return joined(pairs, per_edge=2), np.concatenate(lines), np.concatenate(weights)
