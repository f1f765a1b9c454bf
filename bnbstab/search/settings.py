"""How a search is to be run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from bnbstab._native import native

if TYPE_CHECKING:
    from bnbstab.search.nodes import Node
    from bnbstab.search.visit import Visit


class Strategy(Protocol):
    searches_small_components: bool

    def visit(self, visit: Visit) -> list[Node]:
        """Work on a simplified node that is still open, and return the nodes that take its place."""


@dataclass(frozen=True)
class Settings:
    """What workers need to know."""

    strategy: Strategy
    seed: int = 0
    reductions: bool = True
    symmetry: bool = True
    certify: bool = False

    def rules(self, at_root: bool) -> native.Rules | None:
        """Below the root a node stays a subset of its part's vertices, so nothing is folded."""
        if not self.reductions:
            return None
        if self.certify:
            return native.Rules.DOMINATION
        return native.Rules.FOLDING if at_root else native.Rules.REMOVAL
