"""Mehrotra and Trick, "A column generation approach for graph coloring": two vertices share a colour, or not."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.colouring.client import CHILDREN
from bnbstab.colouring.columns import EPSILON, Generation, Master, classes_of
from bnbstab.colouring.fractional import fractional_step
from bnbstab.colouring.state import Part, Record, Steps, Turn, Turns
from bnbstab.graph import Graph

_WORK_A_NODE, _WORK_A_PAIR = 1_000_000, 50
_BEST_SHARE = 0.6  # of a pair's colour that is common to both, for branching


class Node(NamedTuple):
    leaders: Ints  # for each vertex, one of those that must share its colour
    apart: tuple[tuple[int, int], ...]


class Leaf(NamedTuple):
    node: Node
    weights: Ints | None  # that bound its graph, unless that is complete


def branch_and_price(part: Part, seed: int) -> Turns:
    edges, tree = part.graph.edges(), list[Leaf | tuple[int, int]]()
    with CHILDREN.borrowed() as child:
        master = Master(child, part.graph.n, part.stop)
        master.add(part.columns)
        stack = [Node(np.arange(part.graph.n), ())]
        while stack:
            outcome = yield from _visit(part, master, edges, node := stack.pop(), seed)
            if part.certify:
                tree.append(outcome)
            if not isinstance(outcome, Leaf):
                (u, v), (leaders, apart) = outcome, node
                stack += [Node(leaders, (*apart, (u, v))), Node(np.where(leaders == v, u, leaders), apart)]
    bound = _wanted(part) + 1
    if bound > part.bounds.lower:
        part.prove(bound, (yield from _proof(part, edges, tree, bound)))


def _proof(part: Part, edges: Ints, tree: list[Leaf | tuple[int, int]], bound: int) -> Generator[Turn, None, Steps]:
    """It waits for the whole tree, since most trees are never finished."""
    steps: list[Record] = [{"step": "zykov", "vertices": part.vertices}]
    for outcome in tree:
        if not isinstance(outcome, Leaf):
            steps.append({"step": "split", "pair": outcome})
            continue
        graph, leaders, _ = _graph_of(outcome.node, edges)
        if outcome.weights is None:
            steps.append({"step": "clique", "vertices": leaders})
        else:
            leaf, work = fractional_step(graph, leaders, outcome.weights, bound, part.stop)
            steps += leaf
            yield Turn(work)
    return steps


def _graph_of(node: Node, edges: Ints) -> tuple[Graph, Ints, Ints]:
    """Also the leader of each of its vertices, and its vertex for each of the part's."""
    leaders, groups = np.unique(node.leaders, return_inverse=True)
    return Graph(len(leaders), groups[np.vstack([edges, np.array(node.apart, int).reshape(-1, 2)])]), leaders, groups


def _wanted(part: Part) -> int:
    """The most colours that are of use. It never rises, so a node that was closed stays closed."""
    return min(part.upper - 1, part.bounds.options.target or part.upper)


def _visit(
    part: Part, master: Master, edges: Ints, node: Node, seed: int
) -> Generator[Turn, None, Leaf | tuple[int, int]]:
    """Closes the node, or gives the pair to branch on."""
    (graph, leaders, groups), apart = _graph_of(node, edges), np.array(node.apart, int).reshape(-1, 2)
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
            return Leaf(node, generation.best.weights)
        if master.objective <= _wanted(part) + EPSILON:
            break
    is_used = master.values > EPSILON
    used, values = master.columns[is_used][:, leaders], master.values[is_used]
    part.offer(_rounded(graph, used, values)[groups])
    if (pair := _branching_pair(graph, used, values)) is None:
        return Leaf(node, None)
    u, v = leaders[list(pair)].tolist()
    return u, v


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
