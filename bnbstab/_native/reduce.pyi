import enum

from bnbstab._native.module import Stop
from bnbstab.arrays import Ints
from bnbstab.graph import Graph

class Rules(enum.Enum):
    DOMINATION = 0
    REMOVAL = 1
    FOLDING = 2

class Reduction:
    kernel: tuple[Ints, Ints, Ints]
    kept: Ints
    gain: int
    dominations: Ints
    decisions: Ints
    work: int

def reduce(graph: Graph, rules: Rules, stop: Stop, /) -> Reduction: ...
def lift(n: int, chosen: Ints, decisions: Ints, /) -> Ints: ...
