"""The bitset search."""

import math
from dataclasses import dataclass

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.nodes import Subproblem
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_ESTIMATE_WORK = 2 * MS
_GUEST_ESTIMATE_WORK = 1 * MS
_MARGIN = 3  # random dives are often this far below the truth
_SPARSE_DEGREE, _TRUSTED_SPARSE_WORK = 5, 10 * MS
_DISTRUST = 20  # they miss the rare huge subtrees of structured graphs, which an overrun shows up


@dataclass(eq=False)
class BitsetSearch(Method):
    name = "bitset search"

    long_turn: int = 30 * MS  # with less, what is left is not worth the cost of returning it as nodes

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        return Forecast(3 * MS, turn=3 * MS) if graph.n <= native.MAX_SEARCH_ORDER else None

    def forecast(self, visit: Visit) -> Forecast | None:
        if visit.graph.n > native.MAX_SEARCH_ORDER:
            return None
        work = _estimate(visit, _GUEST_ESTIMATE_WORK) * visit.recall("distrust", 1, method=self)
        return Forecast(work, turn=self.long_turn)

    def run(self, visit: Visit) -> None:
        if visit.is_root and visit.budget < self.long_turn:
            self._attempt(visit)
        else:
            self._search_a_slice(visit)

    def _attempt(self, visit: Visit) -> None:
        """While the best set may still be poor, an unfinished search is dropped: a better set gives a smaller tree."""
        _search(visit, visit.budget)
        if not visit.is_closed:
            work = _estimate_own_tree(visit)
            visit.expect(work, turn=min(_MARGIN * max(work, visit.budget), self.long_turn))

    @staticmethod
    def _search_a_slice(visit: Visit) -> None:
        """What is left comes back as nodes, for other workers and for checkpoints."""
        result = _search(visit, visit.slice, visit.pieces)
        if visit.is_closed:
            return
        visit.count(result.nodes - 1)
        if visit.node.guest and 0 < _MARGIN * visit.node.forecast < result.work:
            visit.remember(distrust=_DISTRUST)
        is_rest = visit.is_root or visit.node.forecast > 0
        left = _estimate_own_tree(visit) if is_rest and not visit.node.guest else visit.node.forecast
        resists_reductions = not visit.node.guest and visit.recall("rest_order") == visit.graph.n
        *deeper, shallowest = result.open
        children = [Subproblem(*child, work=0, warm=None, is_reduced=True) for child in deeper]
        # The shallowest holds most of what is left, so the tree's own method decides on it again.
        children.append(Subproblem(*shallowest, work=left, warm=None, goes_back=True, is_reduced=resists_reductions))
        visit.remember(rest_order=len(shallowest[1]))
        visit.divide(children, Proof(result.bound, [result.records]))


def _estimate(visit: Visit, budget: int) -> float:
    visit.spend(budget)
    return native.estimate_search(visit.graph, visit.target, budget, visit.next_seed(), visit.stop)


def _estimate_own_tree(visit: Visit) -> float:
    """In a sparse graph most of the work lies in subtrees that few dives meet, and the more so the larger the tree."""
    work = _estimate(visit, _ESTIMATE_WORK)
    is_sparse = len(visit.graph.indices) <= _SPARSE_DEGREE * visit.graph.n
    return work * math.sqrt(max(1, work / _TRUSTED_SPARSE_WORK)) if is_sparse else work


def _search(visit: Visit, budget: int, pieces: int = 0) -> native.SearchResult:
    result = native.search_exactly(
        visit.graph, visit.target, budget, visit.nodes_left, visit.stop, pieces, certify=visit.proof.is_wanted
    )
    visit.spend(result.work)
    if result.improved:
        visit.offer(result.best)
    if not result.open:
        visit.tighten(result.bound, lambda: Proof(result.bound, [result.records]))
        if visit.is_closed:
            visit.count(result.nodes - 1)
    return result


METHOD = BitsetSearch()
