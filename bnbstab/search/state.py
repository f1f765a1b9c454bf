"""Everything that a search knows: what a checkpoint saves, and a result is read from."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.presolve.simplify import simplify
from bnbstab.proof.steps import TOTAL, pack, without_weightless
from bnbstab.proof.tree import Bounded, ProofTree, Simplified
from bnbstab.search.frontier import Frontier
from bnbstab.search.nodes import Node
from bnbstab.search.settings import Settings
from bnbstab.structure.exact import greedy_set

_PRESOLVE = -1  # the proof's node for the steps that come before the parts; part k's root is node k


@dataclass
class Part:
    """A component of the reduced graph, with an incumbent and a tree of its own."""

    graph: Graph
    origin: Ints  # of each vertex, among the graph's vertices of positive weight
    best: Ints
    frontier: Frontier = field(default_factory=Frontier)
    running: dict[int, Node] = field(default_factory=dict)  # by task; open until the task's result is in
    work: int = 0
    heuristic_work: int = 0

    def __post_init__(self) -> None:
        self.value = self.graph.weight_of(self.best)

    def upper_bound(self) -> int:
        return max(self.value, self.frontier.bound(), *(node.bound for node in self.running.values()))

    def is_closed(self) -> bool:
        return not self.frontier and all(node.bound <= self.value for node in self.running.values())

    def open_nodes(self) -> list[Node]:
        return [node for node in (*self.frontier, *self.running.values()) if node.bound > self.value]


@dataclass
class SearchState:
    graph: Graph
    parts: list[Part]
    settled: Ints
    decisions: Ints
    gain: int
    proof: ProofTree | None
    nodes: int = 0
    tasks: int = 0

    def value(self) -> int:
        return self.gain + sum(part.value for part in self.parts)

    def upper_bound(self) -> int:
        return self.gain + sum(part.upper_bound() for part in self.parts)

    def best_set(self) -> Ints:
        """Checked against the caller's graph, whatever found it."""
        positive = np.flatnonzero(self.graph.weights)
        chosen = np.concatenate([self.settled, *(part.origin[part.best] for part in self.parts)])
        vertices = positive[native.lift(len(positive), chosen, self.decisions)]
        if not self.graph.is_stable(vertices) or self.graph.weight_of(vertices) != self.value():
            raise AssertionError("the search produced a set that is not stable, or not of its stated weight")
        return vertices

    def packed_proof(self) -> tuple[int, Iterator[bytes]]:
        """The bound that is proved so far, and the proof."""
        assert self.proof is not None
        proof, bounds = self.proof, self.proof.bounds()

        def chunks() -> Iterator[bytes]:
            yield proof.prefix(_PRESOLVE)
            for root in range(len(self.parts)):
                yield from proof.chunks(root, bounds)

        return self.gain + sum(int(bounds[root]) for root in range(len(self.parts))), chunks()


def start_search(graph: Graph, settings: Settings, stop: native.Stop) -> SearchState:
    """Reduce the graph, split it into parts, and open the root of each. No dense matrix is built."""
    useful, records = without_weightless(graph)
    small = settings.searches_small_components
    simple = simplify(useful, settings.rules(at_root=True), stop, search_small=small, keep_apart=True)
    proof = ProofTree() if settings.certify else None
    if proof:
        proof.add(Simplified(_PRESOLVE, pack(records + simple.records if useful.n else [TOTAL]), simple.gain))
    parts = []
    for number, members in enumerate(simple.parts):
        subgraph = simple.kernel.induced(members) if len(members) < simple.kernel.n else simple.kernel
        part, total = Part(subgraph, simple.kept[members], greedy_set(subgraph)), int(subgraph.weights.sum())
        # The roots of all parts are together the one root of the search.
        part.frontier.push(
            Node(number, number, NO_VERTICES, np.arange(subgraph.n, dtype=np.int32), total, counted=True)
        )
        parts.append(part)
        if proof:
            proof.add(Bounded(number, pack([TOTAL]), total))
    return SearchState(graph, parts, simple.settled, simple.decisions, simple.gain, proof, nodes=int(graph.m > 0))
