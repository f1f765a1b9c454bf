"""Matrix Market adjacency matrices, in coordinate or array layout."""

import re

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import Pairs, note_one_way_entries, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.table import Table, whole_number
from bnbstab.formats.text import Block, Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_BANNER = re.compile(
    rb"%{1,2}\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(pattern|integer|unsigned-integer|real|double|complex)"
    rb"\s+(general|symmetric|skew-symmetric|hermitian)"
)
_VALUES_PER_ENTRY = {b"pattern": 0, b"complex": 2}


def read_matrix_market(text: Text, notes: Notes) -> Graph:
    layout, field, symmetry = _read_banner(text)
    dense, general = layout == b"array", symmetry == b"general"
    line, n, promised = _read_size(text, dense)
    if dense:
        tops = np.zeros(n, np.int64) if general else np.arange(n) + (symmetry == b"skew-symmetric")
        column_starts = np.concatenate([[0], np.cumsum(n - tops)])
        promised = int(column_starts[-1])
    indices = 0 if dense else 2
    width = indices + _VALUES_PER_ENTRY.get(field, 1)
    pairs, entries = Pairs(), 0
    for block in text.blocks():
        table = Table(Block(_in_decimals(block.data), block.line))
        table.drop_comments(b"%#")
        rows = np.flatnonzero(table.widths)
        table.refuse_rows(rows[table.widths[rows] != width], f"the banner calls for {counted(width, 'number')} a line")
        table.refuse_rows(rows[promised - entries :], f"more entries than the {promised:,} that line {line} promises")
        tokens = table.first[rows]
        nonzero = np.full(len(rows), field == b"pattern")
        for column in range(indices, width):
            nonzero |= table.nonzero(tokens + column)
        if dense:
            pairs.add(_array_positions(entries + np.flatnonzero(nonzero), column_starts, tops))
        else:
            pairs.add(table.pairs(tokens, n)[nonzero])
        entries += len(rows)
    if entries < promised:
        raise fault(line, f"{promised:,} entries are promised, but there are only {entries:,}; the file seems cut off")
    edges = pairs.take()
    if general:
        note_one_way_entries(edges, notes)
    return simple_graph(n, edges, notes, labels=range(1, n + 1))


def _in_decimals(data: bytes) -> bytes:
    """Fortran writes exponents with a D, and an infinite value is as much an edge as any other but 0."""
    if any(letter in data for letter in b"dDfF"):
        return re.sub(rb"(?i)(?<![^\s+-])inf(inity)?(?!\S)", b"1.0", re.sub(rb"(?<=[\d.])[dD](?=[-+]?\d)", b"e", data))
    return data


def _read_banner(text: Text) -> tuple[bytes, ...]:
    line, content = text.take_line(b"") or (1, b"")
    banner = _BANNER.fullmatch(content.lower())
    if not banner:
        example = "%%MatrixMarket matrix coordinate pattern symmetric"
        raise fault(line, f"expected a banner such as '{example}': {quote(content)}")
    return banner.groups()


def _read_size(text: Text, dense: bool) -> tuple[int, int, int]:
    """The size line's number, the order of the matrix, and the entries that it promises."""
    line, content = text.take_line(b"%#") or (1, b"")
    words = content.partition(b"%")[0].split()
    if len(words) != 3 - dense:
        raise fault(line, f"expected the size line 'ROWS COLUMNS{'' if dense else ' ENTRIES'}': {quote(content)}")
    rows, columns, *entries = (whole_number(word, line) for word in words)
    if rows != columns:
        raise fault(line, f"the matrix is {rows:,} by {columns:,}; an adjacency matrix is square")
    check_size(rows, sum(entries), f"line {line}: the graph")
    return line, rows, sum(entries)


def _array_positions(entries: Ints, column_starts: Ints, tops: Ints) -> Ints:
    """The array layout lists column after column, each from its row in `tops` down."""
    columns = np.searchsorted(column_starts, entries, "right") - 1
    return np.column_stack([tops[columns] + entries - column_starts[columns], columns]).astype(np.int32)
