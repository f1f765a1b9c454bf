"""How a search is to be run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from bnbstab.arrays import Ints
from bnbstab.files import PathLike
from bnbstab.rounding import Exact

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import BoundOracle


class Gap(NamedTuple):
    """How far the bound may stay from the best set, as a share of what the caller's answer weighs."""

    share: Exact
    origin: Exact = 0  # the weight of a stable set at which that answer weighs nothing; for a cover, the total
    as_given: Callable[[int], Exact] = int  # leads from the search's weights to those of `origin`

    def is_met(self, value: int, bound: int) -> bool:
        reached = self.as_given(value)
        return self.as_given(bound) - reached <= self.share * max(reached - self.origin, self.origin - reached)


@dataclass(kw_only=True)  # freezing so many fields would show in a call on a small graph
class Options:
    """The keywords of `bnbstab.solve`, already validated. Weights and vertices are those of the searched graph."""

    bound: str | BoundOracle = "auto"
    node_limit: int | None = None
    memory_limit: float | None = None
    seed: int = 0
    threads: int | None = None
    reductions: bool = True
    symmetry: bool = True
    certify: bool = False
    certificate: PathLike | None = None
    checkpoint: PathLike | None = None
    checkpoint_every: float = 60.0
    cluster: Any = None
    target: int | None = None
    gap: Gap | None = None
    start: Ints | None = None  # a stable set
    question: str = ""  # what a checkpoint must have been saved for, beside the graph and the target
    core: bytes | None = None  # if the graph is the core of a larger one: how it was found, for a checkpoint
    unit: int = 1  # by which the weights were divided, for the certificate
    is_quiet: bool = False  # the search serves another, and logs nothing
    common_start: bool = False  # `auto` begins with the best set that a named bound would have
    methods: tuple[str, ...] | None = None  # of `auto`, by name, for tests and benchmarks; None for all

    @property
    def is_auto(self) -> bool:
        return isinstance(self.bound, str) and self.bound.strip() == "auto"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What methods need to know."""

    seed: int
    reductions: bool
    symmetry: bool
    certify: bool
    searches_small_components: bool
    common_start: bool = False
    is_quiet: bool = False  # nothing goes to the log
    memory: int = 0  # bytes that one worker may use
