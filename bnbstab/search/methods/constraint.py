"""When k cliques cover the graph and the best set has nearly k vertices: can one vertex of each clique be chosen?"""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof, clique_partition_proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.nodes import Subproblem
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.blocks import Blocks

_WORK_AN_EDGE = 40  # of finding the partition
_OPENING_DELAY = 8  # few graphs have a tight partition, so the others first get this many times its cost
_LEAST_TURN = 5 * MS
_CLIQUES_A_MISSING_VERTEX = 16  # the sets of a first short walk lack about one vertex in so many, and one more
_SLACK_BEFORE_WALKING = 2  # times that; general local search does worse than the walk
_MOST_CLIQUES_A_MEMBER = 1 / (1 - _SLACK_BEFORE_WALKING / _CLIQUES_A_MISSING_VERTEX)  # of the best set, as follows
_WALK_DOUBT = 2  # the walk expects to need this many times its work so far, and once more for each _PATIENCE
_PATIENCE = 1000 * MS
_INSISTENCE_A_CLIQUE = 5 * MS  # of walking, for which a method that was named stays however poor the partition
_HOPELESS = 1e18


class ConstraintSearch(Method):
    name = "constraint search"
    wants_reduced_nodes = False  # a node must keep a vertex of every clique

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        return opening_forecast(graph)

    def run(self, visit: Visit) -> None:
        part = partition_of(visit)
        if part is None:
            visit.give_up()
            return
        unit, count = int(visit.graph.weights[0]), int(part.max()) + 1
        visit.tighten(count * unit, lambda: clique_partition_proof(Blocks(part, np.full(count, unit))))
        if visit.is_closed:
            return
        if visit.target >= (count - 1) * unit:
            self._search_a_slice(visit, part)
        else:  # to refute k vertices would not close the node, so the time is better spent on finding k − 1
            walk(visit, part)

    @staticmethod
    def _search_a_slice(visit: Visit, part: Ints) -> None:
        result = native.search_transversal(
            visit.graph,
            part,
            visit.stop,
            budget=visit.slice,
            max_nodes=visit.nodes_left,
            pieces=visit.pieces,
            certify=visit.proof.is_wanted,
        )
        visit.spend(result.work)
        visit.count(max(0, result.nodes - 1))
        if result.improved:
            visit.offer(result.best)
        proof = Proof(result.bound, [result.records])
        if not result.open:
            visit.tighten(result.bound, proof)
            return
        done = 1 - result.open_share
        visit.expect(result.work * result.open_share / done if done > 0 else _HOPELESS)
        visit.divide([Subproblem(*child, turn=_LEAST_TURN) for child in result.open], proof)


def opening_forecast(graph: Graph) -> Forecast | None:
    if not 0 < graph.n <= native.MAX_SEARCH_ORDER or np.ptp(graph.weights):
        return None
    turn = max(_LEAST_TURN, _WORK_AN_EDGE * graph.m)
    return Forecast(_OPENING_DELAY * turn, turn=turn)


def partition_of(visit: Visit) -> Ints | None:
    """The clique of each vertex, or None if there are far too many. The root finds them, and its descendants recall."""
    if (known := visit.recall("part")) is None:
        size = visit.target // int(visit.graph.weights[0])
        most = visit.graph.n if visit.settings.insists else int(_MOST_CLIQUES_A_MEMBER * size) + _SLACK_BEFORE_WALKING
        found = native.partition_by_common_neighbours(visit.graph, visit.stop, most)
        visit.spend(found.work)
        if not len(found.part):
            return None
        if found.part.max() >= native.MAX_VARIABLES or _lateness(visit, found.part) > _SLACK_BEFORE_WALKING:
            return None
        known = np.zeros(int(visit.node.free.max()) + 1, int)
        known[visit.node.free] = found.part
        visit.remember(part=known.tolist())
    return np.asarray(known)[visit.node.free]


def walk(visit: Visit, part: Ints) -> None:
    """One turn of local search. Each starts afresh, which loses little, since the walk forgets quickly anyway."""
    visit.offer(native.walk_to_transversal(visit.graph, part, visit.budget, visit.next_seed(), visit.stop))
    visit.spend(visit.budget)
    if _lateness(visit, part) > 1:
        visit.give_up()
        return
    walked = visit.recall("walked", 0) + visit.budget
    visit.remember(walked=walked)
    visit.expect(walked * (_WALK_DOUBT + walked / _PATIENCE), turn=_LEAST_TURN)


def _lateness(visit: Visit, part: Ints) -> float:
    """How many vertices the best set lacks, over how many a nearly tight partition allows."""
    count = int(part.max()) + 1
    if visit.settings.insists and visit.method.closes_nodes:  # it may have no rival, so it must leave some time
        return float(visit.recall("walked", 0) / (count * _INSISTENCE_A_CLIQUE))
    return (count - visit.target // int(visit.graph.weights[0])) / (1 + count // _CLIQUES_A_MISSING_VERTEX)


METHOD = ConstraintSearch()
