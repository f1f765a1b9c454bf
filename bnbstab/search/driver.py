"""The one engine: it owns the open nodes, sends out subtrees, and merges what comes back."""

import logging
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from bnbstab._native import native
from bnbstab.results import Status
from bnbstab.runtime.executors import Executor, Lost
from bnbstab.runtime.machine import memory_in_use
from bnbstab.runtime.supervisor import GRACE
from bnbstab.search.explorer import perform
from bnbstab.search.nodes import Node
from bnbstab.search.settings import Settings
from bnbstab.search.state import Part, SearchState
from bnbstab.search.tasks import Outcome, Strategy, Task
from bnbstab.structure.exact import UNLIMITED

_TICK = 0.1  # seconds
_log = logging.getLogger("bnbstab")


@dataclass(frozen=True)
class Limits:
    nodes: int | None
    memory: int  # bytes, for the whole process
    open_list: int  # bytes, as the nodes count them


class Driver:
    def __init__(
        self,
        state: SearchState,
        settings: Settings,
        strategy: Strategy,
        executor: Executor,
        limits: Limits,
        stop: native.Stop,
        on_tick: Callable[[], None],
    ) -> None:
        """`on_tick` is called often, and only when the state is consistent."""
        self._state, self._settings, self._strategy, self._executor = state, settings, strategy, executor
        self._limits, self._stop, self._on_tick = limits, stop, on_tick
        self._turns = deque(number for number, part in enumerate(state.parts) if not part.is_closed())
        self._tasks: dict[int, Task] = {}
        self._open_bytes = sum(part.frontier.nbytes for part in state.parts)
        self._diving = False

    def run(self) -> Status:
        """TIME_LIMIT stands for any stop."""
        status = self._search()
        self._stop.request()
        deadline = time.monotonic() + GRACE
        while status != Status.OPTIMAL and self._tasks and time.monotonic() < deadline:
            self._receive(0.02)
        return Status.OPTIMAL if all(part.is_closed() for part in self._state.parts) else status

    def _search(self) -> Status:
        next_memory_check = 0.0
        while self._turns:
            if self._stop.reached():
                return Status.TIME_LIMIT
            if time.monotonic() > next_memory_check:
                next_memory_check = time.monotonic() + _TICK / 2
                if memory_in_use() > 0.97 * self._limits.memory:
                    return Status.MEMORY_LIMIT
            while len(self._tasks) < self._executor.slots and self._send():
                pass
            if not self._tasks:
                return Status.NODE_LIMIT
            self._receive(max(0.0, min(_TICK, self._stop.seconds_left())))
            self._on_tick()
        return Status.OPTIMAL

    def _send(self) -> bool:
        """Parts take turns, so that all of them have a bound early."""
        allowance = self._node_allowance()
        for _ in range(len(self._turns)):
            number = self._turns[0]
            self._turns.rotate(-1)
            part = self._state.parts[number]
            if part.frontier and (allowance > 0 or part.frontier.peek().counted):
                if budget := _local_search_due(part):
                    self._submit(number, None, budget, 0)
                    return True
                # Before workers run out of nodes, the largest subtree is split by a short task.
                slots, budget = self._executor.slots, self._executor.task_budget
                scarce = slots > 1 and allowance > 0 and len(part.frontier) * len(self._turns) <= slots
                node = part.frontier.pop_shallowest() if scarce else part.frontier.pop()
                self._open_bytes -= node.nbytes
                self._submit(number, node, budget // 5 if scarce else budget, allowance, 2 * slots if scarce else 1)
                return True
        return False

    def _node_allowance(self) -> int:
        if self._limits.nodes is None:
            return UNLIMITED
        left = self._limits.nodes - self._state.nodes - sum(task.max_nodes for task in self._tasks.values())
        return max(0, -(-left // self._executor.slots))

    def _submit(self, number: int, node: Node | None, budget: int, allowance: int, pieces: int = 1) -> None:
        part = self._state.parts[number]
        self._state.tasks += 1
        ticket, goal = self._state.tasks, node.bound if node else part.upper_bound()
        if node is None:
            part.heuristic_work += budget
        else:
            part.running[ticket] = node
        task = Task(
            ticket,
            self._settings,
            self._strategy,
            number,
            part.graph,
            part.best,
            node,
            goal,
            budget,
            pieces,
            allowance,
            self._diving,
        )
        self._tasks[ticket] = task
        self._executor.submit(ticket, partial(perform, task))

    def _receive(self, timeout: float) -> None:
        if (received := self._executor.collect(timeout)) is None:
            return
        ticket, outcome = received
        if (task := self._tasks.pop(ticket, None)) is None:  # a result that arrives twice counts once
            return
        part = self._state.parts[task.part]
        if isinstance(outcome, Lost):
            _log.warning("a worker was lost; its nodes are open again")
            outcome = Outcome(open_nodes=[task.node] if task.node else [])
        self._open_bytes -= part.frontier.nbytes
        if task.node is None and outcome.best is not None:
            part.heuristic_work //= 2  # local search that still succeeds has earned more
        self._merge(part, outcome)
        part.running.pop(ticket, None)
        self._open_bytes += part.frontier.nbytes
        if part.is_closed() and task.part in self._turns:
            self._turns.remove(task.part)
        self._respect_open_list_limit()

    def _merge(self, part: Part, outcome: Outcome) -> None:
        if self._state.proof is not None:
            self._state.proof.add(*outcome.contributions)
        if outcome.best is not None and (weight := part.graph.weight_of(outcome.best)) > part.value:
            part.best, part.value = outcome.best, weight
            part.frontier.prune(weight)
        for node in outcome.open_nodes:
            if node.bound > part.value:
                part.frontier.push(node)
        part.work += outcome.work
        self._state.nodes += outcome.nodes
        for note in outcome.notes:
            _log.info(note)

    def _respect_open_list_limit(self) -> None:
        """Dive when the list is at its limit, and shed warm starts if it grows even so."""
        limit = self._limits.open_list
        diving = self._open_bytes > (0.5 if self._diving else 0.8) * limit
        if diving != self._diving:
            self._diving = diving
            for part in self._state.parts:
                part.frontier.set_diving(diving)
        if self._open_bytes > limit:
            for part in self._state.parts:
                part.frontier.shed_warm_starts(0.7)
            self._open_bytes = sum(part.frontier.nbytes for part in self._state.parts)


def _local_search_due(part: Part) -> int:
    """Local search gets an eighth of the work at first and then ever less, in runs that grow longer.

    It keeps its eighth while the gap is under half a per cent: one slow cooling may then end the whole search.
    """
    deserved, longest = min(part.work // 8, 600_000_000 + part.work // 50), 1_000_000_000
    if deserved < part.work // 8 and 200 * (part.upper_bound() - part.value) <= part.value:
        deserved, longest = part.work // 8, 20_000_000_000
    budget = min(max(50_000_000, part.heuristic_work // 2), longest)
    return budget if deserved >= part.heuristic_work + budget else 0
