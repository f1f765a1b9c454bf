"""How a search is to be run, and what comes of it."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from bnbstab.arrays import Ints
from bnbstab.errors import BackendError
from bnbstab.options import Options
from bnbstab.results import Status
from bnbstab.rounding import Exact

_NOT_FOR_WORKERS = (
    *("weight", "include", "exclude", "start", "cluster", "client", "progress", "vertices"),
    *("first_set", "allowed_gap", "core"),
)


class Gap(NamedTuple):
    """How far the bound may stay from the best set, as a share of what the caller's answer weighs."""

    share: Exact
    origin: Exact = 0  # the weight of a stable set at which that answer weighs nothing; for a cover, the total
    as_given: Callable[[int], Exact] = int  # leads from the search's weights to those of `origin`

    def is_met(self, value: int, bound: int) -> bool:
        reached = self.as_given(value)
        return self.as_given(bound) - reached <= self.share * max(reached - self.origin, self.origin - reached)


class Settings(Options):
    """The caller's options, and the question in the vertex numbers and integer weights of the searched graph."""

    goal: int | None = None  # the target
    allowed_gap: Gap | None = None
    first_set: Ints | None = None  # a stable set
    question: str = ""  # what a checkpoint must have been saved for, beside the graph and the goal
    core: bytes | None = None  # if the graph is the core of a larger one: how it was found, for a checkpoint
    unit: int = 1  # by which the weights were divided, for the certificate
    is_quiet: bool = False  # the search serves another, and logs nothing
    work_limit: float = math.inf  # it then ends as at the node limit
    common_start: bool = False  # `auto` begins with the best set that a named bound would have
    memory: int = 0  # bytes that one worker may use

    @property
    def searches_small_components(self) -> bool:
        return self.methods is None and self.is_auto

    @property
    def insists(self) -> bool:
        """The methods were named, so each is to run wherever it can, and not only where it is likely to pay."""
        return self.methods is not None

    def status(self, value: int, bound: int) -> Status | None:
        """What the two bounds answer, if they do."""
        if self.goal is not None and value >= self.goal:
            return Status.TARGET_REACHED
        if self.goal is not None and bound < self.goal:
            return Status.TARGET_IMPOSSIBLE
        if bound <= value:
            return Status.OPTIMAL
        return Status.GAP_LIMIT if self.allowed_gap is not None and self.allowed_gap.is_met(value, bound) else None

    def __getstate__(self) -> dict[str, Any]:
        """A worker needs none of the caller's objects, which may be large or not picklable."""
        return {name: value for name, value in vars(self).items() if name not in _NOT_FOR_WORKERS}


Statistics = Mapping[str, Mapping[str, int | float]]


class Found(NamedTuple):
    """A moment of a search, or its end. `status` is None while the question is open."""

    status: Status | None
    vertices: Ints
    bound: int
    nodes: int
    statistics: Statistics = MappingProxyType({})
    certificate: bytes | Path | None = None
    pool: Sequence[Ints] = ()
    open_nodes: int = 0


def one_call(method: str, work: int, seconds: float, **counts: int) -> Statistics:
    """The statistics of a method that ran once, outside the race."""
    return {method: {"calls": 1, "work": work, "nodes": 0, "closed": 0, "sets": 0, **counts, "seconds": seconds}}


class BrokenOffError(BackendError):
    """A fault outside the search ended it at `moment`. Its state is in `checkpoint`, if that could be written."""

    def __init__(self, cause: str, moment: Found, checkpoint: Path | None) -> None:
        super().__init__(cause)
        self.moment = moment
        self.checkpoint = checkpoint
