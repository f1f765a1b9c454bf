"""The way into the search: a small graph in one native call, cliques of a sparse graph by its core, or the engine."""

import logging

from bnbstab.graph import Graph
from bnbstab.grouped import GroupedGraph
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.pool import pool_around
from bnbstab.search.prepared import Prepared
from bnbstab.search.settings import Found, Settings

_log = logging.getLogger("bnbstab")


def search(prepared: Prepared, graph: Graph, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    """`graph` has the edges that were prepared, and the weights of this question."""
    if isinstance(graph, GroupedGraph):
        from bnbstab.search.groups import GroupSearch, suits_groups

        if suits_groups(graph, settings):
            return supervisor.run(GroupSearch(graph, settings, supervisor).run)
        graph = graph.expanded()
    quick = prepared.solve_if_small(graph.weights, settings, supervisor.stop)
    if quick is None or quick.status is None:
        if quick is not None:
            settings = settings.but(first_set=quick.vertices)
        return supervisor.run(lambda: _search_at_length(prepared, graph, settings, supervisor))
    if settings.pool is not None:
        pool = pool_around(prepared.searched(graph), quick.vertices, settings, supervisor.stop, settings.goal or 0)
        quick = quick._replace(vertices=pool[0] if pool else quick.vertices, pool=pool)
        quick = quick._replace(status=settings.status(graph.weight_of(quick.vertices), quick.bound))
    if not settings.is_quiet:
        _log.info("presolve settled every vertex")
    supervisor.tell(quick)
    return quick


def _search_at_length(prepared: Prepared, graph: Graph, settings: Settings, supervisor: Supervisor[Found]) -> Found:
    """The engine takes longer to import than many a small graph takes to solve."""
    if prepared.complement:
        from bnbstab.search.cliques import search_cliques

        return search_cliques(prepared, graph, settings, supervisor)
    from bnbstab.search.run import Search

    return Search(prepared.searched(graph), settings, supervisor).run()
