"""Upper bounds for the search, and the means to add one. docs/architecture.md has a worked example."""

from bnbstab.oracles.custom import Inequality, Product, Split, sdp_oracle
from bnbstab.oracles.protocol import Bound, BoundOracle, Request
from bnbstab.oracles.registry import register_oracle

__all__ = ["Bound", "BoundOracle", "Inequality", "Product", "Request", "Split", "register_oracle", "sdp_oracle"]
