"""Proofs by plain branching, for bounds that are already known to be true."""

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.checker import SEARCH_LIMIT
from bnbstab.proof.steps import TOTAL, Proof, Record, branch_step, cover_step, search_step, table


def prove_by_branching(graph: Graph, bound: int, stop: native.Stop, max_records: float = np.inf) -> Proof | None:
    """Branch until a clique cover closes a subgraph, or it is small enough for the checker's own search."""
    if graph.n <= SEARCH_LIMIT:
        return Proof(bound, [search_step(bound)])
    covering = _Covering(graph)
    records: list[Record] = []
    # A scope, its bound, and a cover with the vertices outside it, where an earlier step already found one.
    stack: list[tuple[int, int, tuple[list[tuple[int, int]], int] | None]] = [(2**graph.n - 1, bound, None)]
    while stack and len(records) <= max_records:
        scope, room, known = stack.pop()
        if scope.bit_count() <= SEARCH_LIMIT:
            records.append(search_step(room) if scope else TOTAL)
            continue
        stop.check()
        cliques, outside = known or covering.cover(scope, room)
        if not outside:
            records.append(covering.step(scope, cliques))
            continue
        vertex = outside.bit_length() - 1
        rest = scope ^ 1 << vertex
        records.append(branch_step([covering.position(scope, vertex)]))
        stack.append((rest, room, (cliques, outside & rest)))
        stack.append((rest & ~covering.adjacent[vertex], room - covering.weights[vertex], None))
    return None if stack else Proof(bound, records)


class _Covering:
    """Sets are Python integers. Bits go by increasing degree, so that branching starts with the highest."""

    def __init__(self, graph: Graph) -> None:
        order = np.argsort(graph.degrees, kind="stable")
        self.weights: list[int] = graph.weights[order].tolist()
        self.adjacent = _bit_rows(graph.adjacency()[order][:, order])
        self._earlier = _bit_rows(order[None, :] < order[:, None])

    def position(self, scope: int, vertex: int) -> int:
        return (scope & self._earlier[vertex]).bit_count()

    def cover(self, scope: int, room: int) -> tuple[list[tuple[int, int]], int]:
        """Cliques with prices that sum to at most `room`, and the vertices whose weight they do not pay."""
        unpaid, cliques = self.weights.copy(), []
        while scope:
            members, candidates = [], scope
            while candidates:
                members.append((candidates & -candidates).bit_length() - 1)
                candidates &= self.adjacent[members[-1]]
            price = min(unpaid[v] for v in members)
            if price > room:
                break
            room -= price
            cliques.append((sum(1 << v for v in members), price))
            for v in members:
                unpaid[v] -= price
                if not unpaid[v]:
                    scope ^= 1 << v
        return cliques, scope

    def step(self, scope: int, cliques: list[tuple[int, int]]) -> Record:
        members = [sorted(self.position(scope, v) for v in _members(clique & scope)) for clique, _ in cliques]
        flat = [v for clique in members for v in clique]
        inequalities = table([len(clique) for clique in members], flat, np.ones(len(flat)), np.ones(len(members)))
        return cover_step(inequalities, [price for _, price in cliques])


def _bit_rows(matrix: np.ndarray) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]


def _members(bits: int) -> list[int]:
    members = []
    while bits:
        members.append(bits.bit_length() - 1)
        bits ^= 1 << members[-1]
    return members
