"""One question put to the search, and its answer in the caller's weights and labels."""

import contextlib
import itertools
import math
import os
import zlib
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bnbstab import formats
from bnbstab._native import native
from bnbstab.api.outputs import check_outputs
from bnbstab.api.problem import Problem
from bnbstab.api.targets import goal_of, integer_target, posed_gap
from bnbstab.arrays import Ints
from bnbstab.errors import BackendError, InputError, OptionError
from bnbstab.graph import Graph
from bnbstab.options import flag
from bnbstab.results import CoverResult, Progress, Result, Status
from bnbstab.rounding import Exact, exact_number, float_above, nearest_float
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.prepared import Prepared
from bnbstab.search.questions import search
from bnbstab.search.settings import BrokenOffError, Found, Gap, Settings

if TYPE_CHECKING:
    from bnbstab.enumeration.effort import Effort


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
        graph: Graph,
        settings: Settings,
        prepared: Prepared,
        source: Any = None,
        *,
        outer: native.Stop | None = None,
        started: float | None = None,
    ) -> None:
        """`source` is what the graph was made from. The time counts from `started`, by `time.monotonic`."""
        if settings.certificate is not None or settings.checkpoint is not None:
            check_outputs([source, settings.vertices], certificate=settings.certificate, checkpoint=settings.checkpoint)
            settings = settings.but(certify=settings.certify or settings.certificate is not None)
        self._objective = None if settings.complement else graph.objective
        if self._objective and self._objective.is_cover and not settings.cover:
            raise OptionError(f"this model asks for a minimum vertex cover; pass {flag('cover', True)}")
        self._settings, self._prepared = settings, prepared
        self._supervisor: Supervisor[Found] = Supervisor(
            settings.time_limit, settings.progress and self._report, outer, started
        )
        self.problem = problem = Problem(
            graph,
            complement=settings.complement,
            cover=settings.cover,
            include=settings.include,
            exclude=settings.exclude,
        )
        self.goal = None if settings.target is None else goal_of(problem, settings.target)
        start = settings.start
        if start is not None and isinstance(start, str | os.PathLike):
            start = formats.read_solution(start, problem.graph, cover=settings.cover)
        self._start = None if start is None else problem.start_from(start)

    def solve(self) -> Result | CoverResult:
        found = self.search()
        answer = self.answer_of(found)
        if self.goal is not None and answer.status == Status.TARGET_REACHED and answer.value < self.goal:
            answer = self._settled_exactly(answer, self.goal)
        return self.result_of(answer, found)

    def search(self) -> Found:
        """In the vertex numbers and integer weights of the posed graph."""
        found = self._search_in_saved_unit() if self._settings.checkpoint else self._search()
        if found.status != Status.INTERRUPTED:
            self._supervisor.raise_late_interrupt()
        return found

    def answer_of(self, found: Found) -> Answer:
        stable_set, value, bound = self._exactly(found)
        # The search may not have come to the included vertices.
        status = Status.TARGET_REACHED if self.goal is not None and value >= self.goal else found.status
        assert status is not None
        return Answer(status, stable_set, value, bound, found.nodes)

    def result_of(self, answer: Answer, found: Found) -> Result | CoverResult:
        problem, weighting = self.problem, self.problem.weighting
        shared: dict[str, Any] = {
            "status": answer.status,
            "vertices": problem.answer(answer.stable_set),
            "nodes": answer.nodes,
            "seconds": self._supervisor.seconds,
            "certificate": found.certificate,
            "statistics": found.statistics,
            "pool": [] if self._settings.pool is None else self._pool(answer, found),
        }
        if self._objective:
            objective = self._objective.constant + self._objective.sign * answer.value
            shared["objective"] = int(objective) if objective.denominator == 1 else nearest_float(objective)
        bound = -problem.cover_bound(answer.bound) if problem.cover else answer.bound  # so that outward is up
        reported = weighting.above(bound)
        if answer.status == Status.TARGET_IMPOSSIBLE and exact_number(tight := float_above(bound)) >= bound:
            reported = min(reported, tight)  # so as to stay short of a target that is very near
        if problem.cover:
            value = weighting.nearest(problem.total - answer.value)
            return CoverResult(value=value, lower_bound=0 - reported, **shared)
        value = weighting.nearest(answer.value)
        return Result(value=value, upper_bound=reported, n=self._prepared.n, m=self._prepared.m, **shared)

    def effort(self, nodes: int) -> "Effort":
        """What is left of the limits, for listing sets."""
        from bnbstab.enumeration.effort import Effort

        limit = self._settings.time_limit
        return Effort(self._settings, math.inf if limit is None else limit - self._supervisor.seconds, nodes)

    def _search(self) -> Found:
        try:
            return search(
                self._prepared, self.problem.posed(keep_groups=True), self._posed_settings(), self._supervisor
            )
        except BrokenOffError as error:
            raise BackendError(self._account_of(error)) from error.__cause__

    def _account_of(self, error: BrokenOffError) -> str:
        problem, (_, low, high) = self.problem, self._exactly(error.moment)
        if problem.cover:
            low, high = problem.cover_bound(high), problem.total - low
        known = f"the optimum is between {problem.weighting.below(low)} and {problem.weighting.above(high)}"
        return f"{error}; {known}" + (
            f"; resume with {flag('checkpoint', str(error.checkpoint))}" if error.checkpoint else ""
        )

    def _search_in_saved_unit(self) -> Found:
        """A checkpoint of an earlier release may be in other integers."""
        time_limit, on_event = self._settings.time_limit, self._settings.progress and self._report
        try:
            return self._search()
        except InputError:
            for _ in self.problem.earlier_forms():
                self._supervisor = Supervisor(time_limit, on_event, started=self._supervisor.started)  # it has stopped
                with contextlib.suppress(InputError):
                    return self._search()
            raise

    def _posed_settings(self) -> Settings:
        problem, settings = self.problem, self._settings
        changes: dict[str, Any] = {}
        if self.goal is not None:
            changes["goal"] = integer_target(problem, self.goal)
        if settings.gap is not None:
            changes["allowed_gap"] = posed_gap(problem, Gap(exact_number(settings.gap)))
        if self._start is not None:
            changes["first_set"] = self._start
        if settings.certify:
            changes["unit"] = problem.unit
        if problem.is_restricted:
            lists = np.concatenate([problem.taken, [-1], problem.left_out]).astype("<i8")
            changes["question"] = f"with vertices included or excluded ({zlib.crc32(lists.tobytes()):08x})"
        return settings.but(**changes) if changes else settings

    def _exactly(self, found: Found) -> tuple[Ints, Exact, Exact]:
        # The engine leaves weightless vertices out of its sets, but a clique may come from the search for its core.
        problem = self.problem
        stable_set = problem.completed(found.vertices) if problem.complement else problem.with_taken(found.vertices)
        return stable_set, problem.weighting.total(stable_set), problem.exact_bound(found.bound)

    def _pool(self, answer: Answer, found: Found) -> list[list[Any]]:
        """The search ranks sets by their integers. Where rounding may have misled it, the given weights decide."""
        problem, least = self.problem, -math.inf if self.goal is None else self.goal
        sets = [answer.stable_set, *map(problem.with_taken, found.pool[1:])]
        integers = [sum(problem.weights[each].tolist()) for each in sets]
        if self.goal is not None:
            integers.append(integer_target(problem, self.goal) * problem.unit)
        doubt = problem.graph.n if problem.weighting.is_rounded else -1
        if len(problem.taken) or any(heavier - lighter <= doubt for heavier, lighter in itertools.pairwise(integers)):
            weighed = {tuple(each.tolist()): (problem.weighting.total(each), each) for each in sets}
            ranked = sorted(weighed.values(), key=lambda pair: pair[0], reverse=True)
            sets = [each for weight, each in ranked if least <= weight <= answer.value]
        return list(map(problem.answer, sets))

    def _report(self, moment: Found) -> None:
        assert self._settings.progress is not None
        stable_set, value, bound = self._exactly(moment)
        self._settings.progress(
            Progress(
                seconds=self._supervisor.seconds,
                nodes=moment.nodes,
                open_nodes=moment.open_nodes,
                value=self.problem.weighting.nearest(value),
                upper_bound=self.problem.weighting.above(bound),
                vertices=self.problem.labels_of(stable_set),
            )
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
