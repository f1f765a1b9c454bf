"""Refusals that come before any work, and the check on what an oracle returns."""

import math
from numbers import Real

import numpy as np

from bnbstab._native import native
from bnbstab.errors import OptionError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.options import flag
from bnbstab.oracles.protocol import Bound, BoundOracle, BuiltinOracle, Request
from bnbstab.oracles.solver_choice import DENSE_ORDER
from bnbstab.structure.igraph_client import MAX_VERTICES

_ALWAYS_AVAILABLE = 2**24  # bytes


def check_provable(oracle: BoundOracle, name: str) -> None:
    reason = oracle.why_unprovable() if isinstance(oracle, BuiltinOracle) else "its bounds come with no proof"
    if reason:
        raise OptionError(f"the bound {name} cannot give a certificate: {reason}")


def check_weights(oracle: BoundOracle, name: str, graph: Graph) -> None:
    if isinstance(oracle, BuiltinOracle) and not oracle.takes_weights and (graph.weights > 1).any():
        raise OptionError(f"the bound {name} has no weighted form; use {flag('weight', None)}, or another bound")


def check_memory(oracle: BoundOracle, name: str, n: int, available: int) -> int:
    """Returns the bytes that one call needs. The low-rank solver makes do with what it is given."""
    if not isinstance(oracle, BuiltinOracle) or (oracle.has_low_rank_form and n > DENSE_ORDER):
        return 0
    needed = oracle.memory_needed(n)
    if needed > max(available, _ALWAYS_AVAILABLE):
        raise too_large(name, n, needed, available)
    return needed


def memory_allowance(oracle: BoundOracle, name: str, n: int, available: int, *, symmetry: bool) -> int:
    """For `Controls.memory`. A graph whose symmetry may yet make it fit is not refused before that is known."""
    if not (symmetry and isinstance(oracle, BuiltinOracle) and oracle.invariant and n <= MAX_VERTICES):
        check_memory(oracle, name, n, available)
    return max(available, _ALWAYS_AVAILABLE)


def too_large(name: str, n: int, needed: int, available: int) -> TooLargeError:
    return TooLargeError(
        f"the bound {name} needs about {needed >> 20:,} MB of memory for {n:,} vertices, and "
        f"{max(available, 0) >> 20:,} MB are available; for stable sets, clique-lp and auto need no dense matrix"
    )


def ask(oracle: BoundOracle, request: Request) -> Bound:
    try:
        answer = oracle.bound(request)
    except native.Stopped:
        return Bound(math.inf, converged=False)
    if not isinstance(answer, Bound) or not isinstance(answer.value, Real):
        raise OptionError(f"an oracle must return a bnbstab.oracles.Bound with a number, not {answer!r:.60}")
    if answer.x is not None and np.shape(answer.x) != (request.graph.n,):
        raise OptionError("an oracle's x must have one entry for each vertex")
    return Bound(math.inf, converged=False) if math.isnan(answer.value) else answer
