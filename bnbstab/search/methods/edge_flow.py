"""The edge LP as a maximum flow: a bound for a sparse part of any size."""

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_WORK_AN_ARC = 200  # enough for most flows; one that takes longer starts again in a longer turn
_MOST_MEAN_DEGREE = 16  # in a denser graph, a greedy clique cover has the better bound


class EdgeFlow(Method):
    name = "edge flow"
    wants_reduced_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        work = _WORK_AN_ARC * len(graph.indices)
        return Forecast(work, turn=work) if len(graph.indices) <= _MOST_MEAN_DEGREE * graph.n else None

    def run(self, visit: Visit) -> None:
        result = native.bound_by_edges(visit.graph, visit.proof.is_wanted, visit.budget, visit.stop)
        visit.spend(result.work)
        visit.tighten(result.bound, lambda: Proof(result.bound, [records]) if (records := result.proof()) else None)
        if result.is_optimal:
            visit.give_up()
        else:
            visit.expect(4 * result.work, turn=4 * result.work)


METHOD = EdgeFlow()
