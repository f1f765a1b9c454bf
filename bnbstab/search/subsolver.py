"""The whole solver as a subroutine, for oracles that need α of a subgraph."""

import gzip
import math
from contextlib import closing

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.steps import Proof
from bnbstab.runtime.executors import ThreadExecutor
from bnbstab.runtime.machine import memory_ceiling, memory_in_use
from bnbstab.search.driver import Driver, Limits
from bnbstab.search.methods.last_resort import LastResort
from bnbstab.search.portfolio import Portfolio, built_in_methods
from bnbstab.search.settings import Settings
from bnbstab.search.state import start_search

_OPEN_LIST = 2**28  # bytes


def bound_within(graph: Graph, budget: float, stop: native.Stop, certify: bool) -> tuple[int, Proof | None, int]:
    """The upper bound that `auto` reaches on one thread in about `budget` of work, its proof, and the work spent."""
    ceiling = memory_ceiling(None)
    settings = Settings(
        seed=0,
        reductions=True,
        symmetry=True,
        certify=certify,
        searches_small_components=True,
        memory=(ceiling - memory_in_use()) // 2,
        is_quiet=True,
    )
    own_stop = native.Stop(math.inf, stop)
    state = start_search(graph, settings, own_stop)

    def stop_at_the_budget() -> None:
        if state.work() >= budget:
            own_stop.request()

    if not state.answer():
        with closing(ThreadExecutor(1, own_stop)) as executor:
            Driver(
                state,
                settings=settings,
                portfolio=Portfolio(built_in_methods(), LastResort()),
                executor=executor,
                limits=Limits(None, ceiling, _OPEN_LIST),
                stop=own_stop,
                on_tick=stop_at_the_budget,
            ).run()
    if state.proof is None:
        return state.upper_bound(), None, state.work()
    with closing(state.proof):
        bound, chunks = state.packed_proof()
        return bound, Proof(bound, [gzip.decompress(b"".join(chunks))]), state.work()
