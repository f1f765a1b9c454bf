"""One question put to the search, and its answer in the caller's weights and labels."""

import contextlib
import math
import os
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bnbstab import formats
from bnbstab._native import native
from bnbstab.api.keywords import search_options
from bnbstab.api.problem import Problem
from bnbstab.api.targets import goal_of, integer_target, posed_gap
from bnbstab.api.validation import check_number, check_outputs
from bnbstab.api.vertex_lists import Labels
from bnbstab.arrays import Ints
from bnbstab.convert import Weight, as_graph
from bnbstab.errors import BackendError, InputError
from bnbstab.files import PathLike
from bnbstab.results import CoverResult, Progress, Result, Status
from bnbstab.rounding import Exact, exact_number, float_above
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.cliques import search
from bnbstab.search.run import BrokenOffError
from bnbstab.search.settings import Options

if TYPE_CHECKING:
    from bnbstab.enumeration.effort import Effort

_CHEAP_SECONDS = 1.0  # a result that took longer is worth more than a Ctrl-C that can be pressed again


@dataclass(slots=True)
class Answer:
    """About stable sets, exactly, in the caller's weights."""

    status: Status
    stable_set: Ints
    value: Exact
    bound: Exact
    nodes: int


class Inquiry:
    def __init__(
        self,
        graph: Any,
        *,
        weight: Weight = "weight",
        complement: bool = False,
        cover: bool = False,
        format: str | None = None,
        target: Any = None,
        start: Labels | PathLike = None,
        include: Labels = None,
        exclude: Labels = None,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        outer: native.Stop | None = None,
        options: Options | None = None,
        **steering: Any,
    ) -> None:
        """The keywords of `solve`. Those that steer the search may come already checked, as `options`."""
        check_number("the time limit", time_limit, 0)
        self._options = options = options or search_options(**steering)
        if options.certificate is not None or options.checkpoint is not None:
            check_outputs([graph], options.certificate, options.checkpoint)
        self._time_limit, self._progress = time_limit, progress
        self._supervisor: Supervisor[Progress] = Supervisor(time_limit, progress and self._report, outer)
        converted = as_graph(graph, weight=weight, format=format)
        self.problem = problem = Problem(
            converted, complement=complement, cover=cover, include=include, exclude=exclude
        )
        self.goal = None if target is None else goal_of(problem, target)
        if isinstance(start, str | os.PathLike):
            start = formats.read_solution(start, problem.graph, cover=cover)
        self._start = None if start is None else problem.start_from(start)

    @property
    def seconds(self) -> float:
        return self._supervisor.seconds

    def solve(self) -> Result | CoverResult:
        found = self.search()
        answer = self.answer_of(found)
        if answer.status == Status.TARGET_REACHED and self.goal is not None and answer.value < self.goal:
            answer = self._settled_exactly(answer, self.goal)
        return self.result_of(answer, found)

    def search(self) -> Result:
        """In the vertex numbers and integer weights of the posed graph."""
        found = self._supervisor.run(self._search_in_saved_unit if self._options.checkpoint else self._search)
        if self._supervisor.interrupted and found.status != Status.INTERRUPTED and self.seconds < _CHEAP_SECONDS:
            raise KeyboardInterrupt  # it came too late to show in the result, and a loop of calls would never see it
        return found

    def answer_of(self, found: Result) -> Answer:
        stable_set, value, bound = self._exactly(found)
        status = found.status
        if self.goal is not None and value >= self.goal:  # the search may not have come to the included vertices
            status = Status.TARGET_REACHED
        return Answer(status, stable_set, value, bound, found.nodes)

    def result_of(self, answer: Answer, found: Result) -> Result | CoverResult:
        problem, weighting = self.problem, self.problem.weighting
        shared: dict[str, Any] = {
            "status": answer.status,
            "vertices": problem.answer(answer.stable_set),
            "nodes": answer.nodes,
            "seconds": self.seconds,
            "certificate": found.certificate,
            "statistics": found.statistics,
        }
        bound = -problem.cover_bound(answer.bound) if problem.cover else answer.bound  # so that outward is up
        reported = weighting.above(bound)
        if answer.status == Status.TARGET_IMPOSSIBLE and exact_number(tight := float_above(bound)) >= bound:
            reported = min(reported, tight)  # so as to stay short of a target that is very near
        if problem.cover:
            value = weighting.nearest(problem.total - answer.value)
            return CoverResult(value=value, lower_bound=0 - reported, **shared)
        return Result(value=weighting.nearest(answer.value), upper_bound=reported, n=found.n, m=found.m, **shared)

    def effort(self, nodes: int) -> "Effort":
        """What is left of the limits, for listing sets."""
        from bnbstab.enumeration.effort import Effort

        return Effort(self._options, math.inf if self._time_limit is None else self._time_limit - self.seconds, nodes)

    def _search(self) -> Result:
        graph, options = self.problem.posed(), self._posed_options()
        try:
            return search(graph, options, self._supervisor, complement=self.problem.complement)
        except BrokenOffError as error:
            raise BackendError(self._account_of(error)) from error.__cause__

    def _account_of(self, error: BrokenOffError) -> str:
        problem, (_, low, high) = self.problem, self._exactly(error.moment)
        if problem.cover:
            low, high = problem.cover_bound(high), problem.total - low
        known = f"the optimum is between {problem.weighting.below(low)} and {problem.weighting.above(high)}"
        return f"{error}; {known}" + (f"; resume with --checkpoint {error.checkpoint}" if error.checkpoint else "")

    def _search_in_saved_unit(self) -> Result:
        """A checkpoint of an earlier release may be in other integers."""
        try:
            return self._search()
        except InputError:
            for _ in self.problem.earlier_forms():
                with contextlib.suppress(InputError):
                    return self._search()
            raise

    def _posed_options(self) -> Options:
        problem, options = self.problem, self._options
        changes: dict[str, Any] = {}
        if self.goal is not None:
            changes["target"] = integer_target(problem, self.goal)
        if options.gap is not None:
            changes["gap"] = posed_gap(problem, options.gap)
        if self._start is not None:
            changes["start"] = self._start
        if options.certify:
            changes["unit"] = problem.unit
        if problem.is_restricted:
            lists = np.concatenate([problem.taken, [-1], problem.left_out]).astype("<i8")
            changes["question"] = f"with vertices included or excluded ({zlib.crc32(lists.tobytes()):08x})"
        return replace(options, **changes) if changes else options

    def _exactly(self, moment: Result | Progress) -> tuple[Ints, Exact, Exact]:
        problem, vertices = self.problem, np.array(moment.vertices, np.int64)
        # The engine leaves weightless vertices out of its sets, but a clique may come from the search for its core.
        stable_set = problem.completed(vertices) if problem.complement else problem.with_taken(vertices)
        return stable_set, problem.weighting.total(stable_set), problem.exact_bound(int(moment.upper_bound))

    def _report(self, moment: Progress) -> None:
        assert self._progress is not None
        stable_set, value, bound = self._exactly(moment)
        weighting, labels = self.problem.weighting, self.problem.labels_of(stable_set)
        self._progress(
            replace(moment, value=weighting.nearest(value), upper_bound=weighting.above(bound), vertices=labels)
        )

    def _settled_exactly(self, answer: Answer, goal: Exact) -> Answer:
        """The set reaches the target only because weights were rounded up, so the exact optimum must decide."""
        from bnbstab.api.listing import exact_optimum
        from bnbstab.enumeration.effort import Halted

        effort = self.effort(answer.nodes)
        try:
            best = exact_optimum(self.problem, effort)
        except (Halted, KeyboardInterrupt) as halt:
            return replace(answer, status=getattr(halt, "status", Status.INTERRUPTED), nodes=effort.nodes)
        value = self.problem.weighting.total(best)
        status = Status.TARGET_REACHED if value >= goal else Status.TARGET_IMPOSSIBLE
        return Answer(status, best, value, value, effort.nodes)
