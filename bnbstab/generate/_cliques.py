"""Graphs given as a union of cliques."""

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.graph import Graph


def sharing_a_label(labels: Ints) -> Graph:
    """Join u and v when the columns u and v of `labels` have an entry in common."""
    n = labels.shape[1]
    return Graph(n, pairs_sharing_a_label(n, np.tile(np.arange(n), len(labels)), labels.ravel()))


def pairs_sharing_a_label(n: int, vertices: Ints, labels: Ints) -> Ints:
    """The pairs of vertices below n that have a label in common, where vertices[i] has the label labels[i]."""
    label, vertex = np.divmod(np.unique(labels.astype(np.int64) * n + vertices), n)
    vertex = vertex.astype(np.int32)
    edges = [np.empty((0, 2), np.int32)]
    first, gap = np.arange(len(label)), 0
    while len(first):  # equal labels are consecutive, so pair each with the one `gap` places on
        gap += 1
        first = first[first + gap < len(label)]
        first = first[label[first] == label[first + gap]]
        edges.append(np.column_stack([vertex[first], vertex[first + gap]]))
    return np.concatenate(edges)
