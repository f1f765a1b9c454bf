from typing import TypeAlias

from bnbstab._native.module import Stop
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

MAX_BRANCHING_ORDER: int

# The parts as (indptr, indices, weights, origins), then settled, undo, gain, records and work.
Decomposed: TypeAlias = tuple[list[tuple[Ints, Ints, Ints, Ints]], Ints, Ints, int, bytes, int]

def presolve(
    graph: Graph, reductions: bool, search_budget: int, certify: bool, flow_memory: int, stop: Stop, /
) -> Decomposed: ...
def restrict(
    graph: Graph, reductions: bool, search_budget: int, certify: bool, flow_memory: int, stop: Stop, /
) -> Decomposed: ...
def lift(order: int, chosen: Ints, undo: Ints, /) -> Ints: ...

class Shrinker:
    order: int
    work: int
    fruitless_work: int
    pays: bool
    nbytes: int
    def __init__(self, graph: Graph, certify: bool, stop: Stop, /) -> None: ...
    def advance(self, budget: int, stop: Stop, /) -> bool: ...
    def finish(self, search_budget: int, stop: Stop, /) -> Decomposed: ...

class BranchAndReduce:
    nodes: int
    bound: int
    progress: float
    work: int
    nbytes: int
    is_too_deep: bool
    def __init__(self, graph: Graph, certify: bool, search_budget: int, stop: Stop, /) -> None: ...
    def advance(self, target: int, budget: int, max_nodes: int, stop: Stop, /) -> bool: ...
    def best(self) -> Ints: ...
    def proof(self) -> bytes: ...

def branching_vertex(graph: Graph, /) -> int: ...

class EdgeBound:
    bound: int
    is_optimal: bool
    work: int
    def proof(self) -> bytes: ...

def bound_by_edges(graph: Graph, certify: bool, budget: int, stop: Stop, /) -> EdgeBound: ...
