"""The graph type."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bnbstab.arrays import NO_VERTICES, Bools, Floats, Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.labelled_weights import in_vertex_order
from bnbstab.limits import check_size
from bnbstab.optional import load_native
from bnbstab.rounding import Exact, plainest
from bnbstab.weights import Weighting, weighting_of

if TYPE_CHECKING:
    import networkx


class Objective(NamedTuple):
    """A model's own objective is `constant` plus `sign` times the weight of the stable set."""

    sign: int
    constant: Exact
    is_cover: bool = False  # the variables that are 1 are those outside the set


class Graph:
    """An immutable simple graph on the vertices 0 to n − 1, with weights and labels.

    `edges` are pairs of vertex numbers; repeats count once. `weights` are any finite numbers and default to 1.
    `labels` are the names under which results come back and default to the numbers. `excluded` vertices may be in no
    stable set or clique, whatever their weight. A loop is no edge, but its vertex is listed in `loops` and is in
    every vertex cover; with `loops_exclude` it is also in no stable set.

    The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`, in increasing order. The attribute `weights` holds
    non-negative integers: the given weights times `denominator`, and 0 for negative weights and excluded vertices.
    Only where exact integers would sum to 2⁶² or more may `denominator` be a `Fraction` and the products rounded up.

    >>> Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    Graph(n=5, m=5)
    """

    indptr: Ints
    indices: Ints
    weights: Ints
    denominator: int | Fraction = 1
    labels: Sequence[Hashable]
    loops: Ints = NO_VERTICES
    records: Any = None  # a table with the user's own row for each vertex
    members: Sequence[tuple[str, str]] | None = None  # each person's family and own id
    objective: Objective | None = None  # of the model that the graph and its weights came from
    has_separations = False  # its file asks that the colours of neighbours lie apart, and not only differ
    positions: Floats | None = None  # of points, with any longitude first
    _excluded: Ints = NO_VERTICES
    _loops_exclude = False
    _weighting: Weighting | None = None
    level_tops: tuple[int, ...] = ()  # if `weights` are the codes of big-M weights: what a certificate says of them

    def __init__(
        self,
        n: int,
        edges: Iterable[Sequence[int]] | Ints = (),
        *,
        weights: Iterable[Any] | None = None,
        labels: Sequence[Hashable] | None = None,
        excluded: Iterable[int] = (),
        loops_exclude: bool = False,
    ) -> None:
        if not isinstance(n, int | np.integer) or n < 0:
            raise InputError(f"the number of vertices must be a whole number, at least 0, not {n!r}")
        n = int(n)
        check_size(n)
        self.indptr, self.indices, self.loops = _adjacency_lists(n, _edge_array(n, edges))
        self.labels = range(n) if labels is None else labels
        weighting = (
            Weighting(np.ones(n, np.int64)) if weights is None else weighting_of(in_vertex_order(weights, self.labels))
        )
        if len(weighting.integers) != n or len(self.labels) != n:
            raise InputError(f"{n} vertices need {n} weights and {n} labels")
        if listed := sorted({int(vertex) for vertex in excluded}):
            if listed[0] < 0 or listed[-1] >= n:
                raise InputError(f"an excluded vertex is outside 0 to {n - 1}")
            self._excluded = np.array(listed, np.int32)
        self._loops_exclude = loops_exclude
        self._weigh(weighting)

    @property
    def weighting(self) -> Weighting:
        """The weights as they were given, and the way back to them from integers."""
        return self._weighting or Weighting(self.weights, self.denominator)

    @property
    def excluded(self) -> Ints:
        """The vertices that may be in no stable set."""
        if self._loops_exclude and len(self.loops):
            return np.union1d(self._excluded, self.loops)
        return self._excluded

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

    def arcs_among(self, vertices: Ints) -> int:
        """Twice the number of edges between these vertices."""
        is_listed = np.zeros(self.n, bool)
        is_listed[vertices] = True
        return int(np.count_nonzero(is_listed[self.indices[is_listed.repeat(self.degrees)]]))

    def is_stable(self, vertices: Iterable[Hashable]) -> bool:
        """Whether these labels name distinct vertices, and no edge joins two of them."""
        number_of, listed = {label: at for at, label in enumerate(self.labels)}, list(vertices)
        if strays := [label for label in listed if label not in number_of]:
            raise OptionError(f"{strays[0]!r:.40} is not a vertex")
        return self.is_stable_by_number(np.array([number_of[label] for label in listed], np.int64))

    def is_stable_by_number(self, vertices: Ints) -> bool:
        distinct = np.unique(vertices)
        return len(distinct) == len(vertices) and not self.arcs_among(distinct)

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
        return from_arrays(indptr, position[kept].astype(np.int32), self.weights[vertices])

    def complement(self) -> Graph:
        """The graph of the non-edges, which has no loops."""
        check_size(self.n, self.n * (self.n - 1) // 2 - self.m, "the complement")
        other = self.without_loops()._copy()
        (other.indptr, other.indices), other.objective = load_native().complement(self), None
        return other

    def unweighted(self) -> Graph:
        return self._under(Weighting(np.ones(self.n, np.int64)))

    def reweighted(self, weights: Iterable[Any]) -> Graph:
        """The same graph with these weights, by label or in the order of the vertices. The edges are not copied."""
        weighting = weighting_of(in_vertex_order(weights, self.labels))
        if len(weighting.integers) != self.n:
            raise OptionError(f"{self.n:,} vertices need {self.n:,} weights, not {len(weighting.integers):,}")
        return self._under(weighting)

    def with_loops_excluded(self) -> Graph:
        """The graph whose stable sets are exactly what its vertex covers leave."""
        other = self._copy()
        other._loops_exclude = True
        return other._weigh(self.weighting)

    def without_loops(self) -> Graph:
        if not len(self.loops):
            return self
        other = self._copy()
        other.loops = NO_VERTICES
        return other._weigh(self.weighting)

    def relabelled(self, labels: Sequence[Hashable]) -> Graph:
        other = self._copy()
        other.labels, other.records = labels, None
        return other

    def widened(self, labels: Sequence[Hashable]) -> Graph:
        """With isolated vertices after its own, up to the number of these labels, and without weights."""
        other = Graph(len(labels), labels=labels, excluded=self._excluded, loops_exclude=self._loops_exclude)
        other.indptr = np.pad(self.indptr, (0, len(labels) - self.n), "edge")
        other.indices, other.loops = self.indices, self.loops
        return other.unweighted()

    def to_networkx(self) -> networkx.Graph[Any]:
        """A NetworkX graph on the labels, with the loops, and any weights in the node attribute `weight`.

        A weight that no int or float stands for exactly becomes a `Fraction`.

        >>> Graph(2, [(0, 1)], weights=[2, 0.1], labels="ab").to_networkx().nodes(data="weight")
        NodeDataView({'a': 2, 'b': 0.1}, data='weight')
        """
        import networkx

        labels = list(self.labels)
        graph: networkx.Graph[Any] = networkx.Graph()
        graph.add_nodes_from(labels)
        if len(graph) != self.n:
            raise InputError("two vertices have the same label, so NetworkX would merge them")
        if not self.weighting.is_trivial:
            for label, weight in zip(labels, self.weighting.numbers(), strict=True):
                graph.nodes[label]["weight"] = plainest(weight)
        graph.add_edges_from((labels[u], labels[v]) for u, v in self.edges().tolist())
        graph.add_edges_from((labels[v], labels[v]) for v in self.loops.tolist())
        return graph

    def _copy(self) -> Graph:
        other = object.__new__(type(self))  # copy.copy is slow enough to show in a call on a small graph
        other.__dict__.update(self.__dict__)
        return other

    def _under(self, weighting: Weighting) -> Graph:
        other = self._copy()
        other.objective = None
        return other._weigh(weighting)

    def _weigh(self, weighting: Weighting) -> Graph:
        self._weighting, self.weights, self.denominator = weighting, weighting.integers, weighting.denominator
        if len(excluded := self.excluded):
            self.weights = self.weights.copy()
            self.weights[excluded] = 0
        return self

    def _tails(self) -> Ints:
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m}{', weighted' if self.is_weighted else ''})"


def from_arrays(indptr: Ints, indices: Ints, weights: Ints) -> Graph:
    """Wrap arrays that are already in the stored form, unchecked."""
    graph = Graph.__new__(Graph)
    graph.indptr, graph.indices, graph.weights, graph.labels = indptr, indices, weights, range(len(weights))
    return graph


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


def _adjacency_lists(n: int, edges: Ints) -> tuple[Ints, Ints, Ints]:
    """Return `indptr`, `indices` and `loops`. Arcs are sorted as 64-bit keys, which needs no array of positions."""
    keys = np.empty((2, len(edges)), np.int64)
    for direction in (0, 1):
        keys[direction] = edges[:, direction]
        keys[direction] <<= 32
        keys[direction] |= edges[:, 1 - direction].astype(np.int32, copy=False)
    loops = NO_VERTICES
    if (is_loop := edges[:, 0] == edges[:, 1]).any():
        keys[:, is_loop] = -1
        loops = np.flatnonzero(np.bincount(edges[is_loop, 0].astype(np.int32)))
    arcs = keys.reshape(-1)
    arcs.sort()
    kept = arcs >= 0
    kept[1:] &= arcs[1:] != arcs[:-1]
    if not kept.all():
        arcs = arcs[kept]
    check_size(n, len(arcs) // 2)
    return np.searchsorted(arcs, np.arange(n + 1, dtype=np.int64) << 32), arcs.astype(np.int32), loops


def neighbour_sums(graph: Graph, values: Ints) -> Ints:
    """For each vertex, its neighbours' values added up. A sum that does not fit wraps around."""
    return np.diff(np.concatenate([[0], np.cumsum(values[graph.indices])])[graph.indptr])
