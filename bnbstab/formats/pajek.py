"""Pajek's networks. NetworkX skips lists of arcs, and igraph reads neither projects nor attributes of its own."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import DIRECTED, graph_of_records, joined, names_or, note_one_way_entries, typed_labels
from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.text import Block, Text, plainly_spaced
from bnbstab.formats.tokens import Tokens, interleaved, whole_number
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"(?!\S)|(\S+)')
_EDGES = (b"edges", b"arcs", b"edgeslist", b"arcslist", b"matrix")
_OTHER_OBJECTS = (b"partition", b"vector", b"permutation", b"cluster", b"hierarchy")  # in a project


class _Section(NamedTuple):
    line: int
    kind: bytes
    words: list[bytes]  # after the keyword
    tokens: Tokens
    rows: Ints


def read_pajek(text: Text, notes: Notes, options: Options) -> Graph:
    sections = [section for at, section in enumerate(_sections(text)) if at or section.kind != b"network"]
    if not sections or sections[0].kind != b"vertices" or not sections[0].words:
        raise fault(sections[0].line if sections else 1, "expected '*Vertices COUNT'")
    vertices, *others = sections
    n = whole_number(vertices.words[0], vertices.line)
    check_size(n, what=f"line {vertices.line}: the graph")
    if not others and 0 < len(vertices.rows) < n:
        raise fault(vertices.line, f"only {len(vertices.rows):,} of {n:,} vertices follow; the file seems cut off")
    first_mode = int(vertices.words[1]) % max(n, 1) if re.fullmatch(rb"\d{1,18}", b"".join(vertices.words[1:2])) else 0
    labels, records = _vertices(vertices, n)
    pairs = list[Ints]()
    for before, section in pairwise([vertices, *others]):
        if section.kind in _EDGES:
            pairs.append(_edges(section, n, first_mode, notes))
        elif before.kind == b"vector" and len(section.rows) == n:  # its values stand under a line '*Vertices'
            name = b" ".join(before.words).decode().strip('"')
            notes.hint = f"{flag('weight', name)} takes the weights from that vector"
            for vertex, row in enumerate(section.rows):
                records[vertex] = records[vertex] | {name: section.tokens.row_text(row).decode().strip()}
        elif section.kind not in _OTHER_OBJECTS and (before.kind not in _OTHER_OBJECTS or section.kind != b"vertices"):
            raise fault(section.line, f"expected edges, arcs or a matrix of this one network: {quote(section.kind)}")
    return graph_of_records(labels, records, joined(pairs), notes, options)


def _sections(text: Text) -> Iterator[_Section]:
    preamble, *parts = re.split(rb"\n[ \t]*\*", b"\n" + plainly_spaced(text.data))
    line = 1 + preamble.count(b"\n")
    for part in parts:
        title, _, body = part.partition(b"\n")
        tokens, (kind, *words) = Tokens(Block(body + b"\n", line + 1)), title.split() or [b""]
        tokens.drop_comments(b"%#")
        yield _Section(line, kind.lower(), words, tokens, np.flatnonzero(tokens.widths))
        line += 1 + part.count(b"\n")


def _vertices(section: _Section, n: int) -> tuple[Sequence[Hashable], list[dict[str, str]]]:
    """A row has a number, a name, perhaps a position and a shape, and then names and values of attributes."""
    tokens, names, records = section.tokens, {}, [dict[str, str]()] * n
    for row, vertex in zip(section.rows, tokens.vertices(tokens.first[section.rows], n).tolist(), strict=True):
        words = [bare or quoted.replace('\\"', '"') for quoted, bare in _WORD.findall(tokens.row_text(row).decode())]
        names[vertex], records[vertex] = words[:2][-1], dict(pairwise(words[2:]))
    numbers = range(1, n + 1)
    return names_or(typed_labels([names.get(v - 1, str(v)) for v in numbers]), numbers) if names else numbers, records


def _edges(section: _Section, n: int, first_mode: int, notes: Notes) -> Ints:
    """`first_mode` is the number of vertices on the first side of a two-mode network, or 0."""
    tokens, rows = section.tokens, section.rows
    if len(rows) and section.kind.startswith(b"arcs"):
        notes.append(DIRECTED)
    first, widths = tokens.first[rows], tokens.widths[rows]
    if section.kind in (b"edges", b"arcs"):
        tokens.refuse_rows(rows[widths < 2], "expected two vertices")
        return tokens.vertices(interleaved(first, first + 1), n).reshape(-1, 2)
    every = np.repeat(first - np.cumsum(widths) + widths, widths) + np.arange(widths.sum())
    if section.kind != b"matrix":
        heads = np.repeat(first, widths)
        return tokens.vertices(interleaved(heads[heads != every], every[heads != every]), n).reshape(-1, 2)
    height, width = first_mode or n, n - first_mode
    if len(every) != height * width:
        raise fault(section.line, f"the matrix needs {height:,} rows of {width:,} numbers, and has {len(every):,}")
    values = tokens.weights(every) != 0
    pairs: Ints = np.argwhere(values.reshape(height, width)) + np.array([0, first_mode])
    if not first_mode:
        note_one_way_entries(pairs, notes)
    return pairs
