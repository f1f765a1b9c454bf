"""Exact answers."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from bnbstab.api.inquiry import Inquiry
from bnbstab.convert import Weight
from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.files import PathLike
from bnbstab.results import CoverResult, Progress, Result, Status

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import BoundOracle


def solve(
    graph: Any,
    *,
    bound: "str | BoundOracle" = "auto",
    weight: Weight = "weight",
    complement: bool = False,
    format: str | None = None,
    target: float | Fraction | Decimal | None = None,
    gap: float | None = None,
    start: Iterable[Hashable] | PathLike | None = None,
    include: Iterable[Hashable] | None = None,
    exclude: Iterable[Hashable] | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    reductions: bool = True,
    symmetry: bool = True,
    certify: bool = False,
    certificate: PathLike | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: float = 60.0,
    cluster: Any = None,
    client: Any = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a maximum independent (stable) set, and prove that none is heavier.

    That is a set of vertices, no two of them adjacent, of the greatest total weight. `max_independent_set` is another
    name for this function. A limit or Ctrl-C ends the search with the best set so far and a valid bound.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, an adjacency matrix (NumPy, SciPy or pandas), a dict of neighbours, a list of
        pairs, the path of a file, or a `Graph`.
    bound
        "auto" lets all methods compete. The name of a relaxation, such as "theta" or "esh:k=4", or a `BoundOracle`
        of your own, bounds every node with that one. The command `bnbstab bounds` lists the names.
    weight
        The name of a vertex attribute (a vertex without it weighs 1), a mapping or Series from labels, a sequence in
        the order of the vertices, or None for no weights. Any finite numbers will do.
    complement
        Solve the complement of the graph, which finds a clique.
    format
        The format of a file, if it is not to be detected.
    target
        Ask only whether some set weighs at least this. The status is then "target_reached", with such a set, or
        "target_impossible", with `upper_bound` below the target.
    gap
        Stop, with the status "gap_limit", once (upper_bound − value) / value is at most this.
    start
        A stable set to begin from, as labels or as the path of a solution file.
    include, exclude
        The labels of vertices that must, or must not, be in the set. The bound is then about such sets only.
    time_limit, node_limit, memory_limit
        In seconds, nodes and megabytes. Each has a status of its own name.
    seed
        For the random choices. On one thread, a run repeats exactly.
    threads
        By default, as many as the process has cores.
    reductions, symmetry
        False turns the reductions, or the use of automorphisms, off.
    certify, certificate
        Return a proof for `verify`, as bytes in the result; or write it to this path.
    checkpoint, checkpoint_every
        Save the search in this file every so many seconds and at its end, and resume from the file if it exists.
    cluster, client
        Run on Dask: a scheduler's address or a cluster object, or else a `distributed.Client`.
    progress
        Called on the calling thread with a `Progress` as the search goes on. An exception in it stops the search.

    Returns
    -------
    Result
        `vertices` weigh `value`, and no set weighs more than `upper_bound`. The status is "optimal" if the search
        closed that gap. Weights that do not fit 62-bit integers, as many full-length floats do not, are searched on
        a fine grid; "optimal" then means that no set is heavier by more than 1e-12 of the weight of all vertices.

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
    inquiry = Inquiry(
        graph,
        bound=bound,
        weight=weight,
        complement=complement,
        format=format,
        target=target,
        gap=gap,
        start=start,
        include=include,
        exclude=exclude,
        time_limit=time_limit,
        node_limit=node_limit,
        memory_limit=memory_limit,
        seed=seed,
        threads=threads,
        reductions=reductions,
        symmetry=symmetry,
        certify=certify,
        certificate=certificate,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        cluster=cluster,
        client=client,
        progress=progress,
    )
    return cast(Result, inquiry.solve())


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
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if result.status != Status.OPTIMAL:
        limit = result.status.replace("_", " ")
        raise LimitReachedError(f"the {limit} was reached with α between {result.value} and {result.upper_bound}")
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


def min_vertex_cover(
    graph: Any, *, weight: Weight = "weight", complement: bool = False, format: str | None = None, **options: Any
) -> CoverResult:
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
    inquiry = Inquiry(graph, weight=weight, complement=complement, cover=True, format=format, **options)
    return cast(CoverResult, inquiry.solve())
