"""The units of work that the driver sends out, and what comes back. A task carries all that it needs."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.proof.tree import Contribution
from bnbstab.search.nodes import Node
from bnbstab.search.settings import Settings

if TYPE_CHECKING:
    from bnbstab.search.visit import Visit


class Strategy(Protocol):
    def visit(self, visit: "Visit") -> list[Node]:
        """Work on a simplified node that is still open, and return the nodes that take its place."""


@dataclass(frozen=True)
class Task:
    number: int
    settings: Settings
    strategy: Strategy
    part: int
    graph: Graph
    best: Ints
    node: Node | None  # the subtree to explore; None asks for local search on the whole part
    upper_bound: int
    budget: int  # of counted work
    pieces: int  # above 1 while other workers lack nodes: how many it would be good to return
    max_nodes: int
    diving: bool


@dataclass
class Outcome:
    best: Ints | None = None  # if better than the task's
    open_nodes: list[Node] = field(default_factory=list)
    nodes: int = 0
    work: int = 0
    contributions: list[Contribution] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # for the log
