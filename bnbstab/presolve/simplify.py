"""What can be settled without a bound: reductions, isolated vertices and small components."""

from __future__ import annotations

from bnbstab._native import native
from bnbstab.graph import Graph, from_arrays
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.proof.steps import pack

# For the bitset search on one small component: about what the engine would spend on starting a race for it.
SMALL_COMPONENT_BUDGET = 1_000_000


def presolve(graph: Graph, stop: native.Stop, *, reductions: bool, search_small: bool, certify: bool) -> Decomposition:
    """For the root: any weights, every transformation that pays, and one part for each component."""
    budget = SMALL_COMPONENT_BUDGET if search_small else 0
    return decomposition_of(graph, native.presolve(graph, reductions, budget, certify, stop))


def restrict(graph: Graph, stop: native.Stop, *, reductions: bool, search_small: bool, certify: bool) -> Decomposition:
    """For a node: at most one part, which is the subgraph induced by its increasing `origins`, with the same weights.

    The vertices that are taken do not depend on the part's set, so lifting an empty one gives them.
    """
    budget = SMALL_COMPONENT_BUDGET if search_small else 0
    return decomposition_of(graph, native.restrict(graph, reductions, budget, certify, stop))


def decomposition_of(graph: Graph, arrays: native.Decomposed) -> Decomposition:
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
