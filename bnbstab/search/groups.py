"""Stable sets of a graph whose groups would make too many edges: reductions, the LP and annealing on the groups
themselves, and the engine for a core that fits.
"""

import logging
import math
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Floats, Ints
from bnbstab.grouped import FEW_EDGES, GroupedGraph
from bnbstab.limits import MAX_EDGES
from bnbstab.results import Status
from bnbstab.runtime.machine import memory_ceiling, memory_in_use
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.run import Search
from bnbstab.search.settings import Found, Settings, one_call

_LP_GAP_SHARE = 0.01  # the LP rests while it can close no more of the gap than this
_LP_SHARE = 0.5  # of the annealing's work, until the LP is solved
_WORK_A_MOVE = 25
_FIRST_SWEEPS, _MOST_SWEEPS = 1, 2**12  # at each temperature; they double from round to round
_TEMPERATURES = np.geomspace(0.1, 0.02, 24)  # as shares of a chosen vertex's mean weight
_PRICE_SHARE = 0.5  # of what its groups are worth to the LP, which a vertex is charged
_CANDIDATE_REACH = 0.5  # as a share of that mean weight: how far below its price a vertex may be
_WORK_AN_EDGE = 25  # of annealing, after which the engine is worth starting: its local search is the stronger
_PATIENCE = 10**10  # work without a better set, after which a search with no limit and no prospect ends
_MOST_EDGES_IN_A_HURRY = 15 * 10**6  # under a time limit; more take the engine gigabytes
_EDGES_A_SECOND = 2 * 10**6  # that the engine gets through before it has anything to show
_ENGINE_BYTES_AN_EDGE = 100
_log = logging.getLogger("bnbstab")


def suits_groups(graph: GroupedGraph, settings: Settings) -> bool:
    """Certificates, checkpoints and named methods are about the edges, so they need them listed."""
    needs_edges = settings.certify or settings.checkpoint is not None or settings.complement
    return graph.m > FEW_EDGES and not needs_edges and settings.searches_small_components and settings.reductions


class GroupSearch:
    """`_kept` always holds a heaviest stable set, unless `_best` is one."""

    def __init__(self, graph: GroupedGraph, settings: Settings, supervisor: Supervisor[Found]) -> None:
        self._graph, self._settings, self._supervisor, self._stop = graph, settings, supervisor, supervisor.stop
        self._best = NO_VERTICES if settings.first_set is None else settings.first_set
        self._value, self._bound = graph.weight_of(self._best), int(graph.weights.sum())
        self._kept: Ints = np.arange(graph.n)
        self._spent: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def run(self) -> Found:
        graph, groups = self._graph, self._graph.groups
        with self._timed("group reductions", len(groups.members)):
            self._kept = np.union1d(*native.reduce_groups(graph.weights, groups.table(), self._stop))
        if not self._settings.is_quiet:
            _log.info(
                f"{len(self._kept):,} of {graph.n:,} vertices are left by reductions on {len(groups.sizes):,} groups"
            )
        status = self._race() if groups.among(self._kept).pairs > FEW_EDGES else None
        found = self._search_core() if status is None else self._end(status)
        statistics = {
            name: one_call(name, spent["work"], spent["microseconds"] / 1e6, calls=spent["calls"])[name]
            for name, spent in self._spent.items()
        }
        return found._replace(statistics={**statistics, **found.statistics})

    def _race(self) -> Status | None:
        """The LP and the annealing in turns that grow. None once the engine is to take over."""
        vertices = self._kept
        weights, groups = self._graph.weights[vertices], self._graph.groups.among(vertices)
        program = native.CliqueProgram(weights, groups.table())
        packing = native.Packing(weights, groups.table(), self._settings.seed)
        memberships = np.bincount(groups.members, minlength=groups.n)
        packing.fill(np.argsort(-weights / np.sqrt(memberships + 1), kind="stable"))
        self._bound = min(self._bound, program.bound)
        sweeps, fruitless = _FIRST_SWEEPS, 0
        while (status := self._offer(vertices[packing.best()])) is None:
            before, work = self._value, sweeps * len(_TEMPERATURES) * groups.n * _WORK_A_MOVE
            self._advance(program, program.work + _LP_SHARE * work)
            packing.fill(np.lexsort((-weights, -program.point())))
            if (status := self._offer(vertices[packing.best()])) is not None:
                break
            with self._timed("group annealing", work):
                self._anneal(packing, weights.astype(float), program.reduced_costs(), sweeps)
            if (status := self._offer(vertices[packing.best()])) is not None:
                break
            fruitless = fruitless + work if self._value == before else 0
            self._kept = np.delete(vertices, program.dual().useless(self._value))
            edges = min(self._graph.groups.among(self._kept).pairs, self._graph.m)
            affordable = min(self._spent["group annealing"]["work"] / _WORK_AN_EDGE, self._most_edges())
            if edges <= max(FEW_EDGES, affordable):
                return None
            if fruitless > _PATIENCE and self._settings.time_limit is None and edges > self._most_edges():
                _log.warning(f"the proof would need a list of up to {edges:,} edges, which is too long")
                return Status.MEMORY_LIMIT
            sweeps = min(2 * sweeps, _MOST_SWEEPS)
        return status

    def _advance(self, program: native.CliqueProgram, until: float) -> None:
        with self._timed("group LP", -program.work):
            while program.work < until and not self._stop.reached():
                slack = _LP_GAP_SHARE * (program.value - self._value)
                if program.bound <= self._value or program.value - program.point_weight <= slack:
                    break
                program.advance(math.ceil(until - program.work), self._stop)
        self._spent["group LP"]["work"] += program.work
        self._bound = min(self._bound, program.bound)

    def _anneal(self, packing: native.Packing, weights: Floats, reduced_costs: Floats, sweeps: int) -> None:
        """A move that frees groups gets credit for what the LP would pay for them, which smooths the landscape."""
        scale = packing.best_weight / len(packing.best())
        candidates = np.flatnonzero(reduced_costs >= -_CANDIDATE_REACH * scale).astype(np.int32)
        sweeps = sweeps * len(weights) // max(len(candidates), 1)
        worths = np.maximum(weights - _PRICE_SHARE * (weights - reduced_costs), 0)
        for temperature in _TEMPERATURES:
            packing.anneal(candidates, worths, temperature * scale, sweeps, self._stop)
        packing.anneal(np.arange(len(weights), dtype=np.int32), weights, 0, 2, self._stop)

    def _most_edges(self) -> float:
        room = (memory_ceiling(self._settings.memory_limit) - memory_in_use()) / _ENGINE_BYTES_AN_EDGE
        if self._settings.time_limit is None:
            return min(room, MAX_EDGES)
        return min(room, _MOST_EDGES_IN_A_HURRY, _EDGES_A_SECOND * self._stop.seconds_left())

    def _offer(self, vertices: Ints) -> Status | None:
        """Keep the set if it is better, report, and say why the search ends if it does."""
        if (value := self._graph.weight_of(vertices)) > self._value:
            self._best, self._value = vertices, value
        self._supervisor.post(Found(None, self._best, self._bound, 1, open_nodes=1))
        status = self._settings.status(self._value, self._bound)
        if status is None and self._stop.reached():
            return Status.INTERRUPTED if self._supervisor.interrupted else Status.TIME_LIMIT
        return status

    def _search_core(self) -> Found:
        kept = np.union1d(self._kept, self._best)
        core = GroupedGraph(self._graph.groups.among(kept), weights=self._graph.weights[kept]).expanded()
        settings = self._settings.but(first_set=np.searchsorted(kept, self._best))
        return Search(core, settings, self._supervisor, numbers=kept, known_bound=self._bound).run()

    def _end(self, status: Status) -> Found:
        return Found(status, self._best, self._bound, 1, pool=[self._best])

    @contextmanager
    def _timed(self, name: str, work: int) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self._spent[name].update(calls=1, work=work, microseconds=round(1e6 * (time.perf_counter() - started)))
