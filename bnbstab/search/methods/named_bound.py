"""The search with one oracle at every node, whose tree size is worth comparing."""

from bnbstab.graph import Graph
from bnbstab.oracles.protocol import BoundOracle
from bnbstab.search.method import Forecast, Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.methods.consulting import NODE_PATIENCE, ROOT_PATIENCE, consult
from bnbstab.search.methods.local_search import find_common_start
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure.symmetry import could_be_transitive, find_symmetry


class NamedBound(Method):
    name = "named bound"
    uses_idle_threads = True

    def __init__(self, oracle: BoundOracle) -> None:
        self._oracle = oracle

    def opening(self, graph: Graph, settings: Settings) -> Forecast:
        return Forecast(0)

    def run(self, visit: Visit) -> None:
        if visit.is_root and not visit.recall("started"):
            self._start(visit)
            return
        answer = consult(visit, self._oracle, patience=ROOT_PATIENCE if visit.node.counted else NODE_PATIENCE)
        if not visit.is_closed:
            visit.stop.check()
            branch(visit, answer.x)

    @staticmethod
    def _start(visit: Visit) -> None:
        find_common_start(visit)
        visit.remember(started=True)
        if visit.settings.symmetry and could_be_transitive(visit.graph):
            symmetry = find_symmetry(visit.graph, visit.stop)
            if symmetry.is_transitive:
                visit.note("the graph is vertex-transitive: taking one vertex")
                branch(visit, symmetry=symmetry)
