"""Runs work under a time limit, so that Ctrl-C or SIGTERM stops it at once and never in the middle of an update."""

import math
import queue
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from bnbstab._native import native
from bnbstab.runtime.sigterm import pass_on_sigterm

if TYPE_CHECKING:
    import signal
else:
    import _signal as signal  # `signal` wraps each result in an enum, which takes longer than a small search

Event = TypeVar("Event")
Answer = TypeVar("Answer")
GRACE = 0.6  # seconds that stopped work gets to hand in what it has
_POLL_SECONDS = 0.05
_CHEAP_SECONDS = 1.0  # a result that took longer is worth more than a Ctrl-C that can be pressed again


class Supervisor(Generic[Event]):
    """Events that the work posts reach `on_event` on the calling thread. An exception there stops the work."""

    def __init__(
        self,
        time_limit: float | None,
        on_event: Callable[[Event], object] | None,
        outer: native.Stop | None = None,
        started: float | None = None,
    ) -> None:
        """The time limit counts from `started`, by `time.monotonic`, or from now."""
        self.started = started or time.monotonic()
        self.stop = native.Stop(math.inf if time_limit is None else float(time_limit) - self.seconds, outer)
        self._on_event = on_event
        self._mailbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._caller: int | None = None
        self._failure: BaseException | None = None
        self._watch: native.SignalWatch | None = None
        self._interrupted = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def is_watched(self) -> bool:
        return self._on_event is not None

    @property
    def interrupted(self) -> bool:
        watch = self._watch
        return self._interrupted or (watch is not None and (watch.interrupted or watch.terminated))

    def raise_late_interrupt(self) -> None:
        """For a result that does not show a Ctrl-C, since it came too late. A loop of calls would never see it."""
        if self.interrupted and self.seconds < _CHEAP_SECONDS:
            raise KeyboardInterrupt

    def post(self, event: Event) -> None:
        """From any thread. If the work runs on the calling one, events of others wait for its next post."""
        if self._on_event is None:
            return
        self._mailbox.put(("event", event))
        if threading.get_ident() == self._caller:
            while not self._mailbox.empty():
                self._deliver(self._mailbox.get()[1])

    def tell(self, event: Event) -> None:
        """From the calling thread, when no work is running."""
        if self._on_event is not None:
            self._on_event(event)

    def run(self, work: Callable[[], Answer], *, fallback: Callable[[], Answer] | None = None) -> Answer:
        """With a `fallback`, work that overstays a stop (inside another library, say) is left to end by itself.

        Signals are caught only where Python's own handling is in place: an application's handlers are its business.
        SIGTERM takes its usual course once the work has ended, and so has saved its checkpoint.
        """
        self._caller = threading.get_ident()
        if self._caller != threading.main_thread().ident:
            return self._run(work, fallback, apart=fallback is not None)
        on_interrupt, on_terminate = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        takes_interrupt = on_interrupt is signal.default_int_handler
        # An application's handler runs between any two lines of this thread, and may raise.
        has_handlers = callable(on_terminate) or (callable(on_interrupt) and not takes_interrupt)
        if takes_interrupt:
            signal.signal(signal.SIGINT, self._interrupt)  # `_thread.interrupt_main` sends no real signal
        watch = self._watch = native.SignalWatch(self.stop, takes_interrupt, on_terminate == signal.SIG_DFL)
        try:
            return self._run(work, fallback, apart=has_handlers or fallback is not None)
        finally:
            watch.close()
            if takes_interrupt:
                signal.signal(signal.SIGINT, on_interrupt)
            if watch.terminated:
                pass_on_sigterm()

    def _run(self, work: Callable[[], Answer], fallback: Callable[[], Answer] | None, *, apart: bool) -> Answer:
        try:
            answer = self._run_apart(work, fallback) if apart else work()
        except BaseException:
            self.stop.request()
            raise
        if self._failure is not None:
            raise self._failure
        return answer

    def _run_apart(self, work: Callable[[], Answer], fallback: Callable[[], Answer] | None) -> Answer:
        thread = threading.Thread(target=self._work, args=(work,), name="bnbstab")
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
                kind, content = self._mailbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if kind == "answer":
                return content  # type: ignore[no-any-return]
            if kind == "event":
                self._deliver(content)
            elif isinstance(content, KeyboardInterrupt) and fallback:
                self._interrupt()
                return fallback()
            else:
                raise content

    def _deliver(self, event: Event) -> None:
        """An exception waits until the work has ended in good order."""
        if self._on_event is None or self._failure is not None:
            return
        try:
            self._on_event(event)
        except BaseException as error:
            self._failure = error
            self.stop.request()

    def _interrupt(self, *_: object) -> None:
        self._interrupted = True
        self.stop.request()
