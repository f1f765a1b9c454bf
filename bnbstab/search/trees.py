"""The shape of a search. A split has parts, which are solved apart. A part has rival trees, one for each method, and
the first to end solves it. A tree has open nodes, and splits that took the place of others."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.search.forecast import Forecast, whole_work
from bnbstab.search.frontier import Frontier
from bnbstab.search.nodes import Memory, Node


class Tally(NamedTuple):
    """What a split adds up over its parts."""

    value: int = 0
    upper_bound: int = 0
    forecast: int = 0
    nbytes: int = 0
    open_nodes: int = 0


@dataclass(eq=False)
class Tree:
    method: str
    work: int = 0
    frontier: Frontier = field(default_factory=Frontier)
    running: dict[int, Node] = field(default_factory=dict)  # by task; open until the task's result is in
    splits: list[Split] = field(default_factory=list)
    due: int = 0  # the least work at which it has said that it would have ended, since it last overran
    doubt: int = 1  # multiplies its forecasts, for the times that it had not

    def bound(self) -> int:
        """On the sets in what is still open."""
        running = max((node.bound for node in self.running.values()), default=0)
        return max(self.frontier.bound(), running, *(split.bound for split in self.splits))

    def forecast(self) -> int:
        running = sum(node.forecast for node in self.running.values())
        return self.frontier.forecast + running + sum(split.tally.forecast for split in self.splits)

    def open_nodes(self) -> list[Node]:
        return [*self.frontier, *self.running.values()]


@dataclass(eq=False, kw_only=True)
class Part:
    """A graph with a best set of its own. Its α is at most `upper_bound`, which never falls below `floor`."""

    id: int  # also that of its trees' roots
    graph: Graph
    best: Ints
    floor: int = 0  # no set of this weight or less is of use: it is no better than `best`, or too light for the whole
    upper_bound: int
    trees: list[Tree] = field(default_factory=list)
    is_excerpt: bool = False  # a worker's copy, with one subtree of one tree
    races: bool = True  # whether every method may plant a tree here
    planted: set[str] = field(default_factory=set)  # the methods that have been asked to
    tally: Tally = field(default_factory=Tally)  # as its split last saw it

    def __post_init__(self) -> None:
        self.value = self.graph.weight_of(self.best)
        self.floor = max(self.floor, self.value)

    @property
    def is_closed(self) -> bool:
        return self.upper_bound <= self.floor

    def plant(self, method: str, forecast: Forecast, memory: Memory | None = None) -> None:
        """The roots of all trees and parts are together the one node that was split."""
        tree = Tree(method)
        free = np.arange(self.graph.n, dtype=np.int32)
        tree.frontier.push(
            Node(
                id=self.id,
                taken=NO_VERTICES,
                free=free,
                bound=int(self.graph.weights.sum()),
                counted=True,
                simplified=True,
                forecast=whole_work(forecast.work),
                turn=whole_work(forecast.turn),
                memory=memory or {},
            )
        )
        self.trees.append(tree)

    def offer(self, vertices: Ints) -> bool:
        weight = self.graph.weight_of(vertices)
        if weight <= self.value:
            return False
        self.best = vertices
        self.value = weight
        self.raise_floor(weight)
        return True

    def raise_floor(self, floor: int) -> None:
        if floor > self.floor:
            self.floor = floor
            for tree in self.trees:
                tree.frontier.prune(floor)
                tree.splits = [split for split in tree.splits if split.bound > floor]

    def refresh(self) -> None:
        """After a change to a tree, or to the floor."""
        for tree in self.trees:
            if tree.splits:
                tree.splits = [split for split in tree.splits if split.bound > self.floor]
            self.upper_bound = min(self.upper_bound, tree.bound())
        self.upper_bound = max(self.upper_bound, self.floor)
        if self.is_closed:
            self.trees = []

    def take_tally(self) -> Tally:
        inner = [split.tally for tree in self.trees for split in tree.splits]
        nbytes = sum(tree.frontier.nbytes for tree in self.trees) + sum(tally.nbytes for tally in inner)
        own_nodes = [len(tree.frontier) + len(tree.running) for tree in self.trees]
        return Tally(
            value=self.value,
            upper_bound=self.upper_bound,
            forecast=min((tree.forecast() for tree in self.trees), default=0),
            nbytes=nbytes,
            # Roots that have not branched are all the same node.
            open_nodes=sum(count - 1 for count in own_nodes if count)
            + sum(tally.open_nodes for tally in inner)
            + (not self.is_closed),
        )


class Split:
    """A graph that was transformed or fell apart. `node` is the node whose graph it was; the presolve has none."""

    def __init__(self, decomposition: Decomposition, parts: list[Part], node: Node | None, taken_weight: int) -> None:
        self.decomposition = decomposition
        self.parts = parts
        self.node = node
        self.taken_weight = taken_weight
        self.turns = deque(part for part in parts if not part.is_closed)
        settled = taken_weight + decomposition.gain
        # The presolve's graphs are no part of the open list: no diving would free them.
        graphs = 0 if node is None else node.nbytes + sum(_graph_bytes(part.graph) for part in parts)
        for part in parts:
            part.tally = part.take_tally()
        own = Tally(value=settled, upper_bound=settled, nbytes=graphs)
        self.tally = Tally(*map(sum, zip(own, *(part.tally for part in parts), strict=True)))

    @property
    def bound(self) -> int:
        return self.tally.upper_bound if self.node is None else min(self.node.bound, self.tally.upper_bound)

    def refresh(self, part: Part) -> None:
        part.refresh()
        old = part.tally
        part.tally = part.take_tally()
        self.tally = Tally(*(total - was + now for total, was, now in zip(self.tally, old, part.tally, strict=True)))

    def pass_down(self, floor: int, part: Part) -> None:
        """A set of this part is too light if the others' bounds cannot lift it above the floor of the whole."""
        share = floor - (self.tally.upper_bound - part.upper_bound)
        if share > part.floor:
            part.raise_floor(share)
            self.refresh(part)

    def best_set(self) -> Ints:
        vertices = self.decomposition.lift([part.best for part in self.parts])
        return vertices if self.node is None else np.concatenate([self.node.taken, self.node.free[vertices]])

    def shed_warm_starts(self, share: float) -> None:
        for part in self.turns:
            for tree in part.trees:
                tree.frontier.shed_warm_starts(share)
                for split in tree.splits:
                    split.shed_warm_starts(share)
            self.refresh(part)

    def all_parts(self) -> Iterator[Part]:
        """At any depth."""
        for part in self.parts:
            yield part
            for tree in part.trees:
                for split in tree.splits:
                    yield from split.all_parts()


def _graph_bytes(graph: Graph) -> int:
    return graph.indptr.nbytes + graph.indices.nbytes + graph.weights.nbytes


class Place(NamedTuple):
    """One level of the way from the top of a search to a node."""

    split: Split
    part: Part
    tree: Tree


def refresh_upwards(path: list[Place], work: int) -> None:
    """After a change to the last tree of the path: charge the work, and carry better sets and bounds to the top."""
    inner: Split | None = None
    for split, part, tree in reversed(path):
        tree.work += work
        if inner is not None and inner.tally.value > part.value:
            part.offer(inner.best_set())
        split.refresh(part)
        inner = split
