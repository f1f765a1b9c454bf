"""How many sets there are of the greatest weights."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.api.problem import Problem
from bnbstab.api.solving import solve
from bnbstab.api.vertex_lists import Labels
from bnbstab.arrays import Ints
from bnbstab.convert import Weight, as_graph
from bnbstab.enumeration.counting import METHODS, Counting
from bnbstab.enumeration.effort import Effort, Halted
from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.graph import Graph
from bnbstab.grouped import GroupedGraph
from bnbstab.levels import levels_of
from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.options import DEFAULTS, check_number
from bnbstab.results import Status
from bnbstab.rounding import Exact, as_integers, plainest
from bnbstab.runtime.machine import memory_ceiling, memory_in_use

_MAX_LEVELS = 2**31
_TABLE_SHARE = 3  # tables may fill one part in so many of the free memory, since a list that grows is copied
_MAX_TABLE_BYTES = 2**30  # past this, branching costs little more than the tables' cache misses
_MIN_TABLE_BYTES = 2**16


def count_sets(
    graph: Any,
    levels: int = 1,
    *,
    weight: Weight = "weight",
    complement: bool = False,
    cover: bool = False,
    include: Labels = None,
    exclude: Labels = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    **reading: Any,
) -> dict[int | float | Fraction, int]:
    """Count the independent (stable) sets of each of the `levels` greatest weights that occur.

    Every set counts, maximal or not, and the empty one too. Ties are decided on the exact weights. A count is exact
    or not given: a limit raises `LimitReachedError`, and Ctrl-C `KeyboardInterrupt`.

    Parameters
    ----------
    graph, weight, include, exclude, time_limit, memory_limit, seed, threads, and the keywords of `read_graph`
        As for `solve`. Only the searches that guide the count use more than one thread.
    complement
        Count cliques instead.
    cover
        Count the vertex covers of the least weights instead.
    method
        "elimination" takes time exponential in the graph's width, however many sets there are. "enumeration" visits
        each set. "auto" chooses for each component.

    Returns
    -------
    dict
        From a weight to the number of sets, the best weight first. Weights are given as `solve` gives `value`; but if
        two would then be the same float, those that no float states exactly are `Fraction`s.

    Examples
    --------
    >>> import networkx as nx
    >>> count_sets(nx.petersen_graph(), levels=2)
    {4: 5, 3: 30}
    """
    check_number("the number of levels", 0 if levels is None else levels, 1, _MAX_LEVELS, whole=True)
    DEFAULTS.given("solve", {"memory_limit": memory_limit, "time_limit": time_limit, "seed": seed, "threads": threads})
    if method not in METHODS:
        raise OptionError(f"the method is one of {', '.join(map(repr, METHODS))}, not {method!r:.40}")
    stop = native.Stop(math.inf if time_limit is None else float(time_limit))
    converted = as_graph(graph, weight=weight, **reading)
    problem = Problem(converted, complement=complement, cover=cover, include=include, exclude=exclude, on_grid=True)
    problem.seek_levels()  # only so that weights are reported as by `solve`

    def best_set(part: Graph, is_clique: bool) -> Ints:
        seconds = None if time_limit is None else max(stop.seconds_left(), 0)
        result = solve(
            part, complement=is_clique, time_limit=seconds, memory_limit=memory_limit, seed=seed, threads=threads
        )
        if result.status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        if result.status != Status.OPTIMAL:
            raise Halted(result.status)
        return np.array(result.vertices, np.int64)

    room = (memory_ceiling(memory_limit) - memory_in_use()) // _TABLE_SHARE
    counting = Counting(int(levels), method, min(max(room, _MIN_TABLE_BYTES), _MAX_TABLE_BYTES), stop, best_set)
    try:
        counts = _exact_counts(problem, counting)
    except Halted as halt:
        limit = halt.status.replace("_", " ")
        raise LimitReachedError(f"the {limit} was reached before the count was complete") from None
    reported = [problem.weighting.nearest(exact) for exact in counts]
    keys = reported if len(set(reported)) == len(counts) else [plainest(exact) for exact in counts]
    return dict(zip(keys, counts.values(), strict=True))


def _exact_counts(problem: Problem, counting: Counting) -> dict[Exact, int]:
    free = np.flatnonzero(problem.allowed_beside(problem.taken))
    given = problem.weighting.numbers()
    integers, denominator = as_integers([given[vertex] for vertex in free.tolist()])
    levels = levels_of(Counter(integers)) if sum(map(abs, integers)) > MAX_TOTAL_WEIGHT else None
    if levels is not None and levels.is_rounded:
        levels = None
    weights = np.array(integers if levels is None else [levels.codes[integer] for integer in integers], object)
    graph = problem.graph.induced(free)
    if isinstance(graph, GroupedGraph):
        graph = graph.expanded()
    if problem.complement and Effort.thresholds.is_large_and_sparse(graph):
        series = counting.cliques(graph, weights)
    else:
        series = counting.stable_sets(graph.complement() if problem.complement else graph, weights)
    taken = problem.weighting.total(problem.taken)
    counts: dict[Exact, int] = {}
    for code, count in series.items():
        weight = taken + Fraction(code if levels is None else levels.weight(code), denominator)
        counts[problem.total - weight if problem.cover else weight] = count
    return counts
