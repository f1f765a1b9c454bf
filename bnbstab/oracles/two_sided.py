"""A bound that is asked for on its own: it ends only once a feasible point shows how near the optimum it is."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.errors import TooLargeError
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, Ending
from bnbstab.oracles.protocol import Findings, Request, relative_gap, steered
from bnbstab.sdp.feasible import Repair
from bnbstab.sdp.polish import polish, polishing_work
from bnbstab.sdp.relaxation import AdmmRelaxation
from bnbstab.sdp.sdpa import Program, model_program
from bnbstab.sdp.solution import DENSE_LIMIT, Dual, Solution, gram_vectors, listed_cuts

_ADMM_SHARE = 0.3  # of the interior-point method's work; the ADMM gets that much first, and is mostly done by then
_LOOK_SPACING = 0.1  # of the work so far, or of a slow run's
_TRUSTED_GAP = 30  # tolerances; while the interior-point method's own gap is larger, its iterates are not looked at
_NEGLIGIBLE_GAP = 1e-13
_ROUNDING = 1e-12
_LAST_MOMENT = 0.2  # seconds that a stopped run still gets, for a feasible point
_SLOW_ITERATIONS, _SLOW_RESIDUAL = 400, 1e-3  # past both, a run that has not ended is slow
# A slow run gives up when its work has grown by this factor since the gap last halved.
_FRUITLESS_SPAN, _LEAST_ITERATIONS = 3, 10_000
# Where an iteration costs more, the loop's own tests decide, and the gap gets only a further share of the work.
_DEAR_ITERATION, _FURTHER_SHARE = 5_000_000, 0.1
_PATIENT_WORK = 100e9  # an interior-point solve up to this is made sooner than giving up


class TwoSided:
    """Drives a loop, and keeps the best feasible point and, where the details are wanted, the best dual."""

    def __init__(
        self, relaxation: AdmmRelaxation, loop: CuttingPlaneLoop, request: Request, start: Dual | None
    ) -> None:
        """`start` is behind the loop's first bound."""
        self._relaxation, self._loop, self._request = relaxation, loop, request
        self._repair = Repair(relaxation.model, relaxation.admm, request.graph)
        self._attained = -math.inf
        self._point: Floats | None = None
        self._dual = None if relaxation.model.form == "trace-one" else start  # whose dual has another form
        self._dual_cuts = native.Cuts()
        if request.controls.details:
            loop.on_bound = self._keep_dual

    def run(self, accept: Callable[[float], float] = float) -> Ending:
        ending: Ending = "stopped"
        with suppress(native.Stopped):
            is_final = self._loop.separates or self._request.controls.has_external_solver
            ending = self._loop.run(accept) if is_final else self._close_the_gap(accept)
        if ending != "cutoff" and (ending == "stopped" or self._point is None):
            self._relaxation.add(self._dual_cuts)  # some may have been dropped since, and the bound rests on them
            with suppress(native.Stopped):
                seconds = max(0.0, self._request.stop.seconds_left()) if ending != "stopped" else 0.0
                self._look(self._request.stop if seconds > _LAST_MOMENT else native.Stop(_LAST_MOMENT))
        return ending

    def findings(self) -> Findings:
        # Cuts that the best bound rests on may have been dropped since. The point then belongs to another relaxation.
        is_known = self._point is not None and self._attained <= self._loop.best + _ROUNDING * abs(self._loop.best)
        attained = min(self._attained, self._loop.best) if is_known else None
        findings = Findings(attained=attained, has_separated=self._loop.separates)
        if not self._request.controls.details:
            return findings
        model, matrix = self._relaxation.model, cache(self._matrix)
        with_handle = model.form in ("stable-set", "moments")
        solution = Solution(matrix, lambda: gram_vectors(matrix(), with_handle=with_handle), self._program, model.sets)
        return replace(findings, solution=solution, dual=self._dual)

    def _close_the_gap(self, accept: Callable[[float], float]) -> Ending:
        loop, request, admm = self._loop, self._request, self._relaxation.admm
        polishing = math.inf
        if request.controls.sdp_solver == "auto":
            polishing = polishing_work(self._relaxation.model, request.controls.memory)
        # A moment matrix is repaired at a high cost, so the ADMM alone seldom closes its gap.
        is_loose = self._relaxation.model.form == "moments" and polishing > _PATIENT_WORK
        is_dear, slow_work = is_loose or admm.projection_work > _DEAR_ITERATION, _SLOW_ITERATIONS * admm.projection_work
        loop.resume(steered(request, budget=min(_ADMM_SHARE * polishing, math.inf if is_dear else slow_work)))
        ending = loop.run(accept)
        last_work = loop.work * (1 + _FURTHER_SHARE) if is_dear else _LEAST_ITERATIONS * admm.projection_work
        halved_gap = math.inf
        while ending in ("converged", "paused") and not self._look(request.stop):
            if not is_dear and self._gap < halved_gap:
                halved_gap, last_work = self._gap / 2, max(last_work, _FRUITLESS_SPAN * loop.work)
            if loop.work >= _ADMM_SHARE * polishing or (loop.work >= last_work and polishing <= _PATIENT_WORK):
                self._polish(accept)
                break
            if loop.work >= last_work:
                break
            if not is_dear and loop.work >= slow_work and admm.residual < _SLOW_RESIDUAL:
                self._relaxation.start_swaying()
            ending = loop.carry_on(_LOOK_SPACING * min(loop.work, slow_work), accept)
        return "converged" if ending == "paused" else ending

    @property
    def _gap(self) -> float:
        return relative_gap(self._loop.best, self._attained)

    def _polish(self, accept: Callable[[float], float]) -> None:
        relaxation, stop = self._relaxation, self._request.stop
        for gap in polish(relaxation.model, relaxation.admm, stop):
            self._loop.offer(relaxation.safe_bound(stop), accept)
            is_near = gap <= _TRUSTED_GAP * self._request.controls.tolerance
            if (is_near and self._look(stop)) or gap < _NEGLIGIBLE_GAP:
                return
        self._look(stop)

    def _look(self, stop: native.Stop) -> bool:
        """Repairs the iterate, and says whether the tolerance is reached."""
        point = self._repair.point(stop)
        if point is not None and (value := self._repair.value(point)) > self._attained:
            self._attained, self._point = value, point
        return self._gap <= self._request.controls.tolerance

    def _keep_dual(self, bound: float) -> None:
        if bound >= (self._dual.value if self._dual else math.inf):
            return
        model, admm, graph = self._relaxation.model, self._relaxation.admm, self._request.graph
        (entries, shift), (cuts, multipliers) = admm.export_slack(), admm.export_cuts()
        factor, layout = model.unit / (1 - shift * model.trace_slope), model.layout
        generators = layout.symmetry.generators if layout.symmetry and len(cuts) else None
        self._dual_cuts = cuts
        self._dual = Dual(
            bound,
            lambda: layout.whole(entries * factor) if layout.n <= DENSE_LIMIT else None,
            lambda: listed_cuts(graph, cuts, multipliers * factor, generators),
        )

    def _matrix(self) -> Floats | None:
        n, layout = self._request.graph.n, self._relaxation.layout
        if self._point is None or n > DENSE_LIMIT:
            return None
        return np.array(layout.whole(self._point)[1 : n + 1, 1 : n + 1])

    def _program(self) -> Program:
        if self._relaxation.layout.n > DENSE_LIMIT:
            raise TooLargeError(f"a relaxation with over {DENSE_LIMIT:,} rows can be exported only from low rank")
        return model_program(self._relaxation.model, self._relaxation.admm)
