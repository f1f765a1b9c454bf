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
from bnbstab.presolve.clique_core import Core, find_core, heavier_clique, is_worth_shrinking
from bnbstab.proof.steps import TOTAL, pack
from bnbstab.results import Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.prepared import Prepared
from bnbstab.search.run import Search, certificate_for
from bnbstab.search.settings import Found, Settings, one_call


def search_cliques(prepared: Prepared, graph: Graph, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    if settings.checkpoint is not None:
        from bnbstab.search.checkpoints.core import saved_core  # zipfile and hashlib would slow every start

        if core := saved_core(settings.checkpoint, graph):
            return _search_core(graph, core, settings, supervisor)
    if not (settings.is_auto and settings.reductions and is_worth_shrinking(graph)):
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
    started = time.perf_counter()
    core = find_core(graph, supervisor.stop, certify=settings.certify)
    statistics = one_call("clique core", core.work, time.perf_counter() - started, sets=1)
    if core.stopped:
        found = _found_at_a_stop(graph, core, settings, supervisor)
    else:
        found = _search_core(graph, Core(core.kept, core.best, pack([core.records])), settings, supervisor)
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


def _found_at_a_stop(graph: Graph, core: native.CliqueCore, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    """A checkpoint is neither read nor written, since it is about the finished core."""
    clique = heavier_clique(graph, core.best, settings.first_set)
    value, certificate = graph.weight_of(clique), None
    if settings.certify:
        certificate = certificate_for(graph, settings, clique, core.bound, [pack([core.records, TOTAL])])
    status = settings.status(value, core.bound) or (Status.INTERRUPTED if supervisor.interrupted else Status.TIME_LIMIT)
    return Found(status, clique, core.bound, 0, {}, certificate, [clique])
