"""The public functions."""

import math
import time
from collections.abc import Hashable
from typing import Any

import numpy as np

from bnbstab.api.checking_colourings import fault_of, graph_to_colour
from bnbstab.api.outputs import check_outputs
from bnbstab.api.validation import require_optimal
from bnbstab.arrays import Ints
from bnbstab.colouring.search import Search
from bnbstab.errors import OptionError
from bnbstab.graph import Graph, from_arrays
from bnbstab.options import DEFAULTS, takes
from bnbstab.results import ColouringProgress, ColouringResult, Status
from bnbstab.rounding import exact_number
from bnbstab.runtime.supervisor import Supervisor


@takes("colour")
def colour(graph: Any, **keywords: Any) -> ColouringResult:
    """Colour the vertices with the fewest colours, so that adjacent ones differ, and prove that no fewer will do.

    `color` is another name for this function. A limit or Ctrl-C ends the search with the best colouring so far and a
    valid bound. `target` asks only whether so many colours are enough. With `complement`, the classes are a smallest
    cover by cliques. `progress` is called with a `ColouringProgress`. Weights play no part, and loops are ignored.

    Parameters
    ----------
    graph
        As for `solve`.
    {keywords}

    Returns
    -------
    ColouringResult
        `classes` and `colours` use `value` colours, and every colouring needs `lower_bound`. Check a certificate with
        `verify(graph, certificate, colouring=True)`.

    Examples
    --------
    >>> import networkx as nx
    >>> result = colour(nx.petersen_graph())
    >>> result.value, result.lower_bound, result.status
    (3, 3, 'optimal')
    >>> colour(nx.path_graph("abc")).colours
    {'a': 0, 'b': 1, 'c': 0}
    """
    started, options = time.monotonic(), DEFAULTS.given("colour", keywords)
    check_outputs([graph, options.vertices], certificate=options.certificate)
    options = options.but(certify=options.certify or options.certificate is not None)
    given = graph_to_colour(graph, options)
    if options.target is not None:
        options = options.but(target=min(_most_colours(options.target), given.n))
    supervisor = Supervisor[ColouringProgress](options.time_limit, options.progress, started=started)
    search = Search(from_arrays(given.indptr, given.indices, np.ones(given.n, np.int64)), options, supervisor)
    supervisor.run(search.run, fallback=lambda: None)
    with search.bounds.lock:  # a method that overstays the limit may still be running
        status, moment, colours, proof = search.status, search.moment(), search.bounds.colours, search.bounds.proof
    if status != Status.INTERRUPTED:
        supervisor.raise_late_interrupt()
    assert not fault_of(given, colours) and moment.lower_bound <= moment.value, "the colouring is improper or too good"
    supervisor.tell(moment)
    certificate = None
    if options.certify:
        from bnbstab.colouring.certificate import write_certificate

        certificate = write_certificate(options.certificate, colours, moment.lower_bound, proof)
    colours = _by_first_vertex(colours)
    return ColouringResult(
        status=status,
        value=moment.value,
        lower_bound=moment.lower_bound,
        classes=_classes(given, colours, moment.value),
        colours=dict(zip(given.labels, colours.tolist(), strict=True)),
        nodes=moment.nodes,
        seconds=supervisor.seconds,
        n=given.n,
        m=given.m,
        certificate=certificate,
        statistics={name: dict(counts) for name, counts in list(search.statistics.items())},
    )


color = colour


def chromatic_number(graph: Any, **options: Any) -> int:
    """The chromatic number χ: the fewest colours with which adjacent vertices can differ.

    Takes the graphs and keywords of `colour`, except `target`. Since it returns the number alone, it raises
    `LimitReachedError` if a limit stops the proof, and `KeyboardInterrupt` at Ctrl-C.

    >>> import networkx as nx
    >>> chromatic_number(nx.mycielski_graph(5))
    5
    """
    if options.get("target") is not None:
        raise OptionError("chromatic_number gives the exact number; for a target, use colour")
    result = colour(graph, **options)
    require_optimal(result.status, f"χ between {result.lower_bound} and {result.value}")
    return result.value


def _most_colours(target: Any) -> int:
    try:
        if not isinstance(target, bool | str) and (number := exact_number(target)) >= 0:
            return math.floor(number)
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise OptionError(f"the target must be a number of colours, not {target!s:.40}")


def _by_first_vertex(colours: Ints) -> Ints:
    return np.argsort(np.argsort(np.unique(colours, return_index=True)[1]))[colours]


def _classes(graph: Graph, colours: Ints, count: int) -> list[list[Hashable]]:
    classes: list[list[Hashable]] = [[] for _ in range(count)]
    for label, number in zip(graph.labels, colours.tolist(), strict=True):
        classes[number].append(label)
    return classes
