"""Szegedy's strengthening of θ. It is never above the fractional bound, but quicker where stable sets are large."""

import math

from bnbstab.colouring.state import Part, Turn, Turns

_WORK_A_CUBE = 200  # for all its eigendecompositions
_START_WORK = 200_000_000
_TOLERANCE = 1e-3


def theta_bound(part: Part, seed: int) -> Turns:
    if part.certify:  # it leaves no proof
        return
    work = _START_WORK + _WORK_A_CUBE * part.graph.n**3
    yield Turn(ahead=work)
    from bnbstab.oracles.admission import ask
    from bnbstab.oracles.chromatic import SemidefiniteColouring
    from bnbstab.oracles.protocol import Controls, Request

    oracle, controls = SemidefiniteColouring(), Controls(tolerance=_TOLERANCE, symmetry=False)
    if oracle.memory_needed(part.graph.n) <= part.memory:
        value = ask(oracle, Request(graph=part.graph, stop=part.stop, seed=seed, controls=controls)).value
        if math.isfinite(value):
            part.prove(math.ceil(value))
        yield Turn(work)
