"""The one cutting-plane loop behind every semidefinite bound."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.errors import OptionError
from bnbstab.graph import Graph
from bnbstab.oracles.protocol import Request
from bnbstab.proof.duals import NestedProver
from bnbstab.sdp.layout import Layout
from bnbstab.sdp.models import Model
from bnbstab.sdp.relaxation import AdmmRelaxation

_MAX_ROUNDS = 2000
_TAIL_OFF = 20  # with cuts, a run ends when its last third gained less than this many tolerances
_ROUND_WORK = 60_000  # the Python of one round
_SHORT_ROUND, _LONG_ROUND = 10, 20  # iterations
_SHORT_ROUNDS = 16  # early cuts are soon outdated, so they get short rounds
_LONGEST_ROUND = 300  # under a large group, where iterations cost next to nothing beside a separation
_SETTLED_GAP, _SETTLING_ROUNDS = 1e-4, 40
_SINGLE_PRECISION = 3e-6  # the residual that it can reach


@dataclass(frozen=True)
class Point:
    """What a separator is asked to cut off. Under a group, one cut of each orbit is enough."""

    request: Request
    round: native.Round
    moments: Callable[[], Floats]
    layout: Layout
    best_bound: float
    nested: NestedProver
    """Takes the proofs of inequalities that plain branching would be slow to find."""

    @property
    def graph(self) -> Graph:
        return self.request.graph


Separator = Callable[[Point], Iterable[native.Cuts]]
Ending = Literal["cutoff", "converged", "hopeless", "stopped", "paused"]


def make_relaxation(model: Model, request: Request) -> AdmmRelaxation:
    if request.controls.sdp_solver == "low-rank":
        raise OptionError("the low-rank solver has only the bounds theta, theta+, triangle and clique on stable sets")
    if not request.controls.has_external_solver:
        return AdmmRelaxation(model)
    from bnbstab.sdp.external import ExternalRelaxation

    return ExternalRelaxation(model, request.controls.sdp_solver, request.controls.tolerance)


class CuttingPlaneLoop:
    """Iterates a little, takes a safe bound, separates, and repeats: no round solves to the end."""

    def __init__(
        self, relaxation: AdmmRelaxation, separators: Sequence[Separator], request: Request, start: float
    ) -> None:
        self.best = start
        self.rounds = 0
        self.nested = NestedProver()
        self.on_bound: Callable[[float], None] = lambda bound: None
        """Told each safe bound of this relaxation, while its dual is at hand."""
        self.settles_first = False
        """No cuts are sought until the model alone is nearly solved, since the first separation takes long."""
        self._relaxation, self._separators, self._request = relaxation, separators, request
        self._history: list[float] = []  # the least bound of this relaxation after each round
        self._estimates: list[float] = []
        self._barren_rounds = self._first_cut_round = 0
        self._separating = False
        self._separation_work = 0
        self._iteration_work = 1.0
        self._iterations_a_separation = 0.0  # that cost as much as the last one

    @property
    def work(self) -> int:
        solver = self._relaxation.layout.work + self._relaxation.admm.work
        return solver + self._separation_work + _ROUND_WORK * len(self._history)

    @property
    def separates(self) -> bool:
        return bool(self._separators)

    def resume(self, request: Request) -> None:
        """Go on with the same graph under another cutoff, stop and controls."""
        self._request = request

    def run(self, accept: Callable[[float], float] = lambda bound: bound) -> Ending:
        """`accept` sees each better bound while its dual is at hand, and returns the bound that is to count."""
        return self._rounds(self._request.controls.budget, lambda: self._round(accept))

    def carry_on(self, work: float, accept: Callable[[float], float]) -> Ending:
        """Further iterations, for a caller that knows better than this loop's tests when the model is solved."""
        return self._rounds(work, lambda: "cutoff" if self._advance(accept) < self._cutoff else None)

    @property
    def _cutoff(self) -> float:
        return -math.inf if self._request.cutoff is None else self._request.cutoff

    def _rounds(self, work: float, one_round: Callable[[], Ending | None]) -> Ending:
        last_work = self.work + work
        try:
            while not (ending := one_round()):
                self.rounds += 1
                if self.work >= last_work:
                    return "paused"
        except native.Stopped:
            return "stopped"
        finally:
            self._relaxation.admm.use_threads(1)
        return ending

    def offer(self, bound: float, accept: Callable[[float], float]) -> None:
        """The relaxation's last safe bound."""
        self.on_bound(bound)
        if bound < self.best:
            self.best = min(self.best, accept(bound))
        self._request.controls.report(self.best)

    def _advance(self, accept: Callable[[float], float]) -> float:
        """Returns the best bound."""
        relaxation, request = self._relaxation, self._request
        if relaxation.residual < _SINGLE_PRECISION:
            relaxation.admm.use_full_precision()
        relaxation.admm.use_threads(request.controls.threads())
        iterations, before = self._iterations(), relaxation.admm.work
        bound = relaxation.advance(iterations, request.stop)
        self._iteration_work = max(1.0, (relaxation.admm.work - before) / iterations)
        self._history.append(min([bound, *self._history[-1:]]))
        self._estimates.append(relaxation.objective)
        self.offer(bound, accept)
        return self.best

    def _round(self, accept: Callable[[float], float]) -> Ending | None:
        if self._advance(accept) < self._cutoff:
            return "cutoff"
        if self._is_hopeless():
            return "hopeless"
        if self._separators and not self._separating:
            self._separating = self._is_ready_for_cuts()
            self._first_cut_round = self.rounds if self.settles_first else 0
        elif self._has_tailed_off():
            return "converged"
        if self._separating:
            before = self._separation_work
            self._barren_rounds = 0 if self._separate() else self._barren_rounds + 1
            self._iterations_a_separation = (self._separation_work - before) / self._iteration_work
        return "converged" if self._is_solved() else None

    def _is_ready_for_cuts(self) -> bool:
        """Cuts for a point that is still far from the cone would mostly be dropped again."""
        if not self.settles_first:
            return self._relaxation.residual < 0.1 or self.rounds >= 4
        return abs(self.best - self._estimates[-1]) <= _SETTLED_GAP * self.best or self.rounds >= _SETTLING_ROUNDS

    def _iterations(self) -> int:
        usual = _LONG_ROUND if self._separating and self.rounds > _SHORT_ROUNDS else _SHORT_ROUND
        if self._relaxation.layout.symmetry is None:
            return usual
        return int(min(max(usual, self._iterations_a_separation), _LONGEST_ROUND))

    def _separate(self) -> int:
        relaxation, request = self._relaxation, self._request
        threshold = max(request.controls.tolerance / 2, 0.25 * min(relaxation.residual, 0.01))
        round_ = relaxation.round(request.graph, threshold, request.seed + 7919 * self.rounds, request.stop)
        relaxation.admm.drop_idle(min(1 + self.rounds // 8, 6))  # a long run must not drop and find the same cuts
        point = Point(request, round_, cache(relaxation.moments), relaxation.layout, self.best, self.nested)
        added = sum(relaxation.add(cuts) for separator in self._separators for cuts in separator(point))
        self._separation_work += round_.work
        return added

    def _allowance(self) -> float:
        return self._request.controls.tolerance * max(1.0, abs(self._estimates[-1]))

    def _is_solved(self) -> bool:
        if self._separators and self._barren_rounds < 4:
            return False
        gap = abs(min(self._history[-1], self.best) - self._estimates[-1])
        return gap <= self._allowance() and self._relaxation.residual <= self._request.controls.tolerance

    def _has_tailed_off(self) -> bool:
        """The last third of the run gained next to nothing."""
        window = max(12 if self._separators else 30, self.rounds // 3)
        if self.rounds <= window + self._first_cut_round:
            return False
        gain = self._history[-1 - window] - self._history[-1]
        allowance = self._allowance() * (_TAIL_OFF if self._separators else 1)
        # The best bound may also stand still because an early iterate was lucky, while the solver is far from done.
        gap = max(abs(self._history[-1] - estimate) for estimate in self._estimates[-window // 2 :])
        settled = gap <= 10 * allowance or self.rounds > 200
        return (gain <= allowance and settled) or self.rounds >= _MAX_ROUNDS

    def _is_hopeless(self) -> bool:
        cutoff, patience = self._request.cutoff, self._request.controls.patience
        if cutoff is None or math.isinf(patience) or self.rounds < 2 or (self._separators and not self._separating):
            return False
        window = max(2, self.rounds // 4)
        if self._separators:
            rate = (self._history[-1 - window] - self._history[-1]) / window
            return self._history[-1] - patience * rate >= cutoff and (
                self._estimates[-1] >= cutoff or self.rounds > 2 * patience
            )
        # With no cuts to come, the estimate shows the limit long before the safe bound does.
        wobble = abs(self._estimates[-1] - self._estimates[-2]) + 0.3 * abs(self._history[-1] - self._estimates[-1])
        return min(self._estimates[-1], self._history[-1]) - wobble >= cutoff or self.rounds > 10 * patience
