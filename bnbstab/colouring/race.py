"""Methods take turns on one part. The next to run is the one that has had the least of its share."""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bnbstab._native import native
from bnbstab.colouring.portfolio import Method
from bnbstab.colouring.state import SLICE, Part, Turn, Turns
from bnbstab.errors import BackendError

_ATTEMPTS = 2
_SOLO_WORK = SLICE  # most parts are done before further threads would have started


@dataclass
class _Runner:
    method: Method
    seed: int
    turns: Turns
    failures: int = 0
    spent: float = 0  # work over share
    ahead: float = 0
    is_running: bool = False


class Race:
    def __init__(
        self, part: Part, methods: Sequence[Method], seed: int, after_turn: Callable[[str, Turn, float], bool]
    ) -> None:
        """`after_turn` hears of each turn and its seconds, one at a time, and says whether to go on."""
        self._part, self._after_turn = part, after_turn
        self._runners = [
            _Runner(method, own := (seed * len(methods) + number) % 2**62, method.run(part, own))
            for number, method in enumerate(methods)
            if part.graph.n <= method.max_vertices
        ]
        self._changed = threading.Condition()
        self._failure: BaseException | None = None
        self._work = 0

    def run(self, threads: int) -> bool:
        """Until the part's stop is reached. Returns False if the methods ran out before."""
        helpers = []
        try:
            self._take_turns(until=_SOLO_WORK)
            if not self._part.stop.reached():
                for _ in range(min(threads, len(self._runners)) - 1):
                    helpers.append(threading.Thread(target=self._take_turns, name="bnbstab colouring"))
                    helpers[-1].start()
                self._take_turns()
            was_stopped = self._part.stop.reached()
        finally:
            self._part.stop.request()
            for helper in helpers:
                if helper.is_alive():
                    helper.join()
            for runner in self._runners:
                runner.turns.close()
        if self._failure is not None:
            raise self._failure
        return was_stopped

    def _take_turns(self, until: float = math.inf) -> None:
        try:
            while self._work < until and (runner := self._next()):
                self._take_turn(runner)
        except BaseException as error:
            self._part.stop.request()
            if not isinstance(error, native.Stopped):
                self._failure = error
        with self._changed:
            self._changed.notify_all()

    def _next(self) -> _Runner | None:
        with self._changed:
            while self._runners and not self._part.stop.reached():
                unfinished = {runner.method.name for runner in self._runners}
                ready = [each for each in self._runners if not each.is_running and each.method.after not in unfinished]
                if ready:
                    runner = min(ready, key=lambda each: each.spent + each.ahead)
                    runner.is_running = True
                    return runner
                self._changed.wait()
        return None

    def _take_turn(self, runner: _Runner) -> None:
        started = time.perf_counter()
        try:
            turn = next(runner.turns, None)
        except BackendError as error:  # as when its child process is lost
            turn = self._restart(runner, error)
        with self._changed:
            runner.is_running = False
            if turn is None:
                self._runners.remove(runner)
                for other in self._runners:
                    if other.method.after == runner.method.name:
                        other.spent = runner.spent
            else:
                share = runner.method.share(self._part)
                runner.spent += turn.work / share
                runner.ahead = turn.ahead / share
                self._work += turn.work
            if not self._after_turn(runner.method.name, turn or Turn(), time.perf_counter() - started):
                self._part.stop.request()
            self._changed.notify_all()

    def _restart(self, runner: _Runner, error: BackendError) -> Turn | None:
        runner.failures += 1
        if runner.failures < _ATTEMPTS:
            runner.turns = runner.method.run(self._part, runner.seed)
            return Turn(SLICE)
        logging.getLogger("bnbstab").warning(f"going on without the method {runner.method.name}: {error}")
        return None
