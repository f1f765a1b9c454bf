"""The one engine: it owns the open nodes, sends out subtrees, and merges what comes back."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from bnbstab._native import native
from bnbstab.results import Status
from bnbstab.runtime.executors import Executor, Lost
from bnbstab.runtime.machine import memory_in_use
from bnbstab.runtime.supervisor import GRACE
from bnbstab.search.explorer import perform
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.scheduler import Conditions, Scheduler, Turn, adopt_strays
from bnbstab.search.settings import Settings
from bnbstab.search.state import SearchState
from bnbstab.search.tasks import Briefing, Outcome, Task
from bnbstab.search.trees import Place, refresh_upwards
from bnbstab.structure.exact import UNLIMITED

_TICK = 0.1  # seconds between looks at the stop, the memory and the running tasks
_MEMORY_MARGIN = 0.97  # of the limit; the rest is for writing the result
_SCARCE_SLICE = 3  # a task that is to feed idle workers is this many times shorter
_PIECES_A_SLOT = 6  # that it is asked for; the first are small, and must last until the next division
_DIVE_FROM, _DIVE_UNTIL = 0.8, 0.5  # of the open list's limit; apart, since each change rebuilds the heaps
_WARM_STARTS_KEPT = 0.7  # each time the open list passes its limit
_log = logging.getLogger("bnbstab")


@dataclass(frozen=True)
class Limits:
    nodes: int | None
    memory: int  # bytes, for the whole process
    open_list: int  # bytes, as the nodes count them


class _Lease(NamedTuple):
    """A task that is out, and where its node belongs."""

    task: Task
    path: list[Place]
    charged: int  # to its trees in advance, so that idle workers do not all go to the same one


class Driver:
    def __init__(
        self,
        state: SearchState,
        *,
        settings: Settings,
        portfolio: Portfolio,
        executor: Executor,
        limits: Limits,
        stop: native.Stop,
        on_tick: Callable[[], None],
    ) -> None:
        """`on_tick` is called often, and only when the state is consistent."""
        adopt_strays(state.top, portfolio)
        self._state = state
        self._scheduler = Scheduler(portfolio, settings)
        self._executor = executor
        self._limits = limits
        self._is_quiet = settings.is_quiet
        self._stop = stop
        self._on_tick = on_tick
        graphs = {part.id: part.graph for part in state.top.turns}
        self._briefing = executor.share(Briefing(settings, portfolio, graphs))
        self._leases: dict[int, _Lease] = {}
        self._diving = False

    def run(self) -> Status:
        """TIME_LIMIT stands for any stop."""
        status = self._search()
        self._stop.request()
        deadline = time.monotonic() + GRACE
        while not self._state.answer() and self._leases and time.monotonic() < deadline:
            self._receive(_TICK / 5)
        self._listen()
        return self._state.answer() or status

    def _search(self) -> Status:
        next_look = 0.0
        while not (answer := self._state.answer()):
            if self._stop.reached():
                return Status.TIME_LIMIT
            if time.monotonic() > next_look:
                next_look = time.monotonic() + _TICK / 2
                if memory_in_use() > _MEMORY_MARGIN * self._limits.memory:
                    return Status.MEMORY_LIMIT
                self._listen()
            while len(self._leases) < self._executor.slots and self._send():
                pass
            if not self._leases:
                return self._state.answer() or Status.NODE_LIMIT
            self._lend_idle_threads()
            self._receive(max(0.0, min(_TICK, self._stop.seconds_left())))
            self._on_tick()
        return answer

    def _listen(self) -> None:
        lines = {ticket: lease.task.line for ticket, lease in self._leases.items()}
        if bounds := {ticket: line.bound for ticket, line in lines.items() if line.bound is not None}:
            self._state.show(bounds)

    def _lend_idle_threads(self) -> None:
        if self._executor.is_local:
            for lease in self._leases.values():
                lease.task.line.threads = self._executor.slots // len(self._leases)

    def _send(self) -> bool:
        allowance = self._node_allowance()
        conditions = Conditions(may_count_nodes=allowance > 0, lends_threads=self._executor.is_local)
        turn = self._scheduler.next_turn(self._state.top, self._state.floor(), conditions)
        if turn is None:
            return False
        task = self._make_task(turn, allowance)
        lease = self._leases[task.number] = _Lease(task, turn.path, min(task.budget, task.slice))
        turn.path[-1].tree.running[task.number] = task.node
        for place in turn.path:
            place.tree.work += lease.charged
        self._executor.submit(task.number, partial(perform, task))
        return True

    def _node_allowance(self) -> int:
        if self._limits.nodes is None:
            return UNLIMITED
        promised = sum(lease.task.max_nodes for lease in self._leases.values())
        left = self._limits.nodes - self._state.nodes - promised
        return max(0, -(-left // self._executor.slots))

    def _make_task(self, turn: Turn, allowance: int) -> Task:
        state, slots = self._state, self._executor.slots
        _, part, tree = turn.path[-1]
        nesting = len(turn.path) - 1
        # Before workers run out of nodes, the largest subtree is divided by a short task.
        scarce = slots > 1 and allowance > 0 and len(tree.frontier) * len(state.top.turns) <= slots
        if allowance > 0:  # at the node limit, the node that the scheduler saw must stay on top
            tree.frontier.set_diving(self._diving)
        enough = part.upper_bound
        if state.target is not None and not nesting:
            enough = min(enough, state.target - (state.top.tally.value - part.value))
        state.tasks += 1
        return Task(
            number=state.tasks,
            briefing=self._briefing,
            part=part.id,
            graph=part.graph if nesting else None,
            nesting=nesting,
            best=part.best,
            floor=part.floor,
            enough=enough,
            method=tree.method,
            node=tree.frontier.pop_shallowest() if scarce else tree.frontier.pop(),
            budget=turn.budget,
            slice=self._executor.task_budget // (_SCARCE_SLICE if scarce else 1),
            pieces=_PIECES_A_SLOT * slots if scarce else 1,
            max_nodes=allowance,
            diving=self._diving,
        )

    def _receive(self, timeout: float) -> None:
        if (received := self._executor.collect(timeout)) is None:
            return
        ticket, outcome = received
        if (lease := self._leases.pop(ticket, None)) is None:  # a result that arrives twice counts once
            return
        if isinstance(outcome, Lost):
            _log.warning("a worker was lost; its nodes are open again")
            outcome = Outcome(open_nodes=[lease.task.node])
        self._merge(lease, outcome)
        self._cancel_needless_tasks(lease.path)
        self._respect_open_list_limit()

    def _merge(self, lease: _Lease, outcome: Outcome) -> None:
        state = self._state
        _, part, tree = lease.path[-1]
        if state.proof is not None:
            state.proof.add(outcome.steps)
        was_open = not part.is_closed
        if outcome.best is not None:
            part.offer(outcome.best)
        del tree.running[lease.task.number]
        for node in outcome.open_nodes:
            if node.bound > part.floor:
                tree.frontier.push(node)
        tree.splits += outcome.splits
        refresh_upwards(lease.path, outcome.work - lease.charged)
        if outcome.retired and tree in part.trees:
            part.trees.remove(tree)
        state.nodes += outcome.nodes
        for method, counts in outcome.statistics.items():
            state.statistics[method].update(counts)
        if was_open and part.is_closed:
            outcome.notes.append(f"{part.graph.n:,} vertices closed by {tree.method}")
        if len(lease.path) == 1 and not self._is_quiet:
            for note in outcome.notes:
                _log.info(note)

    def _cancel_needless_tasks(self, path: list[Place]) -> None:
        closed = [place.part for place in path if place.part.is_closed]
        if closed:
            for ticket, lease in self._leases.items():
                if any(place.part is closed[0] for place in lease.path):
                    self._executor.cancel(ticket)

    def _respect_open_list_limit(self) -> None:
        """Dive when the list is at its limit, and shed warm starts if it grows even so."""
        top, limit = self._state.top, self._limits.open_list
        self._diving = top.tally.nbytes > (_DIVE_UNTIL if self._diving else _DIVE_FROM) * limit
        if top.tally.nbytes > limit:
            top.shed_warm_starts(_WARM_STARTS_KEPT)
