"""Lasserre's hierarchy: whole levels, and parts of level 2 after Sinjorgo, Sotirov and Vera (arXiv:2506.08648)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.errors import OptionError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.oracles.computation import Computation
from bnbstab.oracles.cutting_planes import make_relaxation
from bnbstab.oracles.layouts import OutOfMemory, layout_under
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request, steered
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.proof.limits import COORDINATE_LIMIT
from bnbstab.runtime.machine import memory_ceiling, memory_in_use
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.moments import lifted_group, moment_model, stable_sets_up_to
from bnbstab.structure.blocks import clique_blocks
from bnbstab.structure.sets import basis_with
from bnbstab.structure.symmetry import Symmetry, find_symmetry, no_symmetry

_LEAST_FOR_SYMMETRY = 60  # sets
_LEAST_FILL = 0.9  # of the room for pairs; a smaller group is taken if whole orbits fill less
_SUBGROUP_TRIALS = 16
_THETA = Semidefinite(nonnegative=False)
_THETA_TOLERANCE = 1e-4  # it is only a start


@dataclass(frozen=True)
class Lasserre(BuiltinOracle):
    k: int
    size: int
    """Of the basis, at most; 0 for the whole level."""
    invariant = True
    has_solution = True

    def __post_init__(self) -> None:
        if self.size and self.k != 2:
            raise OptionError("size chooses among the pairs of level 2, so lasserre takes no other k with it")

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)

    def bound(self, request: Request) -> Bound:
        if isinstance(request.warm, Computation) and request.warm.fits(self, request):
            return request.warm.go_on(request)
        graph, request = request.graph, replace(request, warm=None)
        pairs = math.comb(graph.n, 2) - graph.m
        if self.k == 1 or not graph.m or not pairs or 0 < self.size <= graph.n + 1:
            return replace(_THETA.bound(steered(request, budget=math.inf)), state=None)
        is_partial = 0 < self.size < 1 + graph.n + pairs
        sets = None if is_partial else self._whole_level(graph, pairs)
        # θ is never below it, so this start makes the relaxation no stronger.
        wants_matrix = is_partial or request.controls.details
        rough = steered(request, two_sided=wants_matrix, details=wants_matrix, budget=math.inf, sdp_solver="admm")
        start = _THETA.bound(steered(rough, tolerance=_THETA_TOLERANCE, fix_vertices=False))
        solution = start.findings.solution
        start = replace(start, state=None, converged=False, findings=replace(start.findings, attained=None))
        if request.cutoff is not None and start.value < request.cutoff:
            return start
        try:
            request.stop.check()
            symmetry = no_symmetry(graph.n)
            if request.controls.symmetry and (self.size if sets is None else len(sets)) >= _LEAST_FOR_SYMMETRY:
                symmetry = find_symmetry(graph, request.stop).with_few_generators()
            if sets is None:
                matrix = solution.matrix() if solution else None
                sets, symmetry = _best_pairs(graph, matrix, self.size - graph.n - 1, symmetry)
            computation = self._computation(request, sets, symmetry, start)
        except native.Stopped:
            return replace(start, findings=replace(start.findings, solution=None))
        return computation.go_on(request)

    def _whole_level(self, graph: Graph, pairs: int) -> Ints:
        sets = stable_sets_up_to(graph, self.k, COORDINATE_LIMIT) if graph.n + pairs < COORDINATE_LIMIT else None
        if sets is None:
            raise TooLargeError(
                f"level {self.k} of lasserre has over {COORDINATE_LIMIT:,} stable sets in its basis here; "
                "lasserre:size=S takes the S most promising"
            )
        return sets

    def _computation(self, request: Request, sets: Ints, symmetry: Symmetry, start: Bound) -> Computation:
        graph, memory = request.graph, min(request.controls.memory, memory_ceiling(None) - memory_in_use())
        group = None if request.controls.has_external_solver else lifted_group(symmetry, sets)
        try:
            layout = layout_under(group, len(sets) - 1, steered(request, memory=memory), cuts=True)
        except OutOfMemory as shortage:
            raise TooLargeError(
                f"lasserre needs about {shortage.needed >> 20:,} MB for its basis of {len(sets):,} sets, and "
                f"{max(int(memory), 0) >> 20:,} MB are available; lasserre:size=S takes fewer"
            ) from None
        model = moment_model(graph, sets, layout, clique_blocks(graph.unweighted(), request.stop).total, request.stop)
        return Computation(self, make_relaxation(model, request), [], request, start)


def _best_pairs(graph: Graph, matrix: Floats | None, room: int, symmetry: Symmetry) -> tuple[Ints, Symmetry]:
    """The basis with the pairs whose entries of θ's solution are largest, in whole orbits of the group returned."""
    pairs = np.argwhere(np.triu(~graph.adjacency(), 1))
    scores = np.zeros(len(pairs)) if matrix is None else matrix[pairs[:, 0], pairs[:, 1]]
    everything = basis_with(pairs, graph.n)
    subgroups = [(lifted_group(group, everything).orbit[graph.n :], group) for group in _subgroups(symmetry)]
    for labels, group in sorted(subgroups, key=lambda entry: len(np.unique(entry[0]))):  # noqa: B007
        _, orbit, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        is_chosen, left = np.zeros(len(sizes), bool), room
        for number in np.argsort(-np.bincount(orbit, scores) / sizes, kind="stable")[: 2 * room].tolist():
            if sizes[number] <= left:
                is_chosen[number], left = True, left - sizes[number]
        if room - left >= _LEAST_FILL * room:
            break
    return basis_with(pairs[is_chosen[orbit]], graph.n), group


def _subgroups(symmetry: Symmetry) -> Iterator[Symmetry]:
    """The group, some cyclic subgroups, and the trivial one."""
    n = len(symmetry.orbit)
    if len(symmetry.generators):
        yield symmetry
        for element in [*symmetry.generators, *symmetry.random_elements(_SUBGROUP_TRIALS)]:
            yield Symmetry(element[None], native.orbits(n, element[None]))
    yield no_symmetry(n)
