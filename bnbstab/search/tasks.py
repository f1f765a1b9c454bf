"""The units of work that the driver sends out, and what comes back."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.proof.tree import Step
from bnbstab.runtime.executors import Shared
from bnbstab.search.nodes import Node
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.settings import Settings
from bnbstab.search.trees import Split


@dataclass(frozen=True)
class Briefing:
    """What every task of a search needs, and a worker is sent once."""

    settings: Settings
    portfolio: Portfolio
    graphs: Mapping[int, Graph]  # of the presolve's parts


@dataclass
class Line:
    """Between the search and a task that is running in the same process. Another process gets a dead one."""

    bound: int | None = None  # on the task's subtree, as last reported
    threads: int = 1  # that the task may use
    on_bound: Callable[[], None] = lambda: None  # for a loop that has no thread of its own to look with

    def __reduce__(self) -> tuple[Any, ...]:
        return Line, ()


@dataclass(frozen=True, kw_only=True)
class Task:
    number: int
    briefing: Shared[Briefing]
    part: int
    graph: Graph | None  # None if the briefing has it
    nesting: int  # the splits above the part, beside the presolve
    best: Ints
    floor: int
    enough: int  # a set of this weight ends the work on the part
    method: str  # the tree's own
    node: Node
    budget: int  # of the turn
    slice: int  # the work after which the driver wants the open nodes back, if the method can divide its work
    pieces: int  # above 1 while other workers lack nodes: how many it would be good to return
    max_nodes: int
    diving: bool
    line: Line = field(default_factory=Line)


@dataclass
class Outcome:
    best: Ints | None = None  # if better than the task's
    open_nodes: list[Node] = field(default_factory=list)
    splits: list[Split] = field(default_factory=list)
    retired: bool = False  # the method has no more to offer this part
    nodes: int = 0
    work: int = 0
    steps: list[Step] = field(default_factory=list)  # of the proof
    statistics: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))  # by method
    notes: list[str] = field(default_factory=list)  # for the log
