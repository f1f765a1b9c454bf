"""One search from start to result: the wiring of presolve, tree, checkpoints and certificate."""

import functools
import logging
import os
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.errors import ExecutorLostError, OptionError
from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.proof.certificate import write_certificate
from bnbstab.results import Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.pool import pool_around
from bnbstab.search.settings import BrokenOffError, Found, Settings
from bnbstab.search.state import SearchState, start_search

if TYPE_CHECKING:
    from bnbstab.search.checkpoints.checkpointer import Checkpointer

Certifier = Callable[[Ints, int, Iterable[bytes]], bytes | Path]  # from the set, the bound and the packed proof

_SEARCH_TO_REPORT = 30  # a report lists the best set, which on a large graph must not crowd out the search
_COUNTS = ("calls", "work", "nodes", "closed", "sets")
_log = logging.getLogger("bnbstab")


class Search:
    def __init__(
        self,
        graph: Graph,
        settings: Settings,
        supervisor: Supervisor[Found],
        certify: Certifier | None = None,
        numbers: Ints | None = None,
        known_bound: int = MAX_TOTAL_WEIGHT,
    ) -> None:
        """`certify` and `numbers` are for a graph that is part of a larger one, which the results are to be about."""
        self._certify = certify or functools.partial(certificate_for, graph, settings)
        self._graph, self._numbers, self._settings, self._supervisor = graph, numbers, settings, supervisor
        self._checkpointer = _checkpointer(settings.checkpoint, settings) if settings.checkpoint else None
        self._known_bound = known_bound  # proved elsewhere, and so in no certificate
        self._next_report = 0.0
        self._reported_value = -1
        self._reported_set = NO_VERTICES

    def run(self) -> Found:
        settings, state = self._settings, self._resume()
        if state is not None:
            settings = settings.but(certify=state.proof is not None)  # a begun proof is never dropped
        if not settings.searches_small_components:
            from bnbstab.search.launch import admit

            admit(self._graph, settings)
        if state is None:
            state = start_search(self._graph, settings, self._supervisor.stop)
            if not settings.is_quiet and _log.isEnabledFor(logging.INFO):
                self._describe(state)
        state.settings = settings
        if settings.first_set is not None and self._graph.weight_of(settings.first_set) > state.value():
            state.start = settings.first_set
        try:
            status = state.answer()
            if status is None or settings.dask is not None:
                status = self._launch(state, settings)
            if self._checkpointer:
                self._checkpointer.save(state)
            return self._found(state, status)
        finally:
            if state.proof is not None:
                state.proof.close()

    def _resume(self) -> SearchState | None:
        state = self._checkpointer.load(self._graph) if self._checkpointer else None
        if state is not None:
            path = self._settings.checkpoint
            if self._settings.certify and state.proof is None:
                raise OptionError(f"{path} was saved without a proof, so it cannot give a certificate")
            _log.info(f"resuming from {path} after {state.nodes:,} nodes")
        return state

    def _describe(self, state: SearchState) -> None:
        sizes = [part.graph.n for part in state.top.parts]
        if not sizes:
            _log.info("presolve settled every vertex")
        elif sizes != [self._graph.n]:
            parts = f" in {len(sizes):,} components, the largest with {max(sizes):,}" if len(sizes) > 1 else ""
            _log.info(f"presolve left {sum(sizes):,} of {self._graph.n:,} vertices{parts}")

    def _launch(self, state: SearchState, settings: Settings) -> Status:
        from bnbstab.search.launch import launch

        try:
            status = launch(state, settings, self._supervisor.stop, lambda: self._tick(state))
        except ExecutorLostError as error:
            moment = self._moment(state, state.best_set(), state.upper_bound())
            raise BrokenOffError(str(error), moment, self._rescue(state)) from error
        except MemoryError:
            return Status.MEMORY_LIMIT
        return Status.INTERRUPTED if status == Status.TIME_LIMIT and self._supervisor.interrupted else status

    def _rescue(self, state: SearchState) -> Path | None:
        """Nothing is lost to a fault outside the search, even if the user asked for no checkpoint."""
        checkpointer = self._checkpointer or _checkpointer(f"bnbstab-{os.urandom(4).hex()}.checkpoint", self._settings)
        return checkpointer.path if checkpointer.save(state) else None

    def _tick(self, state: SearchState) -> None:
        if self._checkpointer:
            self._checkpointer.save_if_due(state)
        if self._supervisor.is_watched and self._supervisor.seconds >= self._next_report:
            started = self._supervisor.seconds
            if state.value() > self._reported_value:
                self._reported_value = state.value()
                self._reported_set = state.best_set()
            self._supervisor.post(self._moment(state, self._reported_set, state.upper_bound()))
            self._next_report = started + _SEARCH_TO_REPORT * (self._supervisor.seconds - started)

    def _moment(self, state: SearchState, vertices: Ints, bound: int) -> Found:
        bound = min(bound, self._known_bound)
        return Found(None, self._in_the_whole(vertices), bound, state.nodes, open_nodes=state.top.tally.open_nodes)

    def _in_the_whole(self, vertices: Ints) -> Ints:
        return vertices if self._numbers is None else self._numbers[vertices]

    def _found(self, state: SearchState, status: Status) -> Found:
        settings, vertices, pool = self._settings, state.best_set(), []
        if settings.pool is not None and (pool := pool_around(self._graph, vertices, settings, self._supervisor.stop)):
            vertices = pool[0]
        value, bound, certificate = self._graph.weight_of(vertices), state.upper_bound(), None
        if settings.certify:
            bound, proof = state.packed_proof()
            assert value <= bound, "the proof and the search disagree"
            if bound > max(value, state.top.bound):
                _log.warning("part of the proof is nested too deeply for a checker, so a weaker bound is certified")
                status = Status.MEMORY_LIMIT
            certificate = self._certify(self._in_the_whole(vertices), bound, proof)
        moment = self._moment(state, vertices, bound)
        self._supervisor.post(moment)
        return moment._replace(
            status=settings.status(value, moment.bound) or status,
            statistics={method: _statistics(counts) for method, counts in state.statistics.items()},
            certificate=certificate,
            pool=list(map(self._in_the_whole, pool)),
        )


def certificate_for(
    graph: Graph, settings: Settings, vertices: Ints, bound: int, proof: Iterable[bytes]
) -> bytes | Path:
    return write_certificate(
        settings.certificate, graph, vertices, bound, proof, unit=settings.unit, note=settings.question
    )


def _statistics(counts: Counter[str]) -> dict[str, int | float]:
    statistics: dict[str, int | float] = {key: int(counts.get(key, 0)) for key in _COUNTS}
    statistics["seconds"] = counts.get("microseconds", 0) / 1e6
    return statistics


def _checkpointer(path: PathLike, settings: Settings) -> "Checkpointer":
    from bnbstab.search.checkpoints.checkpointer import Checkpointer  # zipfile and hashlib would slow every start

    target = "" if settings.goal is None else f"target {settings.goal}"
    question = " ".join(filter(None, [target, settings.question]))
    return Checkpointer(path, settings.checkpoint_every, question, settings.core)
