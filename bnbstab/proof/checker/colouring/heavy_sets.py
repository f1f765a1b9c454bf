"""The two searches of the step `heavy-sets`. A set of vertices is a Python integer, one bit a vertex."""

from collections.abc import Iterator

import numpy as np

from bnbstab.proof.checker.records import Bools, Ints, require

MAX_VERTICES, MAX_SETS = 2048, 2**17


def refute(adjacent: Bools, weights: Ints, k: int, heaviest: int) -> None:
    """Rejects unless no stable set weighs more than `heaviest`, and no k of them cover the vertices."""
    neighbours = [int.from_bytes(row, "little") for row in np.packbits(adjacent, 1, bitorder="little")]
    slack, rows = k * heaviest - int(weights.sum()), list[bytes]()
    for members, weight in _maximal_sets(neighbours, weights.tolist(), heaviest - max(slack, -1)):
        require(weight <= heaviest, f"a stable set weighs more than {heaviest}")
        require(len(rows) < MAX_SETS, f"there are more than {MAX_SETS} heavy sets")
        rows.append(members.to_bytes(MAX_VERTICES // 8, "little"))
    packed = np.frombuffer(b"".join(rows), np.uint8).reshape(-1, MAX_VERTICES // 8)
    sets = np.unpackbits(packed, 1, len(weights), "little").view(bool)
    # The vertices left, the sets on offer, by how much these may fall short of the heaviest, and how many may come.
    stack = [(np.ones(len(weights), bool), np.arange(len(sets)), slack, k)]
    while stack:
        left, offered, spare, count = stack.pop()
        require(left.any(), "the heavy sets cover the vertices")
        shortfalls = heaviest - sets[offered] @ (weights * left)
        affordable = np.flatnonzero(shortfalls <= max(-1, min(spare, heaviest))) if count else offered[:0]
        parts = sets[offered[affordable]][:, left]
        holds = parts[:, parts.sum(axis=0).argmin()]
        order = affordable[np.argsort(~holds, kind="stable")]
        offered = offered[order]
        for at, shortfall in enumerate(shortfalls[order[: holds.sum()]].tolist()):
            stack.append((left & ~sets[offered[at]], offered[at + 1 :], spare - shortfall, count - 1))


def _maximal_sets(neighbours: list[int], weights: list[int], least: int) -> Iterator[tuple[int, int]]:
    """Those that weigh at least so much, by Bron and Kerbosch's search."""
    stack = [(0, 0, (1 << len(weights)) - 1, 0)]
    while stack:
        chosen, weight, free, barred = stack.pop()
        if not free | barred and weight >= least:
            yield chosen, weight
        # A maximal set holds a pivot or one of its neighbours, and a heavy one holds a vertex beyond the cliques.
        choices = [_beyond_cliques(neighbours, weights, free, least - 1 - weight) if weight < least else free]
        if choices[0]:
            choices += (free & (neighbours[pivot] | 1 << pivot) for pivot in _members(free | barred))
        for v in _members(min(choices, key=int.bit_count)):
            free ^= 1 << v
            stack.append((chosen | 1 << v, weight + weights[v], free & ~neighbours[v], barred & ~neighbours[v]))
            barred |= 1 << v


def _beyond_cliques(neighbours: list[int], weights: list[int], rest: int, budget: int) -> int:
    """Without the vertices returned, no stable set within `rest` weighs more than the budget."""
    unpaid, beyond = weights.copy(), 0
    while rest:
        clique, joinable = [], rest
        while joinable:
            clique.append(joinable.bit_length() - 1)
            joinable &= neighbours[clique[-1]]
        if (price := min(unpaid[v] for v in clique)) > budget:
            beyond, rest = beyond | 1 << clique[0], rest ^ 1 << clique[0]
            continue
        budget -= price
        for v in clique:
            unpaid[v] -= price
            rest ^= (not unpaid[v]) << v
    return beyond


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (v := bits.bit_length() - 1)
        bits ^= 1 << v
