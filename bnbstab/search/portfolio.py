"""The methods that take part in a search, as the scheduler knows them."""

from collections.abc import Iterable, Iterator
from typing import Any

from bnbstab.graph import Graph
from bnbstab.search.forecast import Forecast
from bnbstab.search.settings import Settings


class Contender:
    """What a `Method` declares about itself. Forecasts only decide who runs when, and no bound rests on one."""

    name: str
    least_share = 1 / 24
    """Of the leading method's work, however bad this one's forecast, and divided by its rank among the rivals."""
    closes_nodes = True
    """False for a method that only finds sets, and so cannot carry a search by itself."""
    wants_reduced_nodes = True
    """Whether the engine first applies the reductions that leave an induced subgraph."""
    uses_idle_threads = False

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        """For a tree of its own on this part, or None to stay out. The scheduler calls it, so it must be quick."""
        return None

    def forecast(self, visit: Any) -> Forecast | None:
        """For taking over a node of another method's tree, or None to refuse it."""
        return None

    def run(self, visit: Any) -> None:
        raise NotImplementedError


class Portfolio:
    def __init__(self, members: Iterable[Contender], last_resort: Contender) -> None:
        """`last_resort` can finish any node. It takes what the others give up, and trees that a checkpoint left."""
        self.last_resort = last_resort
        self._by_name = {method.name: method for method in (*members, last_resort)}

    def __iter__(self) -> Iterator[Contender]:
        return iter(self._by_name.values())

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str) -> Contender:
        return self._by_name[name]
