"""Asking the solver which vertices are in no heavy set. Without them a sparse graph tends to fall apart."""

from collections.abc import Callable

import numpy as np

from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import MAX_TOTAL_WEIGHT

_ROUNDS = 32  # each is a search of the whole graph


def useless_vertices(graph: Graph, best: Ints, target: int, best_set: Callable[[Graph], Ints]) -> Ints:
    """Some vertices that are in no stable set which reaches the target. `best` is a heaviest set.

    Every vertex not yet seen in a good set gets a bonus that would lift any set that reaches the target above
    the optimum. Once the optimum stays as it is, no such set holds one of them.
    """
    optimum = graph.weight_of(best)
    slack = optimum - target
    # Magnified, the weights keep the bonuses from adding up to a whole unit.
    magnifier = min(graph.n, (MAX_TOTAL_WEIGHT - graph.n) // (int(graph.weights.sum()) + graph.n * slack))
    is_unseen = np.ones(graph.n, bool)
    is_unseen[best] = False
    for _ in range(_ROUNDS if magnifier else 0):
        weights = magnifier * graph.weights + (magnifier * slack + 1) * is_unseen
        favoured = from_arrays(graph.indptr, graph.indices, weights)
        found = best_set(favoured)
        if favoured.weight_of(found) <= magnifier * optimum:
            return np.flatnonzero(is_unseen)
        is_unseen[found] = False
    return NO_VERTICES
