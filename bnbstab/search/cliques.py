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
from bnbstab.presolve.clique_core import find_core, heavier_clique, is_worth_shrinking
from bnbstab.proof.steps import TOTAL, pack
from bnbstab.results import Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.run import Search, certificate_for
from bnbstab.search.settings import Options
from bnbstab.search.state import status_of


def search(graph: Graph, options: Options, supervisor: Supervisor[Progress], *, complement: bool) -> Result:
    return search_complement(graph, options, supervisor) if complement else Search(graph, options, supervisor).run()


def search_complement(graph: Graph, options: Options, supervisor: Supervisor[Progress]) -> Result:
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
    core = find_core(graph, supervisor.stop, certify=options.certify)
    counts = {"calls": 1, "work": core.work, "nodes": 0, "closed": 0, "sets": 1}
    statistics = {"clique core": {**counts, "seconds": time.perf_counter() - started}}
    clique = heavier_clique(graph, core, options.start)
    result = (_result_of_a_stop if core.stopped else _search_core)(graph, core, clique, options, supervisor)
    non_edges = graph.n * (graph.n - 1) // 2 - graph.m
    return replace(result, n=graph.n, m=non_edges, statistics={**statistics, **result.statistics})


def _search_core(
    graph: Graph, core: native.CliqueCore, clique: Ints, options: Options, supervisor: Supervisor[Progress]
) -> Result:
    """The core holds `clique`, so its bound holds for the whole graph."""

    def certify(vertices: Ints, upper_bound: int, proof: Iterable[bytes]) -> bytes | Path:
        whole_proof = itertools.chain([pack([core.records])], proof)
        return certificate_for(graph, options, core.kept[vertices], upper_bound, whole_proof)

    inner = graph.induced(core.kept)
    inner.labels = [graph.labels[vertex] for vertex in core.kept.tolist()]
    from_clique = replace(options, start=np.searchsorted(core.kept, clique))
    return Search(inner.complement(), from_clique, supervisor, certify).run()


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
