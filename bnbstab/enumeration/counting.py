"""The numbers of stable sets of the greatest weights. The weights are integers of any sign and length."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.enumeration.cliques import clique_neighbourhoods
from bnbstab.enumeration.effort import check_time
from bnbstab.enumeration.narrowing import useless_vertices
from bnbstab.enumeration.series import Series, as_limbs, from_limbs, product, shifted, total
from bnbstab.enumeration.tables import SLICE, TERM_COST, eliminate, plan_for
from bnbstab.enumeration.tree import check_order, with_cliques_together
from bnbstab.errors import TooLargeError
from bnbstab.graph import Graph, from_arrays
from bnbstab.structure.blocks import members_by_label

Weights = NDArray[Any]  # of Python's integers

METHODS = ("auto", "elimination", "enumeration")

_PRUNING_BITS = 60  # of the sum of the weights, as the enumeration prunes by them
_NO_FLOOR = -(2**62)
_CHEAP_TABLES = 20_000_000  # counted work; below this no other way is tried
_CHEAP_WORK_A_VERTEX = 100_000
_HOPELESS_TABLES = 1e14
_ENUMERATION_SHARE = 0.3
_UNAIDED_VERTICES = 60  # a smaller graph is enumerated in less time than the solver takes to give it a floor
# The solver is asked for useless vertices in a graph this large and sparse, if the levels span little of a weight.
_NARROWED_VERTICES = 300
_NARROWED_DEGREE = 30
_WEIGHT_TO_SLACK = 4
_NARROWING_BITS = 44  # which leaves room to magnify the weights
_MAX_BRANCHINGS = 60  # in a row; that many could never be finished
_LEAST_REDUCED = 0.02  # share of the vertices that a round must remove to pay for the next


@dataclass(frozen=True)
class Counting:
    levels: int
    method: str
    memory: int
    stop: native.Stop
    best_set: Callable[[Graph, bool], Ints]
    """The solver's heaviest stable set, or with True its heaviest clique."""

    def stable_sets(self, graph: Graph, weights: Weights) -> Series:
        """The graph's own weights play no part."""
        offset = 0
        if self.levels == 1:
            graph, weights, offset = _reduced(graph, weights)
        return shifted(self._count(graph, weights), offset)

    def cliques(self, graph: Graph, weights: Weights) -> Series:
        """For a graph whose complement would be too large. Each clique is counted at its first vertex."""
        coarse, shift = _coarse(weights)
        graph = from_arrays(graph.indptr, graph.indices, np.maximum(coarse, 0))
        floor = self._floor(weights[self.best_set(graph, True)], shift)
        series = {0: 1}
        for vertex, later in clique_neighbourhoods(graph, max(floor, 0), self.stop):
            holding = shifted(self.stable_sets(graph.induced(later).complement(), weights[later]), weights[vertex])
            series = total(series, holding, self.levels)
        return series

    def _count(self, graph: Graph, weights: Weights, order: Ints = NO_VERTICES, depth: int = 0) -> Series:
        """`order` is a plan's, if this graph has come from branching, `depth` times in a row."""
        check_time(self.stop)
        if graph.n <= 1:
            return total({0: 1}, dict.fromkeys(weights.tolist(), 1), self.levels)
        plan, work = None, math.inf
        if self.method != "enumeration":
            plan = plan_for(graph, self.memory, self.stop, order)
            work = plan.forecast * TERM_COST * min(self.levels, graph.n)
        is_cheap = work < _CHEAP_TABLES + _CHEAP_WORK_A_VERTEX * graph.n
        if plan and is_cheap and (series := self._eliminate(graph, weights, plan)):
            return series
        components = members_by_label(native.components(graph))
        if len(components) > 1:
            series = {0: 1}
            for members in components:
                series = product(series, self._count(graph.induced(members), weights[members]), self.levels)
            return series
        if self.method == "auto" and not depth and len(useless := self._useless(graph, weights)):
            kept = np.delete(np.arange(graph.n), useless)
            return self._count(graph.induced(kept), weights[kept])
        # Nothing foretells how many sets there are, so the enumeration gets a share of what the tables would take.
        if self.method != "elimination" and not depth:
            budget = _ENUMERATION_SHARE * work if work < _HOPELESS_TABLES else math.inf
            if series := self._enumerate(graph, weights, budget):
                return series
        if plan is None or not len(plan.order) or depth > _MAX_BRANCHINGS:
            raise TooLargeError("the graph is too wide to count its sets by elimination")
        return (None if is_cheap else self._eliminate(graph, weights, plan)) or self._branch(
            graph, weights, plan, depth
        )

    def _eliminate(self, graph: Graph, weights: Weights, plan: native.EliminationPlan) -> Series | None:
        if plan.excess > 1:
            return None
        return eliminate(graph, weights.tolist(), plan.order, self.levels, self.memory, self.stop)

    def _branch(self, graph: Graph, weights: Weights, plan: native.EliminationPlan, depth: int) -> Series:
        """On the vertex that makes the tables largest."""

        def among(kept: Ints) -> Series:
            order = np.searchsorted(kept, plan.order[np.isin(plan.order, kept)])
            return self._count(graph.induced(kept), weights[kept], order, depth + 1)

        holding = shifted(among(graph.non_neighbours(plan.bottleneck)), weights[plan.bottleneck])
        return total(holding, among(np.delete(np.arange(graph.n), plan.bottleneck)), self.levels)

    def _enumerate(self, graph: Graph, weights: Weights, budget: float) -> Series | None:
        """None if it takes more than `budget` work."""
        if budget < math.inf and graph.n > native.MAX_ENUMERATION_ORDER:
            return None
        check_order(graph, "counting")
        coarse, shift = _coarse(weights)
        graph, floor = from_arrays(graph.indptr, graph.indices, np.maximum(coarse, 0)), _NO_FLOOR
        if graph.n > _UNAIDED_VERTICES:
            floor = self._floor(weights[self.best_set(graph, False)], shift)
        graph, order = with_cliques_together(graph, self.stop)
        limbs = as_limbs(weights[order].tolist())
        signed = from_arrays(graph.indptr, graph.indices, coarse[order])
        counter = native.SetCounter(signed, limbs, self.levels, int(shift > 0), floor)
        while not counter.is_finished and budget > 0:
            counter.advance(int(min(SLICE, budget)) + 1)
            budget -= SLICE
            check_time(self.stop)
        return from_limbs(*counter.terms(), limbs.shape[1]) if counter.is_finished else None

    def _useless(self, graph: Graph, weights: Weights) -> Ints:
        """Vertices that are in no set of this graph's greatest weights, if it is worth several searches to know."""
        if graph.n < _NARROWED_VERTICES or 2 * graph.m > _NARROWED_DEGREE * graph.n:
            return NO_VERTICES
        coarse, shift = _coarse(weights, _NARROWING_BITS)
        graph = from_arrays(graph.indptr, graph.indices, np.maximum(coarse, 0))
        if self.levels > 1 and not graph.is_weighted:
            return NO_VERTICES
        best = self.best_set(graph, False)
        floor = self._floor(weights[best], shift)
        if (graph.weight_of(best) - floor) * _WEIGHT_TO_SLACK >= graph.weights.mean():
            return NO_VERTICES
        return useless_vertices(graph, best, floor, lambda favoured: self.best_set(favoured, False))

    def _floor(self, weights_of_a_set: Weights, shift: int) -> int:
        """The coarse weight that each wanted set reaches, as the subsets of this one show."""
        series = {0: 1}
        for weight in filter(None, weights_of_a_set.tolist()):
            series = total(series, shifted(series, weight), self.levels)
            check_time(self.stop)
        return min(series) >> shift if len(series) == self.levels else _NO_FLOOR


def _coarse(weights: Weights, bits: int = _PRUNING_BITS) -> tuple[Ints, int]:
    """The weights over 2^shift, rounded up so that their sum has about so many bits; and that shift."""
    shift = max(int(np.abs(weights).sum()).bit_length() - bits, 0)
    return (-(-weights >> shift)).astype(np.int64), shift


def _reduced(graph: Graph, weights: Weights) -> tuple[Graph, Weights, int]:
    """Without the vertices that are in no heaviest set or in all, and what the latter weigh.

    A vertex is in all if it outweighs its neighbours together. The solver's other rules lose ties.
    """
    offset, kept = 0, np.flatnonzero(weights >= 0)
    while True:
        graph, weights = graph.induced(kept), weights[kept]
        coarse, shift = _coarse(weights)
        running = np.concatenate([[0], np.cumsum(coarse[graph.indices])])  # it may wrap, but the differences fit
        is_taken = coarse - (shift > 0) > np.diff(running[graph.indptr])
        is_gone = is_taken.copy()
        is_gone[graph.indices[np.repeat(is_taken, graph.degrees)]] = True
        offset += weights[is_taken].sum()
        kept = np.flatnonzero(~is_gone)
        if graph.n - len(kept) <= _LEAST_REDUCED * graph.n:
            return graph.induced(kept), weights[kept], offset
