"""One search from start to result: the wiring of presolve, tree, checkpoints and certificate."""

import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from bnbstab.errors import BackendError, ExecutorLostError, OptionError
from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.proof.certificate import write_certificate
from bnbstab.results import Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.settings import Options, Settings
from bnbstab.search.state import SearchState, start_search

if TYPE_CHECKING:
    from bnbstab.search.checkpoint import Checkpointer

_REPORT_INTERVAL = 0.1  # seconds
_log = logging.getLogger("bnbstab")


class Search:
    def __init__(self, graph: Graph, options: Options, supervisor: Supervisor[Progress]) -> None:
        self._graph, self._options, self._supervisor = graph, options, supervisor
        self._checkpointer = _checkpointer(options.checkpoint, options.checkpoint_every) if options.checkpoint else None
        self._next_report = 0.0

    def run(self) -> Result:
        options = self._options
        settings = Settings(options.seed, options.reductions, options.symmetry, options.certify, options.is_auto)
        state = self._checkpointer.load(self._graph) if self._checkpointer else None
        if state is not None:
            if options.certify and state.proof is None:
                raise OptionError(f"{options.checkpoint} was saved without a proof, so it cannot give a certificate")
            settings = replace(settings, certify=state.proof is not None)  # a proof that was begun is never dropped
            _log.info(f"resuming from {options.checkpoint} after {state.nodes:,} nodes")
        if not options.is_auto:
            from bnbstab.search.launch import admit

            admit(self._graph, options, settings)
        if state is None:
            state = start_search(self._graph, settings, self._supervisor.stop)
            self._describe(state)
        try:
            status = Status.OPTIMAL
            if options.cluster is not None or not all(part.is_closed() for part in state.parts):
                status = self._drive(state, settings)
            if self._checkpointer:
                self._checkpointer.save(state)
            return self._result(state, status)
        finally:
            if state.proof is not None:
                state.proof.close()

    def _describe(self, state: SearchState) -> None:
        sizes = [part.graph.n for part in state.parts]
        if not sizes:
            _log.info("presolve settled every vertex")
        elif sizes != [self._graph.n]:
            parts = f" in {len(sizes):,} components, the largest with {max(sizes):,}" if len(sizes) > 1 else ""
            _log.info(f"presolve left {sum(sizes):,} of {self._graph.n:,} vertices{parts}")

    def _drive(self, state: SearchState, settings: Settings) -> Status:
        from bnbstab.search.launch import launch

        try:
            status = launch(state, self._options, settings, self._supervisor.stop, lambda: self._tick(state))
        except ExecutorLostError as error:
            raise BackendError(f"{error}; {self._rescue(state)}") from error
        except MemoryError:
            return Status.MEMORY_LIMIT
        return Status.INTERRUPTED if status == Status.TIME_LIMIT and self._supervisor.interrupted else status

    def _rescue(self, state: SearchState) -> str:
        """Nothing is lost to a fault outside the search, even if the user asked for no checkpoint."""
        checkpointer = self._checkpointer or _checkpointer(f"bnbstab-{os.urandom(4).hex()}.checkpoint", 0)
        value, bound = (self._graph._in_units(weight) for weight in (state.value(), state.upper_bound()))
        saved = f"; resume with --checkpoint {checkpointer.path}" if checkpointer.save(state) else ""
        return f"the optimum is between {value} and {bound}{saved}"

    def _tick(self, state: SearchState) -> None:
        if self._checkpointer:
            self._checkpointer.save_if_due(state)
        if len(state.parts) == 1 or self._supervisor.seconds >= self._next_report:
            self._report(state)

    def _report(self, state: SearchState, upper_bound: int | None = None) -> None:
        if not self._supervisor.is_watched:
            return
        self._next_report = self._supervisor.seconds + _REPORT_INTERVAL
        self._supervisor.post(
            Progress(
                seconds=self._supervisor.seconds,
                nodes=state.nodes,
                open_nodes=sum(len(part.frontier) + len(part.running) for part in state.parts if not part.is_closed()),
                value=self._graph._in_units(state.value()),
                upper_bound=self._graph._in_units(state.upper_bound() if upper_bound is None else upper_bound),
            )
        )

    def _result(self, state: SearchState, status: Status) -> Result:
        graph, vertices, upper_bound = self._graph, state.best_set(), state.upper_bound()
        certificate: bytes | Path | None = None
        if self._options.certify:
            proved, proof = state.packed_proof()
            assert state.value() <= proved <= upper_bound, "the proof and the search disagree"
            upper_bound = proved
            certificate = write_certificate(self._options.certificate, graph, vertices, proved, proof)
        self._report(state, upper_bound)
        return Result(
            status=Status.OPTIMAL if upper_bound == state.value() else status,
            value=graph._in_units(state.value()),
            upper_bound=graph._in_units(upper_bound),
            vertices=[graph.labels[vertex] for vertex in vertices.tolist()],
            nodes=state.nodes,
            seconds=self._supervisor.seconds,
            n=graph.n,
            m=graph.m,
            certificate=certificate,
        )


def _checkpointer(path: PathLike, interval: float) -> "Checkpointer":
    from bnbstab.search.checkpoint import Checkpointer  # zipfile and hashlib would slow every start

    return Checkpointer(path, interval)
