from bnbstab._native.module import Stop
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph

LEAST_RANK: int
LARGEST_RANK: int
ALL_NEAR_ORDER: int
NONNEGATIVE_CUTS: int
CLIQUE_CUTS: int
TRIANGLE_CUTS: int

class Panels:
    fits: bool
    entries: int
    widest: int
    analysis_work: int
    factor_work: int

class SparseFactor:
    def __init__(self, panels: Panels, /) -> None: ...

class RoundedDual:
    order: Ints
    unit: float
    scale: float
    loss: float
    def take_records(self) -> list[bytes]: ...

class LowRankDual:
    objective: float
    attained: float
    shift_cost: float
    residual: float
    def guess_shift(self, steps: int, stop: Stop, /) -> float: ...
    def prove(self, shift: float, factor: SparseFactor, solver: LowRank, stop: Stop, /) -> float: ...
    def rounded(self, factor: SparseFactor, allowance: float, stop: Stop, /) -> RoundedDual: ...

class LowRank:
    work: int
    rank: int
    sweep_work: int
    lanczos_step_work: int
    nbytes: int
    def __init__(self, graph: Graph, seed: int, /) -> None: ...
    def raise_rank(self, rank: int, /) -> None: ...
    def inherit(self, parent: LowRank, kept: Ints, with_cuts: bool, /) -> None: ...
    def iterate(self, sweeps: int, stop: Stop, /) -> None: ...
    def separate(self, families: int, threshold: float, stop: Stop, /) -> int: ...
    def dual(self) -> LowRankDual: ...
    def analyse(self, max_entries: int, stop: Stop, /) -> Panels: ...
    def use_threads(self, threads: int, /) -> None: ...
    def x(self) -> Floats: ...
    def vectors(self) -> Floats: ...
    def cut_count(self, family: int, /) -> int: ...
