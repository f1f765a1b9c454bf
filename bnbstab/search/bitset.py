"""Handing a node to the bitset search."""

import math
from dataclasses import replace

from bnbstab._native import native
from bnbstab.proof.branching import prove_by_branching
from bnbstab.proof.checker import SEARCH_LIMIT
from bnbstab.search.nodes import Node
from bnbstab.search.visit import Visit

# A certificate's checker repeats the search in Python, with weaker bounds.
CHECKING_SLOWDOWN = 300
_MAX_BRANCHING_RECORDS = 4000


def estimate_work(visit: Visit, budget: int) -> float:
    """Of finishing the node by the bitset search, and of checking that if it is to be certified."""
    if visit.graph.n > native.MAX_SEARCH_ORDER:
        return math.inf
    visit.spend(budget)
    work = native.estimate_search(visit.graph, visit.target, budget, visit.bench.next_seed(), visit.stop)
    return work * visit.node.plan.distrust * (CHECKING_SLOWDOWN if visit.settings.certify else 1)


def try_to_finish(visit: Visit, budget: float) -> bool:
    """Close the node within the budget, or leave it as it is but for a better incumbent."""
    if visit.graph.n > native.MAX_SEARCH_ORDER:
        return False
    certify = visit.settings.certify
    if certify and visit.graph.n > SEARCH_LIMIT:
        budget /= CHECKING_SLOWDOWN
    result = _search(visit, int(budget))
    if result.open:
        return False
    proof = prove_by_branching(visit.graph, visit.target, visit.stop, _MAX_BRANCHING_RECORDS) if certify else None
    visit.tighten(visit.target, proof)
    if visit.is_closed:
        visit.count(result.nodes - 1)
    return visit.is_closed


def hand_over(visit: Visit) -> list[Node]:
    """Search for the task's budget. What is left comes back as nodes, for other workers and for checkpoints."""
    result = _search(visit, visit.bench.task.budget, visit.bench.task.pieces)
    visit.count(result.nodes - 1)
    visit.replan(handed_over=True, symmetric=False)
    nodes = [replace(visit.child(taken, free), warm=None, simplified=True) for taken, free in result.open]
    if nodes:  # the shallowest holds most of what is left, so the choice of method is made again for it
        nodes[-1] = replace(nodes[-1], simplified=False, plan=replace(nodes[-1].plan, handed_over=False))
    return nodes


def _search(visit: Visit, budget: int, pieces: int = 0) -> native.SearchResult:
    max_nodes = visit.bench.nodes_left + visit.node.counted
    result = native.search_exactly(visit.graph, visit.target, budget, max_nodes, visit.stop, pieces)
    visit.spend(result.work)
    if result.improved:
        visit.offer(result.best)
    return result
