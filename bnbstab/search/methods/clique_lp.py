"""The clique LP by a first-order method: a bound, sets and fixed vertices for a part of any size."""

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.oracles.clique_lp import Accuracy, CliqueRelaxation, fixing_proof, linear_proof, memory_needed
from bnbstab.presolve.simplify import presolve
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods import linear
from bnbstab.search.methods.local_search import offer_rounding
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.heuristics import guide_from
from bnbstab.structure.recombining import shortest_run

_FIRST_WORK_AN_ARC, _FIRST_WORK_A_VERTEX = 30, 3000  # for the first cliques and a round or two
_SMALL_ORDER = 5000
_LEAST_SMALL_TURN = 4 * MS  # branch and cut has a small part's bound, so this waits until quick searches have failed
_SMALL_OPENING_TURNS = 20
_TIGHT_GAP = 0.05  # of the bound; within it, the bound may well be the optimum
_LAST_COVER_SEARCH = 4  # times the work of the solved program
_GAP_SHARE = 0.02  # the program counts as solved once it can close no more of the gap than this
_TOLERANCE = 1e-7
_ROUGH_TOLERANCE = 1e-5  # for a large part that branch and cut takes, whose simplex method has the last digits sooner
# No other method bounds a large part as cheaply, so there a fall by this share of the gap is as good as closing it.
_WORTHWHILE_FALL = 0.05
_ROUNDING_SHARE = 0.2  # of a turn's work
_LAST_ROUNDING_RUNS = 6
_CORE_SHARE = 0.5  # of the vertices; with no more than this left by the fixing, the other methods start afresh


class CliqueLP(Method):
    name = "clique LP"
    wants_reduced_nodes = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        if memory_needed(graph) > settings.memory:
            return None
        turn = _FIRST_WORK_AN_ARC * len(graph.indices) + _FIRST_WORK_A_VERTEX * graph.n
        if _is_large(graph):
            return Forecast(turn, turn=turn)
        turn = max(turn, _LEAST_SMALL_TURN)
        return Forecast(_SMALL_OPENING_TURNS * turn, turn=turn)

    def run(self, visit: Visit) -> None:
        warm = visit.node.warm
        kept = warm.state if warm and isinstance(warm.state, CliqueRelaxation) else None
        before = kept.work if kept else 0
        relaxation = kept or CliqueRelaxation(visit.graph, visit.next_seed(), visit.stop)
        program = relaxation.program
        # A state that was dropped is built anew, so that turn must be longer than all before it.
        fall_a_work = _advance(visit, relaxation, before + (visit.slice if kept else visit.budget))
        visit.spend(relaxation.work - before)
        visit.tighten(program.bound, lambda: linear_proof(program.dual()))
        visit.stop.check()
        if not visit.is_closed and visit.bound - visit.target <= max(_TIGHT_GAP * visit.bound, 1):
            _follow_the_cover(visit, relaxation)
        if not visit.is_closed:
            _round(visit, relaxation, int(_ROUNDING_SHARE * (relaxation.work - before)))
        if visit.is_closed:
            return
        is_outdone = visit.goal < visit.bound and not _is_large(visit.graph)
        if relaxation.is_solved or is_outdone or relaxation.nbytes > visit.settings.memory:
            visit.keep_warm(None)
            _finish(visit, program.dual())
            return
        gap = (visit.bound - visit.target) * (_WORTHWHILE_FALL if _is_large(visit.graph) else 1)
        visit.expect(gap / fall_a_work)
        visit.keep_warm(relaxation)


def _is_large(graph: Graph) -> bool:
    return graph.n > _SMALL_ORDER


def _advance(visit: Visit, relaxation: CliqueRelaxation, until: int) -> float:
    """At least one round. Returns how far the bound fell, or may yet fall, for each unit of work."""
    program = relaxation.program
    tolerance = _ROUGH_TOLERANCE if _SMALL_ORDER < visit.graph.n <= linear.MAX_ORDER else _TOLERANCE
    accuracy = Accuracy(tolerance, _GAP_SHARE, visit.target + 1)
    value, work, rounds = program.value, relaxation.work, relaxation.rounds
    while relaxation.rounds == rounds or relaxation.work < until:
        relaxation.advance(accuracy, visit.slice, visit.stop)
        visit.show(program.bound)
        if relaxation.is_solved or program.bound <= visit.target or visit.stop.reached():
            break
    return max(value - program.value, _TOLERANCE * value) / max(relaxation.work - work, 1)


def _follow_the_cover(visit: Visit, relaxation: CliqueRelaxation) -> None:
    """If the bound is the optimum, the cliques that give it say where the set lies."""
    budget = relaxation.work * (_LAST_COVER_SEARCH if relaxation.is_solved else 1)
    found, work = native.set_in_tight_cliques(
        visit.graph, relaxation.program.dual(), budget, visit.next_seed(), visit.stop
    )
    visit.spend(work)
    if len(found):
        is_found = np.zeros(visit.graph.n)
        is_found[found] = 1
        visit.offer(native.greedy_stable_set(visit.graph, is_found))


def _round(visit: Visit, relaxation: CliqueRelaxation, budget: int) -> None:
    """The last point is the best guide, so on a large part it gets a longer search."""
    if relaxation.is_solved and _is_large(visit.graph):
        budget = max(budget, _LAST_ROUNDING_RUNS * shortest_run(visit.graph))
    program = relaxation.program
    offer_rounding(visit, guide_from(program.point(), program.reduced_costs()), budget)


def _finish(visit: Visit, dual: native.CliqueDual) -> None:
    graph, settings, target = visit.graph, visit.settings, visit.target
    useless = dual.useless(target)
    core = np.delete(np.arange(graph.n), useless)
    is_worth_a_race = len(core) <= _CORE_SHARE * graph.n and visit.can_split
    if not (is_worth_a_race and visit.narrow(core, lambda: fixing_proof(dual, useless, target))):
        visit.give_up()
        return
    visit.note(f"the clique LP left {len(core):,} of {graph.n:,} vertices")
    reduced = presolve(
        visit.graph,
        visit.stop,
        reductions=settings.reductions,
        search_small=settings.searches_small_components,
        certify=visit.proof.is_wanted,
    )
    visit.spend(reduced.work)
    visit.split(reduced, race=True)


METHOD = CliqueLP()
