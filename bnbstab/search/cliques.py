"""Cliques, as stable sets of the complement. Of a large sparse graph, only the complement of a core is built."""

import itertools
import os
import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.presolve.clique_core import Core, find_core, heavier_clique, is_worth_shrinking
from bnbstab.proof.steps import TOTAL, pack
from bnbstab.results import Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.run import Search, certificate_for
from bnbstab.search.settings import Options
from bnbstab.search.state import status_of


def search(graph: Graph, options: Options, supervisor: Supervisor[Progress], *, complement: bool) -> Result:
    return search_complement(graph, options, supervisor) if complement else Search(graph, options, supervisor).run()


def search_complement(graph: Graph, options: Options, supervisor: Supervisor[Progress]) -> Result:
    if options.checkpoint is not None:
        from bnbstab.search.checkpoints.core import saved_core  # zipfile and hashlib would slow every start

        if core := saved_core(options.checkpoint, graph):
            return _about_the_whole(graph, _search_core(graph, core, options, supervisor))
    if not (options.is_auto and options.reductions and is_worth_shrinking(graph)):
        return Search(graph.complement(), options, supervisor).run()
    try:
        return _search_by_core(graph, options, supervisor)
    except InputError as refusal:
        if options.checkpoint is None or not os.path.exists(options.checkpoint):
            raise
        try:  # a search that began without the reductions, or under version 1, has saved the whole complement
            return Search(graph.complement(), options, supervisor).run()
        except (InputError, TooLargeError, MemoryError):
            raise refusal from None


def _search_by_core(graph: Graph, options: Options, supervisor: Supervisor[Progress]) -> Result:
    started = time.perf_counter()
    found = find_core(graph, supervisor.stop, certify=options.certify)
    counts = {"calls": 1, "work": found.work, "nodes": 0, "closed": 0, "sets": 1}
    statistics = {"clique core": {**counts, "seconds": time.perf_counter() - started}}
    if found.stopped:
        result = _result_of_a_stop(graph, found, heavier_clique(graph, found.best, options.start), options, supervisor)
    else:
        result = _search_core(graph, Core(found.kept, found.best, pack([found.records])), options, supervisor)
    return _about_the_whole(graph, replace(result, statistics={**statistics, **result.statistics}))


def _about_the_whole(graph: Graph, result: Result) -> Result:
    return replace(result, n=graph.n, m=graph.n * (graph.n - 1) // 2 - graph.m)


def _search_core(graph: Graph, core: Core, options: Options, supervisor: Supervisor[Progress]) -> Result:
    """The core holds a heaviest clique, so its bound holds for the whole graph."""

    def certify(vertices: Ints, upper_bound: int, proof: Iterable[bytes]) -> bytes | Path:
        return certificate_for(graph, options, core.kept[vertices], upper_bound, itertools.chain([core.proof], proof))

    inner = graph.induced(core.kept)
    inner.labels = [graph.labels[vertex] for vertex in core.kept.tolist()]
    start = np.searchsorted(core.kept, heavier_clique(graph, core.best, options.start))
    if options.checkpoint is not None or options.cluster is not None:  # a lost cluster leaves a checkpoint too
        from bnbstab.search.checkpoints.core import pack_core

        options = replace(options, core=pack_core(core, graph))
    return Search(inner.complement(), replace(options, start=start), supervisor, certify).run()


def _result_of_a_stop(
    graph: Graph, core: native.CliqueCore, clique: Ints, options: Options, supervisor: Supervisor[Progress]
) -> Result:
    """A checkpoint is neither read nor written, since it is about the finished core."""
    value = graph.weight_of(clique)
    certificate = None
    if options.certify:
        certificate = certificate_for(graph, options, clique, core.bound, [pack([core.records, TOTAL])])
    cause = Status.INTERRUPTED if supervisor.interrupted else Status.TIME_LIMIT
    return Result(
        status=status_of(value, core.bound, options.target, options.gap) or cause,
        value=value,
        upper_bound=core.bound,
        vertices=[graph.labels[vertex] for vertex in clique.tolist()],
        nodes=0,
        seconds=supervisor.seconds,
        n=graph.n,
        m=graph.m,
        certificate=certificate,
    )
