"""Runs work on a second thread, so that Ctrl-C is seen at once and never lands in the middle of an update."""

import math
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from bnbstab._native import native

Event = TypeVar("Event")
Answer = TypeVar("Answer")
GRACE = 0.6  # seconds that stopped work gets to hand in what it has


class Supervisor(Generic[Event]):
    """Events that the work posts reach `on_event` on the calling thread. An exception there stops the work."""

    def __init__(
        self, time_limit: float | None, on_event: Callable[[Event], object] | None, outer: native.Stop | None = None
    ) -> None:
        self.started = time.monotonic()
        self.stop = native.Stop(math.inf if time_limit is None else float(time_limit), outer)
        self.interrupted = False
        self._on_event = on_event
        self._mailbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def is_watched(self) -> bool:
        return self._on_event is not None

    def post(self, event: Event) -> None:
        if self._on_event is not None:
            self._mailbox.put(("event", event))

    def run(self, work: Callable[[], Answer], *, fallback: Callable[[], Answer] | None = None) -> Answer:
        """With a `fallback`, work that overstays a stop (inside another library, say) is left to end by itself."""
        thread = threading.Thread(target=self._work, args=(work,), name="bnbstab")
        with self._catching_signals():
            thread.start()
            try:
                return self._wait(fallback)
            except BaseException:
                self.stop.request()
                thread.join(GRACE if fallback else None)
                raise

    def _work(self, work: Callable[[], object]) -> None:
        try:
            self._mailbox.put(("answer", work()))
        except BaseException as error:
            self._mailbox.put(("error", error))

    def _wait(self, fallback: Callable[[], Answer] | None) -> Answer:
        give_up = math.inf
        while True:
            if fallback and self.stop.reached():
                give_up = min(give_up, time.monotonic() + GRACE)
                if time.monotonic() > give_up:
                    return fallback()
            try:
                kind, content = self._mailbox.get(timeout=0.05)
            except queue.Empty:
                continue
            if kind == "answer":
                return content  # type: ignore[no-any-return]
            if kind == "event" and self._on_event:
                self._on_event(content)
            elif isinstance(content, KeyboardInterrupt) and fallback:
                self._interrupt()
                return fallback()
            else:
                raise content

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
        self.stop.request()

    @contextmanager
    def _catching_signals(self) -> Iterator[None]:
        """Only where Python's own handling is in place: an application's handlers are its business."""
        usual: dict[int, Any] = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
        on_main_thread = threading.current_thread() is threading.main_thread()
        caught = [number for number in usual if on_main_thread and signal.getsignal(number) == usual[number]]
        for number in caught:
            signal.signal(number, self._interrupt)
        try:
            yield
        finally:
            for number in caught:
                signal.signal(number, usual[number])
