"""What the engine asks of a method."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bnbstab.graph import Graph
    from bnbstab.search.settings import Settings
    from bnbstab.search.visit import Visit

MS = 1_000_000  # work is counted, never timed, in units of about a nanosecond


class Forecast(NamedTuple):
    work: float
    """Expected to close the node. A step that only may close it divides its cost by its chance."""
    turn: float = 0
    """The least budget with which the method can do anything of use."""


class Method:
    """A way to work on a node. One object serves all threads and travels to workers, so its state goes in the visit.

    Forecasts only decide who runs when. No bound rests on one.
    """

    name: str
    least_share = 1 / 12
    """Of the leading method's work, however bad this one's forecast, and divided by its rank among the rivals."""
    closes_nodes = True
    """False for a method that only finds sets, and so cannot carry a search by itself."""
    wants_reduced_nodes = True
    """Whether the engine first applies the reductions that leave an induced subgraph."""
    uses_idle_threads = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        """For a tree of its own on this part, or None to stay out. The driver calls it, so it must be quick."""
        return None

    def forecast(self, visit: Visit) -> Forecast | None:
        """For taking over a node of another method's tree, or None to refuse it."""
        return None

    def run(self, visit: Visit) -> None:
        """Work for about `visit.budget`, and report to the visit. A node that is left open gets another turn."""
        raise NotImplementedError
