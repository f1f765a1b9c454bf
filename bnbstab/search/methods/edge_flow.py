"""The edge LP as a maximum flow: a bound for a sparse part of any size."""

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.locality import slowness

_WORK_AN_ARC = 200  # enough for most flows; one that takes longer starts again in a longer turn
_MOST_MEAN_DEGREE = 16  # in a denser graph, a greedy clique cover has the better bound
_BYTES_AN_ARC, _BYTES_A_VERTEX = 12, 50


class EdgeFlow(Method):
    name = "edge flow"
    wants_reduced_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        arcs = len(graph.indices)
        suits = settings.insists or arcs <= _MOST_MEAN_DEGREE * graph.n
        if not suits or _BYTES_AN_ARC * arcs + _BYTES_A_VERTEX * graph.n > settings.memory:
            return None
        work = _WORK_AN_ARC * arcs * slowness(graph)
        return Forecast(work, turn=work)

    def run(self, visit: Visit) -> None:
        factor = slowness(visit.graph)
        result = native.bound_by_edges(visit.graph, visit.proof.is_wanted, int(visit.budget / factor), visit.stop)
        work = factor * result.work
        visit.spend(work)
        visit.tighten(result.bound, lambda: Proof(result.bound, [records]) if (records := result.proof()) else None)
        if result.is_optimal:
            visit.give_up()
        else:
            visit.expect(4 * work, turn=4 * work)


METHOD = EdgeFlow()
