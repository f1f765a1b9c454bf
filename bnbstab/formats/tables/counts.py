"""The counts of vertices and edges that some edge lists state, in their first rows or in a comment."""

import re
from typing import NamedTuple

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.messages import Doubt, Notes, counted, fault
from bnbstab.formats.table import MAX_DIGITS
from bnbstab.formats.tables.labels import LabelledPairs
from bnbstab.formats.tables.sheet import Row, Sheet
from bnbstab.limits import check_size

COUNT = re.compile(rf"[0-9]{{1,{MAX_DIGITS}}}")
HEADER_FLAGS = "pass --header or --no-header"
TWO_SIDES = re.compile(r"%\s*bip\s.*\n?(?:% *(\d{1,18}) +(\d{1,18}) +(\d{1,18})\s*$)?", re.MULTILINE)  # KONECT

_CONVINCING_ROWS = 10  # with fewer, an edge between the two highest labels easily looks like 'n m'
_KONECT = re.compile(r"\A% *(?:sym|asym)\b.*\n% *(?P<m>\d{1,18}) +(?P<n>\d{1,18})(?: +(?P=n))?\s*$", re.MULTILINE)
_OCTAVE = re.compile(r"^# nnz: (?P<m>\d{1,18})\n# rows: (?P<n>\d{1,18})\n# columns: (?P=n)$", re.MULTILINE)
_SNAP = re.compile(r"^#\s*Nodes:\s*(\d{1,18})\b", re.MULTILINE)


class Counts(NamedTuple):
    line: int
    n: int
    m: int | None


def counts_of(fields: list[str]) -> list[int]:
    """The one or two numbers of a row that holds nothing else. They need not be separated as the other rows are."""
    words = " ".join(fields).split()
    return list(map(int, words)) if fields[0] and len(words) <= 2 and all(map(COUNT.fullmatch, words)) else []


def lone_counts(opening: list[Row]) -> list[Counts]:
    """n on a line of its own and perhaps m on the next: one item for each such line, the last being complete."""
    rows = [counts_of(row.fields) for row in opening[:2]]
    if len(rows[0]) != 1 or len(opening) < 2:
        return []
    order = Counts(opening[0].line, rows[0][0], None)
    return [order, order._replace(m=rows[1][0])] if len(rows[1]) == 1 else [order]


def order_from_lines(counts: Counts, pairs: LabelledPairs) -> int:
    """The n of `lone_counts`, which the rows must bear out."""
    line, n, m = counts
    skip = "pass --header to skip it, or --format adjlist if it is an isolated vertex"
    if m is not None and pairs.count not in (m, 2 * m):
        raise fault(line, f"{counted(m, 'edge')} are promised, but {pairs.count:,} follow; the file seems cut off")
    if not _fits(n, pairs):
        raise fault(line, f"an edge needs two labels, and the others do not fit {n:,} vertices; {skip}")
    lowest, highest = pairs.extremes()
    if m is None and n == pairs.count and (len(pairs.names) or highest + (lowest == 0)) < n:
        raise fault(line, f"{n:,} could count the vertices or the edges; {skip}")
    return n


def order_from_comment(sheet: Sheet, pairs: LabelledPairs, notes: Notes) -> int | None:
    """KONECT's `% m n n`, and the size of a sparse matrix from Octave."""
    found = _KONECT.search(sheet.preamble) or _OCTAVE.search(sheet.preamble)
    if not found:
        return None
    n, m, line = int(found["n"]), int(found["m"]), 1 + sheet.preamble.count("\n", 0, found.start("n"))
    if pairs.count < m:
        notes.doubt(line, f"the comment promises {counted(m, 'edge')}, but {pairs.count:,} follow; is it cut off?")
    if not _fits(n, pairs):
        notes.doubt(line, f"the comment promises {n:,} vertices, but the labels do not fit that; it is ignored")
        return None
    return n


def two_sides(comment: re.Match[str], pairs: LabelledPairs, notes: Notes) -> tuple[Ints, list[str]]:
    """KONECT numbers each side of a bipartite graph from 1. They become L1, L2, ... and R1, R2, ..."""
    if pairs.names or pairs.extremes()[0] < 1:
        raise fault(1, "a bipartite KONECT file numbers each side from 1, and this does not; pass --format edgelist")
    ends, (m, *stated) = pairs.take(), (int(count or 0) for count in comment.groups())
    if len(ends) < m:
        notes.doubt(2, f"the comment promises {counted(m, 'edge')}, but {len(ends):,} follow; is it cut off?")
    left, right = np.maximum(ends.max(axis=0), stated).tolist()
    check_size(left + right)
    labels = [f"{side}{at + 1}" for side, n in (("L", left), ("R", right)) for at in range(n)]
    return ends + np.array([-1, left - 1]), labels


def note_unlisted_vertices(sheet: Sheet, n: int, notes: Notes) -> None:
    """SNAP's comment counts vertices without saying what they are called."""
    found = _SNAP.search(sheet.preamble)
    if found and int(found[1]) > n:
        line = 1 + sheet.preamble.count("\n", 0, found.start())
        notes.doubt(line, f"the comment promises {int(found[1]):,} vertices, but only the {n:,} on edges are read")


def order_from_first_row(
    first: Row, pairs: LabelledPairs, notes: Notes, *, width: int, strict: bool, is_header: bool
) -> int | None:
    """The n of a first row 'n m', if m rows follow and their labels fit n. The other rows have `width` fields."""
    counts = counts_of(first.fields)
    if len(counts) != 2:
        return _order_from_three(first, pairs, notes)
    if sum(counts) == pairs.count and counts[1] >= counts[0] > 2 and not is_header:
        cause = f"as a header, it would mean a row for each of {counts[0]:,} vertices and then the edges"
        notes.doubt(first.line, f"every row is read as an edge (--no-header), but {cause}; use DIMACS for weights")
        return None
    (n, m), line = counts, first.line
    fit, highest = _fits(n, pairs), pairs.extremes()[1]
    as_header = f"{n:,} vertices and {counted(m, 'edge')}"
    if fit and (m == pairs.count or (is_header and 2 * m == pairs.count)):
        if m <= n and width <= 2 and not pairs.names and not is_header:
            notes.doubt(line, f"this is read as a header of {as_header}; if it is an edge, pass --no-header")
        return n
    if m != pairs.count and not (fit and pairs.count and (m > min(n, pairs.count) or 2 * m == pairs.count)):
        return None
    doubt = "the labels do not fit" if m == pairs.count else f"{pairs.count:,} follow"
    if is_header:
        if fit:
            notes.doubt(line, f"the header is skipped; it would mean {as_header}, but {doubt}")
    elif strict and m > n + 1 and pairs.count >= _CONVINCING_ROWS and (fit or highest < m):
        raise fault(line, f"this looks like a header of {as_header}, but {doubt}; {HEADER_FLAGS}")
    elif n > 1 and (fit or highest <= n + 1):
        cause = f"as a header (--header) it would mean {as_header}, but {doubt}"
        notes.append(Doubt(f"line {line} is read as an edge; {cause}"))
    return None


def _order_from_three(first: Row, pairs: LabelledPairs, notes: Notes) -> int | None:
    """'n n m' opens Matrix Market without its banner. In 'n m k' only the fit of n and m shows a header."""
    words = " ".join(first.fields).split()
    if len(words) != 3 or not all(map(COUNT.fullmatch, words)) or not _fits(n := int(words[0]), pairs):
        return None
    if words[0] == words[1] and int(words[2]) == pairs.count:
        return n
    if int(words[1]) == pairs.count > 2:
        notes.doubt(first.line, f"this is read as an edge, but may count vertices and edges; {HEADER_FLAGS}")
    return None


def _fits(n: int, pairs: LabelledPairs) -> bool:
    lowest, highest = pairs.extremes()
    if pairs.names:
        return lowest >= int(10**MAX_DIGITS) and len(pairs.names) <= n
    return lowest >= 0 and highest <= n - (lowest == 0)
