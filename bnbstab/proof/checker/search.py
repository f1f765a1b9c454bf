"""The checker's own exact search. A set of vertices is a Python integer, one bit a vertex."""

import numpy as np

from bnbstab.proof.checker.records import Bools, Ints

SEARCH_LIMIT = 64  # vertices; it also bounds the depth of the recursion here
BITS = np.uint64(1) << np.arange(SEARCH_LIMIT, dtype=np.uint64)


def exceeds(adjacent: Bools, weights: Ints, bound: int) -> bool:
    """Whether some stable set weighs more than `bound`."""
    n, degrees = len(weights), adjacent.sum(axis=1)
    arcs = int(degrees.sum())
    # Cliques grow from the highest bit down and branching starts at the lowest, so hubs come first.
    order = np.argsort(-degrees, kind="stable")
    if n > 48 and 4 * arcs < n * n:  # only long searches repay counting the degrees again after each choice
        for place in range(n):
            order[place] = hub = degrees.argmax()
            degrees -= adjacent[hub]
            degrees[hub] = -1
    neighbours = (adjacent[order][:, order] @ BITS[:n]).tolist()
    return _heaviest(neighbours, weights[order].tolist(), (1 << n) - 1, bound, sparse=arcs <= 5 * n) > bound


def _heaviest(neighbours: list[int], weights: list[int], free: int, floor: int, sparse: bool) -> int:
    """The larger of `floor` and the weight of a heaviest stable set within `free`."""
    gain = 0
    if sparse:
        weights, free, gain = _without_leaves(neighbours, weights, free)
    floor = floor - gain if floor > gain else 0
    candidates = _uncovered(neighbours, weights, free, floor)
    if candidates.bit_count() > 1 and (component := _component(neighbours, free)) != free:
        small, large = sorted((component, free ^ component), key=int.bit_count)
        part = _heaviest(neighbours, weights, small, 0, sparse)
        return gain + part + _heaviest(neighbours, weights, large, floor - part, sparse)
    while candidates:
        bit = candidates & -candidates
        v = bit.bit_length() - 1
        candidates ^= bit
        free ^= bit
        floor = weights[v] + _heaviest(neighbours, weights, free & ~neighbours[v], floor - weights[v], sparse)
    return gain + floor


def _without_leaves(neighbours: list[int], weights: list[int], free: int) -> tuple[list[int], int, int]:
    """Count each vertex of degree at most 1 as taken. Its neighbour is then worth only what it adds over it."""
    weights, gain, unseen = weights.copy(), 0, free
    while unseen:
        v = unseen.bit_length() - 1
        unseen ^= 1 << v
        around = neighbours[v] & free
        if around.bit_count() <= 1:
            gain += weights[v]
            free ^= 1 << v
            if around:
                u = around.bit_length() - 1
                weights[u] -= weights[v]
                if weights[u] <= 0:
                    free ^= around
                    around = neighbours[u]
                unseen = (unseen | around) & free
    return weights, free, gain


def _component(neighbours: list[int], free: int) -> int:
    component = unseen = free & -free
    while unseen and component != free:
        v = unseen.bit_length() - 1
        found = neighbours[v] & free & ~component
        unseen ^= 1 << v | found
        component |= found
    return component


def _uncovered(neighbours: list[int], weights: list[int], free: int, budget: int) -> int:
    """Vertices of `free` of which every stable set heavier than `budget` holds one.

    A clique pays the same amount off the weight of each member, and a stable set meets it at most once. So a
    stable set of vertices that are paid off weighs no more than the payments, which stay within the budget.
    """
    owed = weights.copy()
    while free:
        v = free.bit_length() - 1
        payment = owed[v]
        if payment > budget:
            break
        budget -= payment
        common = free
        while common:
            v = common.bit_length() - 1
            common &= neighbours[v]
            if owed[v] <= payment:
                free ^= 1 << v
            else:
                owed[v] -= payment
    return free
