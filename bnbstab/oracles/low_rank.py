"""θ, θ⁺ and nearby cuts in low rank: when to sweep, when to prove, and when to raise the rank."""

import math
import time
from dataclasses import replace
from typing import Literal

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.oracles.protocol import Bound, Findings, Request
from bnbstab.rounding import float_above
from bnbstab.sdp.low_rank_solution import low_rank_dual, low_rank_solution
from bnbstab.sdp.sparse_proofs import SparseProver
from bnbstab.structure.exact import good_greedy_set

Ending = Literal["cutoff", "converged", "hopeless", "stopped", "paused", "stalled", "unprovable"]

FAMILY_NAMES = {
    native.NONNEGATIVE_CUTS: "nonnegative",
    native.CLIQUE_CUTS: "clique-vertex",
    native.TRIANGLE_CUTS: "triangle",
}
_LEAST_ROUND, _ROUNDS_A_RUN = 32, 12  # a round has this many sweeps, or this share of all so far
_BYTES_A_VERTEX, _BYTES_AN_ARC = 500, 70  # at the least rank, with a dual and the search for an order
_ROUND_WORK = 40_000  # of Python
_FIRST_PROOF = 96  # sweeps
_PROOF_SPACING = 0.5  # of all work so far; a proof also waits for sweeps that cost as much as it does
_LOSS_A_RESIDUAL = 3.0  # until a proof has shown what its shift adds to the bound
_LEAST_SPACING = 0.3  # of a proof's work, between two that are both urgent
_RESERVE = 1.5  # one more proof is made when the time limit is this many proofs away
# With enough rank the shift falls with the residual. Where it stays this far above, the vectors lack room.
_CRAMPED_SHIFT = 15
_RESTLESS = 0.02  # a residual that stays above this shows the same
_RANK_TRIAL = 300  # sweeps before either is judged
_NEARLY_DONE = 4  # within so many tolerances of the end, the trial is that many times longer
_LIKELY_TRIAL = 1000
_LIKELY_SHARE = 1.1
_LEAST_SHIFT_TO_RAISE = 1e-5  # below it, single precision is the cause
_ESTIMATE_ERROR = 0.1  # of its distance from the feasible point's value, at most
_SINGLE_ERROR, _SUMMING_ERROR = 1e-7, 1e-10  # of a feasible value, in single and in double precision
_RESOLUTION = 1e-6  # of a bound from vectors in single precision
_UNRESOLVED_SWEEPS = 1000  # of a node whose estimate is within that of its cutoff
_MOST_NODE_SWEEPS = 20_000  # weights far apart let the gap shrink for ever, and branching is then quicker
_STALL_SWEEPS, _STALL_SPAN, _STALL_GAP = 3000, 3, 0.8  # so many times the sweeps have left this share of the gap
_SEPARATION_SWEEPS, _SEPARATIONS_A_RUN = 96, 8


def memory_needed(graph: Graph) -> int:
    """Beside the factor, which takes what is left."""
    return _BYTES_A_VERTEX * graph.n + _BYTES_AN_ARC * len(graph.indices)


def _likely_rank(graph: Graph, separator: int) -> float:
    """The root of the constraints on the widest separator, after Barvinok and Pataki, and less if that is small."""
    degrees = graph.degrees.astype(float)
    degree_at_an_edge = float(np.square(degrees).sum() / max(degrees.sum(), 1))
    root = math.sqrt(min(separator * (degree_at_an_edge + 2), 4 * graph.m))
    share = separator / max(int(np.count_nonzero(degrees)), separator, 1)
    return _LIKELY_SHARE * root * math.cbrt(share)


class LowRankRun:
    """One relaxation on one graph. It starts from the bound `start`, and every later one comes from a factorisation."""

    def __init__(self, request: Request, families: int, start: Bound, parent: "LowRankRun | None" = None) -> None:
        """`families` has a bit for each family of cuts. `parent` ran on the graph that `request.kept` refers to."""
        self.ending: Ending = "paused"
        self.objective = math.nan
        """An estimate of the optimum, and never a bound."""
        self._request, self.families, self._n = request, families, request.graph.n
        self._best, self._proof = start.value, start.findings.proof
        self._dual = start.findings.dual
        # Near an integral optimum the vectors settle slowly, as along a path, but a stable set is feasible too.
        is_wanted = request.cutoff is None and not request.controls.details
        self._set_weight = request.graph.weight_of(good_greedy_set(request.graph)) if is_wanted else 0
        self._solver = native.LowRank(request.graph, request.seed)
        self._sweeps = self._other_work = self._reported_work = self._proved_at = self._raised_at = 0
        self._separation_due = 2 * _SEPARATION_SWEEPS
        self._has_more_cuts = bool(families)
        self._loss_a_residual = _LOSS_A_RESIDUAL
        self._gaps: list[tuple[int, float]] = []  # the sweeps and the gap at each proof
        self._prover = self._new_prover()
        self._is_analysed = True
        self._likely_rank = _likely_rank(request.graph, self._prover.panels.widest)
        self._is_warm = parent is not None and request.kept is not None
        if parent is not None and request.kept is not None:
            self._solver.inherit(parent._solver, request.kept, bool(families))
            self._is_analysed, self._separation_due = not families, _LEAST_ROUND
        elif self._prover.panels.fits:
            self._solver.raise_rank(self._first_rank())

    @property
    def work(self) -> int:
        return self._solver.work + self._prover.work + self._other_work

    @property
    def nbytes(self) -> int:
        return self._solver.nbytes

    @property
    def sweep_work(self) -> int:
        return self._solver.sweep_work

    def is_about(self, graph: Graph) -> bool:
        """For this run's graph or a subgraph of it."""
        return graph.n == self._n

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Another process gets None, and starts afresh."""
        return type(None), ()

    def go_on(self, request: Request) -> Bound:
        self._request = request
        self._last_work = self.work + request.controls.budget
        self._started, self._work_at_start = time.monotonic(), self.work
        ending: Ending | None = None if self._prover.panels.fits else "unprovable"
        try:
            while ending is None:
                ending = self._round()
        except native.Stopped:
            ending = "stopped"
        finally:
            self._solver.use_threads(1)
            self._prover.release()
        self.ending = ending
        work, self._reported_work = self.work - self._reported_work, self.work
        counts = {name: self._solver.cut_count(family) for family, name in FAMILY_NAMES.items()}
        return Bound(
            self._best,
            x=self._solver.x() if self._sweeps else None,
            state=self if self._sweeps and ending != "unprovable" else None,
            converged=ending == "converged",
            cuts={name: count for name, count in counts.items() if count},
            findings=replace(self._sides(), proof=self._proof, work=work, paused=ending == "paused"),
        )

    def _sides(self) -> Findings:
        """The repaired point is feasible for θ, but may violate a cut a little."""
        controls, attained, solution = self._request.controls, -math.inf, None
        if controls.details and self._sweeps:
            attained, solution = low_rank_solution(self._request.graph, self._solver.vectors(), self._dual)
            attained *= 1 - _SUMMING_ERROR
        elif controls.two_sided and self._sweeps and not self.families:
            attained = max(self._solver.attained() * (1 - _SUMMING_ERROR), -float_above(-self._set_weight))
        is_known = not self.families and math.isfinite(attained)
        return Findings(attained=min(attained, self._best) if is_known else None, solution=solution, dual=self._dual)

    def _round(self) -> Ending | None:
        solver, request = self._solver, self._request
        solver.use_threads(request.controls.threads())
        sweeps = max(_LEAST_ROUND, self._sweeps // _ROUNDS_A_RUN)
        if (left := self._sweeps_left()) >= 1:
            sweeps = int(min(sweeps, left))
        sweeps = int(max(1, min(sweeps, (self._last_work - self.work) / solver.sweep_work + 1)))
        solver.iterate(sweeps, request.stop)
        self._sweeps += sweeps
        self._other_work += _ROUND_WORK
        dual = solver.dual()
        self.objective = dual.objective
        if not math.isfinite(dual.objective):
            return "stalled"
        if self._is_time_to_prove(dual) and (ending := self._prove(dual)):
            return ending
        if self._is_hopeless(dual):
            return "hopeless"
        if self.families and self._sweeps >= self._separation_due and (self._gaps or self._is_warm):
            self._separate(dual)
        return "paused" if self.work >= self._last_work else None

    def _first_rank(self) -> int:
        rank = 2 ** int(math.log2(max(self._likely_rank, 1)))
        while rank > native.LEAST_RANK and not self._has_room_for(rank):
            rank //= 2
        return int(min(max(rank, native.LEAST_RANK), native.LARGEST_RANK))

    def _has_room_for(self, rank: int) -> bool:
        needed = memory_needed(self._request.graph) + 6 * self._n * rank + 8 * self._prover.panels.entries
        return rank <= native.LARGEST_RANK and needed <= self._request.controls.memory

    def _new_prover(self) -> SparseProver:
        request = self._request
        room = request.controls.memory - max(memory_needed(request.graph), self._solver.nbytes)
        return SparseProver(self._solver, self._n, max(room, 0), request.controls.certify, request.stop)

    def _sweeps_left(self) -> float:
        """Before the last proof that the time limit allows. The clock decides only when that one is made."""
        if self.work == self._work_at_start:
            return math.inf
        work_a_second = (self.work - self._work_at_start) / max(time.monotonic() - self._started, 1e-9)
        spare = self._request.stop.seconds_left() * work_a_second - _RESERVE * self._prover.expected_work
        return spare / self._solver.sweep_work

    def _allowance(self) -> float:
        return self._request.controls.tolerance * max(1.0, self.objective)

    def _lower_estimate(self, dual: native.LowRankDual) -> float:
        attained = dual.objective if self.families else dual.attained * (1 - _SINGLE_ERROR)
        return attained if self._request.controls.details else max(attained, self._set_weight)

    def _is_time_to_prove(self, dual: native.LowRankDual) -> bool:
        since, cutoff = self.work - self._proved_at, self._request.cutoff
        is_first = not self._gaps and self._sweeps >= _FIRST_PROOF
        if self._sweeps_left() < 1 and (is_first or since >= _LEAST_SPACING * self._prover.expected_work):
            return True
        expected = dual.objective + self._loss_a_residual * dual.residual * dual.shift_cost
        would_end = expected - self._lower_estimate(dual) <= self._allowance() and not self._has_more_cuts
        if would_end or (cutoff is not None and expected < cutoff):
            return since >= _LEAST_SPACING * self._prover.expected_work or not self._gaps
        is_due = since >= max(self._prover.expected_work, _PROOF_SPACING * self._proved_at)
        return is_due and self._sweeps >= _FIRST_PROOF

    def _prove(self, dual: native.LowRankDual) -> Ending | None:
        request = self._request
        if not self._is_analysed:
            self._other_work += self._prover.work
            self._prover, self._is_analysed = self._new_prover(), True
        prover = self._prover
        if not prover.panels.fits:
            return "unprovable"
        bound = prover.prove(dual, prover.guess(dual, request.stop), request.stop)
        self._accept(dual, bound)
        self._proved_at = self.work
        if bound < math.inf and dual.residual * dual.shift_cost > 0:
            self._loss_a_residual = max(bound - dual.objective, 0) / (dual.residual * dual.shift_cost)
        if request.cutoff is not None and self._best < request.cutoff:
            return "cutoff"
        gap = min(bound, self._best) - self._lower_estimate(dual)
        if abs(gap) <= self._allowance() and not self._has_more_cuts:
            return "converged"
        self._gaps.append((self._sweeps, abs(gap)))
        is_nearly_done = gap <= _NEARLY_DONE * self._allowance() and self._sweeps < _NEARLY_DONE * _RANK_TRIAL
        if not is_nearly_done and self._is_cramped(dual, prover.shift):
            self._raised_at = self._sweeps
            self._solver.raise_rank(2 * self._solver.rank)
            self._loss_a_residual = _LOSS_A_RESIDUAL
            return None
        return "stalled" if self._has_stalled() else None

    def _is_cramped(self, dual: native.LowRankDual, shift: float) -> bool:
        rank = self._solver.rank
        if self._sweeps < max(_RANK_TRIAL, 2 * self._raised_at) or not self._has_room_for(2 * rank):
            return False
        is_short = shift > max(_CRAMPED_SHIFT * dual.residual, _LEAST_SHIFT_TO_RAISE)
        # A slow escape from a saddle point looks the same, so a rank above the likely one must wait its turn.
        most = min(self._n + 1, max(self._likely_rank, 2 * native.LEAST_RANK) * math.sqrt(self._sweeps / _LIKELY_TRIAL))
        return (is_short or dual.residual > _RESTLESS) and rank < most

    def _accept(self, dual: native.LowRankDual, bound: float) -> None:
        controls = self._request.controls
        if bound >= self._best:
            return
        if controls.details:
            self._dual = low_rank_dual(self._request.graph, dual, self._prover.shift, bound)
        if self._proof is not None:
            if math.floor(bound) < self._proof.bound:
                proof = self._prover.certify(dual, bound, self._request.stop)
                if proof.bound < self._proof.bound:
                    self._proof = proof
                    controls.proved(proof)
            bound = max(bound, self._proof.bound)
        self._best = min(self._best, bound)
        controls.report(self._best)

    def _has_stalled(self) -> bool:
        if (cutoff := self._request.cutoff) is not None:
            is_too_close = abs(self.objective - cutoff) < _RESOLUTION * cutoff  # to tell them apart
            if self._sweeps >= (_UNRESOLVED_SWEEPS if is_too_close else _MOST_NODE_SWEEPS):
                return True
        earlier = [gap for sweeps, gap in self._gaps if _STALL_SPAN * sweeps <= self._sweeps]
        least = min(gap for _, gap in self._gaps)
        return self._sweeps >= _STALL_SWEEPS and bool(earlier) and least >= _STALL_GAP * min(earlier)

    def _is_hopeless(self, dual: native.LowRankDual) -> bool:
        """The estimate stays above the cutoff: by more than its error, or with cuts after a few rounds of them."""
        cutoff, patience = self._request.cutoff, self._request.controls.patience
        if cutoff is None or math.isinf(patience) or not (self._gaps or self._is_warm):
            return False
        if self.families:
            return dual.objective >= cutoff and self._sweeps > patience * _SEPARATION_SWEEPS
        return dual.objective - _ESTIMATE_ERROR * abs(dual.objective - dual.attained) >= cutoff

    def _separate(self, dual: native.LowRankDual) -> None:
        tolerance = self._request.controls.tolerance
        added = self._solver.separate(self.families, max(dual.residual, tolerance), self._request.stop)
        self._has_more_cuts = added > 0 or dual.residual > 10 * tolerance
        self._is_analysed = False
        self._separation_due = self._sweeps + max(_SEPARATION_SWEEPS, self._sweeps // _SEPARATIONS_A_RUN)
