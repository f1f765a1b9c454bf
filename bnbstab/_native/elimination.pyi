from bnbstab._native.module import Stop
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

class EliminationPlan:
    order: Ints
    forecast: float
    excess: float
    width: int
    bottleneck: int

class Elimination:
    nbytes: int
    is_solved: bool
    is_too_large: bool
    def __init__(self, graph: Graph, order: Ints, memory: int, /) -> None: ...
    def advance(self, budget: int, stop: Stop, /) -> int: ...
    def best(self) -> Ints: ...

def assess_elimination_order(graph: Graph, order: Ints, memory: int, /) -> tuple[EliminationPlan, int]: ...
def try_elimination_order(
    graph: Graph, known: EliminationPlan, trial: int, memory: int, max_work: int, stop: Stop, /
) -> tuple[EliminationPlan, int]: ...
