"""Branching with θ in low rank at the nodes: the strongest bound for a sparse part that a dense SDP finds too large."""

import math
from typing import NamedTuple

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.oracles.low_rank import LowRankRun, memory_needed
from bnbstab.oracles.protocol import Bound, Findings, Request
from bnbstab.proof.steps import total_proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.methods.consulting import NODE_PATIENCE, consult
from bnbstab.search.methods.tree_size import FIRST_FALLS, tree_size, updated_falls
from bnbstab.search.portfolio import Contender
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.randomness import looks_random

_LEAST_ORDER = 280  # below it, the bitset search closes a node sooner than θ does
_LARGE_ORDER = 1500  # above it, no other method has θ
_MOST_MEAN_DEGREE = 64  # in a denser graph the cliques carry the bound, and their LP is far cheaper
_MOST_RANDOM_DEGREE, _LEAST_RANDOM_ORDER = 200, 1000  # unless it looks random, and so has only small cliques
_FIRST_WORK_AN_ARC = 600  # for the first proof
_LEAST_TURN = 10 * MS
_SMALL_OPENING_TURNS, _SMALL_RELUCTANCE = 20, 10
_GAP_SHARE = 0.04  # the root counts as solved once it can close no more of the gap than this
_STEP_GAP_SHARE = 1
_LEAST_TOLERANCE, _LARGEST_TOLERANCE = 1e-5, 1e-2
_EAGER_GAP = 0.5  # while the bound lags θ by this share of the gap, the method expects its work so far to halve that

# Cuts are tried where θ leaves a gap that they may close, and kept below the root if they closed this share of it.
_CUTS = native.NONNEGATIVE_CUTS | native.CLIQUE_CUTS
_CUTTING_GAP, _PAYING_SHARE = 0.04, 0.3
_NODE_SWEEPS, _NODE_OVERHEAD = 150, MS
_RIVAL_NODES = 4  # a rival takes a node that it expects to close with the work of so many of these
_WIDEST_GAP = 40  # in mean weights; no tree would end
_OUTDONE_ODDS = 30  # against this tree, where a rival's bound on the whole part is below this node's


class _Oracle(NamedTuple):
    """It goes on from the state of the node, or of its parent."""

    families: int

    def bound(self, request: Request) -> Bound:
        run = request.warm if isinstance(request.warm, LowRankRun) else None
        if run is not None and run.is_about(request.graph) and run.families == self.families:
            return run.go_on(request)
        total = total_proof(request.graph)
        start = Bound(total.bound, findings=Findings(proof=total if request.controls.certify else None))
        return LowRankRun(request, self.families, start, run).go_on(request)


class LowRankTheta(Method):
    """It remembers the `families` of cuts, and `plain`, the root's bound without them, the `node_work`,
    and the `falls` of the gap down to its `parent`."""

    name = "low-rank theta"
    uses_idle_threads = True

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if not (settings.insists or _suits(graph)) or memory_needed(graph) > settings.memory:
            return None
        turn = max(_LEAST_TURN, _FIRST_WORK_AN_ARC * len(graph.indices))
        return Forecast(turn * (1 if graph.n > _LARGE_ORDER else _SMALL_OPENING_TURNS), turn=turn)

    def run(self, visit: Visit) -> None:
        if visit.is_root:
            _work_on_the_root(visit)
        elif (rival := _cheap_rival(visit)) is not None:
            visit.hand_over(*rival)
        else:
            answer = _bound(visit, _LEAST_TOLERANCE, NODE_PATIENCE)
            if not (visit.is_closed or answer.findings.paused):
                _branch(visit, answer)


def _suits(graph: Graph) -> bool:
    degree = len(graph.indices) / max(graph.n, 1)
    if degree <= _MOST_MEAN_DEGREE:
        return graph.n >= _LEAST_ORDER
    return degree <= _MOST_RANDOM_DEGREE and graph.n >= _LEAST_RANDOM_ORDER and looks_random(graph)


def _bound(visit: Visit, tolerance: float, patience: float) -> Bound:
    # A state that was dropped is built anew, so that turn must be longer than all before it.
    budget = visit.slice if visit.node.warm else visit.budget
    oracle, memory = _Oracle(visit.recall("families", 0)), visit.settings.memory
    answer = consult(visit, oracle, patience=patience, budget=budget, tolerance=tolerance, memory=memory)
    visit.stop.check()
    return answer


def _work_on_the_root(visit: Visit) -> None:
    warm = visit.node.warm
    gap = max((warm.state.objective if warm else visit.bound) - visit.target, 0)
    # Where the tree may end, a proof of θ alone is only a step on the way to the cuts.
    is_step = visit.recall("plain") is None and gap <= min(_CUTTING_GAP * visit.bound, _widest_gap(visit))
    share = _STEP_GAP_SHARE if is_step else _GAP_SHARE
    answer = _bound(visit, min(max(share * gap / visit.bound, _LEAST_TOLERANCE), _LARGEST_TOLERANCE), math.inf)
    run, gap, plain = answer.state, visit.bound - visit.target, visit.recall("plain")
    reluctance = 1 if visit.graph.n > _LARGE_ORDER else _SMALL_RELUCTANCE
    if visit.is_closed:
        return
    if run is None:
        visit.note(f"no proof of θ on {visit.graph.n:,} vertices fits in memory")
        visit.give_up()
    elif answer.findings.paused:
        lag = max(visit.bound - run.objective, 1) / gap
        visit.expect(reluctance * run.work * min(_EAGER_GAP / lag, 1 / _GAP_SHARE))
    elif plain is None and gap <= _CUTTING_GAP * visit.bound:
        visit.remember(plain=visit.bound, families=_CUTS)
        visit.expect(reluctance * run.work)
    else:
        if plain is not None and plain - visit.bound < _PAYING_SHARE * (plain - visit.target):
            visit.remember(families=0)
        _branch(visit, answer)


def _cheap_rival(visit: Visit) -> tuple[Contender, Forecast] | None:
    warm = visit.node.warm
    if visit.settings.insists or (warm and isinstance(warm.state, LowRankRun) and warm.state.is_about(visit.graph)):
        return None
    rival = visit.rival()
    return rival if rival and rival[1].work <= _RIVAL_NODES * visit.recall("node_work", 0) else None


def _widest_gap(visit: Visit) -> float:
    return _WIDEST_GAP * float(visit.graph.weights.mean())


def _branch(visit: Visit, answer: Bound) -> None:
    run = answer.state
    gap = math.inf if run is None else min(run.objective, visit.bound) - visit.target
    if not gap <= _widest_gap(visit):
        visit.give_up()
        return
    node_work = _NODE_SWEEPS * run.sweep_work + _NODE_OVERHEAD
    gap, taken = float(gap / visit.graph.weights.mean()), len(visit.node.taken)
    falls = updated_falls(visit.recall("falls", FIRST_FALLS), visit.recall("parent"), gap, taken)
    visit.remember(node_work=node_work, falls=falls, parent=(gap, taken))
    visit.expect(2 * tree_size(gap, falls) * node_work * (_OUTDONE_ODDS if visit.goal < visit.bound else 1))
    branch(visit, answer.x)


METHOD = LowRankTheta()
