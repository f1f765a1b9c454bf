"""Everything that a search knows: what a checkpoint saves, and a result is read from."""

import itertools
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.presolve.simplify import presolve
from bnbstab.proof.limits import waiting_allowance
from bnbstab.proof.log import NoProofLog, ProofLog
from bnbstab.proof.tree import ProofTree, Step
from bnbstab.results import Status
from bnbstab.search.nodes import Node
from bnbstab.search.settings import Settings
from bnbstab.search.trees import Part, Split, Tree
from bnbstab.structure import exact

_NESTING_SHARE = 0.5  # of a checker's memory, for the search's own steps; the rest is for those inside its leaves
ROOT = -1  # the proof's number for the whole graph; the presolve's parts are 0, 1, ...


@dataclass
class SearchState:
    graph: Graph
    top: Split  # what the presolve left
    proof: ProofTree | None
    nodes: int = 0
    tasks: int = 0
    statistics: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    start: Ints = field(default_factory=lambda: NO_VERTICES)  # the caller's set, which need not fit the parts
    settings: Settings = field(default_factory=Settings)
    shown_bound: int | None = None  # from work that has not been handed in, so neither saved nor proved

    def value(self) -> int:
        start = self.graph.weight_of(self.start) if len(self.start) else 0
        return max(self.top.tally.value, start)

    def work(self) -> int:
        return sum(counts["work"] for counts in self.statistics.values())

    def floor(self) -> int:
        """No set of this weight or less is of use."""
        goal = self.settings.goal
        return self.value() if goal is None else max(self.value(), goal - 1)

    def upper_bound(self) -> int:
        bound = self.top.bound if self.shown_bound is None else min(self.top.bound, self.shown_bound)
        return max(bound, self.value())

    def answer(self) -> Status | None:
        """The status, once there is no more to find out."""
        return self.settings.status(self.value(), self.top.bound)

    def show(self, bounds: Mapping[int, int]) -> None:
        """Bounds on the subtrees of running tasks, by task."""
        bound = _shown_bound(self.top, bounds)
        self.shown_bound = bound if self.shown_bound is None else min(self.shown_bound, bound)

    def best_set(self) -> Ints:
        """Checked against the caller's graph, whatever found it. It may weigh more than `value`."""
        vertices = self.top.best_set() if self.top.tally.value == self.value() else self.start
        found = native.inspect(self.graph, vertices)
        if not found.is_stable or not self.value() <= found.weight <= self.top.bound:
            raise AssertionError("the search produced a set that is not stable, or not of its stated weight")
        # The weight 0 may stand for a vertex that the caller has barred.
        return vertices[self.graph.weights[vertices] > 0] if found.holds_weightless else vertices

    def packed_proof(self) -> tuple[int, Iterator[bytes]]:
        """The bound that is proved so far, and the proof."""
        assert self.proof is not None
        allowance = int(_NESTING_SHARE * waiting_allowance(self.graph.n, self.graph.m))
        return self.proof.best_proof(ROOT, allowance)


def _shown_bound(split: Split, bounds: Mapping[int, int]) -> int:
    def of_tree(tree: Tree) -> int:
        running = (min(node.bound, bounds.get(task, node.bound)) for task, node in tree.running.items())
        return max([tree.frontier.bound(), *running, *(_shown_bound(inner, bounds) for inner in tree.splits)])

    total = split.tally.upper_bound
    for part in split.turns:
        total -= part.upper_bound - max(part.floor, min([part.upper_bound, *map(of_tree, part.trees)]))
    return min(total, split.bound)


def open_split(
    decomposition: Decomposition,
    ids: Iterator[int],
    log: NoProofLog,
    *,
    node: Node | None = None,
    taken_weight: int = 0,
) -> Split:
    """Give each part a number, a first set and a first bound."""
    parts = [
        Part(id=next(ids), graph=graph, best=exact.greedy_set(graph), upper_bound=int(graph.weights.sum()))
        for graph in decomposition.parts
    ]
    children = [(part.id, part.graph) for part in parts]
    log.parts(ROOT if node is None else node.id, decomposition.proof, decomposition.gain, children)
    for part in parts:
        log.total(part.id, part.upper_bound)
    return Split(decomposition, parts, node, taken_weight)


def start_search(graph: Graph, settings: Settings, stop: native.Stop) -> SearchState:
    """Reduce the graph and split it into parts. No dense matrix is built."""
    started = time.perf_counter()
    decomposition = presolve(
        graph,
        stop,
        reductions=settings.reductions,
        search_small=settings.searches_small_components,
        certify=settings.certify,
        memory_limit=settings.memory_limit,
    )
    steps: list[Step] = []
    top = open_split(decomposition, itertools.count(), ProofLog(steps) if settings.certify else NoProofLog())
    state = SearchState(
        graph, top, ProofTree() if settings.certify else None, nodes=int(graph.m > 0), settings=settings
    )
    counts = state.statistics["presolve"]
    counts.update(calls=1, work=decomposition.work, nodes=state.nodes, closed=not top.turns)
    counts["microseconds"] = int(1e6 * (time.perf_counter() - started))
    if state.proof is not None:
        state.proof.add(steps)
    return state
