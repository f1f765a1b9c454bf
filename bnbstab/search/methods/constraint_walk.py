"""Local search for one vertex of each clique. Where there is such a set, it is far quicker than the exact search."""

from bnbstab.graph import Graph
from bnbstab.search.method import Forecast, Method
from bnbstab.search.methods.constraint import opening_forecast, partition_of, walk
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_SPARSE_DEGREE = 16  # up to this mean degree the focused search does the same job, and its moves are cheaper


class ConstraintWalk(Method):
    name = "constraint walk"
    closes_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        return opening_forecast(graph) if settings.insists or 2 * graph.m > _SPARSE_DEGREE * graph.n else None

    def run(self, visit: Visit) -> None:
        part = partition_of(visit)
        if part is None or visit.target > part.max() * visit.graph.weights[0]:  # the set already meets every clique
            visit.give_up()
        else:
            walk(visit, part)


METHOD = ConstraintWalk()
