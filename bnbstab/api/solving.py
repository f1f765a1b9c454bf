"""Exact answers."""

from dataclasses import replace
from typing import Any, cast

from bnbstab.api.solver import inquiry_into
from bnbstab.api.validation import require_optimal
from bnbstab.errors import OptionError
from bnbstab.options import takes
from bnbstab.results import CoverResult, Result


@takes("solve")
def solve(graph: Any, **keywords: Any) -> Result:
    """Find a maximum independent (stable) set, and prove that none is heavier.

    That is a set of vertices, no two of them adjacent, of the greatest total weight. `max_independent_set` is another
    name for this function. A limit or Ctrl-C ends the search with the best set so far and a valid bound.
    `progress` is called with a `Progress`. To solve one graph many times, make a `Solver`.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, an adjacency matrix (NumPy, SciPy or pandas), a dict of neighbours, a list of
        pairs, the path of a file, or a `Graph`.
    {keywords}

    Returns
    -------
    Result
        `vertices` weigh `value`, and no set weighs more than `upper_bound`. The status is "optimal" if the search
        closed that gap. Big-M weights stay exact. Others that do not fit 62-bit integers, as many full-length floats
        do not, are searched on a fine grid; "optimal" then means that no set is heavier by more than 1e-12 of the
        weight of all vertices.

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.petersen_graph())
    >>> result.value, result.upper_bound, result.status
    (4, 4, 'optimal')
    >>> solve(nx.petersen_graph(), target=5).status
    'target_impossible'
    >>> solve(nx.path_graph(4), weight=[1, 2.5, 2, 1], include=[0]).vertices
    [0, 2]
    """
    return cast(Result, inquiry_into(graph, keywords).solve())


max_independent_set = solve


def alpha(graph: Any, **options: Any) -> int | float:
    """The independence (stability) number α, or with weights the weight of a heaviest independent set.

    Takes the graphs and keywords of `solve`, except `target` and `gap`. Since it returns the number alone, it raises
    `LimitReachedError` if a limit stops the proof, and `KeyboardInterrupt` at Ctrl-C.

    >>> import networkx as nx
    >>> alpha(nx.cycle_graph(7))
    3
    """
    if options.get("target") is not None or options.get("gap") is not None:
        raise OptionError("alpha gives the exact number; for a target or a gap, use solve")
    result = solve(graph, **options)
    require_optimal(result.status, f"α between {result.value} and {result.upper_bound}")
    return result.value


def max_clique(graph: Any, *, complement: bool = False, **options: Any) -> Result:
    """Find a maximum clique: a heaviest set of vertices of which every two are adjacent. Loops play no part.

    Takes the graphs and keywords of `solve`, and returns a `Result` as it does. `target`, `start`, `include` and
    `exclude` are about cliques here. Check a certificate with `verify(graph, certificate, complement=True)`.

    >>> import networkx as nx
    >>> max_clique(nx.lollipop_graph(4, 3)).vertices
    [0, 1, 2, 3]
    >>> max_clique(nx.lollipop_graph(4, 3), include=[6]).vertices
    [5, 6]
    """
    result = solve(graph, complement=not complement, **options)
    return replace(result, m=result.n * (result.n - 1) // 2 - result.m)


def min_vertex_cover(graph: Any, **options: Any) -> CoverResult:
    """Find a minimum vertex cover: a lightest set of vertices that touches every edge and every loop.

    It is what a heaviest stable set leaves, so it holds every vertex of negative weight. Takes the graphs and
    keywords of `solve`. These are about covers here:

    target
        Ask only whether some cover weighs at *most* this. If none does, `lower_bound` is above the target.
    gap
        Stop once (value − lower_bound) / value is at most this.
    start
        A cover to begin from.
    include, exclude
        Vertices that must, or must not, be in the cover.

    `progress` is told of the stable set that the cover leaves. Check a certificate with
    `verify(graph, certificate, cover=True)`.

    Returns
    -------
    CoverResult
        `vertices` weigh `value`, and no cover weighs less than `lower_bound`.

    Examples
    --------
    >>> import networkx as nx
    >>> min_vertex_cover(nx.star_graph(5)).vertices
    [0]
    >>> min_vertex_cover(nx.star_graph(5), exclude=[0], target=4).status
    'target_impossible'
    """
    return cast(CoverResult, inquiry_into(graph, options | {"cover": True}).solve())
