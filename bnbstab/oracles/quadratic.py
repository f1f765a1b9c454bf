"""Q(t) and P(t) of Pucher and Rendl, "Stable-set and coloring bounds based on 0-1 quadratic optimization".

Both count edges that a solution must not have. A positive value rules t out; a safe bound is what shows it positive.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from bnbstab._native import native
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, make_relaxation
from bnbstab.oracles.families import Family, clique_vertex, cliques, signs
from bnbstab.oracles.layouts import choose_layout
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request, steered
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import Model, QuadraticForm, fixed_colours_model, fixed_size_model
from bnbstab.structure.blocks import clique_blocks
from bnbstab.structure.exact import greedy_set


def fewest_edges(model: Model, request: Request, families: Sequence[Family] = ()) -> Bound:
    """A safe upper bound on the negated program: `-value` is at most S(t) or C(t)."""
    relaxation = make_relaxation(model, request)
    loop = CuttingPlaneLoop(relaxation, [family(request) for family in families], request, math.inf)
    converged = loop.run() != "stopped"
    admm = relaxation.admm
    return Bound(
        min(loop.best, 0.0),
        x=admm.diagonal(),
        converged=converged,
        cuts=admm.count_cuts(),
        findings=Findings(work=loop.work),
    )


def _cuts(family: Family, form: QuadraticForm) -> list[Family]:
    """As in the paper, a program without X ≥ 0 gets that among its cuts."""
    return [family] if form == "plain" else [family, signs]


def _narrow(
    model_for: Callable[[int], Model], possible: int, impossible: int, families: Sequence[Family], request: Request
) -> Bound:
    """Move `impossible` towards `possible`, and return the t beside it: by bisection, then with cuts step by step."""
    step = 1 if possible > impossible else -1
    test = steered(replace(request, cutoff=0.0), report=lambda _: request.controls.report(impossible + step))
    cuts: dict[str, int] = {}
    try:
        undecided = possible
        while abs(undecided - impossible) > 1:
            middle = (undecided + impossible) // 2
            request.stop.check()
            if fewest_edges(model_for(middle), steered(test, tolerance=max(test.controls.tolerance, 1e-4))).value < 0:
                impossible = middle
            else:
                undecided = middle
        while impossible + step != possible:
            request.stop.check()
            outcome = fewest_edges(model_for(impossible + step), test, families)
            cuts = dict(outcome.cuts)
            if outcome.value == 0:
                break
            impossible += step
    except native.Stopped:
        pass
    return Bound(impossible + step, converged=not request.stop.reached(), cuts=cuts)


@dataclass(frozen=True)
class Quadratic(BuiltinOracle):
    """The largest k for which Q(k) has value 0."""

    cuts: bool
    form: QuadraticForm
    takes_weights = False
    invariant = True

    def memory_needed(self, n: int) -> int:
        return memory_needed(n) + 100 * n * n

    def why_unprovable(self) -> str:
        return "Q(t) holds only for sets of exactly t vertices; theta+ and clique give the same integers, provably"

    def bound(self, request: Request) -> Bound:
        graph, families = request.graph, _cuts(cliques, self.form) if self.cuts else []
        cover = clique_blocks(graph, request.stop).total  # Q(k) > 0 for every k above θ
        if request.cutoff is None:
            greedy = len(greedy_set(graph))
            layout = choose_layout(request, cuts=self.cuts)
            return _narrow(
                lambda size: fixed_size_model(graph, size, layout, self.form), greedy, cover + 1, families, request
            )
        size = math.ceil(request.cutoff)
        if not 1 < size <= cover:
            return Bound(cover)
        model = fixed_size_model(graph, size, choose_layout(request, cuts=self.cuts), self.form)
        outcome = fewest_edges(model, replace(request, cutoff=0.0), families)
        return replace(outcome, value=size - 1 if outcome.value < 0 else cover)


def fewest_colours(request: Request, cuts: bool, form: QuadraticForm) -> Bound:
    """The smallest k for which P(k) has value 0. The graph must have an edge."""
    graph = request.graph
    enough = int(graph.degrees.max()) + 1
    layout, families = choose_layout(request, cuts=cuts), _cuts(clique_vertex, form) if cuts else []
    return _narrow(lambda t: fixed_colours_model(graph, t, layout, form), enough, 1, families, request)
