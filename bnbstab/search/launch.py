"""Choosing the strategy, and fitting workers and the open list into the memory. A graph that the presolve settles
never imports this, nor the oracles and the driver behind it."""

from collections.abc import Callable
from contextlib import closing

from bnbstab._native import native
from bnbstab.errors import BackendError, ExecutorLostError
from bnbstab.graph import Graph
from bnbstab.oracles.admission import check_memory, check_provable, check_weights
from bnbstab.oracles.registry import as_oracle, name_of
from bnbstab.results import Status
from bnbstab.runtime.executors import open_executor
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use
from bnbstab.search.driver import Driver, Limits
from bnbstab.search.hybrid import Hybrid
from bnbstab.search.settings import Options, Settings
from bnbstab.search.single_oracle import SingleOracle
from bnbstab.search.state import SearchState
from bnbstab.search.tasks import Strategy


def admit(graph: Graph, options: Options, settings: Settings) -> None:
    """Refuse a bound that is unknown, or cannot do what is asked."""
    oracle, name = as_oracle(options.bound), name_of(options.bound)
    check_weights(oracle, name, graph)
    if settings.certify:
        check_provable(oracle, name)


def launch(
    state: SearchState, options: Options, settings: Settings, stop: native.Stop, on_tick: Callable[[], None]
) -> Status:
    ceiling, threads = memory_ceiling(options.memory_limit), options.threads or available_cores()
    # Rounded, so that the small changes in the process's size from run to run leave the tree the same.
    room = ceiling - (memory_in_use() >> 26 << 26) - 2**26
    strategy: Strategy
    if options.is_auto:
        strategy = Hybrid(room // (2 * threads), options.common_start)
    else:
        strategy = SingleOracle(oracle := as_oracle(options.bound))
        if options.cluster is None:
            needed = check_memory(oracle, name_of(options.bound), max(part.graph.n for part in state.parts), room)
            threads = max(1, min(threads, room // (2 * needed + 1)))
            room -= needed * threads
    limits = Limits(options.node_limit, ceiling, max(2**22, min(room // 3, 2**31)))
    on_tick()
    with closing(open_executor(options.cluster, threads, stop)) as executor:
        try:
            return Driver(state, settings, strategy, executor, limits, stop, on_tick).run()
        except BackendError as error:
            raise ExecutorLostError(error) from error
