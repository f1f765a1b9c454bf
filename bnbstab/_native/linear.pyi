from collections.abc import Callable

from bnbstab._native.module import Stop
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

class SparseQuestion:
    starts: Ints
    rows: Ints
    coefficients: Floats
    costs: Floats
    uppers: Floats
    rooms: Floats
    basis: Ints
    noise: float
    cutoff: float
    max_pivots: int

class SparseAnswer:
    def __init__(
        self, values: Floats, duals: Floats, basis: Ints, pivots: int, is_optimal: bool, is_below_cutoff: bool, /
    ) -> None: ...

_SparseSolver = Callable[[SparseQuestion], SparseAnswer | None]

class BranchAndCut:
    settled_bound: int
    first_bound: int
    open_count: int
    taken: Ints
    free: Ints
    work: int
    nodes: int
    nbytes: int
    def __init__(self, graph: Graph, memory: int, seed: int, with_proof: bool, most_dense_rows: int, /) -> None: ...
    def advance(
        self, target: int, budget: int, max_nodes: int, stop: Stop, sparse_solver: _SparseSolver, /
    ) -> None: ...
    def best(self) -> Ints: ...
    def take_records(self) -> bytes: ...
    def first_proof(self) -> bytes: ...
    def detach_next(self) -> BranchAndCut: ...
    def point(self) -> Floats: ...
    def forecast(self) -> float: ...
