"""The search with one oracle at every node, whose tree size is worth comparing."""

from dataclasses import dataclass

from bnbstab.oracles.protocol import BoundOracle
from bnbstab.search.local_search import first_budget
from bnbstab.search.nodes import Node
from bnbstab.search.visit import Visit
from bnbstab.structure.symmetry import could_be_transitive, find_symmetry

# How many rounds of cuts the cutoff may be away before branching is cheaper. A root that closes saves a whole tree.
ROOT_PATIENCE, NODE_PATIENCE = 100, 3


@dataclass(frozen=True)
class SingleOracle:
    oracle: BoundOracle

    def visit(self, visit: Visit) -> list[Node]:
        if visit.node.depth == 0 and visit.node.plan.step == 0:
            visit.search_locally(first_budget(visit.graph), visit.settings.seed)
            visit.replan(step=1)
            if visit.settings.symmetry and could_be_transitive(visit.graph):
                symmetry = find_symmetry(visit.graph, visit.stop)
                if symmetry.is_transitive:
                    visit.note("the graph is vertex-transitive: taking one vertex")
                    return visit.branch(None, symmetry)
            return [visit.node]
        answer = visit.consult(self.oracle, ROOT_PATIENCE if visit.node.counted else NODE_PATIENCE)
        if visit.is_closed:
            return []
        visit.stop.check()
        return visit.branch(answer.x)
