"""The whole solver as a subroutine, for oracles that need α of a subgraph."""

import gzip
import math
from contextlib import closing

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.search.launch import launch
from bnbstab.search.settings import Settings
from bnbstab.search.state import start_search


def bound_within(graph: Graph, budget: float, stop: native.Stop, certify: bool) -> tuple[int, Proof | None, int]:
    """The upper bound that `auto` reaches on one thread in about `budget` of work, its proof, and the work spent."""
    settings = Settings().but(threads=1, certify=certify, is_quiet=True, work_limit=budget)
    own_stop = native.Stop(math.inf, stop)
    state = start_search(graph, settings, own_stop)
    launch(state, settings, own_stop, lambda: None)
    if state.proof is None:
        return state.upper_bound(), None, state.work()
    with closing(state.proof):
        bound, chunks = state.packed_proof()
        return bound, Proof(bound, [gzip.decompress(b"".join(chunks))]), state.work()
