"""METIS: a header, then one line of neighbours for each vertex."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Ints
from bnbstab.formats.edges import Pairs, looped, one_way_pair, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.table import Table, whole_number
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size

HEADER = re.compile(rb"(\d+)\s+(\d+)(?:\s+([01]{1,3})(?:\s+(\d+))?)?\s*(?:[%#].*)?")

_COMMENTS = b"%#"


class _Header(NamedTuple):
    line: int
    n: int
    m: int
    sizes: int  # how many numbers of each kind open a vertex's line
    weights: int
    stride: int  # 2 where an edge weight follows each neighbour


def read_metis(text: Text, notes: Notes) -> Graph:
    header = _read_header(text)
    pairs, lines, weights = _read_vertices((Table(block) for block in text.blocks()), header)
    missing = header.n - len(lines)
    loops = len(looped(pairs))
    complete = 2 * header.m in (len(pairs) - loops, len(pairs), len(pairs) + loops)
    if missing and (header.sizes or header.weights or not complete):
        cause = f"the header promises {header.n:,} vertices, but only {len(lines):,} have a line"
        raise fault(header.line, f"{cause}; the file seems cut off")
    if one_way := one_way_pair(pairs):
        tail, head = one_way
        raise fault(int(lines[tail]), f"vertex {tail + 1} lists {head + 1}, but {head + 1} does not list {tail + 1}")
    if missing:
        notes.append(f"{counted(missing, 'line')} missing at the end; the edges add up, so read as empty")
    if header.weights > 1:
        notes.append(f"each vertex has {header.weights} weights; the first is used")
    listed = len(pairs)
    pairs = pairs[pairs[:, 0] <= pairs[:, 1]]
    graph = simple_graph(
        header.n, pairs, notes, weights=weights if header.weights else None, labels=range(1, header.n + 1)
    )
    if not complete and header.m not in (graph.m, listed):
        raise fault(header.line, f"the header promises {counted(header.m, 'edge')}, but there are {graph.m:,}")
    return graph


def _read_header(text: Text) -> _Header:
    line, content = text.take_line(_COMMENTS) or (1, b"")
    found = HEADER.fullmatch(content)
    if not found:
        raise fault(line, f"expected the METIS header 'VERTICES EDGES [FMT [NCON]]': {quote(content)}")
    n, m, constraints = (whole_number(word or b"1", line) for word in found.group(1, 2, 4))
    check_size(n, m, f"line {line}: the graph")
    sizes, weighted, edge_weights = map(int, (found[3] or b"").zfill(3).decode())
    return _Header(line, n, m, sizes, weighted * max(constraints, 1), 1 + edge_weights)


def _read_vertices(tables: Iterable[Table], header: _Header) -> tuple[Ints, Ints, NDArray[Any]]:
    """Every (vertex, neighbour), the line of each vertex, and the weights."""
    pairs, vertex_count = Pairs(per_edge=2), 0
    lines: list[Ints] = [np.empty(0, np.int64)]
    weights: list[NDArray[Any]] = [np.empty(0, np.int64)]
    leading = header.sizes + header.weights
    for table in tables:
        blank = table.widths == 0
        table.drop_comments(_COMMENTS)
        # A blank line is an isolated vertex, unless even those have numbers.
        rows = np.flatnonzero((table.widths > 0) | (blank & (leading == 0)))
        rows, surplus = np.split(rows, [header.n - vertex_count])
        table.refuse_rows(surplus[~blank[surplus]], f"more lines than the {header.n:,} vertices of the header")
        degrees, odd = np.divmod(table.widths[rows] - leading, header.stride)
        table.refuse_rows(rows[(degrees < 0) | (odd > 0)], "a weight that the header's FMT calls for is missing")
        if header.sizes:
            table.check_numbers(table.first[rows])
        if header.weights:
            weights.append(table.weights(table.first[rows] + header.sizes))
        before = np.cumsum(degrees) - degrees
        tokens = np.repeat(table.first[rows] + leading - header.stride * before, degrees)
        tokens += header.stride * np.arange(len(tokens))
        if header.stride == 2:
            table.check_numbers(tokens + 1)
        tails = np.repeat(np.arange(vertex_count, vertex_count + len(rows), dtype=np.int32), degrees)
        pairs.add(np.column_stack([tails, table.vertices(tokens, header.n)]))
        lines.append(table.first_line + rows)
        vertex_count += len(rows)
    return pairs.take(), np.concatenate(lines), np.concatenate(weights)
