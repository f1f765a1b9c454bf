"""A caller's problem as one about stable sets and integer weights, and the way back to the caller's terms."""

import copy
import math
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from bnbstab.api.vertex_lists import Labels, numbers_of
from bnbstab.arrays import NO_VERTICES, Bools, Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.messages import warn
from bnbstab.graph import Graph, from_arrays
from bnbstab.grouped import GroupedGraph
from bnbstab.rounding import Exact, float_above
from bnbstab.weights import Weighting

_SAMPLE = 16  # weights; that many mostly show that the common factor is 1
# Nearly all floats are rounded, harmlessly. Levels are sought only if a weight has few steps, or the step is coarse.
_FEW_STEPS = 2**20
_COARSE_DENOMINATOR = 2**10
_HIDDEN_STEPS = 10  # rounding may be a tenth of such a weight
# The words never vary, so that Python shows them once in a loop of calls.
_HIDDEN = (
    "the weights span too many digits to be searched exactly, and rounding hides the lightest: a set that is called "
    "optimal may fall short in those vertices. Give the weights fewer digits for an exact answer"
)


class Problem:
    """Stable sets of a graph, or with `complement` its cliques. With `cover`, the answer is what such a set leaves.

    A vertex that the set may not hold gets the weight 0, and so does one that conflicts with a vertex that it must
    hold. The graph keeps its vertices and edges, so a certificate needs no step for this.
    """

    def __init__(
        self,
        graph: Graph,
        *,
        complement: bool = False,
        cover: bool = False,
        include: Labels = None,
        exclude: Labels = None,
        on_grid: bool = False,
    ) -> None:
        """With `on_grid`, rounded weights stay as the graph has them, without levels and without a warning."""
        self.complement, self.cover = bool(complement), cover
        self.graph = graph.without_loops() if complement else graph.with_loops_excluded() if cover else graph
        self.weighting = graph.weighting
        self.weights = self.graph.weights
        self.taken = self.left_out = NO_VERTICES
        self.is_restricted = False
        if include is not None or exclude is not None:
            self._restrict(numbers_of(graph, include, "include"), numbers_of(graph, exclude, "exclude"))
        self.unit = _common_factor(self.weights)
        """Without their common factor, a bound on the weights that is rounded down is as strong as it can be."""
        if not on_grid and self.seek_levels() and self._hides_weights():
            warn(_HIDDEN)

    def seek_levels(self) -> bool:
        """Take levels in place of the grid if they are finer. Returns whether the grid gave cause to look."""
        if not (self.weighting.is_rounded and self._may_hide_weights()):
            return False
        self._weigh(self._finer_weighting() or self.weighting)
        return True

    def use_levels(self, tops: Sequence[int]) -> bool:
        """Take the levels that a certificate states, if they hold for these weights."""
        grid = self.graph.weighting
        if not grid.is_rounded or (weighting := grid.by_levels(self.weights > 0, tops)) is None:
            return False
        self._weigh(weighting)
        return True

    def unrounded(self) -> "Problem | None":
        """The same problem in integers that are exact, if levels make it so where they were not sought."""
        finer = self._finer_weighting() if self.weighting.is_rounded and self.weighting.levels is None else None
        if finer is None or finer.is_rounded:
            return None
        other = copy.copy(self)
        other._weigh(finer)
        return other

    def earlier_forms(self) -> Iterator[None]:
        """Takes on in turn the integers in which an older checkpoint may be: on the grid, and with their factor."""
        if self.weighting.levels is not None:
            was_warned = self._hides_weights()
            self._weigh(self.graph.weighting)
            if self._hides_weights() and not was_warned:
                warn(_HIDDEN)
            yield
        if self.unit != 1:
            self.unit = 1
            yield

    def posed(self, *, keep_groups: bool = False) -> Graph:
        """The graph, not complemented, that the search sees."""
        weights = self.weights if self.unit == 1 else self.weights // self.unit
        if keep_groups and isinstance(self.graph, GroupedGraph):
            graph: Graph = self.graph.bare(weights)
        else:
            graph = from_arrays(self.graph.indptr, self.graph.indices, weights)
        if self.weighting.levels is not None:
            graph.level_tops = self.weighting.levels.tops
        return graph

    def in_posed_weights(self, weight: Exact) -> Exact:
        return Fraction(self.weighting.scaled(weight), self.unit)

    def float_bound(self, bound: float) -> float:
        """An oracle's bound on the posed graph, in the given weights."""
        if isinstance(bound, Integral) or (self.weighting.levels is not None and math.isfinite(bound)):
            return float_above(self.exact_bound(math.floor(bound)))
        return float_above(Fraction(float(bound)) * self.exact_bound(1)) if math.isfinite(bound) else bound

    def allowed_beside(self, vertices: Ints) -> Bools:
        """Which other vertices could join these in a set."""
        graph = self.graph
        if isinstance(graph, GroupedGraph) and not self.complement:
            touching = np.bincount(graph.groups.touched_by(vertices), minlength=graph.n)
        else:
            arcs = [graph.neighbours(vertex) for vertex in vertices.tolist()]
            touching = np.bincount(np.concatenate([NO_VERTICES, *arcs]), minlength=graph.n)
        allowed: Bools = touching == (len(vertices) if self.complement else 0)
        allowed[vertices] = allowed[graph.excluded] = allowed[self.left_out] = False
        return allowed

    def completed(self, vertices: Ints) -> Ints:
        """A set of the posed graph as a solution: without its weightless vertices, and with those that it must hold."""
        return self.with_taken(vertices[self.weights[vertices] > 0])

    def with_taken(self, vertices: Ints) -> Ints:
        return np.union1d(vertices, self.taken) if len(self.taken) else vertices

    def labels_of(self, vertices: Ints) -> list[Hashable]:
        labels = self.graph.labels
        return [labels[vertex] for vertex in vertices.tolist()]

    def name_of(self, vertex: Any) -> str:
        """For a message."""
        return f"{self.graph.labels[int(vertex)]!r:.40}"

    def answer(self, stable_set: Ints) -> list[Hashable]:
        """The labels of the set, or of the cover that it leaves."""
        return self.labels_of(self._others(stable_set) if self.cover else stable_set)

    def start_from(self, labels: Labels) -> Ints:
        """A caller's solution as a set of the posed graph. What `include` and `exclude` rule out is dropped from it."""
        listed = numbers_of(self.graph, labels, "start")
        stable_set = self._others(listed) if self.cover else listed
        if fault := self.fault_of(stable_set, "left out of start" if self.cover else "in start"):
            kind = "a vertex cover" if self.cover else "a clique" if self.complement else "stable"
            raise InputError(f"the starting set is not {kind}: {fault}")
        useful = self.completed(stable_set)
        return useful[self.weights[useful] > 0]

    def exact_bound(self, integer: int) -> Exact:
        """From a bound on the posed graph, one on the given weight of the stable sets that hold `taken`."""
        if not len(self.taken):
            return self.weighting.exact(integer * self.unit)
        others = integer * self.unit - int(self.weights[self.taken].sum())
        return self.weighting.exact(others) + self.weighting.total(self.taken)

    def cover_bound(self, stable_bound: Exact) -> Exact:
        """Rounding may take `total` less the bound below what the vertices that every best cover holds weigh."""
        unavoidable = self._others(self.completed(np.flatnonzero(self.weights)))
        return max(self.total - stable_bound, self.weighting.total(unavoidable))

    @cached_property
    def total(self) -> Exact:
        return self.weighting.total(np.arange(self.graph.n))

    def _weigh(self, weighting: Weighting) -> None:
        self.weighting, self.weights = weighting, weighting.integers * (self.weights > 0)
        self.unit = _common_factor(self.weights)

    def _may_hide_weights(self) -> bool:
        if self.weighting.given_as is not float or self.weighting.denominator < _COARSE_DENOMINATOR:
            return True
        weights = self.weights
        least = weights[weights.argmin()] or weights[weights > 0].min(initial=_FEW_STEPS)
        return bool(least < _FEW_STEPS)

    def _finer_weighting(self) -> Weighting | None:
        grid = self.graph.weighting
        finer = grid.by_levels(self.weights > 0)
        return None if finer is None or (finer.is_rounded and finer.step >= grid.step) else finer

    def _hides_weights(self) -> bool:
        return self.weighting.is_rounded and bool(((self.weights > 0) & (self.weights <= _HIDDEN_STEPS)).any())

    def _restrict(self, included: Ints, excluded: Ints) -> None:
        if len(both := np.intersect1d(included, excluded)):
            raise OptionError(f"{self.name_of(both[0])} is both included and excluded")
        self.taken, self.left_out = (excluded, included) if self.cover else (included, excluded)
        if fault := self.fault_of(self.taken, "excluded" if self.cover else "included"):
            raise OptionError(f"there is no solution: {fault}")
        useful = self.allowed_beside(self.taken)
        useful[self.taken] = True
        self.weights = self.weights * useful
        self.is_restricted = bool(len(included) or len(excluded))

    def fault_of(self, vertices: Ints, role: str) -> str | None:
        """Why these vertices cannot all be in the stable set."""
        if len(self.graph.excluded) and len(barred := np.intersect1d(vertices, self.graph.excluded)):
            reason = "has a loop" if barred[0] in self.graph.loops else "is excluded by the graph"
            return f"{self.name_of(barred[0])} is {role}, but {reason}"
        if self.graph.arcs_among(vertices) == (len(vertices) * (len(vertices) - 1) if self.complement else 0):
            return None
        among = self.graph.induced(vertices)
        faulty = np.flatnonzero(among.degrees != (among.n - 1 if self.complement else 0))
        other = (among.non_neighbours if self.complement else among.neighbours)(int(faulty[0]))[0]
        ends = f"{self.name_of(vertices[faulty[0]])} and {self.name_of(vertices[other])}"
        return f"{ends} are both {role}, but {'no' if self.complement else 'an'} edge joins them"

    def _others(self, vertices: Ints) -> Ints:
        is_other = np.ones(self.graph.n, bool)
        is_other[vertices] = False
        return np.flatnonzero(is_other)


def _common_factor(weights: Ints) -> int:
    return 1 if math.gcd(*weights[:_SAMPLE].tolist()) == 1 else int(np.gcd.reduce(weights)) or 1
