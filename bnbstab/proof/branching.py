"""Proofs by the bitset search, for bounds that are already known to be true."""

import heapq

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import TOTAL, Entry, Proof, branch_step, cover_step, table, without_weightless
from bnbstab.structure.exact import UNLIMITED


def prove_by_branching(graph: Graph, bound: int, stop: native.Stop) -> Proof:
    """Raises `native.Stopped` if the stop comes first."""
    if graph.weights.sum() <= bound:
        return Proof(bound, [TOTAL])
    useful, first_steps = without_weightless(graph)
    records: list[Entry] = [*first_steps]
    stack = [(useful, bound)]
    while stack:
        stop.check()
        graph, room = stack.pop()
        is_large = graph.n > native.MAX_SEARCH_ORDER
        # The bitset search gets lost on a long cycle, which one branch turns into paths.
        is_cycle = graph.n > 0 and bool((graph.degrees == 2).all()) and not native.components(graph).any()
        if (is_large or graph.m < graph.n) and (cover := _cover_by_peeling(graph)).bound <= room:
            records += cover.records
        elif is_large or is_cycle:
            vertex = int(graph.degrees.argmax())
            records.append(branch_step([vertex]))
            stack.append((graph.induced(np.delete(np.arange(graph.n), vertex)), room))
            stack.append((graph.induced(graph.non_neighbours(vertex)), room - int(graph.weights[vertex])))
        else:
            result = native.solve_exactly(graph, room, UNLIMITED, stop, certify=True)
            stop.check()
            assert not result.improved, "a bound that was to be proved is false"
            records.append(result.records)
    return Proof(bound, records)


def _cover_by_peeling(graph: Graph) -> Proof:
    """Pay off a vertex of least degree by a clique around it, again and again. On a forest this is optimal."""
    around = [set(graph.neighbours(v).tolist()) for v in range(graph.n)]
    unpaid: list[int] = graph.weights.tolist()
    queue = sorted((len(neighbours), v) for v, neighbours in enumerate(around))
    cliques, prices = [], []
    while queue:
        degree, first = heapq.heappop(queue)
        if not unpaid[first] or degree != len(around[first]):
            continue
        clique, candidates = [first], around[first]
        while candidates:
            clique.append(min(candidates))
            candidates = candidates & around[clique[-1]]
        cliques.append(sorted(clique))
        prices.append(min(unpaid[v] for v in clique))
        for v in clique:
            unpaid[v] -= prices[-1]
            if not unpaid[v]:
                for u in around[v]:
                    around[u].discard(v)
                    heapq.heappush(queue, (len(around[u]), u))
    members = [v for clique in cliques for v in clique]
    inequalities = table([len(clique) for clique in cliques], members, np.ones(len(members)), np.ones(len(cliques)))
    return Proof(sum(prices), [cover_step(inequalities, prices)])
