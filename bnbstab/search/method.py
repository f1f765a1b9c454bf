"""What the engine asks of a method."""

from bnbstab.search.forecast import MS, Forecast
from bnbstab.search.portfolio import Contender
from bnbstab.search.visit import Visit

__all__ = ["MS", "Forecast", "Method"]


class Method(Contender):
    """A way to work on a node. One object serves all threads and travels to workers, so its state goes in the visit."""

    def run(self, visit: Visit) -> None:
        """Work for about `visit.budget`, and report to the visit. A node that is left open gets another turn."""
        raise NotImplementedError
