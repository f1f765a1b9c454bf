"""Shrinking a part by structions that first enlarge it. If that pays, all other methods race on the kernel."""

from dataclasses import dataclass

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
_BYTES_A_VERTEX, _BYTES_AN_EDGE = 300, 50  # with the flow of the first rules

# A large part yields a vertex now and then for a long time, and a race on a kernel of nearly its size is run twice.
_LARGE_ORDER = 5000
_MOST_WORK_A_VERTEX = 4 * MS  # in the latest half of the work; parts that fall go several times faster
_FIRST_JUDGEMENT = 200 * MS
_MOST_KEPT_SHARE = 0.9


@dataclass(eq=False)
class Struction(Method):
    name = "struction"
    wants_reduced_nodes = False

    patience: int = 200 * MS  # without a success, and also half of all work so far, before the kernel is taken as it is

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        has_a_rim = (graph.degrees <= _LOW_DEGREE).sum() >= max(1, _LEAST_LOW_SHARE * graph.n)
        if not (settings.insists or (settings.reductions and has_a_rim)):
            return None
        if graph.n >= _LARGE_ORDER and _BYTES_A_VERTEX * graph.n + _BYTES_AN_EDGE * graph.m > settings.memory:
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
        is_large = visit.graph.n >= _LARGE_ORDER
        has_hardly_shrunk = is_large and shrinker.order > _MOST_KEPT_SHARE * visit.graph.n
        has_stalled = shrinker.fruitless_work >= max(self.patience, shrinker.work / 2)
        if has_more and not has_stalled and not (has_hardly_shrunk and _has_slowed(visit, shrinker)):
            visit.keep_warm(shrinker)
            visit.expect((shrinker.work - started) * shrinker.order / (order - shrinker.order + 0.1))
        elif shrinker.pays and not has_hardly_shrunk and visit.can_split:
            visit.count()
            visit.note(f"structions left {shrinker.order:,} of {visit.graph.n:,} vertices")
            kernel = shrinker.finish(SMALL_COMPONENT_BUDGET * visit.settings.searches_small_components, visit.stop)
            visit.split(decomposition_of(visit.graph, kernel), race=True)
        else:
            visit.give_up()


def _has_slowed(visit: Visit, shrinker: native.Shrinker) -> bool:
    """It is judged each time that the work has doubled."""
    work, order = visit.recall("mark", (0, visit.graph.n))
    if shrinker.work < max(2 * work, _FIRST_JUDGEMENT):
        return False
    visit.remember(mark=(shrinker.work, shrinker.order))
    return bool(shrinker.work - work > _MOST_WORK_A_VERTEX * (order - shrinker.order))


METHOD = Struction()
