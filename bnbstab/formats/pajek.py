"""Pajek's networks. NetworkX's reader is not used: it skips lists of arcs, and needs a line for every vertex."""

import re
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from bnbstab.formats.edges import DIRECTED, Pairs, names_or, note_one_way_entries, record_weights, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.table import whole_number
from bnbstab.formats.tables.labels import NUMBER, typed_labels
from bnbstab.formats.text import Text, decode
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')
_EDGE_SECTIONS = (b"*edges", b"*arcs", b"*edgeslist", b"*arcslist", b"*matrix")
_OTHER_OBJECTS = (b"*partition", b"*vector", b"*permutation", b"*cluster", b"*hierarchy")  # in a project
_BATCH = 2**16  # ends of edges, gathered before they become an array


def read_pajek(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    parser = _PajekParser(options.weight)
    for line, content in text.lines():
        if content.startswith(b"*"):
            parser.open_section(content.split(), line)
        elif not content.startswith((b"%", b"#")):
            parser.read(content, line)
    return parser.graph(notes)


class _PajekParser:
    def __init__(self, weight: str) -> None:
        self._weight = weight
        self._n: int | None = None
        self._section, self._section_line, self._rows = b"", 1, 0
        self._first_mode = self._cells = 0  # the vertices of a two-mode network's first side; a matrix's cells so far
        self._used: set[bytes] = set()
        self._objects: list[str] = []  # the names of a project's partitions, vectors and so on
        self._names: dict[int, str] = {}
        self._attributes: dict[int, dict[str, str]] = {}
        self._pairs = Pairs()
        self._ends: list[int] = []

    def open_section(self, words: list[bytes], line: int) -> None:
        if self._section in _OTHER_OBJECTS and words[0].lower() == b"*vertices":  # it counts that object's rows
            return
        self._close_section()
        self._section, self._section_line, self._rows, self._cells = words[0].lower(), line, 0, 0
        if self._section in _OTHER_OBJECTS:
            self._objects.append(decode(b" ".join(words[1:])).strip('"'))
        elif self._section == b"*vertices" and self._n is None and len(words) > 1:
            self._n = whole_number(words[1], line)
            check_size(self._n, what=f"line {line}: the graph")
            if words[2:] and words[2].isdigit() and whole_number(words[2], line) < self._n:
                self._first_mode = int(words[2])
        elif self._section not in (_EDGE_SECTIONS if self._n is not None else (b"*network",)):
            expected = "'*Vertices COUNT'" if self._n is None else "edges, arcs or a matrix of this one network"
            raise fault(line, f"expected {expected}: {quote(b' '.join(words))}")

    def read(self, content: bytes, line: int) -> None:
        words = content.split()
        self._used.add(self._section)
        self._rows += 1
        if self._section in _OTHER_OBJECTS:
            if self._section == b"*vector" and self._objects[-1].casefold() == self._weight.casefold():
                self._attributes[self._vertex(b"%d" % self._rows, line)] = {self._weight: decode(content)}
        elif self._section == b"*vertices":
            self._read_vertex(self._vertex(words[0], line), decode(content))
        elif self._section == b"*matrix":
            self._read_matrix_row(words, line)
        elif self._section in (b"*edgeslist", b"*arcslist"):
            tail, *heads = (self._vertex(word, line) for word in words)
            self._ends += (end for head in heads for end in (tail, head))
        elif self._section in _EDGE_SECTIONS and len(words) > 1:
            self._ends += self._vertex(words[0], line), self._vertex(words[1], line)
        else:
            raise fault(line, f"expected {'two vertices' if self._n is not None else '*Vertices'}: {quote(content)}")
        if len(self._ends) >= _BATCH:
            self._store_ends()

    def graph(self, notes: Notes) -> Graph:
        if self._n is None:
            raise fault(self._section_line, "there is no '*Vertices' line")
        if self._section == b"*vertices" and 0 < self._rows < self._n:
            raise fault(
                self._section_line, f"only {self._rows:,} of {self._n:,} vertices follow; the file seems cut off"
            )
        self._close_section()
        self._store_ends()
        pairs, numbers = self._pairs.take(), range(1, self._n + 1)
        if self._used & {b"*arcs", b"*arcslist"}:
            notes.append(DIRECTED)
        elif b"*matrix" in self._used and not self._first_mode:
            note_one_way_entries(pairs, notes)
        labels: Sequence[Hashable] = numbers
        if self._names:
            labels = names_or(list(typed_labels([self._names.get(v - 1, str(v)) for v in numbers])), numbers)
        weights = record_weights([self._attributes.get(vertex, {}) for vertex in range(self._n)], self._weight)
        if weights is None and b"*vector" in self._used:
            notes.append("the project's vectors are ignored; --weight can name one as the weights")
        return simple_graph(self._n, pairs, notes, weights=weights, labels=labels)

    def _close_section(self) -> None:
        if self._section == b"*matrix" and self._cells != (height := self._first_mode or self._n or 0) * self._width:
            found = counted(self._cells // max(self._width, 1), "row")
            raise fault(self._section_line, f"the matrix has {found}, not {height:,}")

    @property
    def _width(self) -> int:
        return (self._n or 0) - self._first_mode

    def _read_vertex(self, vertex: int, text: str) -> None:
        """A number, a name, perhaps a position and a shape, and then names and values of attributes."""
        words = [bare or quoted.replace('\\"', '"') for quoted, bare in _WORD.findall(text)]
        if len(words) > 1:
            self._names[vertex] = words[1]
        wanted = self._weight.casefold()
        if found := {key: value for key, value in pairwise(words[2:]) if key.casefold() == wanted}:
            self._attributes[vertex] = found

    def _read_matrix_row(self, words: list[bytes], line: int) -> None:
        """A row may wrap, but starts on a line of its own."""
        cells, height = list(map(decode, words)), self._first_mode or self._width
        row, start = divmod(self._cells, max(self._width, 1))
        if start + len(cells) > self._width or row >= height or not all(map(NUMBER.fullmatch, cells)):
            raise fault(line, f"the matrix needs {height:,} rows of {self._width:,} numbers")
        self._cells += len(cells)
        for column, cell in enumerate(cells, self._first_mode + start):
            if float(cell.replace(",", ".")):
                self._ends += row, column

    def _vertex(self, word: bytes, line: int) -> int:
        vertex = whole_number(word, line)
        if not 1 <= vertex <= (self._n or 0):
            raise fault(line, f"{quote(word)} is outside the vertices 1 to {self._n:,}")
        return vertex - 1

    def _store_ends(self) -> None:
        self._pairs.add(np.array(self._ends, np.int32).reshape(-1, 2))
        self._ends = []
