"""All maximum stable sets, as the combinations of those of the components."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.enumeration.effort import Effort
from bnbstab.enumeration.narrowing import useless_vertices
from bnbstab.enumeration.tables import heaviest_set
from bnbstab.enumeration.tree import Sets, heaviest, maximal_sets
from bnbstab.graph import Graph, neighbour_sums
from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.rounding import Exact, as_integers
from bnbstab.structure.blocks import members_by_label

_FIRST_FREED, _FREED_GROWTH = 8, 8  # vertices of the best set


class Unrounded(NamedTuple):
    """What a graph's integer weights were rounded up from."""

    weigh: Callable[[Ints], Exact]  # a set, exactly
    target: Callable[[Exact], int]  # what the integers of a set of that weight sum to at least


def maximum_stable_sets(graph: Graph, best: Ints, exact: Unrounded | None, effort: Effort) -> Sets:
    """`best` is one of them for the integer weights, which must be positive."""
    is_best, is_useful = np.zeros(graph.n, bool), np.ones(graph.n, bool)
    is_best[best] = True
    for members in members_by_label(native.components(graph)):
        if len(members) > effort.thresholds.large_component:
            component = _Component(graph, members, members[is_best[members]], exact, effort)
            is_useful[component.useless_vertices()] = False
    useful = np.flatnonzero(is_useful)
    rest = graph.induced(useful)
    joined = useful[rest.degrees > 0]
    groups = [joined[group] for group in members_by_label(native.components(graph.induced(joined)))]
    components = [_Component(graph, members, members[is_best[members]], exact, effort) for members in groups]
    return _combinations(useful[rest.degrees == 0], components)


def _combinations(shared: Ints, components: list["_Component"]) -> Sets:
    """Like an odometer. `itertools.product` would first list every component's sets in full."""
    wheels = [component.sets() for component in components]
    showing = [next(wheel) for wheel in wheels]
    while True:
        yield np.concatenate([shared, *showing])
        for number, component in enumerate(components):
            if (following := next(wheels[number], None)) is not None:
                showing[number] = following
                break
            wheels[number] = component.sets()
            showing[number] = next(wheels[number])
        else:
            return


class _Component:
    """Its vertices and sets are in the numbers of the whole graph."""

    def __init__(self, whole: Graph, members: Ints, best: Ints, exact: Unrounded | None, effort: Effort) -> None:
        self._whole, self._members, self._best, self._exact, self._effort = whole, members, best, exact, effort
        self._target = whole.weight_of(best) if exact is None else exact.target(exact.weigh(best))
        self._kept: list[Ints] | None = None

    def sets(self) -> Sets:
        if self._kept is not None:
            yield from self._kept
            return
        kept, room = [], self._effort.thresholds.kept_entries * len(self._members)
        for found in self._starting_with(self._best) if self._exact is None else self._exactly_heaviest(self._exact):
            if (room := room - len(found)) >= 0:
                kept.append(found)
            yield found
        if room >= 0:
            self._kept = kept

    def useless_vertices(self) -> Ints:
        graph, best = self._whole.induced(self._members), np.searchsorted(self._members, self._best)
        return self._members[useless_vertices(graph, best, self._target, self._effort.best_set)]

    def _exactly_heaviest(self, exact: Unrounded) -> Sets:
        """Rounding may leave countless candidates tied, so only a wide graph has them all weighed beforehand."""
        members = self._members
        weights, _ = as_integers([exact.weigh(vertex) for vertex in members[:, None]])
        best = heaviest_set(self._whole.induced(members), weights, self._effort.stop)
        if best is None:
            return heaviest(self._candidates, exact.weigh)
        greatest = exact.weigh(members[best])
        return (found for found in self._starting_with(members[best]) if exact.weigh(found) == greatest)

    def _starting_with(self, first: Ints) -> Sets:
        yield first
        is_first = partial(np.array_equal, first)
        yield from (found for found in self._candidates() if not is_first(np.sort(found)))

    def _candidates(self) -> Sets:
        graph, witness = self._whole.induced(self._members), np.searchsorted(self._members, self._best)
        search = _nearest_first if graph.n > self._effort.thresholds.large_component else maximal_sets
        return (self._members[found] for found in search(graph, self._target, self._effort, witness))


def _nearest_first(graph: Graph, target: int, effort: Effort, best: Ints) -> Sets:
    """As `maximal_sets`, which takes cubic time to reach its first set. Here most of `best` stays at first.

    Each round frees more of it, around the vertex that is cheapest to swap in, and skips the sets of the rounds before.
    """
    from scipy.sparse import csgraph, csr_array

    is_best = np.bincount(best, minlength=graph.n) > 0
    losses = np.where(is_best, MAX_TOTAL_WEIGHT, neighbour_sums(graph, graph.weights * is_best) - graph.weights)
    matrix = csr_array((np.ones(len(graph.indices), bool), graph.indices, graph.indptr), (graph.n, graph.n))
    outward = csgraph.breadth_first_order(matrix, losses.argmin(), return_predecessors=False)
    best, freed, was_kept = outward[is_best[outward]], _FIRST_FREED, np.ones(graph.n, np.int64)
    while was_kept.any():
        kept = best[freed:] if 2 * freed <= len(best) else NO_VERTICES
        is_kept = np.bincount(kept, minlength=graph.n)
        free = np.flatnonzero(is_kept + neighbour_sums(graph, is_kept) == 0)
        newly_freed, witness = was_kept[free].sum(), np.flatnonzero(is_best[free])
        for found in maximal_sets(graph.induced(free), target - graph.weight_of(kept), effort, witness):
            if freed == _FIRST_FREED or was_kept[free[found]].sum() < newly_freed:
                yield np.concatenate([kept, free[found]])
        freed, was_kept = _FREED_GROWTH * freed, is_kept
