"""The exact subgraph hierarchies of Gaar, "On different versions of the exact subgraph hierarchy"."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Literal

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.errors import TooLargeError
from bnbstab.oracles.cutting_planes import Point, Separator
from bnbstab.oracles.families import Family, triangles
from bnbstab.oracles.protocol import Request
from bnbstab.oracles.semidefinite import Semidefinite

Hierarchy = Literal["esh", "cesh", "sesh"]
MAX_EXHAUSTIVE = 20_000_000  # subgraphs, each of which is projected in every round


def hierarchy_level(hierarchy: Hierarchy, k: int, exhaustive: bool, plus: bool = False) -> Semidefinite:
    families = level_families(k, exhaustive, scaled=hierarchy == "sesh")
    return Semidefinite(families, plus or k >= 2, trace_one=hierarchy != "esh")


def level_families(k: int, exhaustive: bool, scaled: bool = False) -> tuple[Family, ...]:
    """Order 2 already implies X ≥ 0, and order 3 the triangle inequalities, which have an exact separator.

    On a colouring model the same families separate the polytopes of the subgraphs' colourings.
    """
    subgraphs = partial(_all_subgraphs if exhaustive or k == 2 else _annealed, order=k, scaled=scaled)
    return (subgraphs,) * (k >= 2) + (triangles,) * (k >= 3)


def on_subgraphs(hierarchy: Hierarchy, subgraphs: Sequence[Ints]) -> Semidefinite:
    family = partial(_given, subgraphs=list(subgraphs), scaled=hierarchy == "sesh")
    return Semidefinite((family,), nonnegative=False, trace_one=hierarchy != "esh", invariant=False)


def _annealed(request: Request, order: int, scaled: bool) -> Separator:
    annealer = native.SubgraphAnnealer(order, scaled)

    def separate(point: Point) -> Iterator[native.Cuts]:
        cuts = annealer.separate(point.round, 4 * point.graph.n)
        # Look harder before concluding that nothing is violated; not at the nodes, which can branch instead.
        if len(cuts) < 10 and request.cutoff is None:
            yield annealer.separate(point.round, 40 * point.graph.n)
        yield cuts

    return separate


def _all_subgraphs(request: Request, order: int, scaled: bool) -> Separator:
    count = math.comb(request.graph.n, order)
    if count > MAX_EXHAUSTIVE and order > 2:
        raise TooLargeError(
            f"exhaustive=true would enforce {count:,} subgraphs of order {order}; the limit is {MAX_EXHAUSTIVE:,}"
        )
    return lambda point: [native.separate_all_subgraphs(point.round, order, scaled)]


def _given(request: Request, subgraphs: list[Ints], scaled: bool) -> Separator:
    return lambda point: [native.separate_subgraphs(point.round, subgraphs, scaled)]
