"""Better colourings, one colour at a time. colouring/local_search.hpp describes the four searches."""

from collections.abc import Callable

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.colouring.state import SLICE, UNCOLOURED, Part, Turn, Turns, count_of
from bnbstab.graph import Graph

_BYTES_A_CELL = 12  # for each vertex and colour
_FIRST_PATIENCE = 10 * SLICE  # then it starts again, with twice as much
_PATIENCE_AN_EDGE = 1000
_SETUP_AN_EDGE = 4

Begin = Callable[[Graph, Ints, int, int], native.ColourSearch]


def by_weights(part: Part, seed: int, *, pins_clique: bool) -> Turns:
    """Where the clique takes nearly all colours, the search is far quicker if it leaves that alone."""

    def begin(graph: Graph, start: Ints, k: int, seed: int) -> native.ColourSearch:
        return native.weighting(graph, start, k, seed, part.clique if pins_clique else NO_VERTICES)

    return _descend(begin, part, seed)


def by_tabu(begin: Begin, part: Part, seed: int) -> Turns:
    if _BYTES_A_CELL * part.graph.n * part.upper <= part.memory:
        yield from _descend(begin, part, seed)


def _descend(begin: Begin, part: Part, seed: int) -> Turns:
    random, graph = np.random.default_rng(seed), part.graph
    patience = _FIRST_PATIENCE + _PATIENCE_AN_EDGE * graph.m
    setup = _SETUP_AN_EDGE * graph.m + graph.n * part.upper
    while (k := count_of(colours := part.colours) - 1) >= part.bounds.lower:
        search = begin(graph, _without_smallest_class(colours), k, int(random.integers(2**62)))
        spent = 0
        while part.upper > k and spent < patience:
            work = search.advance(SLICE, part.stop) + (0 if spent else setup)
            spent += work
            if search.is_solved():
                part.offer(search.colours())
            yield Turn(work, nodes=1)
        if spent >= patience:
            patience *= 2


def _without_smallest_class(colours: Ints) -> Ints:
    smallest = np.bincount(colours).argmin()
    return np.where(colours == smallest, UNCOLOURED, colours - (colours > smallest)).astype(np.int32)
