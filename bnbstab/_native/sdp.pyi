from typing import Any

from bnbstab._native.cuts import Cuts, Round
from bnbstab._native.module import Stop
from bnbstab._native.symmetry import BlockMap, PairOrbits
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

class WarmStart:
    nbytes: int

class SafeDual:
    bound: float

class Admm:
    balance: float
    inexactness: float
    objective: float
    residual: float
    work: int
    projection_work: int
    safe_dual: SafeDual
    def __init__(
        self,
        pairs: PairOrbits,
        blocks: BlockMap | None,
        objective: Floats,
        lower: Floats,
        upper: Floats,
        tied: bool,
        scale: Floats,
        penalty: float,
        trace_constant: float,
        trace_slope: float,
        largest_entry: float,
        /,
    ) -> None: ...
    def use_full_precision(self) -> None: ...
    def iterate(self, count: int, stop: Stop, /) -> None: ...
    def safe_bound(self, stop: Stop, /) -> float: ...
    def use_threads(self, threads: int, /) -> None: ...
    def round(
        self,
        graph: Graph,
        anchors: Ints,
        breadth: int,
        limit: int,
        threshold: float,
        homogeneous: bool,
        seed: int,
        stop: Stop,
        /,
    ) -> Round: ...
    def loosened(self, share: float, stop: Stop, /) -> SafeDual: ...
    def bounds_with_vertex(self, loose: SafeDual, stop: Stop, /) -> Floats: ...
    def moments(self) -> Floats: ...
    def diagonal(self) -> Floats: ...
    def add(self, cuts: Cuts, /) -> int: ...
    def drop_idle(self, patience: int, /) -> None: ...
    def count_cuts(self) -> dict[str, int]: ...
    def save(self) -> WarmStart: ...
    def start_from_cliques(self, graph: Graph, budget: int, stop: Stop, /) -> float: ...
    def rebalance(self, balance: float, /) -> None: ...
    def restore(self, saved: Any, kept: Ints, /) -> None: ...
    def export_dual(self, dual: SafeDual, /) -> tuple[list[Floats], float, Cuts, Floats]: ...
    def export_constraints(self) -> tuple[Ints, Ints, Floats, Floats, Ints]: ...
    def adopt(self, primal: Floats, slack: Floats, multipliers: Floats, /) -> None: ...
