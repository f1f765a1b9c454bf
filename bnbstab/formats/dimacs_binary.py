"""Binary DIMACS: a length line, that many bytes of text, then the lower triangle of the adjacency matrix."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from bnbstab import limits
from bnbstab.errors import InputError, TooLargeError
from bnbstab.formats.dimacs import DimacsParser
from bnbstab.formats.edges import Pairs
from bnbstab.formats.messages import Notes, counted, fault
from bnbstab.formats.streams import take
from bnbstab.formats.text import MAX_LINE_BYTES, Text
from bnbstab.graph import Graph

LENGTH_LINE = re.compile(rb" *(\d{1,12})[ \t]*\r?\n")


def read_dimacs_binary(chunks: Iterator[bytes], notes: Notes) -> Graph:
    head = take(chunks, 64)
    length_line = LENGTH_LINE.match(head)
    if not length_line or int(length_line[1]) > MAX_LINE_BYTES:
        raise fault(1, "binary DIMACS starts with the length of its preamble")
    length = int(length_line[1])
    head = take(chain([head[length_line.end() :]], chunks), length)
    if len(head) < length:
        raise fault(1, f"the preamble should have {counted(length, 'byte')}, but the file is cut off at {len(head):,}")
    # The blank line stands for the length line in line numbers. A zero byte is the matrix, reached by a wrong length.
    parser = DimacsParser(Text(iter([b"\n" + head[:length].rstrip(b"\0")])))
    if parser.n is None or parser.pairs.count:
        raise fault(2, "the preamble of binary DIMACS needs a 'p' line and no edges")
    _read_triangle(chain([head[length:]], chunks), parser.n, parser.pairs)
    return parser.graph(notes)


def _read_triangle(chunks: Iterator[bytes], n: int, pairs: Pairs) -> None:
    """Row i has i // 8 + 1 bytes, high bit first."""
    if n * n // 16 > limits.MAX_INPUT_BYTES:
        raise TooLargeError(f"a binary matrix of {n:,} vertices is past the limit of {limits.MAX_INPUT_BYTES:,} bytes")
    row_starts = np.concatenate([[0], np.cumsum(np.arange(n) // 8 + 1)])
    expected, length, stray_row = int(row_starts[-1]), 0, None
    for chunk in chunks:
        data = np.frombuffer(chunk, np.uint8)[: max(expected - length, 0)]
        filled = np.flatnonzero(data)
        byte_rows = np.searchsorted(row_starts, filled + length, "right") - 1
        byte_columns = 8 * (filled + length - row_starts[byte_rows])
        bits = np.flatnonzero(np.unpackbits(data[filled]).view(bool))
        rows, columns = byte_rows[bits >> 3], byte_columns[bits >> 3] + (bits & 7)
        if stray_row is None and (columns > rows).any():
            stray_row = rows[columns > rows][0]
        pairs.add(np.column_stack([rows, columns]).astype(np.int32))
        length += len(chunk)
    if length != expected:
        raise fault(
            1,
            f"after a preamble of this length the matrix has {counted(length, 'byte')}, but {n:,} vertices need "
            f"{expected:,}; the file is cut off or shifted",
        )
    if stray_row is not None:
        raise InputError(f"row {stray_row + 1} of the binary matrix has a bit past the diagonal; the file is damaged")
