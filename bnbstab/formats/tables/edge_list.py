"""Edge lists and CSV: two labels a line, perhaps under a header and among other columns."""

import re
from collections.abc import Hashable, Sequence
from itertools import takewhile

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import DIRECTED, refuse_named_weight, simple_graph
from bnbstab.formats.headers import is_pair, named_ends, paired_columns
from bnbstab.formats.messages import Doubt, Notes, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.table import Table, interleaved
from bnbstab.formats.tables import counts
from bnbstab.formats.tables.dialect import COMMENTS, REMARKS
from bnbstab.formats.tables.ends import FIRST_TWO, Layout, choose_layout
from bnbstab.formats.tables.facts import Facts
from bnbstab.formats.tables.labels import NUMBER, LabelledPairs
from bnbstab.formats.tables.rivals import Edges, rivals_of
from bnbstab.formats.tables.sheet import refuse_spreadsheet_errors
from bnbstab.formats.text import Block
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_IF_EDGE_LIST = "if it is an edge list, pass --format edgelist"
_IF_LISTS = "for lists of neighbours, pass --format adjlist, and for groups --format groups"
_DIRECTED_COMMENT = re.compile(r"^(#\s*directed graph|%\s*asym\b)", re.IGNORECASE | re.MULTILINE)  # SNAP, KONECT
_TOTAL = re.compile(rb'"?((grand )?totals?|sum)["\s,;:]', re.IGNORECASE)
_NOT_A_LABEL = re.compile(r"[-=<>:]+|\d+:|\{\}|\{'.*|.*[\x00-\x08\x0b-\x1f\x7f].*", re.DOTALL)


def read_edge_list(facts: Facts, notes: Notes, options: ReadOptions) -> Graph:
    if _DIRECTED_COMMENT.search(facts.sheet.preamble):
        notes.append(DIRECTED)
    return _EdgeListParser(facts, notes, options).graph()


class _EdgeListParser:
    """The first row is held back: often only the whole file tells whether it is a header or an edge."""

    def __init__(self, facts: Facts, notes: Notes, options: ReadOptions) -> None:
        self._sheet, self._notes, self._options = facts.sheet, notes, options
        self._strict = options.format is None and options.columns is None
        self._counts = counts.lone_counts(self._sheet.opening) if options.header is None else []
        opening = self._sheet.opening = self._sheet.opening[len(self._counts) :] or self._sheet.opening[-1:]
        self._facts = Facts(self._sheet) if self._counts else facts
        self._first, self._second = opening[0], opening[:2][-1]
        self._sides = None if options.format == "edgelist" else counts.TWO_SIDES.match(self._sheet.preamble)
        self._layout = Layout(FIRST_TWO, False, True) if self._sides else choose_layout(self._facts, options)
        self._pairs = LabelledPairs()

    def graph(self) -> Graph:
        block = Block(b"", 1)
        for block in self._sheet.blocks_after(self._first.line):
            if not self._read_integer_rows(block):
                self._read_rows(block)
        self._doubt_total(block)
        n = self._settle_first_row()
        if not self._pairs.count:
            raise fault(self._first.line, "there is no edge in the file")
        self._pairs.respell_whole_numbers()
        pairs, labels = counts.two_sides(self._sides, self._pairs, self._notes) if self._sides else self._numbered(n)
        graph = simple_graph(len(labels), pairs, self._notes, labels=labels)
        names = self._facts.names if self._layout.header else []
        refuse_named_weight(self._options.weight, names or ["weight"] * (len(self._second.fields) > 2))
        if not self._sides:
            counts.note_unlisted_vertices(self._sheet, graph.n, self._notes)
            self._question(Edges(self._facts, self._layout, names, self._facts.data(bool(names)), pairs, graph))
        left, right = self._layout.columns
        columns = f" in columns {left + 1} and {right + 1}" if len(self._second.fields) > 2 else ""
        self._notes.reading = f"an edge list{columns}, {'with' if names else 'without'} a header"
        return graph

    def _question(self, table: Edges) -> None:
        """Ask if the first or the last row may be no edge, or if another reading fits too."""
        graph, pairs, format = table.graph, table.pairs, self._options.format
        if self._options.header is None and not table.names and not self._notes.has_doubt and self._is_odd(table):
            row = quote((self._sheet.delimiter or " ").join(self._first.fields))
            cause = f"{row} may be a header; {counts.HEADER_FLAGS}"
            self._notes.append(Doubt(f"line {self._first.line} is read as an edge, but {cause}"))
        if self._options.columns:
            return
        if rival := next(rivals_of(table, is_edge_list=format == "edgelist"), None):
            if rival.is_sure and format != "edgelist":
                raise fault(self._first.line, rival.cause)
            self._notes.doubt(self._first.line, rival.cause)
        tail, head = pairs[-1 if table.names or len(pairs) == 1 else -2]
        if format != "edgelist" and tail == head and graph.m and not graph.degrees[tail] and len(graph.loops) == 1:
            label = quote(str(graph.labels[tail]))
            self._notes.append(Doubt(f"the last row makes {label} a vertex; if it only marks the end, remove it"))

    def _is_odd(self, table: Edges) -> bool:
        """Whether the first row, which is the last of the pairs, stands apart from the graph."""
        first, graph, lone_ends = self._first.fields, table.graph, table.graph.degrees[table.pairs[-1]] == 1
        if len(table.pairs) == 1:
            return bool(paired_columns(first))
        if self._sheet.delimiter and first == list(map(str, range(len(first)))):  # as pandas numbers its columns
            # A path starts at a leaf. In other graphs a leaf at 0 is a sign that the vertices start at 1.
            return bool(lone_ends.all() or (lone_ends[0] and graph.degrees.max() > 2))
        is_apart = lone_ends.all() and not any(map(NUMBER.fullmatch, first[:2]))
        return bool(is_apart and (self._sheet.delimiter or 2 * graph.m > graph.n))

    def _doubt_total(self, last: Block) -> None:
        """A spreadsheet's last row may add up the columns."""
        above, _, row = last.data.rstrip(b" \t\n,;").rpartition(b"\n")
        if (total := _TOTAL.match(row)) and total[1] not in above:
            line = last.line + above.count(b"\n") + bool(above)
            self._notes.doubt(line, f"{quote(row)} is read as an edge; if it is a sum, remove it")

    def _numbered(self, n: int | None) -> tuple[Ints, Sequence[Hashable]]:
        if self._counts:
            n = counts.order_from_lines(self._counts[-1], self._pairs)
        elif n is None:
            n = counts.order_from_comment(self._sheet, self._pairs, self._notes)
        line = self._counts[0].line if self._counts else self._first.line
        check_size(n or 0, what=f"line {line}: the graph")
        if n is not None and not self._pairs.names:
            start = min(self._pairs.extremes()[0], 1)
            return self._pairs.take() - start, range(start, start + n)
        pairs, labels = self._pairs.numbered(self._notes)
        if n is not None:
            labels = [*labels, *(f"(isolated {vertex + 1})" for vertex in range(n - len(labels)))]
        return pairs, labels

    def _read_integer_rows(self, block: Block) -> bool:
        """Read the block by array operations, if its rows are alike and their labels canonical integers."""
        delimiter = self._sheet.delimiter.encode() if self._sheet.delimiter else None
        width = len(self._second.fields)
        if b'"' in block.data or max(self._layout.columns) >= width:
            return False
        refuse_spreadsheet_errors(block)
        if delimiter and b" " in block.data:
            block = Block(block.data.replace(delimiter + b" ", delimiter), block.line)
        table = Table(block, delimiter)
        if not delimiter:
            table.drop_comments(COMMENTS)
            table.drop_comments(REMARKS, from_column=2)
        elif any(mark in block.data and (table.initials.take(table.first) == mark).any() for mark in COMMENTS):
            return False
        rows = np.flatnonzero(table.widths)
        if (table.widths.take(rows) != width).any():
            return False
        heads, (left, right) = table.first.take(rows), self._layout.columns
        values, valid = table.integers(interleaved(heads + left, heads + right), canonical=True)
        if not valid.all():
            return False
        self._pairs.add(values.reshape(-1, 2))
        return True

    def _read_rows(self, block: Block) -> None:
        codes: list[int] = []
        width, (left, right), known = len(self._second.fields), self._layout.columns, self._pairs.names.get
        for line, fields in self._sheet.rows_of([block]):
            # Nearly every row of names holds two that were met and checked before.
            if len(fields) > max(left, right) and (tail := known(fields[left])) and (head := known(fields[right])):
                codes += tail, head
            else:
                codes += self._codes(fields, line)
            if len(fields) != width:
                self._check_width(fields, line)
        self._pairs.add(np.array(codes, np.int64).reshape(-1, 2))

    def _codes(self, fields: list[str], line: int) -> list[int]:
        codes = []
        for column in self._layout.columns:
            label = fields[column] if column < len(fields) else ""
            if not label:
                row = quote((self._sheet.delimiter or " ").join(fields))
                advice = _IF_LISTS if fields[0] else "if other columns hold the edges, pass --columns"
                raise fault(line, f"an edge needs two labels: {row}; {advice}")
            if self._strict and not label.isalnum() and _NOT_A_LABEL.fullmatch(label):
                raise fault(line, f"{quote(label)} does not look like a vertex; pass --columns or --format edgelist")
            codes.append(self._pairs.code(label, line))
        return codes

    def _check_width(self, fields: list[str], line: int) -> None:
        """Uneven rows may be lists of neighbours, names with spaces, or two lines run together."""
        usual = self._second.fields
        if len(fields) == len(usual) or (self._layout.columns == FIRST_TWO and not self._strict):
            return
        longer = max(fields, usual, key=len)
        extras = longer[min(len(fields), len(usual)) :]
        is_under_header = self._layout.header and self._layout.is_stated and len(longer) <= len(self._first.fields)
        if is_under_header and (self._sheet.delimiter or named_ends(self._first.fields)):
            return
        if not any(extras) or (longer[0].isdigit() and longer[1].isdigit() and not any(map(str.isdigit, extras))):
            return
        cause = f"{len(fields)} fields, but line {self._second.line} has {len(usual)}"
        if self._options.columns or self._options.format:
            if not self._notes.has_doubt:
                self._notes.doubt(line, f"{cause}; do all rows have their labels in the same columns?")
            return
        spaces = "" if self._sheet.delimiter else "; names with spaces need quotation marks"
        raise fault(line, f"{cause}; {_IF_EDGE_LIST} to use the first two of each line; {_IF_LISTS}{spaces}")

    def _settle_first_row(self) -> int | None:
        """Add it as an edge unless it is a header. Returns the number of vertices, if it states that."""
        first, header, n = self._first, self._layout.header, None
        if header is not False and not self._counts:
            width, strict = len(self._second.fields), self._strict
            n = counts.order_from_first_row(
                first, self._pairs, self._notes, width=width, strict=strict, is_header=bool(header)
            )
        names = [first.fields[column] for column in self._layout.columns if column < len(first.fields)]
        recurring = [name for name in names if name in self._pairs.names]
        if header and recurring and not self._options.header and named_ends(first.fields):
            raise fault(self._pairs.line_of(recurring[0]), f"{quote(recurring[0])} is both a column and a vertex")
        if header is None:
            header = n is not None or (len(names) == 2 and not recurring and self._is_title_row(names))
            self._layout = self._layout._replace(header=header)
        if not header:
            self._pairs.add(np.array([self._codes(first.fields, first.line)], np.int64))
            self._check_width(first.fields, first.line)
        return n

    def _is_title_row(self, names: list[str]) -> bool:
        """Given the first row's two labels, neither of which recurs as a name."""
        first, second = self._first.fields, self._second.fields
        if not self._pairs.count or not names[0]:
            return False
        if any(map(NUMBER.fullmatch, names)):
            # pandas numbers the columns of a frame that has no names for them.
            is_default = first == list(map(str, range(len(second))))
            return is_default and self._pairs.has_only_words()
        if all(map(NUMBER.fullmatch, self._pairs.names)):
            return True
        if any(not NUMBER.fullmatch(a) and NUMBER.fullmatch(b) for a, b in zip(first[2:], second[2:], strict=False)):
            return True
        below = [second[column] for column in self._layout.columns]
        stem = "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(*names, strict=False))).lower()
        if not stem:  # such as u and v, which must not be letters among letters
            return is_pair(*names) and len(below[0]) > (len(names[0]) == 1)
        is_alike = below[0].lower().startswith(stem) or (len(stem) == 1 and is_pair(*below))
        return is_pair(*names) and not is_alike
