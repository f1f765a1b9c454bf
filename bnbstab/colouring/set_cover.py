"""Colouring with heavy stable sets alone.

If the weights sum to W and no stable set weighs more than M, each class of a colouring with k colours weighs at least
W − (k − 1)M. Near the fractional bound few maximal sets do, so they are listed and searched for a cover.
"""

from collections.abc import Generator

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.colouring.columns import Weighing
from bnbstab.colouring.fractional import prove_by_weights
from bnbstab.colouring.stable_sets import PRICING_NODES, solver_for, work_of
from bnbstab.colouring.state import SLICE, Part, Turn, Turns
from bnbstab.graph import Graph, from_arrays

_MOST_SETS = 100_000
_MOST_MEMBERS = 1_500_000
_WORK_A_SET = 1500


def cover_with_heavy_sets(part: Part, seed: int) -> Turns:
    yield Turn(ahead=SLICE)
    graph = from_arrays(part.graph.indptr, part.graph.indices, part.weights)
    result = solver_for(graph, part.stop, seed=seed).solve(node_limit=PRICING_NODES)
    heaviest = int(result.upper_bound)
    yield Turn(work_of(result) + prove_by_weights(part, Weighing(graph.weights, heaviest)))
    while result.value == heaviest and (k := max(part.bounds.floor, part.bounds.lower)) < part.upper:
        sets = yield from _heavy_sets(graph, int(graph.weights.sum()) - (k - 1) * heaviest, part.stop)
        if sets is None:
            return
        members, sizes = np.concatenate([NO_VERTICES, *sets]), np.array([len(each) for each in sets], np.int32)
        budget = SLICE
        while part.bounds.lower <= k < part.upper:
            colours, is_complete, nodes, work = native.cover_by_sets(
                graph, members, sizes, heaviest, k, budget, seed + budget, part.stop
            )
            if len(colours):
                part.offer(colours)
            elif is_complete:
                step = {"step": "heavy-sets", "vertices": part.vertices, "weights": graph.weights}
                part.prove(k + 1, [step | {"heaviest": heaviest, "colours": k}])
            budget *= 2
            yield Turn(work, nodes, ahead=budget)


def _heavy_sets(graph: Graph, least: int, stop: native.Stop) -> Generator[Turn, None, list[Ints] | None]:
    """None if they are too many."""
    enumerator, members = native.Enumerator(graph, max(least, 0)), 0
    sets: list[Ints] = []
    while not enumerator.is_finished:
        nodes = enumerator.nodes
        batch = enumerator.advance(SLICE, 2**60, stop)
        sets += batch
        members += sum(map(len, batch))
        if len(sets) > _MOST_SETS or members > _MOST_MEMBERS:
            return None
        yield Turn(min(SLICE, (enumerator.nodes - nodes) * 10 * graph.n) + _WORK_A_SET * len(batch))
    return sets
