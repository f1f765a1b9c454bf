"""Cliques, as stable sets of the complement."""

from dataclasses import replace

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
        core = graph.induced(kept)
        core.labels, core.denominator = [graph.labels[vertex] for vertex in kept.tolist()], graph.denominator
    return replace(Search(core.complement(), options, supervisor).run(), n=graph.n, m=pairs - graph.m)
