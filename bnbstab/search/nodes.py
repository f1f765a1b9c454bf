"""Nodes of the search tree."""

from dataclasses import dataclass
from typing import Any

from bnbstab.arrays import Ints


@dataclass(frozen=True, slots=True)
class Warm:
    """An oracle's state at an ancestor, and that ancestor's free vertices."""

    state: Any
    vertices: Ints
    nbytes: int

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Between machines it becomes None: the state is large, and need not be picklable."""
        return type(None), ()


@dataclass(frozen=True, slots=True)
class Plan:
    """What a strategy has learnt on the way down. It guides the search, and no bound depends on it."""

    step: int = 0  # of the strategy's opening, which only roots go through
    symmetric: bool = True  # the last graph that was examined had automorphisms
    handed_over: bool = False  # the bitset search is to go on here without a new decision
    distrust: float = 1.0  # multiplies the estimates of the bitset search
    sdp_nodes: float = 0.0  # the estimated size of the tree, were it finished by SDP
    families: tuple[str, ...] | None = None  # the cuts that paid at the root


@dataclass(frozen=True, slots=True)
class Node:
    """The stable sets of one part that consist of `taken` and some of `free`."""

    id: int  # larger than its parent's
    part: int
    taken: Ints
    free: Ints  # increasing
    bound: int  # on such a set's whole weight
    depth: int = 0
    counted: bool = False
    simplified: bool = False
    plan: Plan = Plan()  # frozen
    warm: Warm | None = None

    @property
    def nbytes(self) -> int:
        return 700 + self.taken.nbytes + self.free.nbytes + (self.warm.nbytes if self.warm else 0)
