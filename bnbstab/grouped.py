"""Graphs that keep the groups which they were given by, and list their edges only when asked."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import check_size
from bnbstab.optional import load_native

FEW_EDGES = 10**6  # so many are listed in milliseconds


class Groups:
    """Group g is `members[starts[g]:starts[g + 1]]`: two or more of n vertices, in increasing order."""

    def __init__(self, n: int, owners: Ints, members: Ints) -> None:
        """From each member and the number of its group, in any order and with any repeats."""
        keys = owners.astype(np.int64) << 32 | members
        keys.sort()
        keys = keys[np.diff(keys, prepend=-1) != 0]
        sizes = np.bincount(keys >> 32)
        self.n, self.sizes = n, sizes[sizes > 1]
        self.members = keys[np.repeat(sizes > 1, sizes)].astype(np.int32)
        self.starts = np.concatenate([[0], np.cumsum(self.sizes)])
        self.pairs = int(self.sizes @ (self.sizes - 1)) // 2  # at least the number of edges

    @property
    def owners(self) -> Ints:
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def table(self) -> Any:
        return load_native().CliqueTable(self.starts, self.members)

    def among(self, vertices: Ints) -> "Groups":
        """On these vertices, numbered by their places."""
        places = np.full(self.n, -1, np.int32)
        places[vertices] = np.arange(len(vertices))
        members = places[self.members]
        return Groups(len(vertices), self.owners[members >= 0], members[members >= 0])

    def touched_by(self, vertices: Ints) -> Ints:
        """The members of the groups that hold one of the vertices."""
        is_touched = np.zeros(len(self.sizes), bool)
        is_touched[self.owners[np.isin(self.members, vertices, kind="table")]] = True
        members: Ints = self.members[np.repeat(is_touched, self.sizes)]
        return members

    @cached_property
    def indptr(self) -> Ints:
        return np.concatenate([[0], np.cumsum(load_native().group_degrees(self.n, self.table()))])

    @cached_property
    def indices(self) -> Ints:
        check_size(self.n, int(self.indptr[-1]) // 2, "this needs a list of the edges, and the graph of these groups")
        indices: Ints = load_native().group_neighbours(self.table(), self.indptr)
        return indices


class GroupedGraph(Graph):
    """Two vertices are adjacent if they share a group. Its copies share the groups, and so the edges once listed."""

    def __init__(self, groups: Groups, labels: Sequence[Hashable] | None = None, **others: Any) -> None:
        super().__init__(groups.n, labels=labels, **others)
        del self.indptr, self.indices
        self.groups = groups

    def __getattr__(self, name: str) -> Any:
        if name not in ("indptr", "indices"):
            raise AttributeError(name)
        return getattr(self.groups, name)

    @property
    def m(self) -> int:
        return int(self.indptr[-1]) // 2

    def neighbours(self, vertex: int) -> Ints:
        if "indices" in vars(self.groups):
            return super().neighbours(vertex)
        return np.setdiff1d(self.groups.touched_by(np.array([vertex])), [vertex]).astype(np.int32)

    def arcs_among(self, vertices: Ints) -> int:
        return 2 * self.induced(vertices).m

    def induced(self, vertices: Ints) -> Graph:
        return graph_of_groups(self.groups.among(vertices), weights=self.weights[vertices])

    def complement(self) -> Graph:
        check_size(self.n, self.n * (self.n - 1) // 2 - self.m, "the complement")
        return self.expanded().complement()

    def bare(self, weights: Ints) -> "GroupedGraph":
        """The groups alone, under weights that are already in the stored form."""
        other = GroupedGraph.__new__(GroupedGraph)
        other.groups, other.weights, other.labels = self.groups, weights, range(self.n)
        return other

    def expanded(self) -> Graph:
        other = from_arrays(self.indptr, self.indices, self.weights)
        other.__dict__.update({name: value for name, value in vars(self).items() if name != "groups"})
        return other

    def widened(self, labels: Sequence[Hashable]) -> Graph:
        groups = Groups(len(labels), self.groups.owners, self.groups.members)
        return GroupedGraph(groups, labels, excluded=self._excluded)

    def _tails(self) -> Ints:
        return self.expanded()._tails()  # so that the size is checked first


def graph_of_groups(groups: Groups, labels: Sequence[Hashable] | None = None, **others: Any) -> Graph:
    graph = GroupedGraph(groups, labels, **others)
    return graph if groups.pairs > FEW_EDGES else graph.expanded()


def graph_of_twins(kinds: Ints, pairs: Ints, labels: Sequence[Hashable]) -> Graph:
    """Vertices are adjacent if they are of one kind, or if their kinds are one of the pairs."""
    sizes, order = np.bincount(kinds), np.argsort(kinds)
    ends = np.concatenate([pairs.ravel(), np.arange(len(sizes))])
    owners = np.concatenate([np.arange(len(pairs)).repeat(2), len(pairs) + np.arange(len(sizes))])
    check_size(len(kinds), int(sizes[ends].sum()) // 2)
    starts = (sizes.cumsum() - sizes)[ends] - (sizes[ends].cumsum() - sizes[ends])
    members = order[starts.repeat(sizes[ends]) + np.arange(sizes[ends].sum())]
    return graph_of_groups(Groups(len(kinds), owners.repeat(sizes[ends]), members), labels)
