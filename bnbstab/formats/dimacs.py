"""DIMACS and PACE, which share their comments and their problem line."""

import re
from typing import Any

import numpy as np

from bnbstab import limits
from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.edges import DIRECTED, joined, simple_graph
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.streams import CHUNK_BYTES
from bnbstab.formats.text import Text
from bnbstab.formats.tokens import Tokens, interleaved, whole_number
from bnbstab.graph import Graph
from bnbstab.options import Options

DIMACS_PROBLEMS = (b"edge", b"edges", b"col", b"band", b"clq", b"clique", b"graph", b"sp")
PACE_PROBLEMS = (b"td", b"tw", b"vc", b"ds", b"cep", b"tww", b"tdp")
LENGTH_LINE = re.compile(rb" *(\d{1,12})[ \t]*\r?\n")

_LOWER_CASE = 0x20
_KEYWORD_LETTERS = "peandvxf"
_KEYWORDS = np.array([chr(code) in _KEYWORD_LETTERS for code in range(256)])


def read_dimacs(text: Text, notes: Notes, options: Options) -> Graph:
    return DimacsParser(text).graph(notes, pace=options.format == "pace")


def read_dimacs_binary(data: bytes, notes: Notes, options: Options) -> Graph:
    """A length line, that many bytes of text, and the lower triangle, whose row i has i // 8 + 1 bytes."""
    if not (length_line := LENGTH_LINE.match(data)):
        raise fault(1, "binary DIMACS starts with the length of its preamble")
    if (end := length_line.end() + int(length_line[1])) > len(data):
        raise fault(1, f"the preamble should have {counted(int(length_line[1]), 'byte')}, but the file is cut off")
    # The blank line stands for the length line in line numbers. A zero byte is the matrix, reached by a wrong length.
    parser = DimacsParser(Text(b"\n" + data[length_line.end() : end].rstrip(b"\0")))
    if parser.n is None or parser.pairs:
        raise fault(2, "the preamble of binary DIMACS needs a 'p' line and no edges")
    matrix = np.frombuffer(data, np.uint8)[end:]
    row_starts = np.concatenate([[0], np.cumsum(np.arange(parser.n) // 8 + 1)])
    if len(matrix) != row_starts[-1]:
        cause = f"the matrix has {counted(len(matrix), 'byte')}, but {parser.n:,} vertices need {row_starts[-1]:,}"
        raise fault(1, f"after a preamble of this length {cause}; the file is cut off or shifted")
    for start in range(0, len(matrix), CHUNK_BYTES):
        filled = start + np.flatnonzero(matrix[start : start + CHUNK_BYTES])
        byte_rows = np.searchsorted(row_starts, filled, "right") - 1
        bits = np.flatnonzero(np.unpackbits(matrix[filled]).view(bool))
        rows, columns = byte_rows[bits >> 3], (8 * (filled - row_starts[byte_rows]))[bits >> 3] + (bits & 7)
        if len(strays := rows[columns > rows]):
            raise InputError(f"row {strays[0] + 1} of the matrix has a bit past the diagonal; the file is damaged")
        parser.pairs.append(np.column_stack([rows, columns]).astype(np.int32))
    return parser.graph(notes)


class DimacsParser:
    """What the lines of a text say. `n` is None without a problem line."""

    def __init__(self, text: Text) -> None:
        self.n: int | None = None
        self.pairs = list[Ints]()
        self._promised_edges = 0
        self._has_separations = False
        self._problem_line = 0
        self._last_line = 1
        self._highest_vertex = 0
        self._weights = {keyword: list[tuple[Ints, Ints, Any]]() for keyword in "nv"}  # lines, vertices and weights
        self._seen: set[str] = set()
        for block in text.blocks():
            self._read(Tokens(block))

    def graph(self, notes: Notes, *, pace: bool = False) -> Graph:
        n = self._highest_vertex if self.n is None else self.n
        if self.n is None:
            if not self.pairs:
                raise fault(self._last_line, "the file ends without a 'p' line or an edge")
            notes.append(f"no 'p' line, so isolated vertices after {n:,}, or a missing end, would go unnoticed")
        if "a" in self._seen:
            notes.append(DIRECTED)
        keyword = "n" if self._seen & {"d", "n"} else "v"
        pairs, labels = joined(self.pairs), range(1, n + 1)
        weights = _by_vertex(self._weights[keyword], n)
        if pace:
            graph = Graph(n, pairs, weights=weights, labels=labels, loops_exclude=True)
        else:
            graph = simple_graph(n, pairs, notes, weights=weights, labels=labels)
        if self.n is not None:
            self._check_edge_count(len(pairs), graph.m, len(graph.loops), notes, may_double=not pace)
        graph.has_separations = self._has_separations
        return graph

    def _read(self, words: Tokens) -> None:
        words.drop_comments(b"cC#%")
        self._last_line = words.first_line + len(words.widths) - 1
        rows = np.flatnonzero(words.widths)
        heads = words.first.take(rows)
        initials = words.initials.take(heads)
        bare = (initials >= ord("0")) & (initials <= ord("9"))
        keywords = (initials | _LOWER_CASE) * (words.ends.take(heads) - words.starts.take(heads) == 1)
        words.refuse_rows(rows[~(bare | _KEYWORDS.take(keywords))], "not a line of a DIMACS or PACE graph")
        present = {letter for letter in _KEYWORD_LETTERS if (keywords == ord(letter)).any()}
        self._seen |= present
        for row in rows[keywords == ord("p")]:
            self._read_problem(words.row_text(row), words.first_line + int(row))
        if present & {"e", "a"}:
            self._read_edges(words, rows[(keywords == ord("e")) | (keywords == ord("a"))])
        if "n" in present:
            self._read_weights(words, rows[keywords == ord("n")], "n")
        # The format meant v lines for coordinates, but many files of weighted cliques have their weights there.
        v_rows = rows[keywords == ord("v")] if "v" in present and not self._seen & {"d", "n"} else rows[:0]
        if len(v_rows) and (self._weights["v"] or words.widths[v_rows].min() <= 3):
            self._read_weights(words, v_rows, "v")
        if bare.any():
            self._read_bare_edges(words, rows[bare])

    def _read_problem(self, text: bytes, line: int) -> None:
        if self.n is not None:
            raise fault(line, f"a second 'p' line; the first is line {self._problem_line}")
        words = text.lower().split()
        if len(words) < 4 or (len(words) > 4 and words[4][0] not in b"c#%"):
            raise fault(line, f"expected 'p edge VERTICES EDGES': {quote(text)}")
        if words[1] not in DIMACS_PROBLEMS + PACE_PROBLEMS:
            raise fault(line, f"the problem {quote(words[1])} is not a known kind of graph, such as 'edge' or 'td'")
        self.n, self._promised_edges = (whole_number(word, line) for word in words[2:4])
        self._problem_line, self._has_separations = line, words[1] == b"band"
        limits.check_size(self.n, self._promised_edges, f"line {line}: the graph")
        if self._highest_vertex > self.n:
            raise fault(line, f"{self.n:,} vertices, but an earlier line has vertex {self._highest_vertex:,}")

    def _read_edges(self, words: Tokens, rows: Ints) -> None:
        widths = words.widths.take(rows)
        words.refuse_rows(rows[(widths < 3) | (widths > 4)], "expected 'e VERTEX VERTEX'")
        words.check_numbers(words.first[rows[widths == 4]] + 3)
        self._add_edges(words, words.first.take(rows) + 1)

    def _read_bare_edges(self, words: Tokens, rows: Ints) -> None:
        if "e" in self._seen:
            words.refuse_rows(rows, "a line without a keyword among 'e' lines")
        words.refuse_rows(rows[words.widths.take(rows) != 2], "expected two vertices")
        self._add_edges(words, words.first.take(rows))

    def _add_edges(self, words: Tokens, tokens: Ints) -> None:
        self.pairs.append(self._vertices(words, interleaved(tokens, tokens + 1)).reshape(-1, 2))

    def _read_weights(self, words: Tokens, rows: Ints, keyword: str) -> None:
        words.refuse_rows(rows[words.widths.take(rows) != 3], f"expected '{keyword} VERTEX WEIGHT'")
        vertices = self._vertices(words, words.first.take(rows) + 1)
        self._weights[keyword].append((words.first_line + rows, vertices, words.weights(words.first.take(rows) + 2)))

    def _vertices(self, words: Tokens, tokens: Ints) -> Ints:
        if self.n is not None:
            return words.vertices(tokens, self.n)
        values, valid = words.integers(tokens)
        highest = int((values * valid).argmax())
        if valid[highest]:
            self._highest_vertex = max(self._highest_vertex, int(values[highest]))
            limits.check_size(self._highest_vertex, what=f"line {words.line_of(tokens[highest])}: the graph")
        return words.vertices(tokens, limits.MAX_VERTICES)

    def _check_edge_count(self, listed: int, edges: int, loops: int, notes: Notes, *, may_double: bool) -> None:
        """Files count lines, or distinct edges with or without loops, or both directions of each."""
        if (promised := self._promised_edges) in (listed, edges, edges + loops):
            return
        claim = f"line {self._problem_line}: the 'p' line promises {counted(promised, 'edge')}"
        if may_double and promised in (2 * listed, 2 * edges, 2 * edges + loops):
            notes.append(f"{claim}, twice as many as there are; taken to count both directions")
        elif promised < edges + loops:
            notes.append(f"{claim}, but there are {edges + loops:,}; all are read")
        else:
            raise InputError(f"{claim}, but there are only {edges + loops:,}; the file seems cut off")


def _by_vertex(parts: list[tuple[Ints, Ints, Any]], n: int) -> Any:
    if not parts:
        return None
    lines, vertices, listed = map(np.concatenate, zip(*parts, strict=True))
    weights = np.ones(n, listed.dtype)
    weights[vertices[::-1]] = listed[::-1]
    for at in np.flatnonzero(weights[vertices] != listed)[:1]:
        raise fault(int(lines[at]), f"a second, different weight for vertex {vertices[at] + 1}")
    return weights
