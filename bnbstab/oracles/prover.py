"""Lets an SDP's bound count only as far as it holds in exact arithmetic."""

import math
import time
from collections.abc import Callable

from bnbstab._native import native
from bnbstab.oracles.protocol import Request
from bnbstab.proof.duals import NestedProver, SdpDual, prove_sdp_dual
from bnbstab.proof.steps import Proof
from bnbstab.sdp.relaxation import AdmmRelaxation

_LAST_MOMENT = 0.4  # seconds that a stopped run still gets, to prove its last bound
_SPACING = 8  # a long run stays away from proving for this many times as long as its last proof took
_RESERVE = 2.5  # but proves once more when the time limit is this many proofs away
_FIRST_PROOF = 0.5  # seconds into a run


class Prover:
    def __init__(self, relaxation: AdmmRelaxation, proof: Proof, nested: NestedProver) -> None:
        self.proof = proof
        self._relaxation, self._nested = relaxation, nested
        self._unproved: tuple[Callable[[], SdpDual], int] | None = None
        self._due, self._reserve = time.monotonic() + _FIRST_PROOF, 0.0

    def accept(self, request: Request, bound: float) -> float:
        """Call with each better safe bound, while its dual is at hand. Returns the bound that is to count."""
        if bound < self.proof.bound:
            self._unproved = self._relaxation.dual(), math.floor(bound)
        if request.cutoff is None:
            self._prove_in_passing(request)
        elif bound < request.cutoff:
            self._prove(request, request.stop)  # if this falls short, the loop goes on
            return max(bound, self.proof.bound)
        return bound

    def finish(self, request: Request, best: float) -> float:
        """The least bound that `proof` bears out."""
        try:
            self._prove(request, native.Stop(max(0.0, request.stop.seconds_left()) + _LAST_MOMENT))
        except native.Stopped:
            self._unproved = None
        return max(best, self.proof.bound)

    def _prove_in_passing(self, request: Request) -> None:
        """So that a stop finds a recent proof. The clock decides only when, and changes no iterate."""
        started, is_last_chance = time.monotonic(), request.stop.seconds_left() < self._reserve
        if self._unproved is not None and (started >= self._due or is_last_chance):
            self._prove(request, request.stop)
            seconds = time.monotonic() - started
            self._due = started + (1 + _SPACING) * seconds
            self._reserve = 0.0 if is_last_chance else _RESERVE * seconds

    def _prove(self, request: Request, stop: native.Stop) -> None:
        if self._unproved is not None:
            dual, wanted = self._unproved
            proof = prove_sdp_dual(request.graph, dual(), wanted, stop, self._nested)
            if proof is not None and proof.bound < self.proof.bound:
                self.proof = proof
                request.controls.proved(proof)
        self._unproved = None
