"""The limits that all of one enumeration shares, and its calls of the solver."""

from typing import NamedTuple

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.results import Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.prepared import Prepared
from bnbstab.search.questions import search
from bnbstab.search.settings import Found, Settings
from bnbstab.structure.exact import UNLIMITED


class Halted(Exception):
    """A limit, or Ctrl-C."""

    def __init__(self, status: Status) -> None:
        self.status = status


def check_time(stop: native.Stop) -> None:
    if stop.reached():
        raise Halted(Status.TIME_LIMIT)


class Thresholds(NamedTuple):
    """Where the ways for large or hard graphs begin."""

    patience: int = 5_000_000  # counted work without a set, before the solver is asked; a few of its calls cost as much
    ordered_vertices: int = 64  # a smaller graph is listed in less time than a good clique partition takes to find
    large_component: int = 1000  # vertices; the enumerator's cost for one node grows with their square
    kept_entries: int = 256  # for each vertex of a component; within that its sets are kept instead of listed again
    large_order: int = 1000  # below it the whole complement is listed more quickly than its pieces are set up
    sparse_density: float = 0.1  # above it the neighbourhoods together are larger than the complement

    def is_large_and_sparse(self, graph: Graph) -> bool:
        """Whether its cliques are sought one neighbourhood at a time."""
        return graph.n > self.large_order and graph.m < self.sparse_density * graph.n * (graph.n - 1) / 2


class Effort:
    thresholds = Thresholds()

    def __init__(self, settings: Settings, seconds: float, nodes: int) -> None:
        """`seconds` are what is left of the time limit, and `nodes` those that count against the node limit already."""
        self.stop = native.Stop(seconds)
        self.nodes = nodes
        # The searches are many and mostly short, so they stay off a cluster.
        unused = ("certificate", "checkpoint", "cluster", "client", "time_limit", "pool")
        self._settings = settings.but(**dict.fromkeys(unused), certify=False, is_quiet=True)

    def check_time(self) -> None:
        check_time(self.stop)

    def nodes_left(self) -> int:
        """At least one; or else, as at the time limit, this raises `Halted`."""
        self.check_time()
        if self._settings.node_limit is None:
            return UNLIMITED
        if self.nodes >= self._settings.node_limit:
            raise Halted(Status.NODE_LIMIT)
        return self._settings.node_limit - self.nodes

    def best_set(self, graph: Graph, *, complement: bool = False) -> Ints:
        return self._search(graph, None, complement).vertices

    def set_reaching(self, graph: Graph, target: int) -> Ints | None:
        result = self._search(graph, target)
        return result.vertices if result.status == Status.TARGET_REACHED else None

    def _search(self, graph: Graph, target: int | None, complement: bool = False) -> Found:
        nodes_left = self.nodes_left()
        settings = self._settings.but(goal=target, node_limit=self._settings.node_limit and nodes_left)
        supervisor: Supervisor[Found] = Supervisor(None, None, self.stop)
        result = search(Prepared(graph, complement), graph, settings, supervisor)
        self.nodes += result.nodes
        if supervisor.interrupted:
            raise Halted(Status.INTERRUPTED)
        if result.status not in (Status.OPTIMAL, Status.TARGET_REACHED, Status.TARGET_IMPOSSIBLE):
            raise Halted(result.status or Status.TIME_LIMIT)
        return result
