"""One SDP on one graph, from its first bound to its answer."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from bnbstab._native import native
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, Separator
from bnbstab.oracles.fixing import useless_vertices
from bnbstab.oracles.protocol import Bound, BoundOracle, Findings, Request
from bnbstab.oracles.prover import Prover
from bnbstab.oracles.two_sided import TwoSided
from bnbstab.sdp.layout import memory_needed, memory_under_group
from bnbstab.sdp.relaxation import AdmmRelaxation


class Computation:
    """A paused call returns it as its state, so that the next loses nothing."""

    def __init__(
        self,
        oracle: BoundOracle,
        relaxation: AdmmRelaxation,
        separators: Sequence[Separator],
        request: Request,
        start: Bound,
    ) -> None:
        """`start` is a bound that the relaxation's optimum does not pass."""
        self.relaxation = relaxation
        self.loop = CuttingPlaneLoop(relaxation, separators, request, start.value)
        proof = start.findings.proof
        self._prover = None if proof is None else Prover(relaxation, proof, self.loop.nested)
        self._sides = None
        if request.controls.two_sided:
            self._sides = TwoSided(relaxation, self.loop, request, start.findings.dual)
        self._oracle, self._n, self._reported_work = oracle, request.graph.n, 0
        self._group = request.controls.group or (relaxation.layout.symmetry if relaxation.model.sets is None else None)

    @property
    def nbytes(self) -> int:
        layout = self.relaxation.layout
        if layout.symmetry is None:
            return memory_needed(layout.n)
        return memory_under_group(layout.pairs, cuts=self.loop.separates, certify=False)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Another process gets None, and starts afresh."""
        return type(None), ()

    def fits(self, oracle: BoundOracle, request: Request) -> bool:
        """A descendant with as many vertices is the same graph."""
        return oracle == self._oracle and request.graph.n == self._n

    def accept(self, request: Request) -> Callable[[float], float]:
        return float if self._prover is None else partial(self._prover.accept, request)

    def go_on(self, request: Request) -> Bound:
        loop, admm, prover, form = self.loop, self.relaxation.admm, self._prover, self.relaxation.model.form
        loop.resume(request)
        ending = (self._sides or loop).run(self.accept(request))
        value = prover.finish(request, loop.best) if prover else loop.best
        # A descendant's moment matrix has another basis, so it takes neither an iterate nor fixed vertices from here.
        branching = request.cutoff is not None and ending in ("hopeless", "converged") and form != "moments"
        findings = Findings()
        if self._sides:
            findings = self._sides.findings()
        elif branching and request.controls.fix_vertices:
            with suppress(native.Stopped):
                findings = useless_vertices(self.relaxation, request, loop.nested)
        work, self._reported_work = findings.work + loop.work - self._reported_work, loop.work
        return Bound(
            value,
            x=admm.diagonal()[: self._n] * (admm.objective if form == "trace-one" else 1),
            state=self if ending == "paused" else admm.save() if branching else None,
            converged=ending == "converged",
            cuts=admm.count_cuts(),
            findings=replace(
                findings,
                group=self._group,
                proof=prover.proof if prover else None,
                work=work,
                paused=ending == "paused",
            ),
        )
