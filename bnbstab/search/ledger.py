"""The books of a search: which node goes out next and with what budget, and what becomes of the outcome."""

import logging
from dataclasses import dataclass
from typing import NamedTuple

from bnbstab.runtime.executors import Shared
from bnbstab.runtime.machine import memory_in_use
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.scheduler import Conditions, Scheduler, Turn, adopt_strays
from bnbstab.search.settings import Settings
from bnbstab.search.state import SearchState
from bnbstab.search.tasks import Briefing, Outcome, Task
from bnbstab.search.trees import Place, refresh_upwards
from bnbstab.structure.exact import UNLIMITED

_MEMORY_MARGIN = 0.97  # of the limit; the rest is for writing the result
_SCARCE_SLICE = 3  # a task that is to feed idle workers is this many times shorter
_PIECES_A_SLOT = 6  # that it is asked for; the first are small, and must last until the next division
_DIVE_FROM, _DIVE_UNTIL = 0.8, 0.5  # of the open list's limit; apart, since each change rebuilds the heaps
_WARM_STARTS_KEPT = 0.7  # each time the open list passes its limit
_log = logging.getLogger("bnbstab")


@dataclass(frozen=True)
class Limits:
    memory: int  # bytes, for the whole process
    open_list: int  # bytes, as the nodes count them


class Lease(NamedTuple):
    """A task that is out, and where its node belongs."""

    task: Task
    path: list[Place]
    charged: int  # to its trees in advance, so that idle workers do not all go to the same one


class Ledger:
    """Only it changes the state, and a node stays open until its task is back. So it can be saved at any time."""

    def __init__(self, state: SearchState, settings: Settings, portfolio: Portfolio, limits: Limits) -> None:
        adopt_strays(state.top, portfolio)
        self.state = state
        self.briefing = Briefing(settings, portfolio, {part.id: part.graph for part in state.top.turns})
        self.leases: dict[int, Lease] = {}  # by the task's number
        self._settings, self._limits = settings, limits
        self._scheduler = Scheduler(portfolio, settings)
        self._diving = False

    def is_out_of_memory(self) -> bool:
        return memory_in_use() > _MEMORY_MARGIN * self._limits.memory

    def listen(self) -> None:
        """To the bounds that running tasks have shown."""
        lines = {number: lease.task.line for number, lease in self.leases.items()}
        if bounds := {number: line.bound for number, line in lines.items() if line.bound is not None}:
            self.state.show(bounds)

    def lease(self, briefing: Shared[Briefing], slots: int, slice: int, *, lends_threads: bool) -> Task | None:
        """The next task for one of so many workers, or None if no node may go out just now."""
        if self.state.work() >= self._settings.work_limit:
            return None
        allowance = self._node_allowance(slots)
        conditions = Conditions(may_count_nodes=allowance > 0, lends_threads=lends_threads)
        turn = self._scheduler.next_turn(self.state.top, self.state.floor(), conditions)
        if turn is None:
            return None
        task = self._make_task(turn, allowance, briefing, slots, slice)
        lease = self.leases[task.number] = Lease(task, turn.path, min(task.budget, task.slice))
        turn.path[-1].tree.running[task.number] = task.node
        for place in turn.path:
            place.tree.work += lease.charged
        return task

    def settle(self, number: int, outcome: Outcome) -> list[int]:
        """Takes in a task's outcome, and returns the numbers of the tasks that this has made needless."""
        state, lease = self.state, self.leases.pop(number)
        _, part, tree = lease.path[-1]
        if state.proof is not None:
            state.proof.add(outcome.steps)
        was_open = not part.is_closed
        if outcome.best is not None:
            part.offer(outcome.best)
        del tree.running[number]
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
        if len(lease.path) == 1 and not self._settings.is_quiet:
            for note in outcome.notes:
                _log.info(note)
        self._respect_open_list_limit()
        closed = next((place.part for place in lease.path if place.part.is_closed), None)
        return [other for other, (_, path, _) in self.leases.items() if any(place.part is closed for place in path)]

    def _node_allowance(self, slots: int) -> int:
        if self._settings.node_limit is None:
            return UNLIMITED
        promised = sum(lease.task.max_nodes for lease in self.leases.values())
        left = self._settings.node_limit - self.state.nodes - promised
        return max(0, -(-left // slots))

    def _make_task(self, turn: Turn, allowance: int, briefing: Shared[Briefing], slots: int, slice: int) -> Task:
        state, goal = self.state, self._settings.goal
        _, part, tree = turn.path[-1]
        nesting = len(turn.path) - 1
        # Before workers run out of nodes, the largest subtree is divided by a short task.
        scarce = slots > 1 and allowance > 0 and len(tree.frontier) * len(state.top.turns) <= slots
        if allowance > 0:  # at the node limit, the node that the scheduler saw must stay on top
            tree.frontier.set_diving(self._diving)
        enough = part.upper_bound
        if goal is not None and not nesting:
            enough = min(enough, goal - (state.top.tally.value - part.value))
        state.tasks += 1
        return Task(
            number=state.tasks,
            briefing=briefing,
            part=part.id,
            graph=part.graph if nesting else None,
            nesting=nesting,
            best=part.best,
            floor=part.floor,
            enough=enough,
            method=tree.method,
            node=tree.frontier.pop_shallowest() if scarce else tree.frontier.pop(),
            budget=turn.budget,
            slice=slice // (_SCARCE_SLICE if scarce else 1),
            pieces=_PIECES_A_SLOT * slots if scarce else 1,
            max_nodes=allowance,
            diving=self._diving,
        )

    def _respect_open_list_limit(self) -> None:
        """Dive when the list is at its limit, and shed warm starts if it grows even so."""
        top, limit = self.state.top, self._limits.open_list
        self._diving = top.tally.nbytes > (_DIVE_UNTIL if self._diving else _DIVE_FROM) * limit
        if top.tally.nbytes > limit:
            top.shed_warm_starts(_WARM_STARTS_KEPT)
