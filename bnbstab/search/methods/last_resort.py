"""Plain branching, which can finish any node: for graphs that no method takes, and trees that a checkpoint left."""

from bnbstab.search.method import Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.methods.clique_cover import bound_by_cliques
from bnbstab.search.visit import Visit
from bnbstab.structure import exact

_WORK_AN_ARC = 100  # of a node
_MAX_GAP = 60  # keeps the forecast finite


class LastResort(Method):
    name = "plain branching"
    least_share = 1 / 36  # where it forecasts much, the searches for sets have more to offer

    def run(self, visit: Visit) -> None:
        if rival := visit.rival():
            visit.hand_over(*rival)
            return
        visit.count()
        visit.offer(exact.greedy_set(visit.graph))
        bound_by_cliques(visit)
        if not visit.is_closed:
            gap = (visit.bound - visit.target) / float(visit.graph.weights.mean())  # in vertices
            visit.expect(_WORK_AN_ARC * len(visit.graph.indices) * 2.0 ** min(gap, _MAX_GAP))
            branch(visit)
