"""Cliques, as stable sets of the complement. Of a large sparse graph, only the complement of a core is built."""

import itertools
import os
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.presolve.clique_core import Core, heavier_clique, is_worth_shrinking, start_sweep
from bnbstab.proof.steps import TOTAL, pack
from bnbstab.results import Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.prepared import Prepared
from bnbstab.search.run import Search, certificate_for
from bnbstab.search.settings import Found, Settings, one_call

_WORK_BETWEEN_REPORTS = 100_000_000


def search_cliques(prepared: Prepared, graph: Graph, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    if settings.checkpoint is not None:
        from bnbstab.search.checkpoints.core import saved_core  # zipfile and hashlib would slow every start

        if core := saved_core(settings.checkpoint, graph):
            return _search_core(graph, core, settings, supervisor)
    is_recorded = settings.certify or settings.checkpoint is not None
    if not (settings.is_auto and settings.reductions and is_worth_shrinking(graph, is_recorded=is_recorded)):
        return Search(prepared.searched(graph), settings, supervisor).run()
    try:
        return _search_by_core(graph, settings, supervisor)
    except InputError as refusal:
        if settings.checkpoint is None or not os.path.exists(settings.checkpoint):
            raise
        try:  # a search that began without the reductions, or under version 1, has saved the whole complement
            return Search(prepared.searched(graph), settings, supervisor).run()
        except (InputError, TooLargeError, MemoryError):
            raise refusal from None


def _search_by_core(graph: Graph, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    started, stop = time.perf_counter(), supervisor.stop
    sweep, has_ended = start_sweep(graph, certify=settings.certify), False
    while True:
        clique = heavier_clique(graph, sweep.best, settings.first_set)
        found = Found(settings.status(graph.weight_of(clique), sweep.bound), clique, sweep.bound, 0, pool=[clique])
        supervisor.post(found)
        is_answered = found.status is not None and settings.checkpoint is None and settings.pool is None
        # A proof needs the order, which the first turn finds.
        if has_ended or (is_answered and not settings.certify) or (stop.reached() and sweep.is_ordered):
            break
        has_ended = sweep.advance(_WORK_BETWEEN_REPORTS, stop)
        if stop.reached() and not sweep.is_ordered:
            break
    statistics = one_call("clique core", sweep.work, time.perf_counter() - started, sets=1)
    if has_ended and (settings.certify or not is_answered):
        found = _search_core(graph, Core(sweep.kept(), sweep.best, pack([sweep.take_records()])), settings, supervisor)
    else:
        found = _without_a_core(graph, found, sweep, settings, supervisor)
    return found._replace(statistics={**statistics, **found.statistics})


def _search_core(graph: Graph, core: Core, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    """The core holds a heaviest clique, so its bound holds for the whole graph."""

    def certify(vertices: Ints, upper_bound: int, proof: Iterable[bytes]) -> bytes | Path:
        return certificate_for(graph, settings, vertices, upper_bound, itertools.chain([core.proof], proof))

    inner = settings.but(first_set=np.searchsorted(core.kept, heavier_clique(graph, core.best, settings.first_set)))
    if settings.checkpoint is not None or settings.dask is not None:  # a lost cluster leaves a checkpoint too
        from bnbstab.search.checkpoints.core import pack_core

        inner = inner.but(core=pack_core(core, graph))
    return Search(graph.induced(core.kept).complement(), inner, supervisor, certify, core.kept).run()


def _without_a_core(
    graph: Graph, found: Found, sweep: native.CliqueSweep, settings: Settings, supervisor: Supervisor[Found]
) -> Found:
    """A checkpoint is neither read nor written, since it is about the finished core."""
    if settings.certify:
        proof = [pack([sweep.take_records(), TOTAL])]
        found = found._replace(certificate=certificate_for(graph, settings, found.vertices, found.bound, proof))
    return found._replace(status=found.status or (Status.INTERRUPTED if supervisor.interrupted else Status.TIME_LIMIT))
