"""Branch and reduce, for sparse parts: every node is folded, and falls into components that are solved apart."""

from dataclasses import dataclass

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch_on
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_MOST_MEAN_DEGREE = 10  # in a denser graph little folds, and the bitset search has far cheaper nodes
_FIRST_GUESS = 100 * MS
_SMALL_SEARCH = 4 * MS  # for the bitset search on a small component, before branching goes on
_LEAST_PROGRESS = 1e-9
_LONGEST_SHARED_SEARCH = 200 * MS  # while other workers lack nodes
_TRIAL_SHARE = 1 / 30


@dataclass(eq=False)
class BranchAndReduce(Method):
    name = "branch and reduce"
    wants_reduced_nodes = False

    # One compiled search is a single node to the engine, which can neither share nor save it. So one that looks longer
    # than this is given up after the trial, and its node is divided.
    longest_search: int = 3000 * MS

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        suits = settings.reductions and len(graph.indices) <= _MOST_MEAN_DEGREE * graph.n
        return Forecast(_FIRST_GUESS) if (suits or settings.insists) and graph.n <= native.MAX_BRANCHING_ORDER else None

    def run(self, visit: Visit) -> None:
        visit.count()
        warm = visit.node.warm
        search = warm.state if warm and isinstance(warm.state, native.BranchAndReduce) else None
        work, nodes = (search.work, search.nodes) if search else (0, 0)
        if search is None:
            small_search = _SMALL_SEARCH * visit.settings.searches_small_components
            search = native.BranchAndReduce(visit.graph, visit.proof.is_wanted, small_search, visit.stop)
        has_finished = search.advance(visit.target, visit.slice, visit.nodes_left - 1, visit.stop)
        visit.spend(search.work - work)
        visit.count(search.nodes - nodes)
        visit.offer(search.best())
        if has_finished:
            visit.tighten(search.bound, lambda: Proof(search.bound, [search.proof()]))
            return
        left = search.work / max(search.progress, _LEAST_PROGRESS) - search.work
        longest = _LONGEST_SHARED_SEARCH if visit.pieces > 1 else self.longest_search
        is_long = search.work > _TRIAL_SHARE * longest and left > max(longest, search.work)
        # A state that does not last from turn to turn, as on a cluster, would be built for ever.
        was_dropped = not work and visit.recall("paused") == len(visit.node.free)
        visit.expect(left)
        # At the node limit, only children that are not counted yet make the engine stop.
        if is_long or was_dropped or search.is_too_deep or visit.nodes_left <= 1:
            visit.keep_warm(None)
            branch_on(visit, native.branching_vertex(visit.graph))
        else:
            visit.keep_warm(search)
            visit.remember(paused=len(visit.node.free))


METHOD = BranchAndReduce()
