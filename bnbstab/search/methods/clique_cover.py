"""A first bound, from a greedy partition into cliques."""

from bnbstab.graph import Graph
from bnbstab.proof.steps import clique_partition_proof
from bnbstab.search.method import Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.blocks import clique_blocks
from bnbstab.structure.locality import slowness

_WORK_A_VERTEX, _WORK_AN_EDGE = 100, 10


class CliqueCover(Method):
    name = "clique cover"

    def opening(self, graph: Graph, settings: Settings) -> Forecast:
        return Forecast(0)

    def run(self, visit: Visit) -> None:
        bound_by_cliques(visit)
        visit.give_up()


def bound_by_cliques(visit: Visit) -> None:
    graph = visit.graph
    cliques = clique_blocks(graph, visit.stop, seed=visit.next_seed())
    visit.spend(slowness(graph) * (_WORK_A_VERTEX * graph.n + _WORK_AN_EDGE * graph.m))
    visit.tighten(cliques.total, lambda: clique_partition_proof(cliques))


METHOD = CliqueCover()
