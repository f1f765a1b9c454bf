"""Cliques, as stable sets of the complement."""

from dataclasses import replace

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.results import Progress, Result
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.run import Search
from bnbstab.search.settings import Options


def search_complement(graph: Graph, options: Options, supervisor: Supervisor[Progress]) -> Result:
    """The complement of a large sparse graph would be huge, so only that of its core is built.

    The core has no proof, and a stop changes it, which a checkpoint would take for another graph.
    """
    pairs, core = graph.n * (graph.n - 1) // 2, graph
    may_shrink = options.is_auto and options.reductions and not (options.certify or options.checkpoint)
    if may_shrink and graph.n > 300 and 10 * graph.m < pairs:
        kept = native.clique_core(graph, supervisor.stop)
        if options.start is not None:
            kept = np.union1d(kept, options.start)
            options = replace(options, start=np.searchsorted(kept, options.start))
        core = graph.induced(kept)
        core.labels = [graph.labels[vertex] for vertex in kept.tolist()]
    return replace(Search(core.complement(), options, supervisor).run(), n=graph.n, m=pairs - graph.m)


def search(graph: Graph, options: Options, supervisor: Supervisor[Progress], *, complement: bool) -> Result:
    return search_complement(graph, options, supervisor) if complement else Search(graph, options, supervisor).run()
