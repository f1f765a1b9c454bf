from bnbstab._native.module import Stop
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

MAX_SEARCH_ORDER: int
MAX_VARIABLES: int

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

class CliqueSweep:
    best: Ints
    bound: int
    work: int
    is_ordered: bool
    def __init__(self, graph: Graph, with_proof: bool, budget_a_search: int, max_kept: int, /) -> None: ...
    def advance(self, budget: int, stop: Stop, /) -> bool: ...
    def kept(self) -> Ints: ...
    def take_records(self) -> bytes: ...

class CliquePartition:
    part: Ints
    work: int

class TransversalResult(SearchResult):
    open_share: float

def partition_by_common_neighbours(graph: Graph, stop: Stop, most_parts: int = ...) -> CliquePartition: ...
def walk_to_transversal(graph: Graph, part: Ints, budget: int, seed: int, stop: Stop, /) -> Ints: ...
def search_transversal(
    graph: Graph, part: Ints, stop: Stop, budget: int, max_nodes: int, pieces: int = 0, certify: bool = False
) -> TransversalResult: ...
