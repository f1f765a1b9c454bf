"""Branching on a vertex or an orbit, for the methods that do so."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bnbstab.arrays import NO_VERTICES, Floats
from bnbstab.proof.steps import Proof, branch_step
from bnbstab.search.nodes import Subproblem
from bnbstab.search.visit import Visit

if TYPE_CHECKING:
    from bnbstab.structure.symmetry import Symmetry

_LEAST_SHARE = 1e-3  # so that degrees still decide among the vertices whose x is integral


def branch(visit: Visit, x: Floats | None = None, symmetry: Symmetry | None = None) -> None:
    """On a vertex that is undecided in x, and whose neighbours, weight and orbit make both children much smaller."""
    graph = visit.graph
    scores = graph.degrees * np.sqrt(graph.weights)
    if x is not None:
        share = np.clip(np.nan_to_num(np.asarray(x, float)), _LEAST_SHARE, 1 - _LEAST_SHARE)
        scores *= share * (1 - share)
    if symmetry is not None:
        scores *= np.sqrt(symmetry.orbit_sizes)
    branch_on(visit, int(scores.argmax()), symmetry)


def branch_on(visit: Visit, vertex: int, symmetry: Symmetry | None = None) -> None:
    """Take the vertex, or drop its whole orbit: a set that meets the orbit has an image with that vertex."""
    graph = visit.graph
    dropped = symmetry.orbit == symmetry.orbit[vertex] if symmetry else np.arange(graph.n) == vertex
    is_forced = symmetry is not None and symmetry.is_transitive
    visit.divide(
        [
            Subproblem(np.array([vertex]), graph.non_neighbours(vertex), is_same_node=is_forced),
            Subproblem(NO_VERTICES, np.flatnonzero(~dropped), is_same_node=is_forced),
        ],
        lambda: Proof(0, [branch_step([vertex], symmetry.generators if symmetry else NO_VERTICES)]),
    )
