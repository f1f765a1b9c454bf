"""Running one of the two checkers on a certificate, with progress and with advice on the usual mistakes."""

import gzip
import io
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from bnbstab.api.problem import Problem
from bnbstab.errors import InputError, OptionError
from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.levels import MAX_LEVELS
from bnbstab.options import DEFAULTS, flag
from bnbstab.proof import checker as reference
from bnbstab.proof.checker import Proved, Rejected
from bnbstab.proof.checker.records import Reader, array, integer, require
from bnbstab.results import CheckProgress
from bnbstab.runtime.machine import available_cores

Reporter = Callable[[CheckProgress], object] | None

CHECKERS = ("compiled", "python")
_REPORT_SECONDS = 0.1
_VERSION_WITH_LEVELS = 3


class _WatchedFile(io.RawIOBase):
    """Counts the bytes that a checker reads, and reports on them."""

    def __init__(self, file: IO[bytes], size: int | None, progress: Reporter) -> None:
        self._file, self._size, self._progress = file, size, progress
        self._bytes_read = 0
        self._next_report = 0.0
        self.reports_on_reading = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._bytes_read += len(data)
        if self.reports_on_reading and time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + _REPORT_SECONDS
            self.report(None)
        return len(data)

    def report(self, records: int | None) -> None:
        if self._progress is not None:
            self._progress(CheckProgress(records=records, bytes_read=self._bytes_read, bytes_total=self._size))


class _Rereadable(io.RawIOBase):
    """Gives the start of a stream a second time, even if that is a pipe."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._start, self._is_rereading = file, io.BytesIO(), False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._file.read(len(buffer))
        if not self._is_rereading:
            self._start.write(data)
        buffer[: len(data)] = data
        return len(data)

    def reread(self) -> None:
        self._start.seek(0)
        self._is_rereading = True


def check_options(checker: str, threads: int | None, progress: Any) -> None:
    if checker not in CHECKERS:
        raise OptionError(f"the checker is {' or '.join(map(repr, CHECKERS))}, not {checker!r:.40}")
    DEFAULTS.given("verify", {"threads": threads})
    if progress is not None and not callable(progress):
        raise OptionError(f"progress must be a function, not {progress!r:.40}")


def run_checker(
    problem: Problem, certificate: bytes | PathLike, *, checker: str, threads: int | None, progress: Reporter
) -> Proved:
    """What the certificate proves about the posed graph, which takes on its levels. Raises `Rejected` if nothing."""
    with _opened(certificate, checker, progress) as (stream, report):
        if problem.weighting.is_rounded:
            rereadable = _Rereadable(stream)
            _use_stated_levels(problem, rereadable)
            rereadable.reread()
            stream = io.BufferedReader(rereadable)
        problem.unit = 1  # the certificate states its own
        graph, complement = problem.posed(), problem.complement
        arguments = (graph.indptr, graph.indices, graph.weights, stream)
        if checker == "python":
            return reference.check(*arguments, complement=complement)
        from bnbstab.proof import compiled  # only here, so that the reference checker loads no compiled code

        return compiled.check(*arguments, complement=complement, threads=threads or available_cores(), report=report)


def run_colouring_checker(
    graph: Graph, certificate: bytes | PathLike, *, checker: str, threads: int | None, progress: Reporter
) -> tuple[int, int]:
    """The number of colours, and the lower bound."""
    with _opened(certificate, checker, progress) as (stream, report):
        if checker == "python":
            from bnbstab.proof.checker import colouring

            return colouring.check(graph.indptr, graph.indices, stream)
        from bnbstab.proof import compiled

        return compiled.check_colouring(graph.indptr, graph.indices, stream, threads or available_cores(), report)


@contextmanager
def _opened(certificate: bytes | PathLike, checker: str, progress: Reporter) -> Iterator[tuple[IO[bytes], Any]]:
    """The stream, and the function that hears of the records that are checked."""
    try:
        file = io.BytesIO(certificate) if isinstance(certificate, bytes) else open(certificate, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{certificate!s:.200}: {error.strerror}") from error
    with file:
        watched = _WatchedFile(file, len(certificate) if isinstance(certificate, bytes) else _size_of(file), progress)
        watched.reports_on_reading = checker == "python"
        yield io.BufferedReader(watched), watched.report


def _use_stated_levels(problem: Problem, stream: io.RawIOBase) -> None:
    try:
        with gzip.GzipFile(fileobj=stream, mode="rb") as lines:
            header = Reader(lines, problem.graph.n, problem.graph.m).read()
        if "levels" in header and integer(header, "version") >= _VERSION_WITH_LEVELS:
            tops = array(header, "levels", 1).tolist()
            require(len(tops) <= MAX_LEVELS and problem.use_levels(tops), "its levels do not divide these weights")
    except Rejected as error:
        raise Rejected(f"record 1: {error}") from None


def _size_of(file: IO[bytes]) -> int | None:
    status = os.fstat(file.fileno())
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def with_advice(rejection: Rejected, complement: bool) -> str:
    """A header that does not fit the graph mostly means that `verify` lacks an option that `solve` had."""
    reason = str(rejection)
    if not reason.startswith("record 1:"):
        return reason
    if "the format is not" in reason:
        return f"{reason}; if it is that of a colouring, verify it with {flag('colouring', True)}"
    if "holds an edge" in reason:
        if complement:
            return f"{reason}; if it was made without {flag('complement', True)}, verify it without too"
        return f"{reason}; if it was made for a clique, verify it with {flag('complement', True)}"
    if "weighs" in reason or "divide" in reason:
        return (
            f"{reason}; verify needs the weights that solve had, and the same {flag('include')} and {flag('exclude')}"
        )
    return reason
