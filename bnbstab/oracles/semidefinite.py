"""θ and every strengthening of it by cuts: an oracle is a model and a list of families."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bnbstab._native import native
from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, make_relaxation
from bnbstab.oracles.families import Family, objective_rounding
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request
from bnbstab.proof.duals import SdpDual, prove_sdp_dual
from bnbstab.proof.steps import Proof
from bnbstab.sdp.models import memory_needed, stable_set_model, trace_one_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.structure.exact import greedy_set


@dataclass(frozen=True)
class Semidefinite(BuiltinOracle):
    families: tuple[Family, ...] = ()
    nonnegative: bool = True
    trace_one: bool = False
    invariant: bool = False  # automorphisms map the cuts to cuts, so a symmetric graph may be solved as an LP

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)

    def why_unprovable(self) -> str | None:
        if self.trace_one:
            return "the dual of the trace-one model is not a quadratic in the stable set; esh is stronger and provable"
        if objective_rounding in self.families:
            return "with round=true each bound rests on the ones before it"
        return None

    def bound(self, request: Request) -> Bound:
        # θ is never above a clique cover, so starting from one makes the relaxation no stronger.
        cover = CliqueCover().bound(request)
        if not request.graph.m or (request.cutoff is not None and cover.value < request.cutoff):
            return cover
        try:
            return self._by_linear_program(request, cover) or self._by_sdp(request, cover)
        except native.Stopped:
            return replace(cover, converged=False)

    def _by_linear_program(self, request: Request, cover: Bound) -> Bound | None:
        in_full = request.cutoff is None and not request.controls.certify and request.controls.sdp_solver == "admm"
        # Without cuts a small SDP is over before igraph has started.
        if not (self.invariant and request.controls.symmetry and in_full and (self.families or request.graph.n > 100)):
            return None
        from bnbstab.sdp.symmetric import symmetric_relaxation

        relaxation = symmetric_relaxation(request.graph, self.nonnegative, request.stop)
        if relaxation is None:
            return None
        loop = CuttingPlaneLoop(relaxation, [family(request) for family in self.families], request, cover.value)
        converged = loop.run() == "converged"
        return Bound(loop.best, x=relaxation.moments().diagonal(), converged=converged, cuts=relaxation.count_cuts())

    def _by_sdp(self, request: Request, cover: Bound) -> Bound:
        warm = request.warm
        if isinstance(warm, _Computation) and warm.fits(self, request):
            return warm.go_on(request)
        return _Computation(self, request, cover).go_on(request)


class _Computation:
    """One SDP on one graph. A paused call returns it as its state, so that the next loses nothing."""

    def __init__(self, oracle: Semidefinite, request: Request, cover: Bound) -> None:
        graph = request.graph
        build = trace_one_model if oracle.trace_one else stable_set_model
        relaxation = make_relaxation(build(graph, oracle.nonnegative, 1.2 * len(greedy_set(graph))), request)
        warm = request.warm
        if isinstance(warm, _Computation):
            warm = warm._relaxation.admm.save()
        if isinstance(warm, native.WarmStart) and request.kept is not None:
            relaxation.admm.restore(warm, request.kept)
        separators = [family(request) for family in oracle.families]
        self.nbytes = memory_needed(graph.n)
        self._oracle, self._n = oracle, graph.n
        self._relaxation: AdmmRelaxation = relaxation
        self._loop = CuttingPlaneLoop(relaxation, separators, request, cover.value)
        self._proof = cover.findings.proof
        self._reported_work = 0

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Another process gets None, and starts afresh."""
        return type(None), ()

    def fits(self, oracle: Semidefinite, request: Request) -> bool:
        """A descendant with as many vertices is the same graph."""
        return oracle == self._oracle and request.graph.n == self._n

    def go_on(self, request: Request) -> Bound:
        loop, admm = self._loop, self._relaxation.admm
        loop.resume(request)
        prover = _Prover(self._relaxation, request, self._proof) if request.controls.certify else None
        ending = loop.run(prover.accept) if prover else loop.run()
        value, self._proof = prover.finish(loop.best) if prover else (loop.best, None)
        x = admm.diagonal()
        if self._oracle.trace_one:
            x = x * admm.objective
        branching = request.cutoff is not None and ending in ("hopeless", "converged")
        useless = None
        if branching and request.controls.fix_vertices and request.cutoff is not None:
            useless = np.flatnonzero(admm.bounds_with_vertex(request.stop) < request.cutoff * (1 - 1e-15))
        work, self._reported_work = loop.work - self._reported_work, loop.work
        return Bound(
            value,
            x=x,
            state=self if ending == "paused" else admm.save() if branching else None,
            converged=ending == "converged",
            cuts=admm.count_cuts(),
            findings=Findings(proof=self._proof, useless=useless, work=work, paused=ending == "paused"),
        )


class _Prover:
    """Lets a bound count only as far as it holds in exact arithmetic."""

    def __init__(self, relaxation: AdmmRelaxation, request: Request, proof: Proof | None) -> None:
        assert proof is not None
        self._relaxation, self._request, self._proof = relaxation, request, proof
        self._unproved: tuple[SdpDual, int] | None = None

    def accept(self, bound: float) -> float:
        cutoff = self._request.cutoff
        self._unproved = self._relaxation.dual(), math.floor(bound)
        if cutoff is None or bound >= cutoff:
            return bound
        self._prove(self._request.stop)  # if this falls short, the loop goes on
        return max(bound, self._proof.bound)

    def finish(self, best: float) -> tuple[float, Proof]:
        # A run that a limit has stopped still gets a moment to prove its last bound.
        try:
            self._prove(native.Stop(max(0.0, self._request.stop.seconds_left()) + 0.4))
        except native.Stopped:
            self._unproved = None
        return max(best, self._proof.bound), self._proof

    def _prove(self, stop: native.Stop) -> None:
        if self._unproved is not None and self._unproved[1] < self._proof.bound:
            proof = prove_sdp_dual(self._request.graph, *self._unproved, stop)
            if proof is not None and proof.bound < self._proof.bound:
                self._proof = proof
        self._unproved = None
