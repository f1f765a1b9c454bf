"""Checking a colouring, or its certificate. Nothing here imports the solver."""

from typing import Any

import numpy as np

from bnbstab.api.solution_files import is_solution_file
from bnbstab.arrays import Ints
from bnbstab.convert import graph_under
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.formats.messages import counted, warn
from bnbstab.graph import Graph
from bnbstab.options import Options, flag
from bnbstab.results import Verdict


def graph_to_colour(source: Any, options: Options) -> Graph:
    graph = graph_under(source, options.but(weight=None))
    if graph.has_separations and options.weight is not None:
        cause = "a 'p band' file asks that the colours of neighbours lie some way apart, which is another problem"
        raise InputError(f"{cause}; pass {flag('weight', None)} to colour its graph alone")
    if len(graph.loops) and not options.complement:
        warn(f"ignored {counted(len(graph.loops), 'loop')}, with which no colouring would be proper")
    return graph.complement() if options.complement else graph


def verdict_on_colouring(graph: Graph, source: bytes | PathLike, **how: Any) -> Verdict:
    from bnbstab.api.checking import run_colouring_checker
    from bnbstab.formats.colourings import read_colouring
    from bnbstab.proof.checker import Rejected

    if not isinstance(source, bytes) and is_solution_file(source):
        try:
            colours = read_colouring(source, graph)
        except InputError as error:
            return Verdict(valid=False, reason=f"neither a certificate, which is gzip, nor a colouring: {error}")
        fault = fault_of(graph, colours)
        return Verdict(valid=fault is None, value=int(colours.max(initial=-1)) + 1, reason=fault)
    try:
        value, bound = run_colouring_checker(graph, source, **how)
    except Rejected as rejection:
        advice = f"; a certificate of `solve` is verified without {flag('colouring', True)}"
        return Verdict(valid=False, reason=f"{rejection}{advice if 'record 1: the format' in str(rejection) else ''}")
    return Verdict(valid=True, value=value, lower_bound=bound, optimal=value == bound)


def fault_of(graph: Graph, colours: Ints) -> str | None:
    """Why this is not a proper colouring."""
    arcs = np.flatnonzero(colours.repeat(graph.degrees) == colours[graph.indices])
    if not len(arcs):
        return None
    u, v = int(np.searchsorted(graph.indptr, arcs[0], side="right")) - 1, int(graph.indices[arcs[0]])
    return f"{graph.labels[u]!r:.40} and {graph.labels[v]!r:.40} are adjacent and have the same colour"
