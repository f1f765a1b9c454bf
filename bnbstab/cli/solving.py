"""The command `solve`."""

import logging
import signal
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import bnbstab
from bnbstab import formats
from bnbstab.cli import counting, inputs, reports
from bnbstab.cli.batches import answer_each
from bnbstab.cli.console import Console, files_then_report
from bnbstab.errors import OptionError
from bnbstab.formats.messages import counted
from bnbstab.formats.solutions import check_solution_format, mask_of, solution_format_for
from bnbstab.graph import Graph
from bnbstab.results import Progress, Status, record_change

_WRITTEN_FILES = ("output", "certificate", "checkpoint", "plot", "draw")


def solve(options: Namespace, console: Console) -> int:
    def answer(graph: Graph, time_limit: float | None, origin: dict[str, Any]) -> Status:
        question = _Question(graph, options, console, origin)
        return question.list_sets(time_limit) if options.all else question.solve(time_limit)

    _check_flags(options)
    return answer_each(options, console, answer, only_one=any(getattr(options, flag) for flag in _WRITTEN_FILES))


def _check_flags(options: Namespace) -> None:
    options.all = options.all or options.max_sets is not None
    written = [flag for flag in _WRITTEN_FILES if getattr(options, flag)]
    if written and len(options.graph) > 1:
        raise OptionError(f"--{written[0]} is for one graph, but {len(options.graph)} files are given")
    if options.all and (others := written + [flag for flag in ("gap", "pool") if getattr(options, flag) is not None]):
        raise OptionError(f"--{others[0]} does not apply to a list of all sets")
    counting.check_flags(options)
    if options.output_format and not options.output:
        raise OptionError("--output-format needs --output")
    # A better set may replace the one that the search started from.
    read = [*options.graph, *[options.start] * (options.start not in (None, options.output) or options.start == "-")]
    inputs.check_before_reading(options, read, *written)


class _Question:
    """What the flags ask about one graph."""

    def __init__(self, graph: Graph, options: Namespace, console: Console, origin: dict[str, Any]) -> None:
        self._graph, self._options, self._console, self._origin = graph, options, console, origin
        self._history: list[Progress] = []
        self._format = options.output and (options.output_format or solution_format_for(options.output))
        self._total = graph.weighting.nearest(graph.weighting.total(np.arange(graph.n))) if options.cover else 0
        if options.output:
            self._prepare_output()
        if options.draw:
            from bnbstab.cli.drawing import check_drawable

            check_drawable(graph)

    def solve(self, time_limit: float | None) -> Status:
        options = self._options
        result = bnbstab.solve(self._graph, **self._keywords(time_limit))
        self._console.finish()
        counts = {} if options.count is None else counting.fields(self._graph, result, options, time_limit)
        report = reports.solve_report(self._origin | self._fields(result) | counts, options.json)
        with files_then_report(report, options.output):
            self._write_files(result)
        return Status(counts.get("status", result.status))

    def _write_files(self, result: Any) -> None:
        options = self._options
        if options.output:
            kind = {"clique": options.complement, "cover": options.cover}
            formats.write_solution(options.output, self._graph, result.vertices, self._format, **kind)
        if options.plot:
            from bnbstab.cli.plots import plot_search

            plot_search(options.plot, Path(options.graph[0]).name, self._history, cover=options.cover)
        if options.draw:
            from bnbstab.cli.drawing import draw_set

            chosen = mask_of(self._graph, result.vertices)
            draw_set(options.draw, Path(options.graph[0]).name, self._graph, chosen)

    def list_sets(self, time_limit: float | None) -> Status:
        options = self._options
        stream = bnbstab.maximum_sets(self._graph, max_sets=options.max_sets, **self._keywords(time_limit))
        listing = reports.SetListing(self._origin, options.json)
        try:
            first = next(stream, None)  # the search for the optimum, which catches signals itself
            self._console.finish()
            if first is not None:
                with _sigterm_as_interrupt():
                    listing.add(first)
                    for vertices in stream:
                        listing.add(vertices)
        except KeyboardInterrupt:
            self._console.finish()
            stream.close()
            if stream.result is None:
                raise
        assert stream.result is not None  # the stream has ended
        is_complete = stream.complete and listing.count == stream.count
        listing.end(self._fields(stream.result), is_complete)
        return stream.result.status

    def _prepare_output(self) -> None:
        graph, options = self._graph, self._options
        check_solution_format(graph, self._format, clique=options.complement)
        barred = len(np.setdiff1d(graph.loops, graph.excluded)) if len(graph.loops) else 0
        if self._format == "pace" and barred and not options.cover:
            self._graph = graph.with_loops_excluded()
            logging.getLogger("bnbstab").warning(
                f"a PACE solution is a vertex cover, so the set avoids {counted(barred, 'vertex', 'vertices')} with a "
                "loop; verify its certificate with --cover"
            )

    def _keywords(self, time_limit: float | None) -> dict[str, Any]:
        options = self._options
        return inputs.keywords(options) | {
            "start": options.start and formats.read_solution(options.start, self._graph, cover=options.cover),
            "time_limit": time_limit,
            "progress": self._progress if options.plot or not self._console.is_quiet else None,
            **inputs.restrictions(self._graph, options),
        }

    def _progress(self, moment: Progress) -> None:
        if self._options.cover:  # the search reports on the stable set that the cover leaves
            moment = replace(moment, value=self._total - moment.value, upper_bound=self._total - moment.upper_bound)
        record_change(self._history, moment)
        self._console.search_progress(moment)

    def _fields(self, result: Any) -> dict[str, Any]:
        graph, options = self._graph, self._options
        keys = ["status", "value", "lower_bound" if options.cover else "upper_bound", "vertices", "nodes", "seconds"]
        keys[3:3] = ["objective"] * (result.objective is not None)
        fields = {key: getattr(result, key) for key in keys}
        fields |= {"n": graph.n, "m": graph.n * (graph.n - 1) // 2 - graph.m if options.complement else graph.m}
        fields |= {"pool": result.pool} if options.pool else {}
        return fields | ({"statistics": result.statistics} if options.statistics else {})


@contextmanager
def _sigterm_as_interrupt() -> Iterator[None]:
    """So that a list which a scheduler ends is still closed and marked as incomplete."""
    is_ours = (
        threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    )
    if is_ours:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
