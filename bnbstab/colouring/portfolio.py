"""The methods, and what share of the work each gets."""

import importlib
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from bnbstab._native import native
from bnbstab.colouring.local_search import by_tabu, by_weights
from bnbstab.colouring.state import Part, Turns
from bnbstab.errors import OptionError

_DENSE = 0.22  # from this density, stable sets are small enough for quick pricing
_ANY_SIZE = 2**31
_WITHOUT_HOPE = 1 / 8  # of its share is left to a method
_FREE_COLOURS, _NARROW_GAP = 5, 1
_QUICK_PRICING = 500  # vertices; with more, a node of branch and price takes seconds


class Method(NamedTuple):
    name: str
    run: Callable[[Part, int], Turns]  # takes a seed
    sparse_share: float
    dense_share: float
    max_vertices: int = _ANY_SIZE
    after: str | None = None  # the method whose end it waits for
    has_hope: Callable[[Part], bool] = lambda _: True

    def share(self, part: Part) -> float:
        share = self.dense_share if part.density >= _DENSE else self.sparse_share
        return share if self.has_hope(part) else share * _WITHOUT_HOPE


def _is_near_the_clique(part: Part) -> bool:
    """SAT has to refute the permutations of the colours that no clique fixes."""
    return part.bounds.floor - len(part.clique) <= _FREE_COLOURS


def _is_nearly_closed(part: Part) -> bool:
    return part.upper - part.bounds.lower <= _NARROW_GAP and part.graph.n <= _QUICK_PRICING


def _in(module: str, function: str) -> Callable[[Part, int], Turns]:
    """Imported at its first turn, since most graphs are done before."""

    def run(part: Part, seed: int) -> Turns:
        yield from getattr(importlib.import_module(f"{__package__}.{module}"), function)(part, seed)

    return run


LOCAL_SEARCHES = (
    Method("weighting", partial(by_weights, pins_clique=True), 1.5, 0.8),
    Method("weighting", partial(by_weights, pins_clique=False), 0.7, 0.4),
    Method("TabuCol", partial(by_tabu, native.tabucol), 0.5, 0.2),
    Method("PartialCol", partial(by_tabu, native.partialcol), 0.5, 0.2),
    Method("HEAD", partial(by_tabu, native.head), 0.5, 1),
)
METHODS = (
    *LOCAL_SEARCHES,
    Method("clique", _in("cliques", "largest_clique"), 1, 0.5),
    Method("Mycielski", _in("mycielski", "peel_layers"), 0.5, 0.2, 5000),
    Method("SAT", _in("sat", "decide"), 3, 0.5, has_hope=_is_near_the_clique),
    Method("tight spots", _in("tight_spots", "refute_locally"), 1, 0.1, has_hope=_is_near_the_clique),
    Method("set cover", _in("set_cover", "cover_with_heavy_sets"), 0.1, 0.5, 500),
    Method("fractional", _in("fractional", "fractional_bound"), 0.1, 4, 2000),
    Method("set cover", _in("set_cover", "cover_with_heavy_sets"), 0.1, 0.5, 2000, "fractional"),
    Method(
        "branch and price", _in("branch_and_price", "branch_and_price"), 0.1, 8, 2000, "fractional", _is_nearly_closed
    ),
    Method("theta", _in("theta", "theta_bound"), 0.3, 0.1, 1000),
)


def chosen_methods(names: Iterable[object] | None, threads: int, has_limit: bool) -> list[Method]:
    """Threads that would be idle get further local searches. SAT joins named methods that would never end."""
    if names is None:
        spare = range(max(0, threads - len(LOCAL_SEARCHES) - 1))
        return [*METHODS, *(LOCAL_SEARCHES[number % len(LOCAL_SEARCHES)] for number in spare)]
    known, wanted = dict.fromkeys(method.name for method in METHODS), set()
    for name in names:
        if not isinstance(name, str) or name.lower() not in map(str.lower, known):
            raise OptionError(f"there is no colouring method {name!r:.40}; choose from {', '.join(known)}")
        wanted.add(name.lower())
    wanted |= {method.after for method in METHODS if method.name.lower() in wanted and method.after}
    if not has_limit and wanted & {"tight spots", *(method.name.lower() for method in LOCAL_SEARCHES)}:
        wanted.add("sat")
    return [method for method in METHODS if method.name.lower() in wanted]


def last_resort() -> list[Method]:
    """For a part that the named methods leave open."""
    return chosen_methods(["SAT"], 1, has_limit=False)
