"""Lower bounds on the chromatic number, after Pucher and Rendl, "Practical Experience with Stable Set and Coloring".

A colouring matrix is a sum of matrices ssᵀ, so every stable-set cut with no constant term holds for it too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, Point, Separator, make_relaxation
from bnbstab.oracles.families import Family
from bnbstab.oracles.layouts import choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request, steered
from bnbstab.oracles.quadratic import fewest_colours
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import colouring_model


class ChromaticOracle(BuiltinOracle):
    """Here `Bound.value` is a lower bound. The graph must have an edge."""

    invariant = True

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)


@dataclass(frozen=True)
class SemidefiniteColouring(ChromaticOracle):
    families: tuple[Family, ...] = ()
    nonnegative: bool = True

    def bound(self, request: Request) -> Bound:
        negated = steered(request, report=lambda bound: request.controls.report(-bound))
        layout = choose_layout(request, cuts=bool(self.families))
        relaxation = make_relaxation(colouring_model(request.graph, self.nonnegative, layout), negated)
        loop = CuttingPlaneLoop(relaxation, [family(negated) for family in self.families], negated, -2.0)
        converged = loop.run() == "converged"
        return Bound(-loop.best, converged=converged, cuts=relaxation.admm.count_cuts())


@dataclass(frozen=True)
class QuadraticColouring(ChromaticOracle):
    cuts: bool

    def bound(self, request: Request) -> Bound:
        return fewest_colours(request, self.cuts)


def colour_rounding(request: Request) -> Separator:
    """t ≥ ⌈the best safe bound⌉."""

    def separate(point: Point) -> Iterator[native.Cuts]:
        cuts, corner = native.Cuts(), np.array([-1])  # the constant row comes before vertex 0
        cuts.add_row("objective", corner, corner, np.array([-1.0]), math.floor(point.best_bound), False)
        yield cuts

    return separate
