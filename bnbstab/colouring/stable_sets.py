"""Questions to the stable set solver, in turns of limited length."""

from typing import Any

from bnbstab._native import native
from bnbstab.api.solver import Solver
from bnbstab.graph import Graph
from bnbstab.results import Result

FIRST_NODE_LIMIT = 20_000
PRICING_NODES = 200_000  # a search that is cut short gives no useful bound
_WORK_A_CALL = 200_000


def solver_for(graph: Graph, stop: native.Stop, **keywords: Any) -> Solver:
    """Its calls end with the colouring's, and log nothing."""
    return Solver(graph, threads=1, **keywords)._serving(stop)


def work_of(result: Result) -> int:
    return _WORK_A_CALL + sum(int(counts["work"]) for counts in result.statistics.values())
