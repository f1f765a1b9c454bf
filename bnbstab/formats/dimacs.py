"""DIMACS text and PACE, which share their comments and their problem line."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnbstab import limits
from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.edges import DIRECTED, Pairs, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.table import Table, interleaved, whole_number
from bnbstab.formats.text import Text
from bnbstab.graph import Graph

DIMACS_PROBLEMS = (b"edge", b"edges", b"col", b"band", b"clq", b"clique", b"graph", b"sp")
PACE_PROBLEMS = (b"td", b"tw", b"vc", b"ds", b"cep", b"tww", b"tdp")

_LOWER_CASE = 0x20
_KEYWORD_LETTERS = "peandvxf"
_KEYWORDS = np.array([chr(code) in _KEYWORD_LETTERS for code in range(256)])


def read_dimacs(text: Text, notes: Notes) -> Graph:
    return DimacsParser(text).graph(notes)


def read_pace(text: Text, notes: Notes) -> Graph:
    return DimacsParser(text).graph(notes, pace=True)


class _Weights:
    """The weights on the lines of one keyword."""

    def __init__(self) -> None:
        self._parts: list[tuple[Ints, Ints, NDArray[Any]]] = []

    def add(self, lines: Ints, vertices: Ints, weights: NDArray[Any]) -> None:
        self._parts.append((lines, vertices, weights))

    def by_vertex(self, n: int) -> NDArray[Any] | None:
        if not self._parts:
            return None
        lines, vertices, listed = map(np.concatenate, zip(*self._parts, strict=True))
        weights = np.ones(n, listed.dtype)
        weights[vertices[::-1]] = listed[::-1]
        if len(differing := np.flatnonzero(weights[vertices] != listed)):
            at = differing[0]
            raise fault(int(lines[at]), f"a second, different weight for vertex {vertices[at] + 1}")
        return weights


class DimacsParser:
    """What the lines of a text say. `n` is None without a problem line."""

    def __init__(self, text: Text) -> None:
        self.n: int | None = None
        self.pairs = Pairs()
        self._promised_edges = 0
        self._problem_line = 0
        self._last_line = 1
        self._highest_vertex = 0
        self._weights = {"n": _Weights(), "v": _Weights()}
        self._v_lines_are_weights = True
        self._seen: set[str] = set()
        for block in text.blocks():
            self._read(Table(block))

    def graph(self, notes: Notes, *, pace: bool = False) -> Graph:
        n = self._highest_vertex if self.n is None else self.n
        if self.n is None:
            if not self.pairs.count:
                raise fault(self._last_line, "the file ends without a 'p' line or an edge")
            notes.append(f"no 'p' line, so isolated vertices after {n:,}, or a missing end, would go unnoticed")
        if "a" in self._seen:
            notes.append(DIRECTED)
        keyword = "v" if self._v_lines_are_weights and not self._seen & {"d", "n"} else "n"
        if keyword == "n" and "v" in self._seen and not self._seen & {"d", "n"}:
            notes.append("'v' lines are ignored, since they are not all of the form 'v VERTEX WEIGHT'")
        pairs, labels = self.pairs.take(), range(1, n + 1)
        weights = self._weights[keyword].by_vertex(n)
        if pace:
            graph = Graph(n, pairs, weights=weights, labels=labels, loops_exclude=True)
        else:
            graph = simple_graph(n, pairs, notes, weights=weights, labels=labels)
        if self.n is not None:
            self._check_edge_count(graph.m, len(graph.loops), notes, may_double=not pace)
        return graph

    def _read(self, table: Table) -> None:
        table.drop_comments(b"cC#%")
        self._last_line = table.first_line + len(table.widths) - 1
        rows = np.flatnonzero(table.widths)
        heads = table.first.take(rows)
        initials = table.initials.take(heads)
        bare = (initials >= ord("0")) & (initials <= ord("9"))
        keywords = (initials | _LOWER_CASE) * (table.ends.take(heads) - table.starts.take(heads) == 1)
        table.refuse_rows(rows[~(bare | _KEYWORDS.take(keywords))], "not a line of a DIMACS or PACE graph")
        present = {letter for letter in _KEYWORD_LETTERS if (keywords == ord(letter)).any()}
        self._seen |= present
        for row in rows[keywords == ord("p")]:
            self._read_problem(table.row_text(row), table.first_line + int(row))
        if present & {"e", "a"}:
            self._read_edges(table, rows[(keywords == ord("e")) | (keywords == ord("a"))])
        if "n" in present:
            self._read_weights(table, rows[keywords == ord("n")], "n")
        if "v" in present and self._v_lines_are_weights and "d" not in self._seen:
            self._read_v_lines(table, rows[keywords == ord("v")])
        if bare.any():
            self._read_bare_edges(table, rows[bare])

    def _read_problem(self, text: bytes, line: int) -> None:
        if self.n is not None:
            raise fault(line, f"a second 'p' line; the first is line {self._problem_line}")
        words = text.lower().split()
        if len(words) < 4 or (len(words) > 4 and words[4][0] not in b"c#%"):
            raise fault(line, f"expected 'p edge VERTICES EDGES': {quote(text)}")
        if words[1] not in DIMACS_PROBLEMS + PACE_PROBLEMS:
            raise fault(line, f"the problem {quote(words[1])} is not a known kind of graph, such as 'edge' or 'td'")
        self.n, self._promised_edges = (whole_number(word, line) for word in words[2:4])
        self._problem_line = line
        limits.check_size(self.n, self._promised_edges, f"line {line}: the graph")
        if self._highest_vertex > self.n:
            raise fault(line, f"{self.n:,} vertices, but an earlier line has vertex {self._highest_vertex:,}")

    def _read_edges(self, table: Table, rows: Ints) -> None:
        widths = table.widths.take(rows)
        table.refuse_rows(rows[(widths < 3) | (widths > 4)], "expected 'e VERTEX VERTEX'")
        table.check_numbers(table.first[rows[widths == 4]] + 3)
        self._add_edges(table, table.first.take(rows) + 1)

    def _read_bare_edges(self, table: Table, rows: Ints) -> None:
        if "e" in self._seen:
            table.refuse_rows(rows, "a line without a keyword among 'e' lines")
        table.refuse_rows(rows[table.widths.take(rows) != 2], "expected two vertices")
        self._add_edges(table, table.first.take(rows))

    def _add_edges(self, table: Table, tokens: Ints) -> None:
        self.pairs.add(self._vertices(table, interleaved(tokens, tokens + 1)).reshape(-1, 2))

    def _read_weights(self, table: Table, rows: Ints, keyword: str) -> None:
        table.refuse_rows(rows[table.widths.take(rows) != 3], f"expected '{keyword} VERTEX WEIGHT'")
        vertices = self._vertices(table, table.first.take(rows) + 1)
        self._weights[keyword].add(table.first_line + rows, vertices, table.weights(table.first.take(rows) + 2))

    def _read_v_lines(self, table: Table, rows: Ints) -> None:
        """The format meant them for coordinates, but many files of weighted cliques have their weights there."""
        if (table.widths.take(rows) != 3).any() or not table.are_numbers(table.first.take(rows) + 2):
            self._v_lines_are_weights = False
        elif "n" not in self._seen:
            self._read_weights(table, rows, "v")

    def _vertices(self, table: Table, tokens: Ints) -> Ints:
        if self.n is not None:
            return table.vertices(tokens, self.n)
        values, valid = table.integers(tokens)
        highest = int((values * valid).argmax())
        if valid[highest]:
            self._highest_vertex = max(self._highest_vertex, int(values[highest]))
            limits.check_size(self._highest_vertex, what=f"line {table.line_of(tokens[highest])}: the graph")
        return table.vertices(tokens, limits.MAX_VERTICES)

    def _check_edge_count(self, edges: int, loops: int, notes: Notes, *, may_double: bool) -> None:
        """Files count lines, or distinct edges with or without loops, or both directions of each."""
        promised, listed = self._promised_edges, self.pairs.count
        if promised in (listed, edges, edges + loops):
            return
        claim = f"line {self._problem_line}: the 'p' line promises {counted(promised, 'edge')}"
        if may_double and promised in (2 * listed, 2 * edges, 2 * edges + loops):
            notes.append(f"{claim}, twice as many as there are; taken to count both directions")
        elif promised < edges + loops:
            notes.append(f"{claim}, but there are {edges + loops:,}; all are read")
        else:
            raise InputError(f"{claim}, but there are only {edges + loops:,}; the file seems cut off")
