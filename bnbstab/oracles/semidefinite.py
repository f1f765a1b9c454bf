"""θ and every strengthening of it by cuts: an oracle is a model and a list of families."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from bnbstab._native import native
from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, make_relaxation
from bnbstab.oracles.families import Family, objective_rounding
from bnbstab.oracles.fixing import useless_vertices
from bnbstab.oracles.layouts import choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request
from bnbstab.oracles.prover import Prover
from bnbstab.sdp.layout import memory_needed, memory_under_group
from bnbstab.sdp.models import stable_set_model, trace_one_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.structure.exact import greedy_set

_BEST_OVER_GREEDY = 1.2  # a guess at the size of the best set


@dataclass(frozen=True)
class Semidefinite(BuiltinOracle):
    families: tuple[Family, ...] = ()
    nonnegative: bool = True
    trace_one: bool = False
    invariant: bool = True

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)

    def why_unprovable(self) -> str | None:
        if self.trace_one:
            return "the dual of the trace-one model is not a quadratic in the stable set; esh is stronger and provable"
        if objective_rounding in self.families:
            return "with round=true each bound rests on the ones before it"
        return None

    def bound(self, request: Request) -> Bound:
        warm = request.warm
        if isinstance(warm, _Computation) and warm.fits(self, request):
            return warm.go_on(request)
        # θ is never above a clique cover, so starting from one makes the relaxation no stronger.
        cover = CliqueCover().bound(request)
        if not request.graph.m or (request.cutoff is not None and cover.value < request.cutoff):
            return cover
        request.controls.report(cover.value)
        if cover.findings.proof is not None:
            request.controls.proved(cover.findings.proof)
        try:
            computation = _Computation(self, request, cover)
        except native.Stopped:
            return replace(cover, converged=False)
        return computation.go_on(request)


class _Computation:
    """One SDP on one graph. A paused call returns it as its state, so that the next loses nothing."""

    def __init__(self, oracle: Semidefinite, request: Request, cover: Bound) -> None:
        graph = request.graph
        layout = choose_layout(request, cuts=bool(oracle.families), invariant=oracle.invariant)
        build = trace_one_model if oracle.trace_one else stable_set_model
        greedy = greedy_set(graph)
        model = build(graph, oracle.nonnegative, _BEST_OVER_GREEDY * len(greedy), layout)
        self._relaxation: AdmmRelaxation = make_relaxation(model, request)
        separators = [family(request) for family in oracle.families]
        self._loop = CuttingPlaneLoop(self._relaxation, separators, request, cover.value)
        proof = cover.findings.proof
        self._prover = None if proof is None else Prover(self._relaxation, proof, self._loop.nested)
        warm = request.warm
        if isinstance(warm, _Computation):
            warm = warm._relaxation.admm.save()
        if isinstance(warm, native.WarmStart) and request.kept is not None:
            self._relaxation.admm.restore(warm, request.kept)
        elif model.tied and request.controls.sdp_solver == "admm":
            first = self._relaxation.start_from_cliques(graph, graph.weight_of(greedy), request.stop)
            self._loop.offer(first, self._accept(request))
        self._oracle, self._reported_work = oracle, 0
        self._group = request.controls.group or layout.symmetry

    @property
    def nbytes(self) -> int:
        layout = self._relaxation.layout
        if layout.symmetry is None:
            return memory_needed(layout.n)
        return memory_under_group(layout.pairs, cuts=bool(self._oracle.families), certify=False)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Another process gets None, and starts afresh."""
        return type(None), ()

    def fits(self, oracle: Semidefinite, request: Request) -> bool:
        """A descendant with as many vertices is the same graph."""
        return oracle == self._oracle and request.graph.n == self._relaxation.layout.n

    def _accept(self, request: Request) -> Callable[[float], float]:
        return float if self._prover is None else partial(self._prover.accept, request)

    def go_on(self, request: Request) -> Bound:
        loop, admm, prover = self._loop, self._relaxation.admm, self._prover
        loop.resume(request)
        ending = loop.run(self._accept(request))
        value = prover.finish(request, loop.best) if prover else loop.best
        branching = request.cutoff is not None and ending in ("hopeless", "converged")
        findings = Findings()
        if branching and request.controls.fix_vertices:
            with suppress(native.Stopped):
                findings = useless_vertices(self._relaxation, request, loop.nested)
        work, self._reported_work = findings.work + loop.work - self._reported_work, loop.work
        return Bound(
            value,
            x=admm.diagonal() * (admm.objective if self._oracle.trace_one else 1),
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
