"""The open nodes of one tree."""

import heapq
from collections.abc import Iterator
from dataclasses import replace

from bnbstab.search.nodes import Node


class Frontier:
    """Best bound first, and the deepest among equals. While diving, deepest first, which keeps the list short."""

    def __init__(self) -> None:
        self.nbytes = 0
        self.forecast = 0
        self._diving = False
        self._heap: list[tuple[int, int, int, Node]] = []

    def __len__(self) -> int:
        return len(self._heap)

    def __iter__(self) -> Iterator[Node]:
        return (entry[-1] for entry in self._heap)

    def push(self, node: Node) -> None:
        self.nbytes += node.nbytes
        self.forecast += node.forecast
        heapq.heappush(self._heap, self._entry(node))

    def peek(self) -> Node:
        return self._heap[0][-1]

    def pop(self) -> Node:
        node = heapq.heappop(self._heap)[-1]
        self.nbytes -= node.nbytes
        self.forecast -= node.forecast
        return node

    def pop_shallowest(self) -> Node:
        place = min(range(len(self)), key=lambda place: (len(self._heap[place][-1].taken), self._heap[place][:3]))
        self._heap.insert(0, self._heap.pop(place))
        node = self.pop()
        heapq.heapify(self._heap)
        return node

    def bound(self) -> int:
        if not self._heap:
            return 0
        return max(node.bound for node in self) if self._diving else self.peek().bound

    def prune(self, value: int) -> None:
        self._rebuild([node for node in self if node.bound > value])

    def set_diving(self, diving: bool) -> None:
        if diving != self._diving:
            self._diving = diving
            self._rebuild(list(self))

    def shed_warm_starts(self, share: float) -> None:
        """Keep about this share of them: those of the nodes that are next in turn."""
        nodes = [entry[-1] for entry in sorted(self._heap)]
        warm = [position for position, node in enumerate(nodes) if node.warm]
        for position in warm[int(share * len(warm)) :]:
            nodes[position] = replace(nodes[position], warm=None)
        self._rebuild(nodes)

    def _entry(self, node: Node) -> tuple[int, int, int, Node]:
        return (-node.depth, -node.bound, node.id, node) if self._diving else (-node.bound, -node.depth, node.id, node)

    def _rebuild(self, nodes: list[Node]) -> None:
        self.nbytes = sum(node.nbytes for node in nodes)
        self.forecast = sum(node.forecast for node in nodes)
        self._heap = [self._entry(node) for node in nodes]
        heapq.heapify(self._heap)
