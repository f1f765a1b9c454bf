"""θ and every strengthening of it by cuts: an oracle is a model and a list of families."""

import logging
from dataclasses import dataclass, replace

from bnbstab._native import native
from bnbstab.oracles import low_rank
from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.clique_lp import CliqueLP
from bnbstab.oracles.computation import Computation
from bnbstab.oracles.cutting_planes import make_relaxation
from bnbstab.oracles.families import Family, cliques, objective_rounding, triangles
from bnbstab.oracles.layouts import OutOfMemory, choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request, steered
from bnbstab.oracles.solver_choice import DENSE_ORDER, admm_work, choose
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import stable_set_model, trace_one_model
from bnbstab.sdp.solution import cover_dual
from bnbstab.structure.blocks import clique_blocks
from bnbstab.structure.exact import greedy_set

_BEST_OVER_GREEDY = 1.2  # a guess at the size of the best set
_LP_TOLERANCE = 1e-3  # of a bound that only stands in for θ
_LOW_RANK_TRIAL = 400  # iterations of the ADMM; a low-rank run that costs more has met a program that suits it badly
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
    settles_first: bool = False  # see `CuttingPlaneLoop`
    has_solution = True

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
        if isinstance(warm, Computation) and warm.fits(self, request):
            return warm.go_on(request)
        # θ is never above a clique cover, so starting from one makes the relaxation no stronger.
        best = CliqueCover().bound(request)
        if request.cutoff is not None and best.value < request.cutoff:
            return best
        if request.controls.details:
            dual = cover_dual(request.graph, clique_blocks(request.graph, request.stop))
            best = replace(best, findings=replace(best.findings, dual=dual))
        elif not request.graph.m:
            return replace(best, findings=replace(best.findings, attained=best.value))
        _announce(best, request)
        try:
            if self.has_low_rank_form:
                in_low_rank, request = choose(request, is_plain_theta=not (self.families or self.nonnegative))
                if in_low_rank:
                    best, is_final = self._bound_in_low_rank(request, best)
                    if is_final:
                        return best
            computation = self._computation(request, best)
        except native.Stopped:
            return replace(best, converged=False)
        return computation.go_on(request)

    def _computation(self, request: Request, start: Bound) -> Computation:
        graph, warm = request.graph, request.warm
        layout = choose_layout(request, cuts=bool(self.families), invariant=self.invariant)
        build = trace_one_model if self.trace_one else stable_set_model
        greedy = greedy_set(graph)
        relaxation = make_relaxation(build(graph, self.nonnegative, _BEST_OVER_GREEDY * len(greedy), layout), request)
        computation = Computation(self, relaxation, [family(request) for family in self.families], request, start)
        computation.loop.settles_first = self.settles_first and request.cutoff is None
        if isinstance(warm, Computation):
            warm = warm.relaxation.admm.save()
        if isinstance(warm, native.WarmStart) and request.kept is not None:
            relaxation.admm.restore(warm, request.kept)
        elif not self.trace_one and not request.controls.has_external_solver:
            first = relaxation.start_from_cliques(graph, graph.weight_of(greedy), request.stop)
            computation.loop.offer(first, computation.accept(request))
        return computation

    def _bound_in_low_rank(self, request: Request, best: Bound) -> tuple[Bound, bool]:
        """Returns the bound, and False if the ADMM is to go on from it."""
        graph, controls = request.graph, request.controls
        families = self.nonnegative * native.NONNEGATIVE_CUTS + sum(map(_LOW_RANK_FAMILIES.__getitem__, self.families))
        if low_rank.memory_needed(graph) > controls.memory:
            raise OutOfMemory(low_rank.memory_needed(graph))
        parent = request.warm if isinstance(request.warm, low_rank.LowRankRun) else None
        run = low_rank.LowRankRun(request, families, best, parent)
        dense_fits = memory_needed(graph.n) <= controls.memory and (request.cutoff is None or graph.n <= DENSE_ORDER)
        admm_can_go_on = controls.sdp_solver == "auto" and dense_fits
        is_trial = admm_can_go_on and controls.two_sided
        best = run.go_on(steered(request, budget=_LOW_RANK_TRIAL * admm_work(request)) if is_trial else request)
        if is_trial and run.ending == "paused":
            return replace(best, state=None), False
        # Only the cuts among near vertices are separated, and no two-clique cuts.
        is_partial = bool(self.families) or (self.nonnegative and graph.n > native.ALL_NEAR_ORDER)
        if run.ending not in ("stalled", "unprovable") and not (run.ending == "converged" and is_partial):
            return best, True
        # A stalled run lacks only its last digits, which on a large graph would take the ADMM hours.
        if admm_can_go_on and (run.ending != "stalled" or graph.n <= DENSE_ORDER):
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
    if other.value >= answer.value:
        return answer
    sides = answer.findings
    return replace(other, findings=replace(other.findings, attained=sides.attained, solution=sides.solution))
