"""Edge lists and CSV: two labels a line, perhaps under a header."""

import re

import numpy as np

from bnbstab.formats.dialect import (
    COMMENTS,
    REMARKS,
    count_titles,
    find_delimiter,
    named_columns,
    resembles_header,
    split_fields,
)
from bnbstab.formats.edges import DIRECTED, simple_graph
from bnbstab.formats.labels import NUMBER, LabelledPairs
from bnbstab.formats.messages import counted, fault, quote
from bnbstab.formats.table import MAX_DIGITS, Table
from bnbstab.formats.text import Block, Text, decode
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_SAMPLE_BYTES = 2**16
_IF_EDGE_LIST = "if it is an edge list, pass --format edgelist"
_COUNT = re.compile(rf"[0-9]{{1,{MAX_DIGITS}}}")
_DIRECTED_COMMENT = re.compile(rb"^(#\s*directed graph|%\s*asym\b)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_BIPARTITE_COMMENT = re.compile(rb"%\s*bip\s")
_NOT_A_LABEL = re.compile(r"[-=<>:]+|\d+:|.*[\x00-\x08\x0b-\x1f\x7f].*", re.DOTALL)
_SPREADSHEET_ERROR = re.compile(rb"^#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)", re.MULTILINE)
_CONVINCING_ROWS = 10  # with fewer, an edge between the two highest labels easily looks like 'n m'


def read_edge_list(text: Text, notes: list[str], *, guessed: bool = False) -> Graph:
    """A `guessed` file must also not look like something else that has two labels at the start of each line."""
    sample = text.peek(_SAMPLE_BYTES)
    if guessed and _BIPARTITE_COMMENT.match(sample):
        raise fault(1, "a bipartite KONECT file numbers each side from 1; give the two sides different labels")
    if _DIRECTED_COMMENT.search(sample):
        notes.append(DIRECTED)
    delimiter = find_delimiter(sample)
    for _ in range(count_titles(sample, delimiter)):
        line, title = text.take_line(COMMENTS) or (1, b"")
        notes.append(f"line {line} is skipped as a title above the header: {quote(title)}")
    parser = _EdgeListParser(delimiter, guessed, notes)
    for block in text.blocks():
        parser.read(block)
    return parser.graph()


class _EdgeListParser:
    """The first row is held back: only the whole file tells whether it is a header or an edge."""

    def __init__(self, delimiter: str | None, guessed: bool, notes: list[str]) -> None:
        self._delimiter, self._guessed, self._notes = delimiter, guessed, notes
        self._pairs = LabelledPairs()
        self._first: list[str] = []
        self._second: list[str] = []
        self._first_line = self._second_line = 1
        self._named: tuple[int, int] | None = None
        self._is_utf8 = True

    def read(self, block: Block) -> None:
        if b"#" in block.data and (error := _SPREADSHEET_ERROR.search(block.data)):  # it would pass for a comment
            line = block.line + block.data.count(b"\n", 0, error.start())
            raise fault(line, f"{quote(error[0])} is a spreadsheet error, not a vertex")
        while block.data and not self._second:
            end = _end_of_next_row(block.data)
            self._read_rows(Block(block.data[:end], block.line))
            block = Block(block.data[end:], block.line + block.data.count(b"\n", 0, end))
        if block.data and not self._read_integer_rows(block):
            self._read_rows(block)

    def graph(self) -> Graph:
        if not self._first or (self._named and not self._second):
            raise fault(self._first_line, "there is no edge in the file")
        if not self._is_utf8:
            self._notes.append("the text is not UTF-8; labels are read as Windows-1252")
        n = self._declared_order()
        if n is None and not self._has_title_row():
            self._add_first_edge()
        if n is not None and not self._pairs.names:
            start = min(self._pairs.extremes()[0], 1)
            return simple_graph(n, self._pairs.take() - start, self._notes, labels=range(start, start + n))
        pairs, labels = self._pairs.numbered(self._notes)
        if n is not None:
            labels = [*labels, *(f"(isolated {vertex + 1})" for vertex in range(n - len(labels)))]
        return simple_graph(len(labels), pairs, self._notes, labels=labels)

    def _read_integer_rows(self, block: Block) -> bool:
        """Read the block by array operations, if its rows are alike and their labels canonical integers."""
        delimiter = self._delimiter.encode() if self._delimiter else None
        if b'"' in block.data:
            return False
        table = Table(
            Block(block.data.replace(delimiter + b" ", delimiter), block.line) if delimiter else block, delimiter
        )
        if not delimiter:
            table.drop_comments(COMMENTS)
            table.drop_comments(REMARKS, from_column=2)
        elif b"\n#" in b"\n" + block.data or b"\n%" in b"\n" + block.data:
            return False
        rows = np.flatnonzero(table.widths)
        if (table.widths[rows] != len(self._second)).any():
            return False
        tokens = (table.first[rows, None] + np.array(self._named or (0, 1))).ravel()
        values, valid = table.integers(tokens)
        starts = table.starts[tokens]
        leading_digits = table.bytes[starts + (table.initials[tokens] == ord("-"))]
        if not valid.all() or ((leading_digits == ord("0")) & (table.ends[tokens] - starts > 1)).any():
            return False
        self._pairs.add(values.reshape(-1, 2))
        return True

    def _read_rows(self, block: Block) -> None:
        codes: list[int] = []
        for line, data in enumerate(block.data.split(b"\n"), block.line):
            if data.lstrip()[:1] in COMMENTS:  # or blank
                continue
            row = data.decode(errors="surrogateescape")
            fields = split_fields(row, self._delimiter, line)
            if not data.isascii() and decode(data) != row:  # a stray byte must not respell the other label
                self._is_utf8 = False
                fields = [decode(field.encode(errors="surrogateescape")).strip() for field in fields]
            if not any(fields) or (not self._first and row.lower().startswith("sep=")):
                continue
            if not self._first:
                self._first_line = line
                self._first = row.split() if _is_counts(row.split()) else fields
                self._named = named_columns(self._first)
                continue
            codes += self._codes(fields, line)
            if not self._second:
                self._second, self._second_line = fields, line
            self._check_width(fields, line)
        self._pairs.add(np.array(codes, np.int64).reshape(-1, 2))

    def _codes(self, fields: list[str], line: int) -> list[int]:
        codes = []
        for column in self._named or (0, 1):
            label = fields[column] if column < len(fields) else ""
            if not label:
                raise fault(line, f"an edge needs two labels: {quote((self._delimiter or ' ').join(fields))}")
            if self._guessed and not label.isalnum() and _NOT_A_LABEL.fullmatch(label):
                raise fault(line, f"{quote(label)} does not look like a vertex; {_IF_EDGE_LIST}")
            codes.append(self._pairs.code(label, line))
        return codes

    def _check_width(self, fields: list[str], line: int) -> None:
        """Uneven rows may be lists of neighbours, names with spaces, or two lines run together."""
        if len(fields) == len(self._second) or not self._guessed:
            return
        longer = max(fields, self._second, key=len)
        extras = longer[min(len(fields), len(self._second)) :]
        if self._named and len(longer) <= len(self._first):
            return
        if not any(extras) or (longer[0].isdigit() and longer[1].isdigit() and not any(map(str.isdigit, extras))):
            return
        cause = f"{len(fields)} fields, but line {self._second_line} has {len(self._second)}"
        raise fault(line, f"{cause}; {_IF_EDGE_LIST} to use the first two of each line")

    def _declared_order(self) -> int | None:
        """The n of a first row 'n m', if m rows follow and their labels fit n."""
        if not _is_counts(self._first):
            return None
        n, m = map(int, self._first[:2])
        pairs, line = self._pairs, self._first_line
        lowest, highest = pairs.extremes()
        if pairs.names:
            fit = lowest > 10**MAX_DIGITS - 1 and len(pairs.names) <= n
        else:
            fit = lowest >= 0 and highest <= n - (lowest == 0)
        as_header = f"{n:,} vertices and {counted(m, 'edge')}"
        if fit and m == pairs.count:
            check_size(n, what=f"line {line}: the graph")
            if m <= n and len(self._second) <= 2 and not pairs.names:
                self._notes.append(f"line {line} is read as a header of {as_header}, not as an edge")
            return n
        if m != pairs.count and not (fit and pairs.count and (m > min(n, pairs.count) or 2 * m == pairs.count)):
            return None
        doubt = "the labels do not fit" if m == pairs.count else f"{pairs.count:,} follow"
        if self._guessed and m > n + 1 and pairs.count >= _CONVINCING_ROWS and (fit or highest < m):
            raise fault(
                line, f"this looks like a header of {as_header}, but {doubt}; if it is an edge, pass --format edgelist"
            )
        if fit or highest <= n + 1:
            self._notes.append(f"line {line} is read as an edge; as a header it would mean {as_header}, but {doubt}")
        return None

    def _has_title_row(self) -> bool:
        first, names = self._first, self._pairs.names
        recurring = [
            first[column] for column in self._named or (0, 1) if column < len(first) and first[column] in names
        ]
        if self._named:
            if recurring:
                raise fault(self._pairs.line_of(recurring[0]), f"{quote(recurring[0])} is both a column and a vertex")
            return True
        if recurring or not self._second or len(first) < 2 or not first[0] or any(map(NUMBER.fullmatch, first[:2])):
            return False
        if all(map(NUMBER.fullmatch, names)) or resembles_header(first, self._second):
            self._notes.append(f"line {self._first_line} is read as a header, not as an edge")
            return True
        if self._delimiter:
            self._notes.append(f"line {self._first_line} is read as an edge; a header should say source and target")
        return False

    def _add_first_edge(self) -> None:
        first, line = self._first, self._first_line
        self._pairs.add(np.array([self._codes(first, line)], np.int64))
        if self._second:
            self._check_width(first, line)
        lowest, highest = self._pairs.extremes()
        is_square = len(first) == self._pairs.count > 2 and all(map(NUMBER.fullmatch, first))
        if self._guessed and is_square and (len(first) > 4 or self._pairs.names or 0 <= lowest <= highest <= 1):
            raise fault(line, f"this looks like an adjacency matrix; save it as Matrix Market or, {_IF_EDGE_LIST}")


def _is_counts(fields: list[str]) -> bool:
    return len(fields) >= 2 and not any(fields[2:]) and all(map(_COUNT.fullmatch, fields[:2]))


def _end_of_next_row(data: bytes) -> int:
    row = re.search(rb"^[ \t,;|]*[^\s#%,;|].*\n", data, re.MULTILINE)
    return row.end() if row else len(data)
