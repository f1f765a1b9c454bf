from bnbstab._native.module import Stop
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

MAX_SEARCH_ORDER: int

class SearchResult:
    improved: bool
    best: Ints
    bound: int
    records: bytes
    nodes: int
    work: int
    open: list[tuple[Ints, Ints]]

def search_exactly(
    graph: Graph, target: int, budget: int, max_nodes: int, stop: Stop, pieces: int = 0, certify: bool = False
) -> SearchResult: ...
def solve_exactly(graph: Graph, target: int, budget: int, stop: Stop, certify: bool = False) -> SearchResult: ...
def estimate_search(graph: Graph, target: int, budget: int, seed: int, stop: Stop, /) -> float: ...
def clique_core(graph: Graph, stop: Stop, /) -> Ints: ...
