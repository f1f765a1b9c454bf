"""Vertices that an SDP's dual shows to be in no set that reaches the cutoff."""

import numpy as np

from bnbstab.oracles.protocol import Findings, Request
from bnbstab.proof.duals import NestedProver, prove_fixing
from bnbstab.sdp.relaxation import AdmmRelaxation

_LOOSENINGS = (0.003, 0.02)  # see bounds/sdp/safe_bound.hpp; which one fixes more depends on the gap
_WORK_OF_EACH = 2  # projections


def useless_vertices(relaxation: AdmmRelaxation, request: Request, nested: NestedProver) -> Findings:
    """Not under a group, where a vertex's share of a square that stands for a whole orbit is too small to fix it."""
    admm, cutoff = relaxation.admm, request.cutoff
    if relaxation.layout.symmetry is not None or cutoff is None:
        return Findings()
    best, useless = None, np.zeros(0, int)
    for share in _LOOSENINGS:
        loose = admm.loosened(share, request.stop)
        found = np.flatnonzero(admm.bounds_with_vertex(loose, request.stop) < np.nextafter(cutoff, 0))
        if len(found) > len(useless):
            best, useless = loose, found
    work = _WORK_OF_EACH * len(_LOOSENINGS) * admm.projection_work
    if best is None:
        return Findings(work=work)
    if not request.controls.certify:
        return Findings(useless=useless, work=work)
    proved = prove_fixing(request.graph, relaxation.dual(best)(), useless, cutoff, request.stop, nested)
    return Findings(work=work) if proved is None else Findings(useless=proved[0], fixing=proved[1], work=work)
