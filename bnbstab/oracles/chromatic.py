"""Lower bounds on the chromatic number, after Pucher and Rendl, "Practical Experience with Stable Set and Coloring".

A colouring matrix is a sum of matrices ssᵀ, so every stable-set cut with no constant term holds for it too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, Point, Separator, make_relaxation
from bnbstab.oracles.families import Family
from bnbstab.oracles.layouts import choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request, steered
from bnbstab.oracles.quadratic import fewest_colours
from bnbstab.oracles.two_sided import TwoSided
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import QuadraticForm, colouring_model
from bnbstab.sdp.solution import DENSE_LIMIT, Dual


class ChromaticOracle(BuiltinOracle):
    """Here `Bound.value` is a lower bound. The graph must have an edge."""

    invariant = True

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)


@dataclass(frozen=True)
class SemidefiniteColouring(ChromaticOracle):
    families: tuple[Family, ...] = ()
    nonnegative: bool = True
    has_solution = True

    def bound(self, request: Request) -> Bound:
        negated = steered(request, report=lambda bound: request.controls.report(-bound))
        layout = choose_layout(request, cuts=bool(self.families))
        relaxation = make_relaxation(colouring_model(request.graph, self.nonnegative, layout), negated)
        loop = CuttingPlaneLoop(relaxation, [family(negated) for family in self.families], negated, -2.0)
        sides = TwoSided(relaxation, loop, negated, _edge_dual(request.graph))
        converged = sides.run() == "converged"
        findings = sides.findings()
        if findings.attained is not None:
            findings = replace(findings, attained=-findings.attained)
        return Bound(-loop.best, converged=converged, cuts=relaxation.admm.count_cuts(), findings=findings)


def _edge_dual(graph: Graph) -> Dual:
    """(1 − x_u − x_v)² for an edge shows that two colours are needed."""
    row = np.zeros(graph.n + 1)
    row[0], row[graph.edges()[0] + 1] = 1, -1
    return Dual(-2.0, lambda: np.outer(row, row) if graph.n <= DENSE_LIMIT else None)


@dataclass(frozen=True)
class QuadraticColouring(ChromaticOracle):
    cuts: bool
    form: QuadraticForm

    def bound(self, request: Request) -> Bound:
        return fewest_colours(request, self.cuts, self.form)


def colour_rounding(request: Request) -> Separator:
    """t ≥ ⌈the best safe bound⌉."""

    def separate(point: Point) -> Iterator[native.Cuts]:
        cuts, corner = native.Cuts(), np.array([-1])  # the constant row comes before vertex 0
        cuts.add_row("objective", corner, corner, np.array([-1.0]), math.floor(point.best_bound), False)
        yield cuts

    return separate
