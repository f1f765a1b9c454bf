"""θ and every strengthening of it by cuts: an oracle is a model and a list of families."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from bnbstab._native import native
from bnbstab.oracles import low_rank
from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.clique_lp import CliqueLP
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, make_relaxation
from bnbstab.oracles.families import Family, cliques, objective_rounding, triangles
from bnbstab.oracles.fixing import useless_vertices
from bnbstab.oracles.layouts import OutOfMemory, choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request, steered
from bnbstab.oracles.prover import Prover
from bnbstab.oracles.solver_choice import DENSE_ORDER, choose
from bnbstab.sdp.layout import memory_needed, memory_under_group
from bnbstab.sdp.models import stable_set_model, trace_one_model
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.structure.exact import greedy_set

_BEST_OVER_GREEDY = 1.2  # a guess at the size of the best set
_LP_TOLERANCE = 1e-3  # of a bound that only stands in for θ
_LOW_RANK_FAMILIES: dict[Family, int] = {cliques: native.CLIQUE_CUTS, triangles: native.TRIANGLE_CUTS}
_LOW_RANK_ENDINGS = {
    "unprovable": "no proof of the semidefinite bound fits in memory, so the next best safe bound is reported",
    "stalled": "the low-rank solver stalled before the tolerance was reached; the bound is safe",
    "converged": "the low-rank solver separates only cuts among near vertices, so the relaxation may be lower still",
}
_log = logging.getLogger("bnbstab")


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

    @property
    def has_low_rank_form(self) -> bool:
        return not self.trace_one and all(family in _LOW_RANK_FAMILIES for family in self.families)

    def bound(self, request: Request) -> Bound:
        warm = request.warm
        if isinstance(warm, _Computation) and warm.fits(self, request):
            return warm.go_on(request)
        # θ is never above a clique cover, so starting from one makes the relaxation no stronger.
        best = CliqueCover().bound(request)
        if not request.graph.m or (request.cutoff is not None and best.value < request.cutoff):
            return best
        _announce(best, request)
        try:
            if self.has_low_rank_form:
                in_low_rank, request = choose(request, is_plain_theta=not (self.families or self.nonnegative))
                if in_low_rank:
                    best, is_final = self._bound_in_low_rank(request, best)
                    if is_final:
                        return best
            computation = _Computation(self, request, best)
        except native.Stopped:
            return replace(best, converged=False)
        return computation.go_on(request)

    def _bound_in_low_rank(self, request: Request, best: Bound) -> tuple[Bound, bool]:
        """Returns the bound, and False if the ADMM is to go on from it."""
        graph, controls = request.graph, request.controls
        families = self.nonnegative * native.NONNEGATIVE_CUTS + sum(map(_LOW_RANK_FAMILIES.__getitem__, self.families))
        if low_rank.memory_needed(graph) > controls.memory:
            raise OutOfMemory(low_rank.memory_needed(graph))
        parent = request.warm if isinstance(request.warm, low_rank.LowRankRun) else None
        run = low_rank.LowRankRun(request, families, best, parent)
        best = run.go_on(request)
        # Only the cuts among near vertices are separated, and no two-clique cuts.
        is_partial = bool(self.families) or (self.nonnegative and graph.n > native.ALL_NEAR_ORDER)
        if run.ending not in ("stalled", "unprovable") and not (run.ending == "converged" and is_partial):
            return best, True
        dense_fits = memory_needed(graph.n) <= controls.memory and (request.cutoff is None or graph.n <= DENSE_ORDER)
        if controls.sdp_solver == "auto" and dense_fits:
            return best, False
        if request.cutoff is None:
            _log.warning(_LOW_RANK_ENDINGS[run.ending])
        if run.ending != "converged":
            best = _or_clique_lp(best, request)
        return replace(best, converged=False), True


def _announce(answer: Bound, request: Request) -> None:
    request.controls.report(answer.value)
    if answer.findings.proof is not None:
        request.controls.proved(answer.findings.proof)


def _or_clique_lp(answer: Bound, request: Request) -> Bound:
    """θ is never above that bound either."""
    report = request.controls.report
    tolerance = max(request.controls.tolerance, _LP_TOLERANCE)
    other = CliqueLP().bound(
        steered(request, tolerance=tolerance, report=lambda value: report(min(value, answer.value)))
    )
    return other if other.value < answer.value else answer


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
        elif model.tied and not request.controls.has_external_solver:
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
