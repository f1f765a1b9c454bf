"""Nodes of a search tree."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from bnbstab.arrays import Ints

Memory = Mapping[str, Mapping[str, Any]]  # by method and key; descendants share it, so it is never changed in place
_NODE_BYTES = 700  # the object, its two array headers and its entry in a heap


@dataclass(frozen=True, slots=True)
class Warm:
    """A method's state at this node or an ancestor, and that node's free vertices."""

    state: Any
    vertices: Ints
    nbytes: int

    @staticmethod
    def of(state: Any, vertices: Ints) -> "Warm | None":
        return None if state is None else Warm(state, vertices, int(getattr(state, "nbytes", 0)))

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """Between machines it becomes None: the state is large, and need not be picklable."""
        return type(None), ()


INHERITED: Any = object()


class Subproblem(NamedTuple):
    """A child as a method describes it, in the vertices of the visit's graph. The engine makes the node."""

    taken: Ints
    free: Ints  # increasing
    work: float | None = None  # its forecast; by default an equal share of its parent's
    turn: float = 0
    warm: Any = INHERITED
    is_reduced: bool = False  # the reductions need not be tried on it
    goes_back: bool = False  # to the tree's own method, if the parent was handed to another
    is_same_node: bool = False  # no choice was made, so it is not counted again


@dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    """The stable sets of one part that consist of `taken` and some of `free`."""

    id: int  # larger than its parent's
    taken: Ints
    free: Ints  # increasing
    bound: int  # on such a set's whole weight
    depth: int = 0
    counted: bool = False
    simplified: bool = False

    # The rest guides the search, and no bound depends on it.
    guest: str | None = None  # the method that was handed this node; None for the tree's own
    refused: tuple[str, ...] = ()  # the methods that gave this node up
    forecast: int = 0
    turn: int = 0
    memory: Memory = field(default_factory=dict)
    warm: Warm | None = None

    @property
    def nbytes(self) -> int:
        return _NODE_BYTES + self.taken.nbytes + self.free.nbytes + (self.warm.nbytes if self.warm else 0)
