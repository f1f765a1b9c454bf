"""Whether an oracle's SDP uses the graph's symmetry."""

from dataclasses import replace

from bnbstab._native import native
from bnbstab.oracles.protocol import Request
from bnbstab.sdp.layout import (
    Layout,
    memory_needed,
    memory_to_find_pairs,
    memory_under_group,
    plain_layout,
    symmetric_layout,
)
from bnbstab.structure.symmetry import MOST_ORBITS, Symmetry, find_symmetry, search_work

# Below these orders the SDP is over before a group would be found and used.
LEAST_ORDER_WITHOUT_CUTS = 100
LEAST_ORDER_AT_A_NODE = 70
LEAST_ORDER = 12


class OutOfMemory(Exception):
    """An SDP needs more than `Controls.memory`, even with the symmetry that was found."""

    def __init__(self, needed: int) -> None:
        super().__init__(needed)
        self.needed = needed


def choose_layout(request: Request, *, cuts: bool, invariant: bool = True) -> Layout:
    """`invariant` says that automorphisms map the relaxation's cuts to its cuts, so that the group changes no value."""
    graph, controls = request.graph, request.controls
    least = LEAST_ORDER if cuts else LEAST_ORDER_WITHOUT_CUTS
    if request.cutoff is not None:
        least = max(least, LEAST_ORDER_AT_A_NODE)
    symmetry, work = None, 0
    if invariant and controls.symmetry and not controls.has_external_solver:
        symmetry = controls.group
        if symmetry is None and graph.n >= least:
            symmetry = find_symmetry(graph, request.stop)
            work = search_work(graph, symmetry)
    layout = layout_under(symmetry, graph.n, request, cuts=cuts)
    return replace(layout, work=layout.work + work)


def layout_under(symmetry: Symmetry | None, n: int, request: Request, *, cuts: bool) -> Layout:
    """For n rows beside the constant's. The group is used if it is large enough to pay."""
    layout = None
    if symmetry is not None and len(symmetry.representatives) < MOST_ORBITS * n:
        layout = _under(symmetry.with_few_generators(), n, request, cuts)
    request.stop.check()
    if layout is None:
        _admit(memory_needed(n), request)
    return layout or plain_layout(n)


def _under(symmetry: Symmetry, n: int, request: Request, cuts: bool) -> Layout | None:
    _admit(memory_to_find_pairs(symmetry), request)
    pairs = native.PairOrbits(n, symmetry.generators, request.stop)
    if memory_needed(n) > request.controls.memory:
        _admit(memory_under_group(pairs, cuts=cuts, certify=request.controls.certify), request)
    return symmetric_layout(symmetry, pairs, request.stop)


def _admit(needed: int, request: Request) -> None:
    if needed > request.controls.memory:
        raise OutOfMemory(needed)
