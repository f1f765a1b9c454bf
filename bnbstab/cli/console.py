"""Standard error: the log, and progress as plain lines or a live display."""

import argparse
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Self

from bnbstab.cli.exit_codes import error_line
from bnbstab.formats.messages import READING_LOG
from bnbstab.results import Progress
from bnbstab.text import printable

_HEADER = f"  {'seconds':>8} {'nodes':>12} {'open':>8} {'best':>12} {'bound':>12} {'gap':>8}"
_LIVE_DELAY = 0.3  # seconds; quick runs never pay for importing Rich
_FILES = ("output", "certificate", "checkpoint", "solution", "export", "csv", "latex", "plot", "draw", "profile")
_TICK = 0.25  # seconds


@contextmanager
def files_then_report(report: str, output: str | None = None) -> Iterator[None]:
    """A closed pipe must not cost the files, nor a full disk the report. It makes way for an `output` of "-"."""
    try:
        yield
    finally:
        print(report, file=sys.stderr if output == "-" else sys.stdout, flush=True)


class Console(logging.Handler):
    def __init__(self, options: argparse.Namespace) -> None:
        super().__init__()
        self._logger = logging.getLogger("bnbstab")
        self._wants_quiet = getattr(options, "quiet", False)
        self._has_files = any(getattr(options, flag, None) not in (None, "-") for flag in _FILES)
        self._is_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._started = time.monotonic()
        self._live: Any = None
        self._held: list[str] = []

    def __enter__(self) -> Self:
        self._logger.addHandler(self)
        self.begin()
        return self

    def __exit__(self, *_: object) -> None:
        self._end_live()
        self._logger.removeHandler(self)
        self._logger.setLevel(logging.NOTSET)

    def begin(self) -> None:
        """Starts the log of one file."""
        self._quiet = self._wants_quiet
        self._logger.setLevel(logging.WARNING if self._quiet else logging.INFO)
        self._shown: Progress | None = None
        self._latest: Progress | None = None
        self._next_line = 0.0

    @property
    def is_quiet(self) -> bool:
        return bool(self._quiet)

    def emit(self, record: logging.LogRecord) -> None:
        text = printable(record.getMessage())
        if record.name == READING_LOG:  # held until the work starts, so that a refused option gets one message only
            self._held.append(text)
        else:
            self._line(("warning: " if record.levelno >= logging.WARNING else "") + text)

    def error(self, message: str) -> None:
        """For an error that does not end the command."""
        self._end_live()
        self._line(error_line(message))

    def search_progress(self, progress: Progress) -> None:
        """A line for each new incumbent (*) or bound, and otherwise ever more rarely."""
        if self._quiet:
            return
        shown, self._latest = self._shown, progress
        changed = shown is None or (progress.value, progress.upper_bound) != (shown.value, shown.upper_bound)
        recent = shown is not None and progress.seconds < 1.1 * shown.seconds + 0.01
        if (changed and not recent) or (not self._is_terminal and progress.seconds >= self._next_line):
            self._row(progress)
        self._show_live(
            f"best {_number(progress.value)}  bound {_number(progress.upper_bound)}  gap {_gap(progress)}  "
            f"nodes {progress.nodes:,} ({progress.open_nodes:,} open)  {progress.seconds:.1f} s"
        )

    def show(self, seconds: float, state: str) -> None:
        """The present state of work that has no tree."""
        if self._quiet:
            return
        self._release_held()
        self._show_live(f"{printable(state)}  {seconds:.1f} s")
        if not self._is_terminal and seconds >= max(self._next_line, _TICK):
            self._schedule(seconds)
            self._line(f"{seconds:8.1f} s  {printable(state)}")

    @contextmanager
    def ticking(self, state: Callable[[], str]) -> Iterator[None]:
        """Keep showing the state of work that reports only now and then."""
        done, started = threading.Event(), time.monotonic()

        def tick() -> None:
            while not done.wait(_TICK):
                with self.lock or threading.Lock():  # the handler's own, which `emit` holds
                    self.show(time.monotonic() - started, state())

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield
        finally:
            done.set()
            ticker.join()
        self.finish()

    def finish(self) -> None:
        """Ends the log of one graph. Further graphs of the same file get none."""
        self._end_live()
        self._release_held()
        if self._latest and self._shown and replace(self._latest, seconds=0) != replace(self._shown, seconds=0):
            self._row(self._latest)
        self._quiet = True
        self._logger.setLevel(logging.WARNING)

    def _row(self, progress: Progress) -> None:
        if self._shown is None:
            self._line(_HEADER)
        mark = "*" if self._shown is None or progress.value != self._shown.value else " "
        self._line(
            f"{mark} {progress.seconds:8.2f} {progress.nodes:12,} {progress.open_nodes:8,} "
            f"{_number(progress.value):>12} {_number(progress.upper_bound):>12} {_gap(progress):>8}"
        )
        self._shown = progress
        self._schedule(progress.seconds)

    def _schedule(self, seconds: float) -> None:
        self._next_line = seconds + min(max(1.0, seconds / 5), 60)

    def _release_held(self) -> None:
        held, self._held = self._held, []
        for text in held:
            self._line(text)

    def _line(self, text: str) -> None:
        self._release_held()
        if self._live is not None:
            self._live.console.out(text, highlight=False)
            return
        try:
            sys.stderr.write(text + "\n")
        except OSError:
            if not self._has_files:
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())  # the files are still wanted

    def _show_live(self, text: str) -> None:
        if not self._is_terminal or time.monotonic() < self._started + _LIVE_DELAY:
            return
        from rich.console import Console as RichConsole
        from rich.status import Status
        from rich.text import Text

        if self._live is None:
            self._live = Status("", console=RichConsole(stderr=True), refresh_per_second=8)
            self._live.start()
        self._live.update(Text(text, style="bold"))

    def _end_live(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


def _number(value: float) -> str:
    return str(value) if isinstance(value, int) else f"{value:.10g}"


def _gap(progress: Progress) -> str:
    return f"{abs((progress.upper_bound - progress.value) / progress.value):.1%}" if progress.value else "-"
