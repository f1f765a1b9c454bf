"""One node on a worker: what a method may ask, and what it may report. Each report keeps the node, the best set and
the proof in step."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph, from_arrays
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.presolve.simplify import restrict
from bnbstab.proof.log import LazyProof
from bnbstab.search.forecast import Forecast, whole_work
from bnbstab.search.nodes import INHERITED, Node, Subproblem, Warm
from bnbstab.search.portfolio import Contender
from bnbstab.search.state import open_split
from bnbstab.search.trees import Place, Split
from bnbstab.search.workbench import Workbench

_VISIT_WORK = 200_000  # the Python around any visit
_WORK_AN_ARC = 2  # to build the node's graph
_MAX_NESTING = 60  # splits within splits; the engine walks them by recursion


class Visit:
    """Vertices and weights in arguments are those of `graph`, the subgraph on the node's free vertices."""

    graph: Graph

    def __init__(self, bench: Workbench, path: list[Place], node: Node) -> None:
        self._bench = bench
        self._path = path
        self._part = path[-1].part
        self._lead = bench.portfolio[path[-1].tree.method]
        self._weight = self._part.graph.weight_of(node.taken)
        self._children: list[Node] | None = None
        self.node = node
        self.method: Contender = (
            bench.portfolio[node.guest] if node.guest and node.guest in bench.portfolio else self._lead
        )
        self.settings = bench.settings
        self.stop = bench.stop
        self.proof = bench.proof
        self.splits: list[Split] = []
        self.is_retired = False
        self._changed_hands = False
        whole = self._part.graph
        self.graph = whole if len(node.free) == whole.n else from_arrays(*native.induced(whole, node.free))
        self.spend(_VISIT_WORK + (0 if self.graph is whole else _WORK_AN_ARC * len(whole.indices)))

    # What a method may ask

    @property
    def target(self) -> int:
        """A set must weigh more than this to be of use."""
        return self._part.floor - self._weight

    @property
    def bound(self) -> int:
        """What this tree has shown for the node."""
        return self.node.bound - self._weight

    @property
    def goal(self) -> int:
        """Once a set weighs this much, there is no need for a heavier one."""
        enough = self._bench.task.enough if len(self._path) == 1 else self._part.upper_bound
        return min(self.node.bound, enough) - self._weight

    @property
    def is_closed(self) -> bool:
        return self.node.bound <= self._part.floor

    @property
    def is_root(self) -> bool:
        return self.node.depth == 0

    @property
    def best(self) -> Ints:
        """The free vertices of the best set. At a root that is all of it."""
        best = self._part.best
        return best if self.graph is self._part.graph else np.flatnonzero(np.isin(self.node.free, best))

    @property
    def budget(self) -> int:
        """The work that this turn may take. It grows from turn to turn."""
        return max(self._bench.task.budget, self.node.turn)

    @property
    def slice(self) -> int:
        """The work after which a method that can return its open subproblems should do so."""
        return min(self.budget, self._bench.task.slice)

    @property
    def pieces(self) -> int:
        """Above 1 while other workers lack nodes: how many subproblems it would be good to return."""
        return self._bench.task.pieces

    @property
    def nodes_left(self) -> int:
        """Before the node limit, this one included."""
        return self._bench.task.max_nodes - self._bench.outcome.nodes + self.node.counted

    def threads(self) -> int:
        return self._bench.task.line.threads

    def next_seed(self) -> int:
        return next(self._bench.seeds)

    # What a method keeps

    def recall(self, key: str, default: Any = None, *, method: Contender | None = None) -> Any:
        """What the method remembered here or above. In `forecast`, which runs in another's visit, name the method."""
        return self.node.memory.get((method or self.method).name, {}).get(key, default)

    def remember(self, **values: Any) -> None:
        """For later turns and for descendants. Checkpoints store the values as JSON."""
        memory, name = self.node.memory, self.method.name
        self.node = replace(self.node, memory={**memory, name: {**memory.get(name, {}), **values}})

    def keep_warm(self, state: Any) -> None:
        """Like `remember`, for any object, as `node.warm`. A checkpoint, a cluster or a lack of memory may drop it."""
        self.node = replace(self.node, warm=Warm.of(state, self.node.free))

    # What a method reports

    def spend(self, work: float) -> None:
        self._bench.outcome.work += int(work)

    def count(self, further_nodes: int = 0) -> None:
        """This node, once, and those that a kernel searched below it."""
        nodes = further_nodes + (not self.node.counted)
        self._bench.outcome.nodes += nodes
        self._bench.outcome.statistics[self.method.name]["nodes"] += nodes
        self.node = replace(self.node, counted=True)

    def note(self, message: str) -> None:
        """For the log, which follows the presolve's parts only."""
        if len(self._path) == 1:
            self._bench.outcome.notes.append(message)

    def expect(self, work: float, turn: float = 0) -> None:
        """The forecast for this node. Children that are made after this share it."""
        self.node = replace(self.node, forecast=whole_work(work), turn=whole_work(turn))

    def offer(self, vertices: Ints) -> None:
        if self._part.offer(np.concatenate([self.node.taken, self.node.free[vertices]])):
            self._bench.outcome.statistics[self.method.name]["sets"] += 1

    def tighten(self, bound: float, proof: LazyProof = None) -> None:
        """`bound` must be safe. When certifying, only what `proof` shows counts."""
        if bound < self.bound:
            bound = min(self.bound, self.proof.bound(self.node.id, bound, proof))
            self.node = replace(self.node, bound=self._weight + math.floor(max(bound, 0)))

    def show(self, bound: float) -> None:
        """A safe bound from work that is still going on, for the display and for a result that cannot wait."""
        if len(self._path) == 1 and 0 <= bound < self.bound:
            others = max(self._part.floor, self._path[0].tree.bound())
            self._bench.task.line.bound = max(others, self._weight + math.floor(bound))
            self._bench.task.line.on_bound()

    def narrow(self, free: Ints, proof: LazyProof = None, *, taken: Ints = NO_VERTICES) -> bool:
        """Go on with this one subproblem, as in `divide`. False, and no change, if a proof was needed and missing."""
        child = self._child(Subproblem(taken, free))
        weight = self.graph.weight_of(taken)
        if not self.proof.cases(self.node.id, proof, [(weight, child.id)], self.graph.n):
            return False
        self.node = replace(self.node, id=child.id, taken=child.taken, free=child.free)
        self.graph = self.graph.induced(free)
        self._weight += weight
        return True

    def divide(self, subproblems: Sequence[Subproblem], proof: LazyProof = None) -> None:
        """Put children in the node's place. If any set is above the target, one of them has a heaviest. They are the
        proof's remaining children, in order, and its bound is for the cases that it settles."""
        share = self.node.forecast // max(1, len(subproblems))
        children = [self._child(subproblem, share) for subproblem in subproblems]
        weights = [self.graph.weight_of(subproblem.taken) for subproblem in subproblems]
        cases = [(weight, child.id) for weight, child in zip(weights, children, strict=True)]
        if not self.proof.cases(self.node.id, proof, cases, self.graph.n):
            raise AssertionError(f"the method {self.method.name} divided a node without a proof")
        self._children = children

    @property
    def can_split(self) -> bool:
        return self._bench.task.nesting + len(self._path) <= _MAX_NESTING

    def split(self, decomposition: Decomposition, *, race: bool = False) -> None:
        """Put the parts of the decomposed graph in the node's place, if it `can_split`. This method goes on with each
        of them; with `race`, all the others do instead."""
        assert self.can_split
        node = replace(self.node, warm=None)
        split = open_split(decomposition, self._bench.ids, self.proof, node=node, taken_weight=self._weight)
        for part in split.parts:
            part.races = race
            part.planted.add(self.method.name)
            if not race:
                part.plant(self.method.name, Forecast(node.forecast / len(split.parts)), memory=node.memory)
            split.refresh(part)
        if split.tally.value > self._part.value:
            self._part.offer(split.best_set())
        self.splits.append(split)
        self._children = []

    def rival(self) -> tuple[Contender, Forecast] | None:
        """The other method that expects to close this node with the least work."""
        others = (method for method in self._bench.portfolio if method is not self.method)
        offers = [(method, method.forecast(self)) for method in others if method.name not in self.node.refused]
        made = [(method, forecast) for method, forecast in offers if forecast is not None]
        return min(made, key=lambda offer: offer[1].work, default=None)

    def hand_over(self, method: Contender, forecast: Forecast) -> None:
        """The node and its descendants are that method's, until it gives one back."""
        self.expect(*forecast)
        self.node = replace(self.node, guest=None if method is self._lead else method.name, warm=None)
        self._changed_hands = True

    def give_up(self) -> None:
        """At the root of its own tree the method leaves the race, and its bound stays. Elsewhere another takes over."""
        if self.method is self._lead and self.is_root:
            self.is_retired = True
            return
        self.node = replace(self.node, refused=(*self.node.refused, self.method.name))
        heir = self._bench.portfolio.last_resort if self.method is self._lead else self._lead
        self.hand_over(heir, Forecast(self.node.forecast))

    # For the engine

    @property
    def has_moved_on(self) -> bool:
        return self._children is not None or self._changed_hands or self.is_closed

    def successors(self) -> list[Node]:
        return [self.node] if self._children is None else self._children

    def simplify(self) -> None:
        """Once for each node."""
        if self.node.simplified:
            return
        settings = self.settings
        node = self.node = replace(self.node, simplified=True)  # also if the rules give up for lack of time
        simple = restrict(
            self.graph,
            self.stop,
            reductions=settings.reductions,
            search_small=settings.searches_small_components,
            certify=self.proof.is_wanted,
        )
        self.spend(simple.work)
        rest = simple.origins[0] if simple.parts else NO_VERTICES
        if len(rest) < self.graph.n:
            taken = np.concatenate([node.taken, node.free[simple.lift([NO_VERTICES] * len(simple.parts))]])
            self.node = replace(node, id=next(self._bench.ids), taken=taken, free=node.free[rest])
            self.proof.parts(node.id, simple.proof, simple.gain, [(self.node.id, part) for part in simple.parts])
            self.graph = simple.parts[0] if simple.parts else self.graph.induced(rest)
            self._weight += simple.gain
        elif not self.graph.n:
            self.proof.total(node.id, 0)
        self.offer(NO_VERTICES)
        if not self.graph.n:
            self.node = replace(self.node, bound=self._weight)

    def _child(self, subproblem: Subproblem, share: int = 0) -> Node:
        node, free = self.node, self.node.free[subproblem.free]
        return Node(
            id=next(self._bench.ids),
            taken=np.concatenate([node.taken, node.free[subproblem.taken]]),
            free=free,
            bound=node.bound,
            depth=node.depth + max(1, len(subproblem.taken)),
            counted=subproblem.is_same_node and node.counted,
            simplified=subproblem.is_reduced,
            guest=None if subproblem.goes_back else node.guest,
            forecast=share if subproblem.work is None else whole_work(subproblem.work),
            turn=whole_work(subproblem.turn),
            memory=node.memory,
            warm=node.warm if subproblem.warm is INHERITED else Warm.of(subproblem.warm, free),
        )
