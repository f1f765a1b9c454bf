"""The compiled enumerator, with the solver to get it out of subtrees that hold nothing."""

from collections.abc import Callable, Iterator

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.enumeration.effort import Effort
from bnbstab.errors import TooLargeError
from bnbstab.graph import Graph
from bnbstab.rounding import Exact

Sets = Iterator[Ints]

_PARTITION_ARCS = 2_000_000  # in all rounds of iterated greedy together
_PARTITION_ROUNDS = 100


def maximal_sets(graph: Graph, target: int, effort: Effort, witness: Ints = NO_VERTICES) -> Sets:
    """Every maximal stable set that weighs at least `target`, unsorted. `witness`, if it is one, comes first."""
    if graph.n == 0:
        yield from [NO_VERTICES] * (target <= 0)
        return
    check_order(graph, "listing")
    graph, order = with_cliques_together(graph, effort.stop)
    for found in _enumerate(graph, target, effort, np.argsort(order)[witness]):
        yield order[found]


def check_order(graph: Graph, task: str) -> None:
    if graph.n > native.MAX_ENUMERATION_ORDER:
        raise TooLargeError(
            f"the sets range over {graph.n:,} vertices that cannot be split up; "
            f"{task} them is limited to {native.MAX_ENUMERATION_ORDER:,}"
        )


def with_cliques_together(graph: Graph, stop: native.Stop) -> tuple[Graph, Ints]:
    """The graph in an order in which greedy covers by cliques are good, and that order."""
    if graph.n <= Effort.thresholds.ordered_vertices:
        return graph, np.arange(graph.n)
    rounds = min(_PARTITION_ROUNDS, _PARTITION_ARCS // (graph.n + 2 * graph.m))
    order = np.argsort(native.partition_into_cliques(graph, rounds, 0, stop).part, kind="stable")
    return Graph(graph.n, np.argsort(order)[graph.edges()], weights=graph.weights[order]), order


def heaviest(sets: Callable[[], Sets], weigh: Callable[[Ints], Exact]) -> Sets:
    """Those of the greatest exact weight. They are listed twice, since no set is kept."""
    greatest = max(map(weigh, sets()))
    return (found for found in sets() if weigh(found) == greatest)


def _enumerate(graph: Graph, target: int, effort: Effort, witness: Ints) -> Sets:
    enumerator = native.Enumerator(graph, target)
    enumerator.prefer(witness)
    turn = effort.thresholds.patience
    idle, patience = 0, turn
    while not enumerator.is_finished:
        nodes_before = enumerator.nodes
        sets = enumerator.advance(turn, effort.nodes_left(), effort.stop)
        effort.nodes += enumerator.nodes - nodes_before
        yield from sets
        idle, patience = (0, turn) if sets else (idle + turn, patience)
        if idle >= patience:
            # The solver knows nothing of maximality, so it may keep finding sets that are not wanted.
            idle, patience = 0, turn if _skip_empty_nodes(graph, enumerator, effort) else 2 * patience


def _skip_empty_nodes(graph: Graph, enumerator: native.Enumerator, effort: Effort) -> bool:
    """Go up to the deepest node that holds a heavy enough set, and head for it. Returns whether any was skipped."""
    skipped = False
    while not enumerator.is_finished and enumerator.need() > 0:
        free = enumerator.free_vertices()
        if (found := effort.set_reaching(graph.induced(free), enumerator.need())) is not None:
            enumerator.prefer(free[found])
            break
        enumerator.abandon()
        skipped = True
    return skipped
