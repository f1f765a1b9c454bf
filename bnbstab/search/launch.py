"""Choosing the portfolio, and fitting workers and the open list into the memory. A graph that the presolve settles
never imports this, nor the methods behind it."""

import importlib
import pkgutil
from collections.abc import Callable
from contextlib import closing
from functools import cache

from bnbstab._native import native
from bnbstab.errors import BackendError, ExecutorLostError, OptionError
from bnbstab.graph import Graph
from bnbstab.results import Status
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use, threads_that_fit
from bnbstab.runtime.opening import open_executor
from bnbstab.search import methods
from bnbstab.search.ledger import Ledger, Limits
from bnbstab.search.loops import drive, work_alone
from bnbstab.search.method import Method
from bnbstab.search.methods.last_resort import LastResort
from bnbstab.search.methods.local_search import LocalSearch
from bnbstab.search.portfolio import Portfolio
from bnbstab.search.settings import Settings
from bnbstab.search.state import SearchState

_MEMORY_GRAIN = 2**26  # the process's size changes a little from run to run, and must not change the tree
_OPEN_LIST_SHARE = 3  # it may fill one part in so many of the free memory
_LEAST_OPEN_LIST, _MOST_OPEN_LIST = 2**22, 2**31


@cache
def built_in_methods() -> dict[str, Method]:
    """In the order of their files' names, which settles ties."""
    names = sorted(module.name for module in pkgutil.iter_modules(methods.__path__))
    modules = [importlib.import_module(f"{methods.__name__}.{name}") for name in names]
    return {module.METHOD.name: module.METHOD for module in modules if hasattr(module, "METHOD")}


def admit(graph: Graph, settings: Settings) -> None:
    """Refuse a method or a bound that is unknown, or cannot do what is asked."""
    _portfolio(settings)
    if settings.is_auto:
        return
    from bnbstab.oracles.admission import check_provable, check_weights
    from bnbstab.oracles.registry import as_oracle, name_of

    oracle, name = as_oracle(settings.bound), name_of(settings.bound)
    check_weights(oracle, name, graph)
    if settings.certify:
        check_provable(oracle, name)


def launch(state: SearchState, settings: Settings, stop: native.Stop, on_tick: Callable[[], None]) -> Status:
    threads = threads_that_fit(settings.threads or available_cores())
    ceiling = memory_ceiling(settings.memory_limit)
    room = ceiling - (memory_in_use() // _MEMORY_GRAIN + 1) * _MEMORY_GRAIN
    if not settings.is_auto and settings.dask is None:
        needed = _memory_of_a_bound(state, settings, room)
        threads = max(1, min(threads, room // (2 * needed + 1)))
        room -= needed * threads
    limits = Limits(ceiling, max(_LEAST_OPEN_LIST, min(room // _OPEN_LIST_SHARE, _MOST_OPEN_LIST)))
    ledger = Ledger(state, settings.but(memory=room // (2 * threads)), _portfolio(settings), limits)
    # An oracle may be the caller's own, and need not heed a stop. On a thread of its own it can be left behind.
    if threads == 1 and settings.dask is None and settings.is_auto:
        return work_alone(ledger, stop, on_tick)
    on_tick()
    with closing(open_executor(settings.dask, threads, stop)) as executor:
        try:
            return drive(ledger, executor, stop, on_tick)
        except BackendError as error:
            raise ExecutorLostError(error) from error


def _portfolio(settings: Settings) -> Portfolio:
    if settings.is_auto:
        chosen = built_in_methods().values() if settings.methods is None else map(_method, settings.methods)
        return Portfolio(chosen, LastResort())
    if settings.methods is not None:
        raise OptionError("give methods or a bound, not both")
    from bnbstab.oracles.registry import as_oracle
    from bnbstab.search.methods.named_bound import NamedBound

    return Portfolio([LocalSearch(waits=True)], NamedBound(as_oracle(settings.bound)))


def _method(given: str | Method) -> Method:
    if isinstance(given, Method):
        return given
    known = {name.lower(): method for name, method in built_in_methods().items()}
    for name in (str(given).lower(), str(given).lower().replace("-", " ")):
        if name in known:
            return known[name]
    raise OptionError(f"there is no method {given!r:.40}; choose from {', '.join(built_in_methods())}")


def _memory_of_a_bound(state: SearchState, settings: Settings, room: int) -> int:
    from bnbstab.oracles.admission import check_memory
    from bnbstab.oracles.registry import as_oracle, name_of

    largest = max((part.graph.n for part in state.top.parts), default=0)
    return check_memory(as_oracle(settings.bound), name_of(settings.bound), largest, room)
