"""One run: colour greedily, reduce, and race the methods on whichever part has the most colours."""

import math
import time
from collections import defaultdict
from contextlib import suppress

import numpy as np

from bnbstab._native import native
from bnbstab.colouring.portfolio import chosen_methods, last_resort
from bnbstab.colouring.race import Race
from bnbstab.colouring.reductions import Kernel, would_shrink
from bnbstab.colouring.state import SLICE, UNCOLOURED, Bounds, Part, Turn
from bnbstab.graph import Graph
from bnbstab.options import Options
from bnbstab.results import ColouringProgress, Status
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use, threads_that_fit
from bnbstab.runtime.supervisor import Supervisor

_CLIQUE_WORK_AN_EDGE = 100
_REPORT_SECONDS = 0.1
_LARGE_METHODS = 4  # that may share the memory


class Search:
    def __init__(self, graph: Graph, options: Options, supervisor: Supervisor[ColouringProgress]) -> None:
        self._options, self._supervisor = options, supervisor
        self._threads = threads_that_fit(options.threads or available_cores())
        has_limit = options.time_limit is not None or options.node_limit is not None
        self._methods = chosen_methods(options.methods, self._threads, has_limit)
        self._ceiling = memory_ceiling(options.memory_limit)
        self.bounds = Bounds(graph, options, self._report)
        self.statistics: defaultdict[str, dict[str, float]] = defaultdict(
            lambda: dict.fromkeys(("calls", "work", "nodes", "closed", "sets", "seconds"), 0)
        )
        self.nodes = self._races = 0
        self._limit: Status | None = None
        self._next_report = 0.0

    def _start(self) -> None:
        """Takes linear time, and gives every run a fair colouring."""
        bounds, graph = self.bounds, self.bounds.graph
        bounds.offer(native.first_fit(graph, np.full(graph.n, UNCOLOURED, np.int32), native.smallest_last(graph)))
        clique = native.greedy_clique(graph, SLICE + _CLIQUE_WORK_AN_EDGE * graph.m)
        bounds.prove(len(clique), [{"step": "clique", "vertices": clique}])

    def run(self) -> None:
        started, stop = time.perf_counter(), self._supervisor.stop
        self._start()
        kernel = Kernel(self.bounds)
        with suppress(native.Stopped):
            while self._goes_on():
                if kernel.floor != self.bounds.floor:
                    kernel.reduce(stop)
                    self._count("reductions", Turn(self.bounds.graph.m), time.perf_counter() - started)
                else:
                    self._race_on(kernel, kernel.neediest())
                started = time.perf_counter()

    @property
    def status(self) -> Status:
        bounds, target = self.bounds, self._options.target
        if target is not None and bounds.is_settled:
            return Status.TARGET_REACHED if bounds.upper <= target else Status.TARGET_IMPOSSIBLE
        if bounds.upper == bounds.lower:
            return Status.OPTIMAL
        return Status.INTERRUPTED if self._supervisor.interrupted else self._limit or Status.TIME_LIMIT

    def moment(self) -> ColouringProgress:
        seconds, bounds = self._supervisor.seconds, self.bounds
        return ColouringProgress(seconds=seconds, nodes=self.nodes, value=bounds.upper, lower_bound=bounds.lower)

    def _race_on(self, kernel: Kernel, number: int) -> None:
        bounds, outer = self.bounds, self._supervisor.stop
        memory = (self._ceiling - memory_in_use()) // _LARGE_METHODS
        part = Part(bounds, *kernel.component(number), native.Stop(math.inf, outer), memory)
        part.prove(len(part.clique), [part.clique_step(part.clique)])
        floor = kernel.floor

        def is_worth_more() -> bool:
            nonlocal floor
            kernel.recolour(number, part.colours)
            if not self._goes_on() or part.upper < kernel.upper:
                return False
            has_risen, floor = floor != bounds.floor, bounds.floor
            return not (has_risen and would_shrink(part.graph, bounds, outer))

        def after_turn(name: str, turn: Turn, seconds: float) -> bool:
            self._count(name, turn, seconds, **vars(part.gains))
            vars(part.gains).clear()
            return is_worth_more()

        for methods in (self._methods, last_resort()):
            self._races += 1
            part.stop = native.Stop(math.inf, outer)
            if not is_worth_more():
                return
            was_stopped = Race(part, methods, self._options.seed + self._races, after_turn).run(self._threads)
            kernel.recolour(number, part.colours)
            if was_stopped:
                return
        self._limit = Status.MEMORY_LIMIT  # only that, or the loss of its process, keeps SAT from an answer

    def _goes_on(self) -> bool:
        bounds, node_limit = self.bounds, self._options.node_limit
        if bounds.is_settled or self._supervisor.stop.reached():
            return False
        if node_limit is not None and self.nodes >= node_limit:
            self._limit = Status.NODE_LIMIT
        elif memory_in_use() > self._ceiling:
            self._limit = Status.MEMORY_LIMIT
        return self._limit is None

    def _count(self, name: str, turn: Turn, seconds: float, **gains: int) -> None:
        for key, amount in {"calls": 1, "work": turn.work, "nodes": turn.nodes, "seconds": seconds, **gains}.items():
            self.statistics[name][key] += amount
        self.nodes += turn.nodes
        if self._supervisor.seconds >= self._next_report:
            self._report()

    def _report(self) -> None:
        self._next_report = self._supervisor.seconds + _REPORT_SECONDS
        self._supervisor.post(self.moment())
