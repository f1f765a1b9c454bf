"""Branching with an SDP at the nodes, on orbits while they are large, until another method expects to be quicker."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bnbstab.graph import Graph
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import iteration_work
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.methods.tree_size import FIRST_FALLS, tree_size, updated_falls
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.randomness import looks_random

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import Bound
    from bnbstab.structure.symmetry import Symmetry

_MAX_ORDER = 1500  # of an SDP without symmetry; one with symmetry may cost as much
_MAX_SYMMETRIC_ORDER = 5000  # separation and proofs still pass over all pairs
_MAX_ORBITAL_ORDER = 20_000  # above those, a graph with symmetry is branched on without an SDP
_OPENING = Forecast(250 * MS, turn=25 * MS)  # a look for symmetry starts igraph, so quicker searches go first
_SYMMETRY_PAYS_FROM, _SYMMETRY_PAYS_AN_EDGE = 20 * MS, 2000  # of the cheapest other way to close a node
_LARGE_ODDS = 20  # against orbits closing a graph that is too large for an SDP
_USEFUL_ORBITS = 0.85  # as a share of the vertices; with more, the group is too small to matter
_SMALL_ORBIT = 2  # dropping one saves a rival less than the next look for symmetry costs
_NODE_ITERATIONS = 120  # the cost of a typical node, separation included
_TURN_ITERATIONS = 30  # fewer tell nothing
_NODE_OVERHEAD = 2 * MS
_PAIR_WORK = 1  # of an iteration, whatever the group: its share of the passes over all pairs of vertices
_PAIR_BYTES = 64  # likewise
_LEAST_TREE = 2  # nodes that an SDP tree is assumed to have
_FIRST_TREE, _FIRST_RANDOM_TREE = 6, 20  # assumed without symmetry, and without any pattern, where θ is seldom tight
_FIRST_PATIENCE = 15  # rounds; the children go on from where the first SDP stops
_SPARSE = 5  # edges a vertex; odd cycles and triangles are tried only where cliques are small
_PAYING_SHARE, _PAYING_AN_ORBIT = 0.15, 0.2  # a family pays if its active cuts exceed both
_DISTRUST = 4  # estimates from random dives miss the rare huge subtrees of a structured graph


class _Lessons(NamedTuple):
    """What the method has learnt at this node and above it. Checkpoints store the fields under these names."""

    begun: int | None = None  # the node whose SDP is under way
    orbits: float | None = None  # as a share of the vertices, in the last graph whose group was looked for
    families: list[str] | None = None  # of cuts that paid in the first SDP
    tree_size: float = 0  # that the last gap suggests
    falls: Sequence[float] = FIRST_FALLS  # of the gap, on the way here
    parent: Sequence[float] | None = None  # the last gap, and the number of vertices that were taken then
    distrust: float = 1  # of the rivals' forecasts
    outbid: bool = False  # a rival expected to need less for the whole part

    @property
    def is_symmetric(self) -> bool:
        return self.orbits is not None and self.orbits < 1

    @staticmethod
    def of(visit: Visit) -> _Lessons:
        return _Lessons(**visit.node.memory.get(SemidefiniteSearch.name, {}))


def _learn(visit: Visit, **lessons: Any) -> None:
    visit.remember(**_Lessons.of(visit)._replace(**lessons)._asdict())


class SemidefiniteSearch(Method):
    name = "semidefinite"
    uses_idle_threads = True

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if graph.n <= _MAX_SYMMETRIC_ORDER:
            return _OPENING
        look = _symmetry_pays_from(graph)  # it cannot be paused, and seldom helps at this size
        return Forecast(_OPENING.work + _LARGE_ODDS * look, turn=look) if graph.n <= _MAX_ORBITAL_ORDER else None

    def forecast(self, visit: Visit) -> Forecast | None:
        return _forecast(visit) if _fits(visit) else None

    def run(self, visit: Visit) -> None:
        if _Lessons.of(visit).begun == visit.node.id:
            _bound_and_branch(visit, _kept_symmetry(visit))
        else:
            _begin(visit)


def _begin(visit: Visit) -> None:
    """A node goes to a rival, is branched on by orbits alone, or gets an SDP."""
    rival, lessons = visit.rival(), _Lessons.of(visit)
    rival_work = rival[1].work * lessons.distrust if rival else math.inf
    if rival and not visit.is_root and lessons.is_symmetric and rival_work <= _symmetry_pays_from(visit.graph):
        visit.hand_over(*rival)
        return
    symmetry = _symmetry(visit)
    own, fits, least = _forecast(visit), _fits(visit), _LEAST_TREE * _node_work(visit)
    has_large_orbit = symmetry is not None and symmetry.orbit_sizes.max() > _SMALL_ORBIT
    if symmetry is not None and (symmetry.is_transitive or not fits or (has_large_orbit and rival_work <= least)):
        _branch_on_orbits(visit, symmetry, min(rival_work, least))
    elif not fits:
        visit.give_up()
    # A rival that would do better on the whole part has its own tree, which this one must not repeat.
    elif rival and not visit.is_root and rival_work <= (least if lessons.outbid else own.work):
        visit.hand_over(*rival)
    else:
        _learn(visit, begun=visit.node.id)
        if visit.is_root:  # the other trees may first try to do better than this forecast
            if symmetry is None:
                _learn(visit, tree_size=_FIRST_RANDOM_TREE if looks_random(visit.graph) else _FIRST_TREE)
            visit.keep_warm(symmetry)
            visit.expect(*_forecast(visit))
        else:
            _bound_and_branch(visit, symmetry)


def _branch_on_orbits(visit: Visit, symmetry: Symmetry, work: float) -> None:
    if visit.node.counted:
        visit.note(f"{visit.graph.n:,} vertices have symmetry: branching on orbits")
    if not symmetry.is_transitive:
        visit.count()
    visit.expect(work / symmetry.orbit_sizes.max())
    branch(visit, symmetry=symmetry)


def _iteration_work(visit: Visit) -> float:
    """A group of order g leaves 1 / g of the variables, in g blocks of 1 / g of the order."""
    n, orbits = visit.graph.n, _Lessons.of(visit).orbits or 1
    return float(iteration_work(round(n * orbits)) / orbits + (_PAIR_WORK * n * n if orbits < 1 else 0))


def _node_work(visit: Visit) -> float:
    return _NODE_ITERATIONS * _iteration_work(visit) + _NODE_OVERHEAD


def _fits(visit: Visit) -> bool:
    n, orbits = visit.graph.n, _Lessons.of(visit).orbits or 1
    memory = min(memory_needed(n), 2 * orbits * memory_needed(n) + _PAIR_BYTES * n * n)
    is_small = n <= _MAX_SYMMETRIC_ORDER and _iteration_work(visit) <= iteration_work(_MAX_ORDER)
    return bool(is_small and memory <= visit.settings.memory)


def _forecast(visit: Visit) -> Forecast:
    nodes = max(_LEAST_TREE, _Lessons.of(visit).tree_size)
    return Forecast(nodes * _node_work(visit), turn=_TURN_ITERATIONS * _iteration_work(visit))


def _bound_and_branch(visit: Visit, symmetry: Symmetry | None) -> None:
    before = visit.bound
    answer = _solve(visit, symmetry, max(visit.budget, _forecast(visit).turn))
    if visit.is_closed:
        return
    if answer.findings.paused:
        if visit.is_root and answer.findings.group is None:  # the bound may yet fall as far as it just did
            _learn(visit, tree_size=tree_size(_gap(visit, 2 * visit.bound - before)))
            visit.expect(*_forecast(visit))
        return
    visit.stop.check()
    symmetry = answer.findings.group
    if symmetry is None:
        gap, taken = _gap(visit, min(answer.value, visit.bound + 1)), len(visit.node.taken)
        falls = updated_falls(_Lessons.of(visit).falls, _Lessons.of(visit).parent, gap, taken)
        _learn(visit, tree_size=tree_size(gap, falls), falls=falls, parent=(gap, taken))
    else:  # dropping an orbit closes so much of the gap that it says little about the tree
        _learn(visit, tree_size=0, distrust=_DISTRUST)
    work = _forecast(visit).work
    if visit.is_root and symmetry is None:
        rival = visit.rival()
        _learn(visit, outbid=bool(rival and rival[1].work <= work))
    visit.expect(work)
    x, useless = answer.x, answer.findings.useless
    if symmetry is None and x is not None and useless is not None and 0 < len(useless) < visit.graph.n:
        kept = np.delete(np.arange(visit.graph.n), useless)
        if visit.narrow(kept, answer.findings.fixing):
            x = x[kept]
    branch(visit, x, symmetry)


def _gap(visit: Visit, bound: float) -> float:
    return float((bound - visit.target - 1) / visit.graph.weights.mean())


def _symmetry_pays_from(graph: Graph) -> int:
    return _SYMMETRY_PAYS_FROM + _SYMMETRY_PAYS_AN_EDGE * graph.m


def _symmetry(visit: Visit) -> Symmetry | None:
    """Looked for only below graphs that had some, and used only while its orbits are large enough to matter."""
    from bnbstab.structure.symmetry import find_symmetry, may_have_large_orbits, search_work

    if not visit.settings.symmetry or _Lessons.of(visit).orbits == 1:
        return None
    if visit.is_root and visit.graph.n > _MAX_SYMMETRIC_ORDER and not may_have_large_orbits(visit.graph):
        return None
    symmetry = find_symmetry(visit.graph, visit.stop)
    orbits = len(symmetry.representatives) / visit.graph.n
    visit.spend(search_work(visit.graph, symmetry))
    _learn(visit, orbits=orbits if orbits < _USEFUL_ORBITS else 1)
    return symmetry if orbits < _USEFUL_ORBITS else None


def _kept_symmetry(visit: Visit) -> Symmetry | None:
    """For a node's later turns. A paused SDP has its group with it; after a checkpoint that is found anew."""
    from bnbstab.structure.symmetry import Symmetry

    warm = visit.node.warm
    if warm is None or len(warm.vertices) != visit.graph.n:
        return _symmetry(visit)
    return warm.state if isinstance(warm.state, Symmetry) else None


def _solve(visit: Visit, symmetry: Symmetry | None, budget: float) -> Bound:
    """The first SDP on the way down tries every family of cuts that may pay, and the later ones those that did."""
    from bnbstab.oracles.families import NAMED_FAMILIES
    from bnbstab.oracles.semidefinite import Semidefinite
    from bnbstab.search.methods.consulting import NODE_PATIENCE, consult

    graph, lessons = visit.graph, _Lessons.of(visit)
    chosen = lessons.families
    tried = ["clique", "triangle", "odd-cycle"] if graph.m <= _SPARSE * graph.n else ["clique"]
    answer = consult(
        visit,
        Semidefinite(tuple(NAMED_FAMILIES[name] for name in (tried if chosen is None else chosen))),
        patience=_FIRST_PATIENCE if chosen is None else NODE_PATIENCE,
        budget=budget,
        fix_vertices=True,
        sdp_solver="admm",
        group=symmetry,
        symmetry=visit.settings.symmetry and lessons.is_symmetric,
    )
    if chosen is None and not answer.findings.paused:
        least = max(_PAYING_SHARE * sum(answer.cuts.values()), _PAYING_AN_ORBIT * graph.n * (lessons.orbits or 1))
        chosen = [name for name in tried if sum(n for kind, n in answer.cuts.items() if name in kind) > least]
        _learn(visit, families=chosen)
        visit.note(f"{graph.n:,} vertices bounded by an SDP; cuts that pay: {', '.join(chosen) or 'none'}")
    return answer


METHOD = SemidefiniteSearch()
