"""The graph type."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import InputError
from bnbstab.limits import check_size
from bnbstab.weights import scale_weights


class Graph:
    """An immutable simple graph on the vertices 0 to n − 1, with weights and labels.

    `edges` are pairs of vertex numbers; repeats and loops are dropped. `weights` are integers or decimals and
    default to 1. `labels` are the names under which results come back and default to the numbers.
    `excluded` vertices may be in no solution, whatever their weight.

    The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`, in increasing order. The attribute `weights` holds
    non-negative integers: the given weights times `denominator`.

    >>> Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    Graph(n=5, m=5)
    """

    indptr: Ints
    indices: Ints
    weights: Ints
    denominator: int = 1
    labels: Sequence[Hashable]
    _excluded: tuple[int, ...] = ()

    def __init__(
        self,
        n: int,
        edges: Iterable[Sequence[int]] | Ints = (),
        *,
        weights: Iterable[Any] | None = None,
        labels: Sequence[Hashable] | None = None,
        excluded: Iterable[int] = (),
    ) -> None:
        if not isinstance(n, int | np.integer) or n < 0:
            raise InputError(f"the number of vertices must be a whole number, at least 0, not {n!r}")
        n = int(n)
        check_size(n)
        self.indptr, self.indices = _adjacency_lists(n, _edge_array(n, edges))
        self.weights, self.denominator = (np.ones(n, np.int64), 1) if weights is None else scale_weights(weights)
        self.labels = range(n) if labels is None else labels
        if len(self.weights) != n or len(self.labels) != n:
            raise InputError(f"{n} vertices need {n} weights and {n} labels")
        self._excluded = tuple(int(v) for v in excluded)
        if not all(0 <= v < n for v in self._excluded):
            raise InputError(f"an excluded vertex is outside 0 to {n - 1}")
        self.weights[list(self._excluded)] = 0

    @classmethod
    def _from_arrays(cls, indptr: Ints, indices: Ints, weights: Ints) -> Graph:
        """Wrap arrays that are already in the stored form, unchecked."""
        graph = cls.__new__(cls)
        graph.indptr, graph.indices, graph.weights, graph.labels = indptr, indices, weights, range(len(weights))
        return graph

    @property
    def n(self) -> int:
        return len(self.weights)

    @property
    def m(self) -> int:
        return len(self.indices) // 2

    @property
    def degrees(self) -> Ints:
        return self.indptr[1:] - self.indptr[:-1]

    @property
    def is_weighted(self) -> bool:
        """Whether some integer weight differs from 1."""
        return bool((self.weights != 1).any())

    def neighbours(self, vertex: int) -> Ints:
        return self.indices[self.indptr[vertex] : self.indptr[vertex + 1]]

    def non_neighbours(self, vertex: int) -> Ints:
        """The vertices that stay available once `vertex` is taken."""
        available = np.ones(self.n, bool)
        available[self.neighbours(vertex)] = available[vertex] = False
        return np.flatnonzero(available)

    def edges(self) -> Ints:
        """Every edge once, as the rows (u, v) with u < v, sorted."""
        tails = self._tails()
        forward = tails < self.indices
        return np.column_stack([tails[forward], self.indices[forward]])

    def adjacency(self) -> Bools:
        """The dense adjacency matrix."""
        matrix = np.zeros((self.n, self.n), bool)
        matrix[self._tails(), self.indices] = True
        return matrix

    def weight_of(self, vertices: Ints) -> int:
        return int(self.weights[vertices].sum())

    def is_stable(self, vertices: Ints) -> bool:
        """Whether the vertices are distinct and no edge joins two of them."""
        chosen = np.zeros(self.n, bool)
        chosen[vertices] = True
        distinct = np.count_nonzero(chosen) == len(vertices)
        return bool(distinct and not chosen[self.indices[np.repeat(chosen, self.degrees)]].any())

    def induced(self, vertices: Ints) -> Graph:
        """The subgraph on `vertices`, which must increase. Its vertices are numbered and labelled from 0."""
        starts = self.indptr[vertices]
        lengths = self.indptr[vertices + 1] - starts
        ends = np.concatenate([[0], np.cumsum(lengths)])
        heads = self.indices[np.repeat(starts - ends[:-1], lengths) + np.arange(ends[-1])]
        if 64 * len(heads) < self.n:  # a table over all vertices would make many small parts quadratic
            position = np.searchsorted(vertices, heads)
            kept = vertices[np.minimum(position, len(vertices) - 1)] == heads
        else:
            table = np.full(self.n, -1, np.int32)
            table[vertices] = np.arange(len(vertices))
            position = table[heads]
            kept = position >= 0
        indptr = np.concatenate([[0], np.cumsum(kept)])[ends]
        return Graph._from_arrays(indptr, position[kept].astype(np.int32), self.weights[vertices])

    def complement(self) -> Graph:
        check_size(self.n, self.n * (self.n - 1) // 2 - self.m, "the complement")
        other = copy.copy(self)
        other.indptr = np.concatenate([[0], np.cumsum(self.n - 1 - self.degrees)])
        other.indices = np.empty(other.indptr[-1], np.int32)
        for vertex in range(self.n):
            other.neighbours(vertex)[:] = self.non_neighbours(vertex)
        return other

    def unweighted(self) -> Graph:
        other = copy.copy(self)
        other.weights, other.denominator = np.ones(self.n, np.int64), 1
        other.weights[list(self._excluded)] = 0
        return other

    def _without_labels(self) -> Graph:
        other = copy.copy(self)
        other.labels = range(self.n)
        return other

    def _in_units(self, weight: int) -> int | float:
        """An integer weight on the scale of the weights that were given."""
        return weight if self.denominator == 1 else weight / self.denominator

    def _tails(self) -> Ints:
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m}{', weighted' if self.is_weighted else ''})"


def _edge_array(n: int, edges: Iterable[Sequence[int]] | Ints) -> Ints:
    try:
        array = np.asarray(edges if isinstance(edges, np.ndarray) else list(edges))
    except (TypeError, ValueError):
        raise InputError("edges must be pairs of vertex numbers") from None
    if array.size == 0:
        return np.empty((0, 2), np.int32)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise InputError("edges must be pairs of vertex numbers")
    if array.min() < 0 or array.max() >= n:
        raise InputError(f"an edge has an end outside 0 to {n - 1}")
    return array


def _adjacency_lists(n: int, edges: Ints) -> tuple[Ints, Ints]:
    """Sort both directions of every edge as one 64-bit key, which needs no second array of positions."""
    keys = np.empty((2, len(edges)), np.int64)
    for direction in (0, 1):
        keys[direction] = edges[:, direction]
        keys[direction] <<= 32
        keys[direction] |= edges[:, 1 - direction].astype(np.int32, copy=False)
    keys[:, edges[:, 0] == edges[:, 1]] = -1
    arcs = keys.reshape(-1)
    arcs.sort()
    kept = arcs >= 0
    kept[1:] &= arcs[1:] != arcs[:-1]
    if not kept.all():
        arcs = arcs[kept]
    check_size(n, len(arcs) // 2)
    return np.searchsorted(arcs, np.arange(n + 1, dtype=np.int64) << 32), arcs.astype(np.int32)
