"""What it costs when the numbers of neighbours lie far apart."""

import math

import numpy as np

from bnbstab.graph import Graph

_CACHED_ORDER = 2**15  # the data of so many vertices fit in the cache together
_SLOWING_A_DOUBLING = 1.2  # of the order, if every step leads far away
_SAMPLED_ARCS = 1024


def far_share(graph: Graph, distance: int) -> float:
    """About what share of the edges join numbers that are further apart than this."""
    if not graph.m:
        return 0.0
    arcs = np.linspace(0, len(graph.indices) - 1, _SAMPLED_ARCS).astype(np.int64)
    tails = np.searchsorted(graph.indptr, arcs, side="right") - 1
    return float(np.mean(np.abs(graph.indices[arcs] - tails) > distance))


def slowness(graph: Graph) -> float:
    """The factor by which cache misses slow a walk along the edges. Kernels count their work as if there were none."""
    if graph.n <= _CACHED_ORDER:
        return 1.0
    return 1 + _SLOWING_A_DOUBLING * far_share(graph, _CACHED_ORDER // 2) * math.log2(graph.n / _CACHED_ORDER)
