"""Safe bounds from the low-rank solver: a shift is guessed, and counts only once a factorisation has succeeded."""

import math
from fractions import Fraction

from bnbstab._native import native
from bnbstab.proof.limits import sparse_dual_numbers
from bnbstab.proof.steps import Proof

_MAX_ENTRIES = 2**28  # of a factor: 2 GB, and about two minutes if it is dense
_ENTRY_BYTES, _CERTIFIED_ENTRY_BYTES = 9, 24
_CERTIFIED_SHARE = 0.8  # of the numbers that a checker takes; the rest is for the columns and the cuts
_LEAST_STEPS, _MOST_STEPS = 40, 1000  # of Lanczos; between them, a guess costs as much as a factorisation
_FIRST_MARGIN, _MARGIN_GROWTH = 1.25, 2.0
_LEAST_SHIFT_A_RESIDUAL = 0.3  # Lanczos is slow to see an eigenvalue that is this near to zero
_USUAL_ATTEMPTS = 1.5
_LARGEST_SHIFT = 1e9
_ROUNDING_LOSS = 1e-6  # of the bound, that a certificate's short numbers may cost


class SparseProver:
    """For one pattern of edges and cuts."""

    def __init__(self, solver: native.LowRank, n: int, memory: float, certify: bool, stop: native.Stop) -> None:
        most = min(_MAX_ENTRIES, memory / (_CERTIFIED_ENTRY_BYTES if certify else _ENTRY_BYTES))
        if certify:
            most = min(most, _CERTIFIED_SHARE * sparse_dual_numbers(n))
        self.panels = solver.analyse(int(most), stop)
        self.work = self.panels.analysis_work
        self.shift = 0.0
        """Of the last proof."""
        self._solver = solver
        self._steps = min(max(self.panels.factor_work // solver.lanczos_step_work, _LEAST_STEPS), _MOST_STEPS)
        self.expected_work = _USUAL_ATTEMPTS * self.panels.factor_work + self._steps * solver.lanczos_step_work
        self._factor: native.SparseFactor | None = None

    def guess(self, dual: native.LowRankDual, stop: native.Stop) -> float:
        self.work += self._steps * self._solver.lanczos_step_work
        return max(dual.guess_shift(self._steps, stop), _LEAST_SHIFT_A_RESIDUAL * dual.residual)

    def prove(self, dual: native.LowRankDual, guess: float, stop: native.Stop) -> float:
        """A guess that is too low costs further factorisations, and one that is too high a weaker bound."""
        self._factor = self._factor or native.SparseFactor(self.panels)
        self.shift = _FIRST_MARGIN * guess
        while 0 < self.shift < _LARGEST_SHIFT:
            self.work += self.panels.factor_work
            if (bound := dual.prove(self.shift, self._factor, self._solver, stop)) < math.inf:
                return bound
            self.shift *= _MARGIN_GROWTH
        return math.inf

    def certify(self, dual: native.LowRankDual, bound: float, stop: native.Stop) -> Proof:
        """Of the last proof. Its numbers are long enough to keep the bound's integer part, where they can be."""
        assert self._factor is not None
        allowance = max(_ROUNDING_LOSS * bound, (math.floor(bound) + 1 - bound) / 2)
        rounded = dual.rounded(self._factor, allowance, stop)
        ratio, records = Fraction(rounded.unit) / Fraction(rounded.scale) ** 2, rounded.take_records()
        step = {"step": "sparse-dual", "numerator": ratio.numerator, "denominator": ratio.denominator}
        step |= {"records": len(records), "order": rounded.order}
        return Proof(math.floor(Fraction(bound) + Fraction(rounded.loss)), [step, *records])

    def release(self) -> None:
        """The factor is far larger than the solver, and is not kept while that waits."""
        self._factor = None
