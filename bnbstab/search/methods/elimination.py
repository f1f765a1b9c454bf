"""Dynamic programming over a tree decomposition, with branching where its tables would be too large."""

from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch_on
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit

_MAX_ORDER = 1_000_000  # so that the order fits one line of any certificate
_LARGE_ORDER = 5000  # the memory for planning counts from here on
_MAX_MEAN_DEGREE = 80  # bags are seldom under twice the degree, and may have 128 vertices

# Work for each vertex and edge.
_TRIAL_WORK = 800
_MAX_TRIAL_WORK = 20_000  # an order that takes longer has bags that are far too large
_TRIAL_BYTES = 100  # likewise
_OPENING_TRIALS = 8  # the first forecast, before any order is known

# A trial that would hold the worker for longer than both this and its turn starts again in a longer turn.
_LONG_TRIAL = 1500 * MS
_RETRY_GROWTH = 4

_PLANNING_SHARE = 0.2  # of the forecast; a better order often saves most of it
_MAX_TRIALS = 300
_MAX_TRIALS_BELOW_ROOT = 6  # the parent's order is good already
# After so many trials, a forecast above this will not come within reach.
_HOPELESS = ((3, 1e11 * MS), (9, 1e9 * MS), (60, 1e7 * MS))


@dataclass
class _Progress:
    plan: native.EliminationPlan
    memory: int  # for the tables
    trials: int = 0
    planning_work: int = 0
    next_turn: int = 0  # for a trial that was cut short
    tables: native.Elimination | None = None
    table_work: int = 0

    @property
    def nbytes(self) -> int:
        return self.plan.order.nbytes + (self.tables.nbytes if self.tables else 0)


@dataclass(eq=False)
class Elimination(Method):
    name = "elimination"

    most_table_bytes: int = 2**62  # beside the memory limit

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if graph.n > _MAX_ORDER or 2 * graph.m > _MAX_MEAN_DEGREE * graph.n:
            return None
        if graph.n >= _LARGE_ORDER and _TRIAL_BYTES * (graph.n + graph.m) > settings.memory:
            return None
        trial = _TRIAL_WORK * (graph.n + graph.m)
        return Forecast(_OPENING_TRIALS * trial, turn=trial)

    def run(self, visit: Visit) -> None:
        # Tables that wait for their next turn count towards the open list, which has less room than a worker.
        progress = _resumed(visit, min(max(visit.settings.memory // 2, 0), self.most_table_bytes))
        budget = visit.budget
        while budget > 0 and _is_planning(visit, progress) and not _is_hopeless(progress):
            budget -= _try_an_order(visit, progress)
        if _is_hopeless(progress):
            visit.give_up()
            return
        is_planned = budget > 0 and not _is_planning(visit, progress)
        if is_planned and (progress.plan.excess > 1 or not _fill_tables(visit, progress, budget)):
            _branch(visit, progress)
            return
        # An overrun shows that the forecast was low, and the end may still be some way off.
        visit.expect(
            max(progress.plan.forecast - progress.table_work, progress.table_work / 4), turn=progress.next_turn
        )
        visit.keep_warm(None if visit.is_closed else progress)


def _resumed(visit: Visit, memory: int) -> _Progress:
    """This node's progress, or a new start from the order of an ancestor."""
    warm, order = visit.node.warm, NO_VERTICES
    if warm is not None and isinstance(warm.state, _Progress):
        if warm.vertices is visit.node.free:
            return warm.state
        inherited = warm.vertices[warm.state.plan.order]
        order = np.searchsorted(visit.node.free, inherited[np.isin(inherited, visit.node.free)])
    plan, work = native.assess_elimination_order(visit.graph, order, memory)
    visit.spend(work)
    return _Progress(plan, memory)


def _is_planning(visit: Visit, progress: _Progress) -> bool:
    has_order = len(progress.plan.order) > 0
    most = _MAX_TRIALS if visit.is_root or not has_order else _MAX_TRIALS_BELOW_ROOT
    return progress.trials < most and progress.planning_work < _PLANNING_SHARE * progress.plan.forecast


def _is_hopeless(progress: _Progress) -> bool:
    return any(progress.trials >= trials and progress.plan.forecast > work for trials, work in _HOPELESS)


def _try_an_order(visit: Visit, progress: _Progress) -> int:
    graph = visit.graph
    most = _MAX_TRIAL_WORK * (graph.n + graph.m)
    limit = min(most, max(visit.budget, _LONG_TRIAL))
    plan, work = native.try_elimination_order(graph, progress.plan, progress.trials, progress.memory, limit, visit.stop)
    visit.spend(work)
    visit.stop.check()
    progress.plan = plan
    is_cut_short = limit < most and work >= limit
    progress.trials += not is_cut_short
    progress.next_turn = _RETRY_GROWTH * work if is_cut_short else 0
    progress.planning_work += work
    return work


def _fill_tables(visit: Visit, progress: _Progress, budget: int) -> bool:
    """False if they have turned out too large."""
    order = progress.plan.order
    if progress.tables is None:
        progress.tables = native.Elimination(visit.graph, order, progress.memory)
    work = progress.tables.advance(budget, visit.stop)
    progress.table_work += work
    visit.spend(work)
    if progress.tables.is_solved:
        best = progress.tables.best()
        visit.count()
        visit.offer(best)
        optimum = visit.graph.weight_of(best)
        visit.tighten(optimum, Proof(optimum, [{"step": "eliminate", "order": order}]))
    return not progress.tables.is_too_large


def _branch(visit: Visit, progress: _Progress) -> None:
    visit.count()
    visit.expect(progress.plan.forecast)
    visit.keep_warm(_Progress(progress.plan, progress.memory))
    branch_on(visit, progress.plan.bottleneck)


METHOD = Elimination()
