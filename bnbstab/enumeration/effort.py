"""The limits that all of one enumeration shares, and its calls of the solver."""

from dataclasses import replace

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.results import Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.cliques import search
from bnbstab.search.settings import Options
from bnbstab.structure.exact import UNLIMITED


class Halted(Exception):
    """A limit, or Ctrl-C."""

    def __init__(self, status: Status) -> None:
        self.status = status


def check_time(stop: native.Stop) -> None:
    if stop.reached():
        raise Halted(Status.TIME_LIMIT)


class Effort:
    def __init__(self, options: Options, seconds: float, nodes: int) -> None:
        """`seconds` are what is left of the time limit, and `nodes` those that count against the node limit already."""
        self.stop = native.Stop(seconds)
        self.nodes = nodes
        # The searches are many and mostly short, so they stay off a cluster.
        self._options = replace(
            options, certify=False, certificate=None, checkpoint=None, cluster=None, gap=None, start=None, is_quiet=True
        )

    def check_time(self) -> None:
        check_time(self.stop)

    def nodes_left(self) -> int:
        """At least one; or else, as at the time limit, this raises `Halted`."""
        self.check_time()
        if self._options.node_limit is None:
            return UNLIMITED
        if self.nodes >= self._options.node_limit:
            raise Halted(Status.NODE_LIMIT)
        return self._options.node_limit - self.nodes

    def best_set(self, graph: Graph, *, complement: bool = False) -> Ints:
        return np.array(self._search(graph, None, complement).vertices, np.int64)

    def set_reaching(self, graph: Graph, target: int) -> Ints | None:
        result = self._search(graph, target)
        return np.array(result.vertices, np.int64) if result.status == Status.TARGET_REACHED else None

    def _search(self, graph: Graph, target: int | None, complement: bool = False) -> Result:
        nodes_left = self.nodes_left()
        options = replace(self._options, target=target, node_limit=self._options.node_limit and nodes_left)
        supervisor: Supervisor[Progress] = Supervisor(None, None, self.stop)
        result = supervisor.run(lambda: search(graph, options, supervisor, complement=complement))
        self.nodes += result.nodes
        if supervisor.interrupted:
            raise Halted(Status.INTERRUPTED)
        if result.status not in (Status.OPTIMAL, Status.TARGET_REACHED, Status.TARGET_IMPOSSIBLE):
            raise Halted(result.status)
        return result
