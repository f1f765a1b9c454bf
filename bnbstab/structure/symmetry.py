"""Automorphisms that respect the weights."""

from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph, neighbour_sums
from bnbstab.structure.igraph_client import MAX_VERTICES, ask_igraph

MOST_ORBITS = 0.85  # for each vertex; with more, blocks save less than the way there and back costs
_REFINEMENTS = 4
_WALKERS, _WALK_STEPS, _MOST_WALKED_ARCS = 16, 14, 200_000
_FEW_GENERATORS = 24  # a certificate admits 64, and its checker's time grows with them
_REFINING_WORK, _IGRAPH_WORK, _IGRAPH_EDGE_WORK = 60, 1_000_000, 500  # an edge; a question; an edge of a question


@dataclass(frozen=True)
class Symmetry:
    """A group of automorphisms; not always the whole group."""

    generators: Ints  # one permutation a row
    orbit: Ints  # the label of each vertex's orbit

    @property
    def is_transitive(self) -> bool:
        return not self.orbit.any()

    @property
    def representatives(self) -> Ints:
        return np.unique(self.orbit, return_index=True)[1]

    @property
    def orbit_sizes(self) -> Ints:
        """For each vertex."""
        return np.bincount(self.orbit)[self.orbit]

    def with_few_generators(self) -> "Symmetry":
        """Random products of the generators. They give a subgroup, nearly always with the same orbits of pairs."""
        if len(self.generators) <= _FEW_GENERATORS:
            return self
        products = self.random_elements(_FEW_GENERATORS)
        return Symmetry(products, native.orbits(len(self.orbit), products))

    def random_elements(self, count: int) -> Ints:
        """Products of about half of the generators each, in any order."""
        random = np.random.default_rng(0)
        products = np.tile(np.arange(len(self.orbit), dtype=np.int32), (count, 1))
        for product in products:
            for generator in random.permutation(self.generators)[: random.binomial(len(self.generators), 0.5)]:
                product[:] = generator[product]
        return products


def no_symmetry(n: int) -> Symmetry:
    return Symmetry(np.empty((0, n), np.int32), np.arange(n))


def could_be_transitive(graph: Graph) -> bool:
    return graph.n > 1 and np.ptp(graph.degrees) == 0 and np.ptp(graph.weights) == 0


def may_have_few_orbits(graph: Graph) -> bool:
    """False if a quick look shows that its group, if any, is too small to speed an SDP up."""
    return graph.n <= MAX_VERTICES and bool(_refined_colours(graph).max() < MOST_ORBITS * graph.n)


def may_have_large_orbits(graph: Graph) -> bool:
    """False if a few vertices all differ in their closed walks. On a large regular graph igraph takes seconds."""
    if len(graph.indices) > _MOST_WALKED_ARCS:
        return True
    counts = set()
    for vertex in np.random.default_rng(0).choice(graph.n, min(_WALKERS, graph.n), replace=False):
        walks = (np.arange(graph.n) == vertex).astype(np.int64)
        for _ in range(_WALK_STEPS):  # the sums may wrap around, which keeps equal ones equal
            walks = neighbour_sums(graph, walks)
        counts.add(int(walks @ walks))
    return len(counts) < min(_WALKERS, graph.n)


def find_symmetry(graph: Graph, stop: native.Stop) -> Symmetry:
    if graph.n > MAX_VERTICES:
        return no_symmetry(graph.n)
    colours = _refined_colours(graph)
    if colours.max() == graph.n - 1:
        return no_symmetry(graph.n)
    sparser = graph.complement() if 4 * graph.m > graph.n**2 else graph
    generators = ask_igraph("automorphisms", sparser, colours.tolist(), 0, stop)
    return Symmetry(generators, native.orbits(graph.n, generators))


def search_work(graph: Graph, found: Symmetry) -> int:
    """Of `find_symmetry`, which seldom starts igraph on a graph without any."""
    asked = _IGRAPH_WORK + _IGRAPH_EDGE_WORK * min(graph.m, graph.n**2 // 2 - graph.m)
    return _REFINING_WORK * graph.m + (asked if len(found.generators) else 0)


def _refined_colours(graph: Graph) -> Ints:
    """Colours that every automorphism keeps. Most graphs get n of them, and then igraph is never started."""
    colours = np.unique(graph.weights, return_inverse=True)[1]
    codes = np.sin(np.arange(1, graph.n + 1)).view(np.int64) % 2**24
    for _ in range(_REFINEMENTS):
        refined = np.unique((colours << 44) + neighbour_sums(graph, codes[colours]), return_inverse=True)[1]
        if refined.max() == colours.max():
            break
        colours = refined
    return colours
