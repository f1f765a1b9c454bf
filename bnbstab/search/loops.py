"""The two ways to work through a ledger: a plain loop on this thread, or a driver that keeps workers busy.

Both return the status, in which TIME_LIMIT stands for any stop, and call `on_tick` often.
"""

import logging
import time
from collections.abc import Callable
from functools import partial

from bnbstab._native import native
from bnbstab.results import Status
from bnbstab.runtime.executors import Executor, InProcess, Lost, ThreadExecutor
from bnbstab.runtime.supervisor import GRACE
from bnbstab.search.explorer import perform
from bnbstab.search.ledger import Ledger
from bnbstab.search.tasks import Outcome

_TICK = 0.05  # seconds between looks at the memory and the running tasks


class _Lookout:
    def __init__(self, ledger: Ledger, stop: native.Stop, on_tick: Callable[[], None]) -> None:
        self._ledger, self._stop, self._on_tick = ledger, stop, on_tick
        self._next_look = 0.0
        self._is_out_of_memory = False

    def look(self) -> None:
        if time.monotonic() > self._next_look:
            self._next_look = time.monotonic() + _TICK
            self._ledger.listen()
            if self._ledger.is_out_of_memory():
                self._is_out_of_memory = True
                self._stop.request()
        self._on_tick()

    def ending(self) -> Status | None:
        if answer := self._ledger.state.answer():
            return answer
        return Status.MEMORY_LIMIT if self._is_out_of_memory else Status.TIME_LIMIT if self._stop.reached() else None


def work_alone(ledger: Ledger, stop: native.Stop, on_tick: Callable[[], None]) -> Status:
    lookout, briefing = _Lookout(ledger, stop, on_tick), InProcess(ledger.briefing)
    lookout.look()
    while not (status := lookout.ending()):
        if (task := ledger.lease(briefing, 1, ThreadExecutor.task_budget, lends_threads=False)) is None:
            return ledger.state.answer() or Status.NODE_LIMIT
        task.line.on_bound = lookout.look
        outcome = perform(task, stop)
        ledger.listen()
        ledger.settle(task.number, outcome)
        lookout.look()
    return status


def drive(ledger: Ledger, executor: Executor, stop: native.Stop, on_tick: Callable[[], None]) -> Status:
    lookout, briefing, leases = _Lookout(ledger, stop, on_tick), executor.share(ledger.briefing), ledger.leases
    lookout.look()
    while not (status := lookout.ending()):
        while len(leases) < executor.slots:
            task = ledger.lease(briefing, executor.slots, executor.task_budget, lends_threads=executor.is_local)
            if task is None:
                break
            executor.submit(task.number, partial(perform, task))
        if not leases:
            return ledger.state.answer() or Status.NODE_LIMIT
        for lease in leases.values():
            lease.task.line.threads = max(1, executor.slots // len(leases))
        _receive(ledger, executor, max(0.0, min(_TICK, stop.seconds_left())))
        lookout.look()
    stop.request()
    deadline = time.monotonic() + GRACE
    while not ledger.state.answer() and leases and time.monotonic() < deadline:
        _receive(ledger, executor, _TICK)
    ledger.listen()
    return ledger.state.answer() or status


def _receive(ledger: Ledger, executor: Executor, timeout: float) -> None:
    received = executor.collect(timeout)
    if received is None or received[0] not in ledger.leases:  # a result that arrives twice counts once
        return
    number, outcome = received
    if isinstance(outcome, Lost):
        logging.getLogger("bnbstab").warning("a worker was lost; its nodes are open again")
        outcome = Outcome(open_nodes=[ledger.leases[number].task.node])
    for needless in ledger.settle(number, outcome):
        executor.cancel(needless)
