"""Choosing the portfolio, and fitting workers and the open list into the memory. A graph that the presolve settles
never imports this, nor the methods and the driver behind it."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from bnbstab._native import native
from bnbstab.errors import BackendError, ExecutorLostError
from bnbstab.graph import Graph
from bnbstab.results import Status
from bnbstab.runtime.executors import open_executor
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use
from bnbstab.search.driver import Driver, Limits
from bnbstab.search.methods.last_resort import LastResort
from bnbstab.search.methods.local_search import LocalSearch
from bnbstab.search.portfolio import Portfolio, built_in_methods
from bnbstab.search.settings import Options, Settings
from bnbstab.search.state import SearchState

_MEMORY_GRAIN = 2**26  # the process's size changes a little from run to run, and must not change the tree
_OPEN_LIST_SHARE = 3  # it may fill one part in so many of the free memory
_LEAST_OPEN_LIST, _MOST_OPEN_LIST = 2**22, 2**31


def admit(graph: Graph, options: Options, settings: Settings) -> None:
    """Refuse a bound that is unknown, or cannot do what is asked."""
    from bnbstab.oracles.admission import check_provable, check_weights
    from bnbstab.oracles.registry import as_oracle, name_of

    oracle, name = as_oracle(options.bound), name_of(options.bound)
    check_weights(oracle, name, graph)
    if settings.certify:
        check_provable(oracle, name)


def launch(
    state: SearchState, *, options: Options, settings: Settings, stop: native.Stop, on_tick: Callable[[], None]
) -> Status:
    ceiling = memory_ceiling(options.memory_limit)
    threads = options.threads or available_cores()
    room = ceiling - (memory_in_use() // _MEMORY_GRAIN + 1) * _MEMORY_GRAIN
    if not options.is_auto and options.cluster is None:
        needed = _memory_of_a_bound(state, options, room)
        threads = max(1, min(threads, room // (2 * needed + 1)))
        room -= needed * threads
    open_list = max(_LEAST_OPEN_LIST, min(room // _OPEN_LIST_SHARE, _MOST_OPEN_LIST))
    on_tick()
    with closing(open_executor(options.cluster, threads, stop)) as executor:
        try:
            return Driver(
                state,
                settings=replace(settings, memory=room // (2 * threads)),
                portfolio=_portfolio(options),
                executor=executor,
                limits=Limits(options.node_limit, ceiling, open_list),
                stop=stop,
                on_tick=on_tick,
            ).run()
        except BackendError as error:
            raise ExecutorLostError(error) from error


def _portfolio(options: Options) -> Portfolio:
    if options.is_auto:
        chosen = [method for method in built_in_methods() if options.methods is None or method.name in options.methods]
        return Portfolio(chosen, LastResort())
    from bnbstab.oracles.registry import as_oracle
    from bnbstab.search.methods.named_bound import NamedBound

    return Portfolio([LocalSearch(waits=True)], NamedBound(as_oracle(options.bound)))


def _memory_of_a_bound(state: SearchState, options: Options, room: int) -> int:
    from bnbstab.oracles.admission import check_memory
    from bnbstab.oracles.registry import as_oracle, name_of

    largest = max(part.graph.n for part in state.top.parts)
    return check_memory(as_oracle(options.bound), name_of(options.bound), largest, room)
