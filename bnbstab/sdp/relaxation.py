"""What the cutting-plane loop needs of a solver, and the default one."""

from typing import Protocol

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.proof.duals import SdpDual
from bnbstab.sdp.models import Model


class Relaxation(Protocol):
    homogeneous: bool
    entry_size: float
    cut_limit: int  # of one family, in one round

    @property
    def objective(self) -> float:
        """Of the current iterate, which need not be feasible: an estimate and never a bound."""

    @property
    def residual(self) -> float: ...

    @property
    def work(self) -> int: ...

    def advance(self, iterations: int, stop: native.Stop) -> float:
        """Move towards the optimum, and return a safe bound."""

    def sharpen(self) -> None:
        """Trade speed for digits."""

    def moments(self) -> Floats:
        """X, with x on its diagonal."""

    def add(self, cuts: native.Cuts) -> int:
        """Returns how many were new."""

    def drop_idle(self, patience: int) -> None: ...

    def count_cuts(self) -> dict[str, int]: ...


class AdmmRelaxation:
    def __init__(self, model: Model) -> None:
        self.homogeneous, self.entry_size = model.homogeneous, model.entry_size
        self._n, self._trace_slope = len(model.scale) - 1, model.trace_slope
        self.cut_limit = 3 * self._n + 20
        self.admm = native.Admm(
            model.objective,
            model.lower,
            model.upper,
            model.tied,
            model.scale,
            model.penalty,
            model.trace_constant,
            model.trace_slope,
            model.largest_entry,
        )
        self.admm.add(model.equations)
        self.admm.balance, self._votes, self._rounds = 1.3, 0, 0

    @property
    def objective(self) -> float:
        return self.admm.objective

    @property
    def residual(self) -> float:
        return self.admm.residual

    @property
    def work(self) -> int:
        return self.admm.work

    def advance(self, iterations: int, stop: native.Stop) -> float:
        # Rough projections onto the cuts are quickest at first, but a long run needs good ones to converge.
        self.admm.inexactness = max(0.1, 1.2 / (1 + self._rounds / 8))
        self._rounds += 1
        self.admm.iterate(iterations, stop)
        bound = self.admm.safe_bound(stop)
        self._steer(bound)
        return bound

    def _steer(self, bound: float) -> None:
        """A bound far above the estimate shows that the dual lags, and one below it that the primal does."""
        admm = self.admm
        lead = (bound - admm.objective) / max(1.0, abs(admm.objective))
        vote = 1 if lead > 8 * admm.residual else -1 if lead < 0 else 0
        if admm.objective == 0:  # Q(t) and P(t) where they vanish: only feasibility is left, and the dual is in the way
            vote = -1
        self._votes = self._votes + vote if self._votes * vote > 0 else vote
        if abs(self._votes) >= 4:
            admm.balance, self._votes = min(max(admm.balance * 1.6**vote, 0.1), 10), 0

    def sharpen(self) -> None:
        self.admm.use_full_precision()

    def moments(self) -> Floats:
        return self.admm.moments().reshape(self._n, self._n)

    def add(self, cuts: native.Cuts) -> int:
        return self.admm.add(cuts)

    def drop_idle(self, patience: int) -> None:
        self.admm.drop_idle(patience)

    def count_cuts(self) -> dict[str, int]:
        return self.admm.count_cuts()

    def dual(self) -> SdpDual:
        """Behind the last safe bound; to be taken before the cuts change."""
        factor, shift, cuts, multipliers = self.admm.export_dual()
        return SdpDual(factor.reshape(self._n + 1, -1), 1 - shift * self._trace_slope, cuts, multipliers)
