"""Graphs, and the weighted induced subgraphs that proofs are about."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bnbstab.proof.checker.records import LARGEST_ENTRY, Bools, Ints, Reader, require

CHUNK = 2**16  # entries in a temporary array
_TABLE_LIMIT = 4096  # vertices up to which adjacency is a table of bytes and not a binary search
_TABLE_BYTES_AN_ARC = 64  # many transformed graphs may be alive, so a table must not dwarf the lists


def spans(starts: Ints, lengths: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Every pair (t, starts[t] + j) with 0 ≤ j < lengths[t], in order, as two arrays a chunk."""
    ends = np.cumsum(lengths)
    first = 0
    while first < len(lengths):
        done = ends[first] - lengths[first]
        last = max(first + 1, int(np.searchsorted(ends, done + CHUNK)))
        counts = lengths[first:last]
        shifts = starts[first:last] - (ends[first:last] - counts)
        yield np.repeat(np.arange(first, last), counts), np.repeat(shifts, counts) + np.arange(done, ends[last - 1])
        first = last


class Adjacency:
    """The edges of a whole graph. Scopes share it, so an open step costs memory for its vertices only."""

    def __init__(self, indptr: Ints, indices: Ints) -> None:
        self.indptr, self.indices = indptr.astype(np.int64), indices
        self.n, self.m = len(indptr) - 1, len(indices) // 2
        # The arc (u, v) has the key u n + v. A last key, above them all, is where a failed search can land.
        self._keys = np.repeat(np.arange(self.n + 1) * self.n, np.append(np.diff(self.indptr), 1))
        self._keys[:-1] += indices
        self._table: Bools | None = None
        if self.n <= _TABLE_LIMIT and self.n**2 <= _TABLE_BYTES_AN_ARC * len(self._keys):
            self._table = np.zeros(self.n**2, bool)
            self._table[self._keys[:-1]] = True

    def joined(self, tails: Ints, heads: Ints) -> Bools:
        keys = tails * self.n + heads
        if self._table is not None:
            return np.asarray(self._table[keys])
        return np.asarray(self._keys[np.searchsorted(self._keys, keys)] == keys)


class Complement(Adjacency):
    """The graph whose edges are those that the lists lack. It may be far too large to build."""

    def __init__(self, indptr: Ints, indices: Ints) -> None:
        super().__init__(indptr, indices)
        self.m = self.n * (self.n - 1) // 2 - self.m

    def joined(self, tails: Ints, heads: Ints) -> Bools:
        return np.asarray(~super().joined(tails, heads) & (tails != heads))


@dataclass(frozen=True, slots=True)
class Scope:
    """Increasing vertices of the graph with non-negative weights. Methods take and give positions in `vertices`."""

    graph: Adjacency
    vertices: Ints
    weights: Ints

    def __len__(self) -> int:
        return len(self.vertices)

    def total(self) -> int:
        return int(sum(self.weights.tolist()))

    def edge_count(self) -> int:
        """Without listing the edges of a complement."""
        listed = sum(len(heads) for _, heads in self._listed(np.arange(len(self)))) // 2
        return len(self) * (len(self) - 1) // 2 - listed if isinstance(self.graph, Complement) else listed

    def edges(self) -> tuple[Ints, Ints]:
        """Every edge once, as (tails, heads) with tail < head, sorted."""
        found = [np.empty((2, 0), np.int64)]
        for tails, heads in self.arcs(np.arange(len(self))):
            found.append(np.stack([tails, heads])[:, tails < heads])
        tails, heads = np.concatenate(found, axis=1)
        return tails, heads

    def restricted(self, kept: Ints | Bools) -> Scope:
        return Scope(self.graph, self.vertices[kept], self.weights[kept])

    def joined(self, tails: Ints, heads: Ints) -> Bools:
        """Whether each tail is adjacent to its head. The two arrays broadcast."""
        return self.graph.joined(self.vertices[tails], self.vertices[heads])

    def matrix(self) -> Bools:
        adjacent = np.empty((len(self), len(self)), bool)
        for first in range(0, len(self), 64):
            adjacent[first : first + 64] = self.graph.joined(self.vertices[first : first + 64, None], self.vertices)
        return adjacent

    def arcs(self, tails: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Every pair (t, neighbour of tails[t] in the scope), as two arrays a chunk."""
        return self._unlisted(tails) if isinstance(self.graph, Complement) else self._listed(tails)

    def non_arcs(self, tails: Ints) -> Iterator[tuple[Ints, Ints]]:
        """The same for the other vertices that are not neighbours."""
        return self._listed(tails) if isinstance(self.graph, Complement) else self._unlisted(tails)

    def _unlisted(self, tails: Ints) -> Iterator[tuple[Ints, Ints]]:
        for which, heads in spans(np.zeros_like(tails), np.full(len(tails), len(self))):
            listed = Adjacency.joined(self.graph, self.vertices[tails[which]], self.vertices[heads])
            kept = ~listed & (tails[which] != heads)
            yield which[kept], heads[kept]

    def _listed(self, tails: Ints) -> Iterator[tuple[Ints, Ints]]:
        starts = self.graph.indptr[self.vertices[tails]]
        for which, entries in spans(starts, self.graph.indptr[self.vertices[tails] + 1] - starts):
            neighbours = self.graph.indices[entries]
            heads = np.searchsorted(self.vertices, neighbours)
            inside = self.vertices.take(heads, mode="clip") == neighbours
            yield which[inside], heads[inside]


def check_transformed_size(vertices: int, edges: int, reader: Reader) -> None:
    """For a step to call while its graph grows, and before it allocates for it."""
    require(vertices <= 2 * reader.n + 2**20, "a transformed graph has too many vertices")
    require(edges <= 4 * reader.m + 2**24, "a transformed graph has too many edges")


def transformed(tails: Ints, heads: Ints, weights: Ints, reader: Reader) -> Scope:
    """The whole of a new graph, with one vertex for each weight. Each edge comes once, either way round."""
    n = len(weights)
    check_transformed_size(n, len(tails), reader)
    require(sum(weights.tolist()) <= LARGEST_ENTRY, "a transformed graph weighs 2^62 or more")
    tails, heads = tails.astype(np.int64), heads.astype(np.int64)
    keys = np.sort(np.concatenate([tails * n + heads, heads * n + tails]))
    indptr = np.searchsorted(keys, np.arange(n + 1) * n)
    return Scope(Adjacency(indptr, (keys % max(n, 1)).astype(np.int32)), np.arange(n), weights.astype(np.int64))
