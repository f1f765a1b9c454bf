"""What is known of a graph's chromatic number, and the part of the graph that the methods are working on."""

import threading
from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Ints
from bnbstab.graph import Graph
from bnbstab.options import Options

Record = dict[str, Any]
Steps = Sequence[Record]
UNCOLOURED = -1
SLICE = 20_000_000  # the work of a short turn. Work is counted in about nanoseconds, so that a run repeats.


class Turn(NamedTuple):
    """A method is a generator, which yields one of these whenever the others may run."""

    work: int = 0
    nodes: int = 0
    ahead: int = 0  # what its next turn will cost, if that is much. It waits until the others have had as much.


Turns = Generator[Turn, None, None]


def count_of(colours: Ints) -> int:
    return int(colours.max(initial=-1)) + 1


def without_gaps(colours: Ints) -> Ints:
    return (np.cumsum(np.bincount(colours) > 0, dtype=np.int32) - 1)[colours]


class Bounds:
    """The best colouring and the best bounds of the whole graph. Any thread may improve them."""

    def __init__(self, graph: Graph, options: Options, on_change: Callable[[], None]) -> None:
        self.graph, self.options = graph, options
        self.colours: Ints = np.arange(graph.n, dtype=np.int32)
        self.upper, self.lower = graph.n, min(graph.n, 1)
        self.proof: Steps = [{"step": "clique", "vertices": np.arange(self.lower)}]
        self.lock = threading.RLock()
        self._on_change = on_change

    @property
    def floor(self) -> int:
        """So many colours may be used freely."""
        return max(self.lower, self.options.target or 0)

    @property
    def is_settled(self) -> bool:
        target = self.options.target
        return self.upper <= self.lower or (target is not None and not self.lower <= target < self.upper)

    def offer(self, colours: Ints) -> None:
        with self.lock:
            colours = without_gaps(colours)
            if count_of(colours) < self.upper:
                self.colours, self.upper = colours, count_of(colours)
                self._on_change()

    def prove(self, bound: int, steps: Steps | None) -> None:
        """For a certificate, only a bound with a proof counts."""
        with self.lock:
            if bound > self.lower and (steps is not None or not self.options.certify):
                self.lower, self.proof = bound, steps or ()
                self._on_change()


class Part:
    """A component of the reduced graph. Its bounds hold for the whole graph, and its colourings extend to it."""

    def __init__(
        self, bounds: Bounds, vertices: Ints, graph: Graph, colours: Ints, stop: native.Stop, memory: int
    ) -> None:
        self.bounds, self.graph, self.stop = bounds, graph, stop
        self.vertices = vertices  # by their numbers in the whole graph
        self.memory = memory  # the bytes that one method may take
        self.colours = without_gaps(colours)
        self.clique = native.greedy_clique(graph, SLICE)
        self.weights: Ints = graph.weights  # those of the fractional bound, once it is known
        self.columns: Bools = np.zeros((0, graph.n), bool)  # and its stable sets
        self.certify = bounds.options.certify
        self.gains = threading.local()  # what the running method has achieved in this turn

    @property
    def upper(self) -> int:
        return count_of(self.colours)

    @property
    def density(self) -> float:
        return 2 * self.graph.m / self.graph.n**2

    def offer(self, colours: Ints) -> None:
        with self.bounds.lock:
            if count_of(colours := without_gaps(colours)) < self.upper:
                self.colours = colours
                self.gains.sets = 1

    def prove(self, bound: int, steps: Steps | None = None) -> None:
        if bound > self.bounds.lower:
            self.gains.closed = 1
        self.bounds.prove(bound, steps)

    def clique_step(self, clique: Ints) -> Record:
        return {"step": "clique", "vertices": self.vertices[clique]}
