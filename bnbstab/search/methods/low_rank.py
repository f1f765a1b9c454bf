"""θ in low rank: the strongest bound for a sparse part that is too large for a dense SDP."""

import math

from bnbstab.graph import Graph
from bnbstab.oracles.low_rank import LowRankRun, memory_needed
from bnbstab.oracles.protocol import Bound, Findings, Request
from bnbstab.proof.steps import total_proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.consulting import consult
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_LEAST_ORDER = 500  # below it, the semidefinite search has the same bound soon enough
_LARGE_ORDER = 1500  # above it, no other method has θ
_MOST_MEAN_DEGREE = 64  # in a denser graph the cliques carry the bound, and their LP is far cheaper
_FIRST_WORK_AN_ARC = 600  # for the first proof
_LEAST_TURN = 20 * MS
_SMALL_OPENING_TURNS = 20
_GAP_SHARE = 0.04  # θ counts as solved once it can close no more of the gap than this
_LEAST_TOLERANCE, _LARGEST_TOLERANCE = 1e-5, 5e-3
_EAGER_GAP = 0.5  # while the bound lags θ by this share of the gap, the method expects its work so far to halve that


class _Resumed:
    """The oracle that goes on from the node's own state."""

    def bound(self, request: Request) -> Bound:
        if isinstance(request.warm, LowRankRun):
            return request.warm.go_on(request)
        total = total_proof(request.graph)
        start = Bound(total.bound, findings=Findings(proof=total if request.controls.certify else None))
        return LowRankRun(request, 0, start).go_on(request)


class LowRankTheta(Method):
    name = "low-rank theta"
    wants_reduced_nodes = False
    uses_idle_threads = True

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        suits = graph.n >= _LEAST_ORDER and len(graph.indices) <= _MOST_MEAN_DEGREE * graph.n
        if not (suits or settings.insists) or memory_needed(graph) > settings.memory:
            return None
        turn = max(_LEAST_TURN, _FIRST_WORK_AN_ARC * len(graph.indices))
        return Forecast(turn * (1 if graph.n > _LARGE_ORDER else _SMALL_OPENING_TURNS), turn=turn)

    def run(self, visit: Visit) -> None:
        warm, bound = visit.node.warm, visit.bound
        run = warm.state if warm else None
        gap = max((run.objective if run else bound) - visit.target, 0)
        tolerance = min(max(_GAP_SHARE * gap / bound, _LEAST_TOLERANCE), _LARGEST_TOLERANCE)
        # A state that was dropped is built anew, so that turn must be longer than all before it.
        budget = visit.slice if run else visit.budget
        answer = consult(
            visit, _Resumed(), patience=math.inf, budget=budget, tolerance=tolerance, memory=visit.settings.memory
        )
        if visit.is_closed:
            return
        visit.stop.check()
        if answer.state is None:
            if answer.x is None:
                visit.note(f"no proof of θ on {visit.graph.n:,} vertices fits in memory")
            visit.give_up()
            return
        run = answer.state
        lag = max(visit.bound - run.objective, 1) / max(visit.bound - visit.target, 1)
        visit.expect(run.work * min(_EAGER_GAP / lag, 1 / _GAP_SHARE) * (1 if visit.graph.n > _LARGE_ORDER else 10))


METHOD = LowRankTheta()
