"""Rank inequalities x(I) ≤ α(G_I) on the sets I that a group singles out, with the ranks from the solver itself.

The sets are the components of orbits, of their intersections with a neighbourhood or its complement, and of the
orbits of a vertex's stabiliser, alone and in pairs. In a code graph these are constant-weight codes, whose sizes the
SDP overestimates.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.oracles.cutting_planes import Point
from bnbstab.oracles.families import cliques
from bnbstab.oracles.protocol import Controls, Request
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.proof.steps import TOTAL, Proof, branch_step
from bnbstab.structure import heuristics
from bnbstab.structure.blocks import members_by_label
from bnbstab.structure.exact import greedy_set
from bnbstab.structure.symmetry import find_symmetry

_SMALLEST_SET = 5  # smaller ones are perfect, so cliques imply their inequalities
_MOST_ANCHORS, _MOST_CELLS, _MOST_SETS = 24, 100, 1500
_VIOLATION = 2e-3  # in vertices, on a set that is worth solving
_LOCAL_SEARCH_WORK = 20_000  # for each vertex of a set
_FIRST_BUDGET, _BUDGET_GROWTH = 100_000_000, 4
_SETTLED = 1e-3  # rounds that move the point less than this, in vertices, leave the hard sets worth a try
_IMAGES = 40  # of a set, among which one is looked for that lies inside a larger set
_NESTED_EFFORT = 0.25  # of the effort that is left


@dataclass
class _Set:
    vertices: Ints
    graph: Graph
    apex: int | None  # a vertex that is joined to all of them
    lower: int
    upper: int
    budget: int = 0  # of the last attempt to close the gap
    known_inside: int = 0  # sets with a rank that it was last seen to hold


class OrbitRanks:
    """A family of cuts. `effort` is the counted work that all the ranks together may take, and `quick_search` that with
    which the bitset search alone settles most sets. `given` sets replace those of the group."""

    def __init__(
        self, request: Request, effort: float, given: Sequence[Ints] | None = None, quick_search: int = 20_000_000
    ) -> None:
        self.inequalities: list[tuple[Ints, Floats, int]] = []
        self._effort, self._given, self._quick_search = effort, given, quick_search
        self._sets: list[_Set] | None = None
        self._last_size = math.inf

    def __call__(self, point: Point) -> Iterator[native.Cuts]:
        if point.layout.symmetry is None:
            return
        if self._sets is None:
            self._sets = _candidates(point, self._given)
        self._find_ranks(point, self._sets)
        pool = native.Pool()
        for vertices, coefficients, rhs in self.inequalities:
            pool.add(native.Inequality(vertices, coefficients, rhs))
        yield native.vertex_products(point.round, pool, "rank")
        native.find_clique_partners(point.round, pool)
        yield native.pair_products(point.round, pool, "rank")

    def _find_ranks(self, point: Point, sets: list[_Set]) -> None:
        """Cheap attempts on every set that may give a cut. Dear ones wait until the cheap cuts have done their part."""
        moments = point.moments()
        size = float(moments.trace())
        is_settled, self._last_size = abs(size - self._last_size) < _SETTLED * size, size
        # A node can branch instead, and its children could not prove a hard inequality that they inherit.
        is_settled &= point.request.cutoff is None or point.request.controls.subsolver is not None
        has_gained = False
        for item in sorted(sets, key=lambda item: item.budget):
            if item.lower == item.upper or _violation(moments, item) < _VIOLATION or self._effort <= 0:
                continue
            point.round.work += len(item.vertices) * point.graph.n
            if not item.budget:
                self._try_quickly(point, moments, item)
            elif is_settled and not has_gained:
                has_gained = self._round_down(point, item, sets) or self._ask_the_solver(point, item)

    def _try_quickly(self, point: Point, moments: Floats, item: _Set) -> None:
        stop, work = point.request.stop, _LOCAL_SEARCH_WORK * item.graph.n
        found = heuristics.improve(item.graph, greedy_set(item.graph), item.upper, work, point.request.seed, stop)
        item.lower = max(item.lower, len(found))
        if _violation(moments, item) >= _VIOLATION:
            certify = point.request.controls.certify
            result = native.solve_exactly(item.graph, item.lower, self._quick_search, stop, certify)
            stop.check()
            work += result.work
            if not result.open:
                item.lower = result.bound
                self._learn(point, item, result.bound, Proof(result.bound, [result.records]) if certify else None)
        item.budget = _FIRST_BUDGET // _BUDGET_GROWTH
        self._spend(point, work)

    def _round_down(self, point: Point, item: _Set, sets: list[_Set]) -> bool:
        """By an SDP on the set alone, under its own group, with the ranks of the sets inside it. For constant-weight
        codes this gives Johnson's bound, which a search would take long to reach."""
        request = point.request
        inside = _images_inside(point, item, [other for other in sets if other.upper < len(other.vertices)])
        if len(inside) <= item.known_inside:
            return False
        item.known_inside = len(inside)
        ranks = partial(OrbitRanks, effort=_NESTED_EFFORT * self._effort, given=inside)
        controls = Controls(
            budget=_NESTED_EFFORT * self._effort,
            certify=request.controls.certify,
            group=find_symmetry(item.graph, request.stop),
            subsolver=request.controls.subsolver,
        )
        answer = Semidefinite((cliques, ranks)).bound(Request(graph=item.graph, stop=request.stop, controls=controls))
        self._spend(point, answer.findings.work)
        return self._learn(point, item, math.floor(answer.value), answer.findings.proof)

    def _ask_the_solver(self, point: Point, item: _Set) -> bool:
        controls = point.request.controls
        if controls.subsolver is None:
            return False
        item.budget = max(1, int(min(item.budget * _BUDGET_GROWTH, self._effort)))
        bound, proof, work = controls.subsolver(item.graph, item.budget, point.request.stop, controls.certify)
        self._spend(point, work)
        if work < item.budget and not point.request.stop.reached():  # it has finished
            item.lower = bound
        return self._learn(point, item, bound, proof)

    def _spend(self, point: Point, work: int) -> None:
        self._effort -= work
        point.round.work += work

    def _learn(self, point: Point, item: _Set, rank: int, proof: Proof | None) -> bool:
        """Whether it is news. With an apex v the inequality lifts to x(I) + rank·x_v ≤ rank."""
        if rank >= item.upper:
            return False
        item.upper, vertices, coefficients = rank, item.vertices, np.ones(len(item.vertices))
        if item.apex is not None:
            place = int(np.searchsorted(vertices, item.apex))
            vertices, coefficients = np.insert(vertices, place, item.apex), np.insert(coefficients, place, rank)
            proof = proof and Proof(rank, [branch_step([place]), TOTAL, *proof.records])
        if proof is not None:
            point.nested.learn(vertices, coefficients.astype(np.int64), proof)
        self.inequalities.append((vertices, coefficients, rank))
        return True


def _violation(moments: Floats, item: _Set) -> float:
    """Of the products with x_k and 1 − x_k, if the rank were the lower bound."""
    x, together = moments.diagonal(), moments[item.vertices].sum(axis=0)
    with_vertex = together - item.lower * x
    excess = x[item.vertices].sum() - item.lower
    return float(max(with_vertex.max(), (excess - with_vertex).max()))


def _images_inside(point: Point, item: _Set, others: list[_Set]) -> list[Ints]:
    """Images of the other sets that are proper parts of this one, as far as chance finds them, in its numbers."""
    assert point.layout.symmetry is not None
    position = np.full(point.graph.n, -1)
    position[item.vertices] = np.arange(len(item.vertices))
    images = position[np.vstack([np.arange(point.graph.n), point.layout.symmetry.random_elements(_IMAGES)])]
    found = []
    for other in others:
        places = images[:, other.vertices]
        fitting = places[(places >= 0).all(axis=1)]
        if len(fitting) and len(other.vertices) < len(item.vertices):
            found.append(np.sort(fitting[0]))
    return found


def _candidates(point: Point, given: Sequence[Ints] | None) -> list[_Set]:
    """One of each kind, the smallest first. Sets with equally many pairs from each orbit count as of one kind."""
    graph, pairs = point.graph.unweighted(), point.layout.pairs
    table, found = pairs.table().reshape(pairs.order, -1), dict[bytes, _Set]()
    for vertices, apex in _invariant_sets(point) if given is None else ((vertices, None) for vertices in given):
        point.request.stop.check()
        if len(vertices) < _SMALLEST_SET or len(found) >= _MOST_SETS:
            continue
        for piece in members_by_label(native.components(graph.induced(vertices)))[:_MOST_ANCHORS]:
            members = vertices[piece]
            if len(members) < _SMALLEST_SET:
                continue
            points = 1 + (members if apex is None else np.append(members, apex))
            kind = np.array(np.unique(table[np.ix_(points, points)], return_counts=True)).tobytes()
            point.round.work += 20 * len(points) ** 2 + 30_000
            if kind not in found and (subgraph := graph.induced(members)).m < math.comb(len(members), 2):
                found[kind] = _Set(members, subgraph, apex, len(greedy_set(subgraph)), len(members))
    return sorted(found.values(), key=lambda item: len(item.vertices))


def _invariant_sets(point: Point) -> Iterator[tuple[Ints, int | None]]:
    graph, symmetry, pairs = point.graph, point.layout.symmetry, point.layout.pairs
    assert symmetry is not None
    orbits = sorted(members_by_label(symmetry.orbit), key=len, reverse=True)
    yield from ((orbit, None) for orbit in orbits)
    orbits = orbits[:_MOST_ANCHORS]
    for anchor in (int(orbit[0]) for orbit in orbits):
        is_neighbour = np.zeros(graph.n, bool)
        is_neighbour[graph.neighbours(anchor)] = True
        yield graph.neighbours(anchor), anchor
        for orbit in orbits:
            yield orbit[is_neighbour[orbit]], anchor
            yield orbit[~is_neighbour[orbit] & (orbit != anchor)], None
        labels = pairs.cells(int(pairs.orbit_of[anchor + 1]))[1:] - 1
        cells = members_by_label(labels)
        for number, cell in enumerate(cells if len(cells) <= _MOST_CELLS else []):
            joined = np.unique(labels[graph.neighbours(cell[0])])
            for other in [number, *joined[joined > number].tolist()]:
                union = np.union1d(cell, cells[other])
                yield union, anchor if is_neighbour[union].all() else None
