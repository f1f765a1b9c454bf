"""Exact answers."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from bnbstab.api.validation import check_common, check_number, check_outputs, one_cluster
from bnbstab.convert import Weight, as_graph
from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.files import PathLike
from bnbstab.results import CoverResult, Progress, Result, Status
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.search.cliques import search_complement
from bnbstab.search.run import Search
from bnbstab.search.settings import Options

if TYPE_CHECKING:
    from bnbstab.oracles.protocol import BoundOracle


def solve(
    graph: Any,
    *,
    bound: "str | BoundOracle" = "auto",
    weight: Weight = "weight",
    complement: bool = False,
    format: str | None = None,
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
    cluster: str | None = None,
    client: Any = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a heaviest set of pairwise non-adjacent vertices, and prove that none is heavier.

    A limit or Ctrl-C ends the search with the best set and a valid bound; `status` says which. docs/library.md
    describes the keywords.

    >>> import networkx as nx
    >>> result = solve(nx.petersen_graph())
    >>> result.value, result.upper_bound, result.status
    (4, 4, 'optimal')
    """
    check_common(time_limit, seed, threads)
    check_number("the node limit", node_limit, 1, 2**60, whole=True)
    check_number("the memory limit", memory_limit, 1)
    check_number("the checkpoint interval", -1 if checkpoint_every is None else checkpoint_every, 0)
    check_outputs([graph], certificate, checkpoint)
    options = Options(
        bound=bound,
        node_limit=node_limit,
        memory_limit=memory_limit,
        seed=int(seed),
        threads=threads,
        reductions=reductions,
        symmetry=symmetry,
        certify=certify or certificate is not None,
        certificate=certificate,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        cluster=one_cluster(client, cluster),
    )
    supervisor = Supervisor(time_limit, progress)
    converted = as_graph(graph, weight=weight, format=format)

    def search() -> Result:
        if complement:
            return search_complement(converted, options, supervisor)
        return Search(converted, options, supervisor).run()

    return supervisor.run(search)


def alpha(graph: Any, **options: Any) -> int | float:
    """The stability number, or the weight of a heaviest stable set. Takes the keywords of `solve`.

    Raises `LimitReachedError` if a limit stops the proof.

    >>> import networkx as nx
    >>> alpha(nx.cycle_graph(7))
    3
    """
    result = solve(graph, **options)
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if result.status != Status.OPTIMAL:
        limit = result.status.replace("_", " ")
        raise LimitReachedError(f"the {limit} was reached with α between {result.value} and {result.upper_bound}")
    return result.value


def max_clique(graph: Any, *, complement: bool = False, **options: Any) -> Result:
    """Find a heaviest clique: `solve` on the complement, whose keywords this takes.

    >>> import networkx as nx
    >>> sorted(max_clique(nx.lollipop_graph(4, 3)).vertices)
    [0, 1, 2, 3]
    """
    result = solve(graph, complement=not complement, **options)
    return replace(result, m=result.n * (result.n - 1) // 2 - result.m)


def min_vertex_cover(
    graph: Any, *, weight: Weight = "weight", complement: bool = False, format: str | None = None, **options: Any
) -> CoverResult:
    """Find a lightest set that touches every edge: what a heaviest stable set leaves. Takes the keywords of `solve`.

    A weight below 0 counts as 0.

    >>> import networkx as nx
    >>> min_vertex_cover(nx.star_graph(5)).vertices
    [0]
    """
    if options.get("certify"):
        raise OptionError("a certificate is about a stable set; get it from solve")
    check_outputs([graph], options.get("certificate"), options.get("checkpoint"))
    converted = as_graph(graph, weight=weight, complement=complement, format=format)
    result = solve(converted._without_labels(), **options)
    covered = np.ones(converted.n, bool)
    covered[np.array(result.vertices, int)] = False
    # The vertices with a loop in a PACE file have weight 0 here, and cost 1 each in the cover.
    value = converted._in_units(converted.weight_of(np.flatnonzero(covered))) + len(set(converted._excluded))
    return CoverResult(
        status=result.status,
        value=value,
        lower_bound=value - (result.upper_bound - result.value),
        vertices=[converted.labels[vertex] for vertex in np.flatnonzero(covered).tolist()],
        nodes=result.nodes,
        seconds=result.seconds,
    )
