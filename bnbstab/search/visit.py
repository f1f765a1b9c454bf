"""One node on a worker: the moves that strategies are made of. Each keeps the node, incumbent and proof in step."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.oracles.admission import ask
from bnbstab.oracles.protocol import Bound, BoundOracle, Controls, Request
from bnbstab.presolve.simplify import simplify
from bnbstab.proof.steps import Proof, branch_step, pack
from bnbstab.proof.tree import Bounded, Branched, Simplified
from bnbstab.search.local_search import improve, round_solution
from bnbstab.search.nodes import Node, Warm
from bnbstab.search.tasks import Outcome, Task
from bnbstab.structure.symmetry import Symmetry

_OVERHEAD = 200_000  # the work of a visit's Python


class Workbench:
    """What the visits of one task share."""

    def __init__(self, task: Task, stop: native.Stop) -> None:
        self.task, self.stop, self.outcome = task, stop, Outcome()
        self.value = task.graph.weight_of(task.best)
        self.ids = itertools.count(task.number << 32)
        self._seeds = itertools.count(hash((task.settings.seed, task.number)) % 2**60, 2)

    @property
    def nodes_left(self) -> int:
        return self.task.max_nodes - self.outcome.nodes

    def next_seed(self) -> int:
        return next(self._seeds)

    def offer(self, vertices: Ints) -> None:
        if (weight := self.task.graph.weight_of(vertices)) > self.value:
            self.value, self.outcome.best = weight, vertices


class Visit:
    """Vertices in arguments are those of `graph`, the subgraph on the node's free vertices."""

    graph: Graph

    def __init__(self, bench: Workbench, node: Node) -> None:
        self.bench, self.settings, self.stop = bench, bench.task.settings, bench.stop
        self.node, self.graph = node, bench.task.graph.induced(node.free)
        self._weight = bench.task.graph.weight_of(node.taken)
        self.spend(_OVERHEAD + 20 * len(bench.task.graph.indices))

    @property
    def target(self) -> int:
        """A set of `graph` must weigh more than this to be of use."""
        return self.bench.value - self._weight

    @property
    def bound(self) -> int:
        return self.node.bound - self._weight

    @property
    def is_closed(self) -> bool:
        return self.node.bound <= self.bench.value

    def spend(self, work: float) -> None:
        self.bench.outcome.work += int(work)

    def note(self, message: str) -> None:
        self.bench.outcome.notes.append(message)

    def replan(self, **changes: Any) -> None:
        self.node = replace(self.node, plan=replace(self.node.plan, **changes))

    def count(self, further_nodes: int = 0) -> None:
        self.bench.outcome.nodes += further_nodes + (not self.node.counted)
        self.node = replace(self.node, counted=True)

    def offer(self, vertices: Ints) -> None:
        self.bench.offer(np.concatenate([self.node.taken, self.node.free[vertices]]))

    def tighten(self, bound: float, proof: Proof | None) -> None:
        """`bound` must be safe. When certifying, only what `proof` shows counts."""
        if self.settings.certify:
            bound = math.inf if proof is None else proof.bound
        if bound < self.bound:
            self.node = replace(self.node, bound=self._weight + math.floor(max(bound, 0)))
            if proof is not None and self.settings.certify:
                self.bench.outcome.contributions.append(Bounded(self.node.id, pack(proof.records), proof.bound))

    def simplify(self) -> None:
        """Once for each node. The presolve has done it for the roots."""
        if self.node.simplified or self.node.depth == 0:
            return
        small = self.settings.searches_small_components
        simple = simplify(
            self.graph, self.settings.rules(at_root=False), self.stop, search_small=small, keep_apart=False
        )
        self.spend(simple.work + 60 * self.graph.m)
        rest = simple.kept[simple.parts[0]] if simple.parts else simple.kept[:0]
        self.node = node = replace(self.node, simplified=True)
        if len(rest) < self.graph.n:
            taken = node.free[native.lift(self.graph.n, simple.settled, simple.decisions)]
            self.node = replace(node, taken=np.concatenate([node.taken, taken]), free=node.free[rest])
            self.graph = self.graph.induced(rest)
            self._weight += simple.gain
        if self.settings.certify and simple.records:
            self.bench.outcome.contributions.append(Simplified(node.id, pack(simple.records), simple.gain))
        self.bench.offer(self.node.taken)
        if not self.graph.n:
            self.tighten(0, Proof(0, []))

    def search_locally(self, budget: int, seed: int | None = None) -> None:
        """For a root, whose graph is the whole part."""
        bench = self.bench
        start = bench.task.best if bench.outcome.best is None else bench.outcome.best
        seed = bench.next_seed() if seed is None else seed
        bench.offer(improve(bench.task.graph, start, self.node.bound, budget, seed, self.stop))
        self.spend(budget)

    def consult(self, oracle: BoundOracle, patience: float, fix_vertices: bool = False) -> Bound:
        """Bound the node, and round the fractional solution."""
        warm = self.node.warm
        answer = ask(
            oracle,
            Request(
                graph=self.graph,
                cutoff=self.target + 1,
                stop=self.stop,
                seed=self.bench.next_seed(),
                warm=warm.state if warm else None,
                kept=np.searchsorted(warm.vertices, self.node.free) if warm else None,
                controls=Controls(
                    patience=patience,
                    certify=self.settings.certify,
                    fix_vertices=fix_vertices and not self.settings.certify,
                    symmetry=self.settings.symmetry,
                ),
            ),
        )
        self.count()
        self.spend(answer.findings.work or 20 * self.graph.n**2)
        self.tighten(answer.value, answer.findings.proof)
        if answer.state is not None:
            warm = Warm(answer.state, self.node.free, int(getattr(answer.state, "nbytes", 0)))
            self.node = replace(self.node, warm=warm)
        if not self.is_closed:
            x = self.graph.weights / (self.graph.degrees + 1.0) if answer.x is None else np.asarray(answer.x, float)
            self.offer(
                round_solution(self.graph, x, self.bound, answer.findings.work // 25, self.bench.next_seed(), self.stop)
            )
        return answer

    def child(self, taken: Ints, free: Ints) -> Node:
        node = self.node
        return Node(
            next(self.bench.ids),
            node.part,
            np.concatenate([node.taken, node.free[taken]]),
            node.free[free],
            node.bound,
            node.depth + max(1, len(taken)),
            plan=node.plan,
            warm=node.warm,
        )

    def branch(self, x: Floats | None, symmetry: Symmetry | None = None, useless: Ints | None = None) -> list[Node]:
        """Take one vertex, or drop its whole orbit: a set that meets the orbit has an image with that vertex."""
        graph = self.graph
        scores = graph.degrees * np.sqrt(graph.weights)
        if x is not None:
            share = np.clip(np.nan_to_num(np.asarray(x, float)), 1e-3, 1 - 1e-3)
            scores *= share * (1 - share)
        if symmetry is not None:
            scores *= np.sqrt(symmetry.orbit_sizes)
        available = np.ones(graph.n, bool)
        if useless is not None:
            available[useless] = False
        vertex = int(np.where(available, scores, -1).argmax())
        dropped = symmetry.orbit == symmetry.orbit[vertex] if symmetry else np.arange(graph.n) == vertex
        beside = graph.non_neighbours(vertex)
        take = self.child(np.array([vertex]), beside[available[beside]])
        drop = self.child(beside[:0], np.flatnonzero(available & ~dropped))
        if self.settings.certify:
            step = branch_step([vertex], symmetry.generators_for(vertex)) if symmetry else branch_step([vertex])
            weight = int(graph.weights[vertex])
            self.bench.outcome.contributions.append(Branched(self.node.id, pack([step]), weight, take.id, drop.id))
        if symmetry is not None and symmetry.is_transitive:  # no choice was made, so this is still the same node
            take, drop = (replace(child, counted=self.node.counted) for child in (take, drop))
        return [take, drop]
