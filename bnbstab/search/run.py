"""One search from start to result: the wiring of presolve, tree, checkpoints and certificate."""

import functools
import logging
import os
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.errors import BackendError, ExecutorLostError, OptionError
from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.proof.certificate import write_certificate
from bnbstab.results import Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.settings import Options, Settings
from bnbstab.search.state import SearchState, start_search, status_of

if TYPE_CHECKING:
    from bnbstab.search.checkpoints.checkpointer import Checkpointer

Certifier = Callable[[Ints, int, Iterable[bytes]], bytes | Path]  # from the set, the bound and the packed proof

_SEARCH_TO_REPORT = 30  # a report lists the best set, which on a large graph must not crowd out the search
_COUNTS = ("calls", "work", "nodes", "closed", "sets")
_log = logging.getLogger("bnbstab")


class BrokenOffError(BackendError):
    """A fault outside the search ended it at `moment`. Its state is in `checkpoint`, if that could be written."""

    def __init__(self, cause: str, moment: Progress, checkpoint: Path | None) -> None:
        super().__init__(cause)
        self.moment = moment
        self.checkpoint = checkpoint


class Search:
    """Its results and reports are in the graph's integer weights."""

    def __init__(
        self, graph: Graph, options: Options, supervisor: Supervisor[Progress], certify: Certifier | None = None
    ) -> None:
        """`certify` is for a graph that is part of a larger one, which the certificate is to be about."""
        self._certify = certify or functools.partial(certificate_for, graph, options)
        self._graph = graph
        self._options = options
        self._supervisor = supervisor
        self._checkpointer = _checkpointer(options.checkpoint, options) if options.checkpoint else None
        self._next_report = 0.0
        self._reported_value = -1
        self._reported_set = NO_VERTICES

    def run(self) -> Result:
        options = self._options
        state = self._resume()
        settings = Settings(
            seed=options.seed,
            reductions=options.reductions,
            symmetry=options.symmetry,
            certify=options.certify if state is None else state.proof is not None,  # a begun proof is never dropped
            searches_small_components=options.is_auto and options.methods is None,
            common_start=options.common_start,
            is_quiet=options.is_quiet,
        )
        if not options.is_auto:
            from bnbstab.search.launch import admit

            admit(self._graph, options, settings)
        if state is None:
            state = start_search(self._graph, settings, self._supervisor.stop, options.memory_limit)
            if not options.is_quiet and _log.isEnabledFor(logging.INFO):
                self._describe(state)
        state.target = options.target
        state.gap = options.gap
        if options.start is not None and self._graph.weight_of(options.start) > state.value():
            state.start = options.start
        try:
            status = state.answer()
            if status is None or options.cluster is not None:
                status = self._drive(state, settings)
            if self._checkpointer:
                self._checkpointer.save(state)
            return self._result(state, status)
        finally:
            if state.proof is not None:
                state.proof.close()

    def _resume(self) -> SearchState | None:
        state = self._checkpointer.load(self._graph) if self._checkpointer else None
        if state is not None:
            path = self._options.checkpoint
            if self._options.certify and state.proof is None:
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

    def _drive(self, state: SearchState, settings: Settings) -> Status:
        from bnbstab.search.launch import launch

        stop = self._supervisor.stop
        try:
            status = launch(
                state, options=self._options, settings=settings, stop=stop, on_tick=lambda: self._tick(state)
            )
        except ExecutorLostError as error:
            moment = self._moment(state, state.best_set(), state.upper_bound())
            raise BrokenOffError(str(error), moment, self._rescue(state)) from error
        except MemoryError:
            return Status.MEMORY_LIMIT
        return Status.INTERRUPTED if status == Status.TIME_LIMIT and self._supervisor.interrupted else status

    def _rescue(self, state: SearchState) -> Path | None:
        """Nothing is lost to a fault outside the search, even if the user asked for no checkpoint."""
        checkpointer = self._checkpointer or _checkpointer(f"bnbstab-{os.urandom(4).hex()}.checkpoint", self._options)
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

    def _moment(self, state: SearchState, vertices: Ints, upper_bound: int) -> Progress:
        return Progress(
            seconds=self._supervisor.seconds,
            nodes=state.nodes,
            open_nodes=state.top.tally.open_nodes,
            value=self._graph.weight_of(vertices),
            upper_bound=upper_bound,
            vertices=self._labels(vertices),
        )

    def _labels(self, vertices: Ints) -> list[Hashable]:
        return [self._graph.labels[vertex] for vertex in vertices.tolist()]

    def _result(self, state: SearchState, status: Status) -> Result:
        graph, options = self._graph, self._options
        vertices = state.best_set()
        value, upper_bound = native.inspect(graph, vertices).weight, state.upper_bound()
        certificate: bytes | Path | None = None
        if options.certify:
            upper_bound, proof = state.packed_proof()
            assert value <= upper_bound, "the proof and the search disagree"
            if upper_bound > max(value, state.top.bound):
                _log.warning("part of the proof is nested too deeply for a checker, so a weaker bound is certified")
                status = Status.MEMORY_LIMIT
            certificate = self._certify(vertices, upper_bound, proof)
        if self._supervisor.is_watched:
            self._supervisor.post(self._moment(state, vertices, upper_bound))
        return Result(
            status=status_of(value, upper_bound, options.target, options.gap) or status,
            value=value,
            upper_bound=upper_bound,
            vertices=self._labels(vertices),
            nodes=state.nodes,
            seconds=self._supervisor.seconds,
            n=graph.n,
            m=graph.m,
            certificate=certificate,
            statistics={method: _statistics(counts) for method, counts in state.statistics.items()},
        )


def certificate_for(graph: Graph, options: Options, vertices: Ints, bound: int, proof: Iterable[bytes]) -> bytes | Path:
    return write_certificate(
        options.certificate, graph, vertices, bound, proof, unit=options.unit, note=options.question
    )


def _statistics(counts: Counter[str]) -> dict[str, int | float]:
    statistics: dict[str, int | float] = {key: int(counts.get(key, 0)) for key in _COUNTS}
    statistics["seconds"] = counts.get("microseconds", 0) / 1e6
    return statistics


def _checkpointer(path: PathLike, options: Options) -> "Checkpointer":
    from bnbstab.search.checkpoints.checkpointer import Checkpointer  # zipfile and hashlib would slow every start

    target = "" if options.target is None else f"target {options.target}"
    return Checkpointer(
        path, options.checkpoint_every, " ".join(filter(None, [target, options.question])), options.core
    )
