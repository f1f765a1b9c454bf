"""Shrinking a part by structions that first enlarge it. If that pays, all other methods race on the kernel."""

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.presolve.simplify import SMALL_COMPONENT_BUDGET, decomposition_of
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_LOW_DEGREE = 12  # a struction at a vertex of higher degree is seldom taken back by the reductions after it
_LEAST_LOW_SHARE = 0.02  # of the vertices; a geometric graph is eaten from its rim
_FIRST_WORK_AN_ARC = 1000  # of the structions that do not enlarge the graph
_FIRST_WORK_A_VERTEX = MS // 2  # a guess at the price of removing one, until some have gone
_PATIENCE = 200 * MS  # without a success, and also half of all work so far, after which the kernel is taken as it is


class Struction(Method):
    name = "struction"
    wants_reduced_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if not settings.reductions or (graph.degrees <= _LOW_DEGREE).sum() < max(1, _LEAST_LOW_SHARE * graph.n):
            return None
        return Forecast(_FIRST_WORK_A_VERTEX * graph.n, turn=_FIRST_WORK_AN_ARC * len(graph.indices))

    def run(self, visit: Visit) -> None:
        warm = visit.node.warm
        shrinker = warm.state if warm and isinstance(warm.state, native.Shrinker) else None
        before = shrinker.work if shrinker else 0
        shrinker = shrinker or native.Shrinker(visit.graph, visit.proof.is_wanted, visit.stop)
        order, started = shrinker.order, shrinker.work
        # A state that was dropped is built anew, so that turn must be longer than all before it.
        has_more = shrinker.advance(visit.slice if before else visit.budget, visit.stop)
        visit.spend(shrinker.work - before)
        if has_more and shrinker.fruitless_work < max(_PATIENCE, shrinker.work / 2):
            visit.keep_warm(shrinker)
            visit.expect((shrinker.work - started) * shrinker.order / (order - shrinker.order + 0.1))
        elif shrinker.pays and visit.can_split:
            visit.count()
            visit.note(f"structions left {shrinker.order:,} of {visit.graph.n:,} vertices")
            kernel = shrinker.finish(SMALL_COMPONENT_BUDGET, visit.stop)
            visit.split(decomposition_of(visit.graph, kernel), race=True)
        else:
            visit.give_up()


METHOD = Struction()
