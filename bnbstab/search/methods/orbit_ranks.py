"""A bound from an SDP with rank inequalities on the sets that a group singles out. On code graphs it may close most of
what cliques leave, which branching would take very long to do."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from bnbstab.graph import Graph
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

if TYPE_CHECKING:
    from bnbstab.oracles.cutting_planes import Separator
    from bnbstab.oracles.protocol import Request

_MAX_ORDER = 2048
_MOST_ORBITS = 0.25  # for each vertex; a smaller group singles out no sets of any size
_BYTES_A_PAIR = 200
_OPENING = Forecast(100_000 * MS, turn=600 * MS)  # it seldom closes a part, so it joins only a long search
_EFFORT = 5000 * MS  # for all the ranks
_TOLERANCE = 1e-4


class OrbitRanksBound(Method):
    name = "orbit ranks"
    uses_idle_threads = True

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        fits = graph.n <= _MAX_ORDER and _BYTES_A_PAIR * graph.n**2 <= settings.memory
        suits = settings.insists or graph.weights.min() == graph.weights.max()  # the ranks count vertices
        return _OPENING if fits and suits and settings.symmetry else None

    def run(self, visit: Visit) -> None:
        from bnbstab.oracles.families import cliques
        from bnbstab.oracles.semidefinite import Semidefinite
        from bnbstab.search.methods.consulting import consult
        from bnbstab.search.subsolver import bound_within
        from bnbstab.structure.symmetry import find_symmetry, search_work

        group = None
        if visit.node.warm is None:  # a paused SDP has its group with it
            group = find_symmetry(visit.graph, visit.stop)
            visit.spend(search_work(visit.graph, group))
            if len(group.representatives) > _MOST_ORBITS * visit.graph.n:
                visit.give_up()
                return
        oracle = Semidefinite((cliques, _ranks))
        controls: dict[str, Any] = {"group": group, "subsolver": bound_within, "tolerance": _TOLERANCE}
        if not consult(visit, oracle, patience=math.inf, budget=visit.budget, **controls).findings.paused:
            visit.give_up()


def _ranks(request: Request) -> Separator:
    from bnbstab.oracles.orbit_ranks import OrbitRanks

    return OrbitRanks(request, _EFFORT)


METHOD = OrbitRanksBound()
