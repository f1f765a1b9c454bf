"""Mehrotra and Trick, "A column generation approach for graph coloring": two vertices share a colour, or not."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.colouring.client import borrowed_child
from bnbstab.colouring.columns import EPSILON, Generation, Master, classes_of
from bnbstab.colouring.state import Part, Turn, Turns
from bnbstab.graph import Graph

_WORK_A_NODE, _WORK_A_PAIR = 1_000_000, 50
_BEST_SHARE = 0.6  # of a pair's colour that is common to both, for branching


class Node(NamedTuple):
    leaders: Ints  # for each vertex, one of those that must share its colour
    apart: tuple[tuple[int, int], ...]


def branch_and_price(part: Part, seed: int) -> Turns:
    edges = part.graph.edges()
    with borrowed_child() as child:
        master = Master(child, part.graph.n, part.stop)
        master.add(part.columns)
        stack = [Node(np.arange(part.graph.n), ())]
        while stack:
            stack += yield from _children(part, master, edges, stack.pop(), seed)
        part.prove(_wanted(part) + 1)


def _wanted(part: Part) -> int:
    """The most colours that are of use. It never rises, so a node that was closed stays closed."""
    return min(part.upper - 1, part.bounds.options.target or part.upper)


def _children(part: Part, master: Master, edges: Ints, node: Node, seed: int) -> Generator[Turn, None, list[Node]]:
    leaders, groups = np.unique(node.leaders, return_inverse=True)
    apart = np.array(node.apart, int).reshape(-1, 2)
    graph = Graph(len(leaders), groups[np.vstack([edges, apart])])
    greedy = native.dsatur(graph, part.stop)[groups]
    part.offer(greedy)

    columns = master.columns
    is_split = (columns != columns[:, node.leaders]).any(axis=1)
    master.allow(~is_split & ~(columns[:, apart[:, 0]] & columns[:, apart[:, 1]]).any(axis=1))
    master.add(classes_of(greedy))  # so that the program has a solution
    yield Turn(_WORK_A_NODE + _WORK_A_PAIR * part.graph.n**2, nodes=1)

    generation = Generation(master, graph, groups, seed)
    for work in generation.rounds():
        yield Turn(work)
        if generation.best.bound > _wanted(part):
            return []
        if master.objective <= _wanted(part) + EPSILON:
            break
    is_used = master.values > EPSILON
    used, values = master.columns[is_used][:, leaders], master.values[is_used]
    part.offer(_rounded(graph, used, values)[groups])
    if (pair := _branching_pair(graph, used, values)) is None:
        return []
    u, v = leaders[list(pair)].tolist()
    return [Node(node.leaders, (*node.apart, (u, v))), Node(np.where(node.leaders == v, u, node.leaders), node.apart)]


def _rounded(graph: Graph, used: Bools, values: Floats) -> Ints:
    """First fit, set by set from the largest value."""
    rank = used[np.argsort(-values, kind="stable")].argmax(axis=0)
    return native.first_fit(graph, np.full(graph.n, -1, np.int32), np.argsort(rank, kind="stable").astype(np.int32))


def _branching_pair(graph: Graph, used: Bools, values: Floats) -> tuple[int, int] | None:
    """None if the graph is complete, and so has been coloured."""
    together = (used.T * values) @ used
    distance = abs(together - _BEST_SHARE) + (together < EPSILON) * 2 + (together > 1 - EPSILON)
    distance[graph.adjacency() | np.tri(graph.n, dtype=bool)] = np.inf
    u, v = divmod(int(distance.argmin()), graph.n)
    return (u, v) if distance[u, v] < np.inf else None
