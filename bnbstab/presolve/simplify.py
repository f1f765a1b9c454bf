"""What can be settled without a bound: reductions, isolated vertices and small components."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.errors import TooLargeError
from bnbstab.graph import Graph, from_arrays
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.proof.steps import pack
from bnbstab.runtime.machine import memory_ceiling, memory_in_use

# For the bitset search on one small component: about what the engine would spend on starting a race for it.
SMALL_COMPONENT_BUDGET = 1_000_000

_BYTES_A_VERTEX, _BYTES_AN_EDGE = 200, 24  # that the rules need beside the graph, without their flow
_FEW_BYTES = 2**22  # asking the system for less would show in a call on a small graph
_UNLIMITED = 2**62


def presolve(
    graph: Graph,
    stop: native.Stop,
    *,
    reductions: bool,
    search_small: bool,
    certify: bool,
    memory_limit: float | None = None,
) -> Decomposition:
    """For the root: any weights, every transformation that pays, and one part for each component.

    A large graph stays as it is if the rules lack the time or the memory, whose limit is in megabytes.
    """
    budget = SMALL_COMPONENT_BUDGET if search_small else 0
    needed = _BYTES_A_VERTEX * graph.n + _BYTES_AN_EDGE * graph.m
    spare = _UNLIMITED if needed < _FEW_BYTES else memory_ceiling(memory_limit) - memory_in_use() - needed
    try:
        if spare >= 0:
            with suppress(native.Stopped):
                return decomposition_of(graph, native.presolve(graph, reductions, budget, certify, spare, stop))
        if graph.m and graph.weights.all():
            return _untouched(graph)
        return decomposition_of(graph, native.presolve(graph, False, budget, certify, 0, stop))
    except MemoryError:
        size = f"{graph.n:,} vertices and {graph.m:,} edges"
        raise TooLargeError(f"the memory ran out in the presolve of a graph with {size}") from None


def restrict(graph: Graph, stop: native.Stop, *, reductions: bool, search_small: bool, certify: bool) -> Decomposition:
    """For a node: at most one part, which is the subgraph induced by its increasing `origins`, with the same weights.

    The vertices that are taken do not depend on the part's set, so lifting an empty one gives them. On a large graph
    it may raise `native.Stopped`.
    """
    budget = SMALL_COMPONENT_BUDGET if search_small else 0
    return decomposition_of(graph, native.restrict(graph, reductions, budget, certify, _UNLIMITED, stop))


def decomposition_of(graph: Graph, arrays: tuple[Any, ...]) -> Decomposition:
    """From what the compiled code returns."""
    parts, settled, undo, gain, records, work = arrays
    return Decomposition(
        order=graph.n,
        parts=[from_arrays(indptr, indices, weights) for indptr, indices, weights, _ in parts],
        origins=[origins for *_, origins in parts],
        settled=settled,
        undo=undo,
        gain=gain,
        proof=pack([records]) if records else b"",
        work=work,
    )


def _untouched(graph: Graph) -> Decomposition:
    """The one part shares the graph's arrays."""
    part = from_arrays(graph.indptr, graph.indices, graph.weights)
    origins = np.arange(graph.n, dtype=np.int32)
    return Decomposition(order=graph.n, parts=[part], origins=[origins], settled=NO_VERTICES, undo=NO_VERTICES, gain=0)
