"""Graphs on the subsets of one size, in lexicographic order, joined by how much they overlap."""

import itertools
import math

import numpy as np

from bnbstab.errors import TooLargeError
from bnbstab.generate._parameters import check_buildable, whole
from bnbstab.graph import Graph

_MAX_COMPARISONS = 10**10  # pairs of subsets times their size


def johnson(n: int, weight: int, distance: int) -> Graph:
    """Words of n bits with this many ones, joined when closer than the distance.

    Stable sets are constant-weight codes. The DIMACS clique instances johnson<n>-<weight>-<distance> are the
    complements, up to the order of the vertices.
    """
    n = whole("n", n, 2)
    weight = whole("weight", weight, 1, n - 1)
    return _subset_graph(n, weight, 1, (whole("distance", distance, 1) - 1) // 2)


def kneser(n: int, k: int) -> Graph:
    """The k-subsets of n elements, joined when disjoint."""
    n = whole("n", n, 2)
    k = whole("k", k, 1, n - 1)
    return _subset_graph(n, k, k, k)


def _subset_graph(n: int, size: int, fewest: int, most: int) -> Graph:
    """Join two subsets when one has from `fewest` to `most` elements that the other lacks."""
    smaller = min(size, n - size)
    count = math.comb(n, min(smaller, 20))  # exact, or refused all the same
    if count * count * size > 2 * _MAX_COMPARISONS:
        raise TooLargeError("the graph would take too long to generate: it has too many subsets to compare in pairs")
    degree = sum(math.comb(size, d) * math.comb(n - size, d) for d in range(fewest, min(most, smaller) + 1))
    check_buildable(count, count * degree // 2)
    if degree == 0:
        return Graph(count)
    subsets = np.array(list(itertools.combinations(range(n), size)))
    holds = np.zeros((n, count), bool)
    holds[subsets, np.arange(count)[:, None]] = True
    heads = []
    for v, subset in enumerate(subsets):
        lacking = size - holds[subset, v + 1 :].sum(axis=0, dtype=np.int16)
        heads.append(v + 1 + np.flatnonzero((fewest <= lacking) & (lacking <= min(most, size))))
    tails = np.repeat(np.arange(count), [len(later) for later in heads])
    return Graph(count, np.column_stack([tails, np.concatenate(heads)]))
