"""SCS and MOSEK. Their duals pass through the same safe bound as ours."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.errors import BackendError
from bnbstab.optional import require
from bnbstab.sdp.conic import ConicProgram, conic_program
from bnbstab.sdp.models import Model
from bnbstab.sdp.relaxation import AdmmRelaxation

_MOSEK_LICENCE_ERRORS = range(1000, 1030)
_SCS_INTERRUPTED = -5  # its older releases have no name for this status
_SOLVER_SHARE = 0.9  # of the time left; the rest is for the safe bound, so that a solve cut short still counts


class ExternalRelaxation(AdmmRelaxation):
    """Solves to the end in every round. The ADMM object only keeps the cuts and makes the bound safe."""

    def __init__(self, model: Model, solver: str, tolerance: float) -> None:
        super().__init__(model)
        self._accuracy, self._stale = tolerance / 10, True
        self._solve = {"scs": solve_with_scs, "mosek": solve_with_mosek}[solver]
        self.admm.use_full_precision()

    def add(self, cuts: native.Cuts) -> int:
        added = super().add(cuts)
        self._stale |= added > 0
        return added

    def advance(self, iterations: int, stop: native.Stop) -> float:
        stop.check()
        if self._stale:
            program = conic_program(self.model, self.admm)
            z, duals = self._solve(program, self._accuracy, stop)
            primal, slack, multipliers = program.unpack(np.nan_to_num(z), np.nan_to_num(duals))
            multipliers[np.abs(multipliers) < 1e-9 * np.abs(multipliers).max(initial=0)] = 0  # so idle cuts can go
            self.admm.adopt(primal, slack, multipliers)
            self._stale = False
        return self.safe_bound(native.Stop(math.inf))


def solve_with_scs(program: ConicProgram, accuracy: float, stop: native.Stop) -> tuple[Floats, Floats]:
    scs = require("scs", "scs", "the SDP solver scs")
    seconds = _SOLVER_SHARE * stop.seconds_left()
    solution = scs.SCS(
        {"A": sparse.csc_matrix(program.matrix), "b": program.rhs, "c": program.cost},
        {"z": program.equations, "l": program.inequalities, "s": [program.order]},
        eps_abs=accuracy,
        eps_rel=accuracy,
        time_limit_secs=max(seconds, 1e-3) if math.isfinite(seconds) else 0,
        verbose=False,
    ).solve()
    if solution["info"]["status_val"] == _SCS_INTERRUPTED:  # SCS takes Ctrl-C for itself
        raise KeyboardInterrupt
    return solution["x"], solution["y"]


def mosek_task(program: ConicProgram) -> Any:
    """Each cone is one affine conic constraint on the rows rhs − matrix·z."""
    mosek = require("mosek", "mosek", "the SDP solver mosek")
    task, entries = mosek.Task(), program.matrix.tocoo()
    rows, variables = entries.shape
    task.appendvars(variables)
    task.putvarboundsliceconst(0, variables, mosek.boundkey.fr, -math.inf, math.inf)
    task.putcslice(0, variables, program.cost)
    task.putobjsense(mosek.objsense.minimize)
    task.appendafes(rows)
    task.putafefentrylist(entries.row.astype(np.int64), entries.col.astype(np.int32), -entries.data)
    task.putafegslice(0, rows, program.rhs)
    first = 0
    for append_domain, size in (
        (task.appendrzerodomain, program.equations),
        (task.appendrplusdomain, program.inequalities),
        (task.appendsvecpsdconedomain, program.order * (program.order + 1) // 2),
    ):
        if size:
            task.appendaccseq(append_domain(size), first, None)
        first += size
    return task


def solve_with_mosek(program: ConicProgram, accuracy: float, stop: native.Stop) -> tuple[Floats, Floats]:
    mosek = require("mosek", "mosek", "the SDP solver mosek")
    try:
        with mosek_task(program) as task:
            seconds = max(_SOLVER_SHARE * stop.seconds_left(), 0)
            task.putintparam(mosek.iparam.num_threads, 1)  # the cores are for the caller to hand out
            task.putdouparam(mosek.dparam.intpnt_co_tol_rel_gap, accuracy)
            task.putdouparam(mosek.dparam.optimizer_max_time, seconds if math.isfinite(seconds) else -1)
            task.set_Progress(lambda _: int(stop.reached()))
            return _mosek_solution(mosek, task, task.optimize())
    except mosek.Error as error:
        code = int(getattr(error.errno, "value", error.errno))
        cause = "has no valid licence" if code in _MOSEK_LICENCE_ERRORS else f"failed: {error.msg}"
        raise BackendError(f"MOSEK {cause} (error {code}); the default SDP solver, admm, needs no licence") from error


def _mosek_solution(mosek: Any, task: Any, ending: Any) -> tuple[Floats, Floats]:
    """The last iterate of a solve that stalled or was stopped still gives a safe bound. A ray is no iterate."""
    interior, states = mosek.soltype.itr, mosek.solsta
    if not task.solutiondef(interior):
        if ending in (mosek.rescode.trm_user_callback, mosek.rescode.trm_max_time):
            raise native.Stopped
        raise BackendError(f"MOSEK ended without a solution ({ending!r}); try the default SDP solver, admm")
    status = task.getsolsta(interior)
    if status not in (states.optimal, states.unknown, states.prim_feas, states.dual_feas, states.prim_and_dual_feas):
        raise BackendError(f"MOSEK reports {status!r} for a solvable program; try the default SDP solver, admm")
    return np.array(task.getxx(interior)), np.array(task.getaccdotys(interior))
