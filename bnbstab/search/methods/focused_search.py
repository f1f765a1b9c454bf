"""Local search for sparse graphs whose best sets meet nearly every clique of a partition, as formulas give them."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.proof.steps import clique_partition_proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.blocks import Blocks, clique_blocks

_LEAST_ORDER = 150  # plain annealing does as well on fewer vertices
_MAX_MEAN_DEGREE = 16  # a move costs the square of the degree
_TURN_WORK_AN_EDGE = 400
_LEAST_TURN = 2 * MS
_OPENING_TURNS = 8  # few graphs have such a partition, so the others go first
_PARTITION_ROUNDS = 10
_ROUND_WORK_AN_EDGE = 30
_CLIQUES_AN_EMPTY_ONE = 25  # with more of them empty, proposals are no better aimed than annealing's
_HEATS = (0.8, 0.55)  # in turn; few cliques are empty, so it can be far hotter than annealing
_PATIENCE = 150 * MS  # it expects to need its work so far again, and once more for each of these


class FocusedSearch(Method):
    name = "focused search"
    least_share = 1 / 50
    closes_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        suits = graph.n >= _LEAST_ORDER and 2 * graph.m <= _MAX_MEAN_DEGREE * graph.n
        if not (suits or settings.insists) or np.ptp(graph.weights):
            return None
        turn = max(_LEAST_TURN, _TURN_WORK_AN_EDGE * graph.m)
        return Forecast(_OPENING_TURNS * turn, turn=turn)

    def run(self, visit: Visit) -> None:
        graph, warm = visit.graph, visit.node.warm
        part = warm.state if warm and isinstance(warm.state, np.ndarray) else _partition(visit)
        unit, count = int(graph.weights[0]), int(part.max()) + 1
        visit.tighten(count * unit, lambda: clique_partition_proof(Blocks(part, np.full(count, unit))))
        if visit.is_closed:
            return
        if (count - visit.target // unit - 1) * _CLIQUES_AN_EMPTY_ONE > count:
            visit.give_up()
            return
        budget = visit.budget // len(_HEATS)
        for heat in _HEATS:
            seed = visit.next_seed()
            visit.offer(native.fill_empty_cliques(graph, visit.best, part, visit.goal, heat, budget, seed, visit.stop))
        visit.spend(visit.budget)
        work = visit.recall("work", 0) + visit.budget
        visit.remember(work=work)
        visit.expect(work * (1 + work / _PATIENCE), turn=visit.node.turn)
        visit.keep_warm(part)


def _partition(visit: Visit) -> Ints:
    """The clique of each vertex."""
    if visit.graph.n <= native.MAX_SEARCH_ORDER:
        found = native.partition_by_common_neighbours(visit.graph, visit.stop)
        visit.spend(found.work)
        return found.part
    visit.spend(_PARTITION_ROUNDS * _ROUND_WORK_AN_EDGE * visit.graph.m)
    return clique_blocks(visit.graph, visit.stop, _PARTITION_ROUNDS, visit.next_seed()).part


METHOD = FocusedSearch()
