"""How a search is to be run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bnbstab._native import native
from bnbstab.files import PathLike

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import BoundOracle


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `bnbstab.solve`, already validated."""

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
    common_start: bool = False

    @property
    def is_auto(self) -> bool:
        return isinstance(self.bound, str) and self.bound.strip() == "auto"


@dataclass(frozen=True)
class Settings:
    """What workers need to know."""

    seed: int
    reductions: bool
    symmetry: bool
    certify: bool
    searches_small_components: bool

    def rules(self, at_root: bool) -> native.Rules | None:
        """Below the root a node stays a subset of its part's vertices, so nothing is folded."""
        if not self.reductions:
            return None
        if self.certify:
            return native.Rules.DOMINATION
        return native.Rules.FOLDING if at_root else native.Rules.REMOVAL
