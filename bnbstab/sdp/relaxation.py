"""A model with its cuts and its solver, as the cutting-plane loop drives it."""

import math
from collections.abc import Callable

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.graph import Graph
from bnbstab.proof.duals import SdpDual
from bnbstab.sdp.models import Model

# Rough projections onto the cuts are quickest at first, but a long run needs good ones to converge.
_FIRST_INEXACTNESS, _LAST_INEXACTNESS, _HALVING_ROUNDS = 1.2, 0.1, 8

# The ratio of the dual's norm to the primal's, towards which the penalty is steered.
_FIRST_BALANCE, _LEAST_BALANCE, _LARGEST_BALANCE, _BALANCE_STEP = 1.3, 0.1, 10.0, 1.6
_VOTES = 4  # rounds in a row that must ask for a change
_LAGGING_DUAL = 8  # residuals between the estimate and the safe bound
# On a degenerate program the primal gains only at a low balance, and the dual only at a high one.
_SWAYING_BALANCES, _SWAYING_ROUNDS = (0.02, 1.0), 20

# The start from the clique LP takes the work of a few iterations. Where the LP is near the weight of a greedy set, its
# dual is nearly optimal, and a high balance keeps the iteration close to it.
_LP_ITERATIONS, _LEAST_WORK_FOR_LP, _LP_WORK_AN_EDGE = 6, 500_000, 60
_TIGHT_LP, _TIGHT_LP_BALANCE = 1.6, 6.0


class AdmmRelaxation:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.layout, self.homogeneous, self.entry_size = model.layout, model.homogeneous, model.entry_size
        self.admm = native.Admm(
            model.layout.pairs,
            model.layout.blocks,
            model.objective * model.layout.pairs.counts,
            model.lower,
            model.upper,
            model.followers,
            model.leaders,
            model.scale,
            model.penalty,
            model.trace_constant,
            model.trace_slope,
            model.largest_entry,
        )
        self.admm.add(model.equations)
        self.admm.balance, self._votes, self._rounds = _FIRST_BALANCE, 0, 0
        self._swaying_since: int | None = None

    @property
    def objective(self) -> float:
        """Of the current iterate, which need not be feasible: an estimate and never a bound."""
        return self.admm.objective * self.model.unit

    @property
    def residual(self) -> float:
        return self.admm.residual

    def advance(self, iterations: int, stop: native.Stop) -> float:
        """Move towards the optimum, and return a safe bound."""
        self.admm.inexactness = max(_LAST_INEXACTNESS, _FIRST_INEXACTNESS / (1 + self._rounds / _HALVING_ROUNDS))
        self._rounds += 1
        self.admm.iterate(iterations, stop)
        bound = self.safe_bound(stop)
        if self._swaying_since is None:
            self._steer(bound)
        else:
            self._sway(self._rounds - self._swaying_since)
        return bound

    def start_swaying(self) -> None:
        """For the last digits of a slow run, in which the noise of single precision drowns the steps."""
        if self._swaying_since is None:
            self.admm.use_full_precision()
            self._swaying_since = self._rounds
            self._sway(0)

    def _sway(self, rounds: int) -> None:
        if rounds % _SWAYING_ROUNDS == 0:
            self.admm.rebalance(_SWAYING_BALANCES[rounds // _SWAYING_ROUNDS % 2])

    def start_from_cliques(self, graph: Graph, good_weight: int, stop: native.Stop) -> float:
        """For the base model, where that is cheap beside the iterations. Returns a safe bound."""
        admm = self.admm
        if admm.projection_work < max(_LEAST_WORK_FOR_LP, _LP_WORK_AN_EDGE * graph.m):
            return math.inf
        value = admm.start_from_cliques(graph, _LP_ITERATIONS * admm.projection_work, stop)
        admm.rebalance(_TIGHT_LP_BALANCE if value <= _TIGHT_LP * good_weight else _FIRST_BALANCE)
        return self.safe_bound(stop)

    def safe_bound(self, stop: native.Stop) -> float:
        """The native bound has a margin that covers the change of unit."""
        return self.admm.safe_bound(stop) * self.model.unit

    def _steer(self, bound: float) -> None:
        """A bound far above the estimate shows that the dual lags, and one below it that the primal does."""
        admm = self.admm
        lead = (bound - self.objective) / max(1.0, abs(self.objective))
        vote = 1 if lead > _LAGGING_DUAL * admm.residual else -1 if lead < 0 else 0
        if admm.objective == 0:  # Q(t) and P(t) where they vanish: only feasibility is left, and the dual is in the way
            vote = -1
        self._votes = self._votes + vote if self._votes * vote > 0 else vote
        if abs(self._votes) >= _VOTES:
            admm.balance = min(max(admm.balance * _BALANCE_STEP**vote, _LEAST_BALANCE), _LARGEST_BALANCE)
            self._votes = 0

    def moments(self) -> Floats:
        """X, with x on its diagonal."""
        return self.admm.moments().reshape(self.layout.n, self.layout.n)

    def round(self, graph: Graph, threshold: float, seed: int, stop: native.Stop) -> native.Round:
        """The current point, for the separators. Each may give a few cuts for each vertex that matters."""
        breadth = self.layout.breadth
        limit, threshold = 3 * breadth + 20, threshold * self.entry_size
        return self.admm.round(graph, self.layout.anchors, breadth, limit, threshold, self.homogeneous, seed, stop)

    def add(self, cuts: native.Cuts) -> int:
        """Returns how many were new."""
        return self.admm.add(cuts)

    def dual(self, safe: native.SafeDual | None = None) -> Callable[[], SdpDual]:
        """Behind the last safe bound; to be taken before the cuts change. Few are used, so each is finished lazily."""
        factors, shift, cuts, multipliers = self.admm.export_dual(safe or self.admm.safe_dual)
        layout, scale, sets = self.layout, self.model.scale, self.model.sets
        share = 1 - shift * self.model.trace_slope
        return lambda: SdpDual(
            squares=layout.squares(factors, scale),
            share=share,
            cuts=cuts,
            multipliers=multipliers,
            group=None if layout.symmetry is None else (layout.symmetry.generators, layout.pairs),
            sets=sets,
        )
