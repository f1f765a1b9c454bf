"""Branching with an SDP at the nodes, on orbits while they are large, until another method expects to be quicker."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from bnbstab.graph import Graph
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import iteration_work
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import Bound
    from bnbstab.structure.symmetry import Symmetry

_MAX_ORDER = 1500
_MAX_ORBITAL_ORDER = 20_000  # above `_MAX_ORDER`, only a graph with symmetry is branched on
_OPENING = Forecast(500 * MS, turn=50 * MS)  # a look for symmetry starts igraph, so quicker searches go first
_SYMMETRY_WORK_AN_EDGE = 2000
_SYMMETRY_PAYS_FROM = 20 * MS  # of the cheapest other way to close a node
_USEFUL_ORBITS = 0.75  # as a share of the vertices; with more, the group is too small to matter
_NODE_ITERATIONS = 120  # the cost of a typical node, separation included
_TURN_ITERATIONS = 30  # fewer tell nothing
_NODE_OVERHEAD = 2 * MS
_LEAST_TREE = 2  # nodes that an SDP tree is assumed to have
_FIRST_PATIENCE = 15  # rounds; the children go on from where the first SDP stops
_SPARSE = 5  # edges a vertex; odd cycles and triangles are tried only where cliques are small
_PAYING_SHARE, _PAYING_A_VERTEX = 0.15, 0.2  # a family pays if its active cuts exceed both
_MAX_GAP = 60  # keeps the forecast finite


class SemidefiniteSearch(Method):
    name = "semidefinite"
    uses_idle_threads = True

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        return _OPENING if graph.n <= _MAX_ORBITAL_ORDER else None

    def forecast(self, visit: Visit) -> Forecast | None:
        return self._forecast(visit) if _fits(visit) else None

    def run(self, visit: Visit) -> None:
        symmetry = None
        if visit.recall("begun") != visit.node.id:
            rival = visit.rival()
            rival_work = rival[1].work if rival else math.inf
            symmetry = _symmetry(visit) if visit.is_root or rival_work > _SYMMETRY_PAYS_FROM else None
            own = self._forecast(visit)
            if symmetry is not None and (symmetry.is_transitive or not _fits(visit) or rival_work <= own.work):
                if visit.node.counted:
                    visit.note(f"{visit.graph.n:,} vertices have symmetry: branching on orbits")
                if not symmetry.is_transitive:
                    visit.count()
                visit.expect(min(rival_work, own.work) / symmetry.orbit_sizes.max())
                branch(visit, symmetry=symmetry)
                return
            if not _fits(visit):
                visit.give_up()
                return
            # A rival that would do better on the whole part has its own tree, which this one must not repeat.
            worth = _LEAST_TREE * _node_work(visit.graph) if visit.recall("outbid") else own.work
            if rival and rival_work <= worth and not visit.is_root:
                visit.hand_over(*rival)
                return
            visit.remember(begun=visit.node.id)
            if visit.is_root:
                visit.expect(*own)
                return
        self._bound_and_branch(visit, symmetry)

    def _forecast(self, visit: Visit) -> Forecast:
        nodes = max(_LEAST_TREE, visit.recall("tree_size", 0, method=self))
        return Forecast(nodes * _node_work(visit.graph), turn=_TURN_ITERATIONS * iteration_work(visit.graph.n))

    def _bound_and_branch(self, visit: Visit, symmetry: Symmetry | None) -> None:
        answer = _solve(visit)
        if visit.is_closed or answer.findings.paused:
            return
        visit.stop.check()
        # On random graphs each further vertex of gap multiplies the tree by about e.
        gap = (min(answer.value, visit.bound + 1) - visit.target - 1) / visit.graph.weights.mean()
        visit.remember(tree_size=math.exp(min(gap, _MAX_GAP)))
        if symmetry is None and visit.recall("symmetric"):
            symmetry = _symmetry(visit)
        work = self._forecast(visit).work
        if visit.is_root and symmetry is None:
            rival = visit.rival()
            visit.remember(outbid=bool(rival and rival[1].work <= work))
        visit.expect(work if symmetry is None else work / symmetry.orbit_sizes.max())
        x, useless = answer.x, answer.findings.useless
        if symmetry is None and x is not None and useless is not None and 0 < len(useless) < visit.graph.n:
            kept = np.delete(np.arange(visit.graph.n), useless)
            if visit.narrow(kept, answer.findings.fixing):
                x = x[kept]
        branch(visit, x, symmetry)


def _fits(visit: Visit) -> bool:
    return visit.graph.n <= _MAX_ORDER and memory_needed(visit.graph.n) <= visit.settings.memory


def _node_work(graph: Graph) -> int:
    return _NODE_ITERATIONS * iteration_work(graph.n) + _NODE_OVERHEAD


def _symmetry(visit: Visit) -> Symmetry | None:
    """Looked for only below graphs that had some, and used only while its orbits are large enough to matter."""
    from bnbstab.structure.symmetry import find_symmetry

    if not visit.settings.symmetry or not visit.recall("symmetric", True):
        return None
    symmetry = find_symmetry(visit.graph, visit.stop)
    useful = len(symmetry.representatives) <= _USEFUL_ORBITS * visit.graph.n
    visit.spend((_SYMMETRY_WORK_AN_EDGE if len(symmetry.generators) else 100) * visit.graph.m)
    visit.remember(symmetric=useful)
    return symmetry if useful else None


def _solve(visit: Visit) -> Bound:
    """The first SDP on the way down tries every family of cuts that may pay, and the later ones those that did."""
    from bnbstab.oracles.families import NAMED_FAMILIES
    from bnbstab.oracles.semidefinite import Semidefinite
    from bnbstab.search.methods.consulting import NODE_PATIENCE, consult

    graph, chosen = visit.graph, visit.recall("families")
    tried = ["clique", "triangle", "odd-cycle"] if graph.m <= _SPARSE * graph.n else ["clique"]
    oracle = Semidefinite(tuple(NAMED_FAMILIES[name] for name in (tried if chosen is None else chosen)))
    patience = _FIRST_PATIENCE if chosen is None else NODE_PATIENCE
    budget = max(visit.budget, _TURN_ITERATIONS * iteration_work(graph.n))
    answer = consult(visit, oracle, patience=patience, budget=budget, fix_vertices=True)
    if chosen is None and not answer.findings.paused:
        least = max(_PAYING_SHARE * sum(answer.cuts.values()), _PAYING_A_VERTEX * graph.n)
        chosen = [name for name in tried if sum(n for kind, n in answer.cuts.items() if name in kind) > least]
        visit.remember(families=chosen)
        visit.note(f"{graph.n:,} vertices bounded by an SDP; cuts that pay: {', '.join(chosen) or 'none'}")
    return answer


METHOD = SemidefiniteSearch()
