"""The local hierarchy of Gaar and Pucher, "The exact subgraph hierarchy and its local variant"."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.proof.steps import TOTAL, Proof, branch_step
from bnbstab.structure.symmetry import find_symmetry, no_symmetry


@dataclass(frozen=True)
class Local(BuiltinOracle):
    """The largest w_v + inner bound of G − N[v], over one vertex v of each orbit."""

    inner: Semidefinite
    invariant = True

    def memory_needed(self, n: int) -> int:
        return self.inner.memory_needed(n)

    def bound(self, request: Request) -> Bound:
        graph = request.graph
        cover = CliqueCover().bound(request)  # a cover of G gives one of each local graph, so this is no stronger
        if request.cutoff is not None and cover.value < request.cutoff:
            return cover
        symmetry = find_symmetry(graph, request.stop) if request.controls.symmetry else no_symmetry(graph.n)
        vertices = symmetry.representatives
        vertices = vertices[np.argsort(graph.degrees[vertices], kind="stable")]  # the likely maximum first
        bounds: list[Bound] = []
        largest = 0.0
        for vertex in vertices.tolist():
            if request.stop.reached():
                return replace(cover, converged=False)
            bounds.append(self._with_vertex(request, vertex, largest, alone=len(vertices) == 1))
            largest = max(largest, bounds[-1].value)
            if request.cutoff is not None and largest >= request.cutoff and len(bounds) < len(vertices):
                return replace(cover, converged=False)  # this node cannot be closed
        deciding = max(bounds, key=lambda bound: bound.value)
        sides = Findings(attained=deciding.findings.attained, has_separated=bool(self.inner.families))
        if cover.value <= largest:
            findings = replace(sides, proof=cover.findings.proof)
            return replace(cover, converged=not request.stop.reached(), findings=findings)
        proof = None
        if request.controls.certify:
            records = [record for bound in bounds if bound.findings.proof for record in bound.findings.proof.records]
            proof = Proof(math.floor(largest), [branch_step(vertices, symmetry.generators), *records, TOTAL])
        converged = deciding.converged and not request.stop.reached()
        return Bound(
            largest,
            converged=converged,
            cuts=deciding.cuts,
            findings=replace(sides, proof=proof, work=sum(b.findings.work for b in bounds)),
        )

    def _with_vertex(self, request: Request, vertex: int, largest: float, alone: bool) -> Bound:
        weight = int(request.graph.weights[vertex])
        cutoff = request.cutoff if request.cutoff is not None else largest or None
        inner = self.inner.bound(
            replace(
                request,
                graph=request.graph.induced(request.graph.non_neighbours(vertex)),
                cutoff=None if cutoff is None else cutoff - weight,
                controls=replace(
                    request.controls,
                    group=None,
                    details=False,
                    budget=math.inf,
                    proved=lambda proof: None,
                    report=lambda bound: request.controls.report(_add_up(weight, bound) if alone else math.inf),
                ),
            )
        )
        attained = None if inner.findings.attained is None else weight + inner.findings.attained
        return replace(inner, value=_add_up(weight, inner.value), findings=replace(inner.findings, attained=attained))


def _add_up(weight: int, bound: float) -> float:
    """A sum that is never rounded down."""
    if isinstance(bound, int) or bound >= 2**40 or weight >= 2**40:
        return weight + math.floor(bound)
    return math.nextafter(weight + bound, math.inf)
