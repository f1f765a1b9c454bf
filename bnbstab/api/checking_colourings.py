"""Checking a colouring, or its certificate. Nothing here imports the solver."""

import io
from typing import Any

from bnbstab.api.solution_files import is_solution_file
from bnbstab.convert import graph_under
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.formats.messages import counted, warn
from bnbstab.graph import Graph
from bnbstab.options import Options, flag
from bnbstab.results import Verdict
from bnbstab.runtime.machine import available_cores


def graph_to_colour(source: Any, options: Options) -> Graph:
    graph = graph_under(source, options.but(weight=None))
    if graph.has_separations and options.weight is not None:
        cause = "a 'p band' file asks that the colours of neighbours lie some way apart, which is another problem"
        raise InputError(f"{cause}; pass {flag('weight', None)} to colour its graph alone")
    if len(graph.loops) and not options.complement:
        warn(f"ignored {counted(len(graph.loops), 'loop')}, with which no colouring would be proper")
    return graph.complement() if options.complement else graph


def verdict_on_colouring(graph: Graph, source: bytes | PathLike, checker: str, threads: int | None) -> Verdict:
    from bnbstab.formats.colourings import read_colouring
    from bnbstab.proof.checker import Rejected
    from bnbstab.proof.colouring import check, fault_of

    if not isinstance(source, bytes) and is_solution_file(source):
        try:
            colours = read_colouring(source, graph)
        except InputError as error:
            return Verdict(valid=False, reason=f"neither a certificate, which is gzip, nor a colouring: {error}")
        fault = fault_of(graph, colours)
        return Verdict(valid=fault is None, value=int(colours.max(initial=-1)) + 1, reason=fault)
    try:
        file = io.BytesIO(source) if isinstance(source, bytes) else open(source, "rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{source!s:.200}: {error.strerror}") from error
    with file:
        try:
            value, bound = check(graph, file, is_compiled=checker == "compiled", threads=threads or available_cores())
        except Rejected as rejection:
            advice = f"; a certificate of `solve` is verified without {flag('colouring', True)}" * (
                "format is not" in str(rejection)
            )
            return Verdict(valid=False, reason=f"{rejection}{advice}")
    return Verdict(valid=True, value=value, lower_bound=bound, optimal=value == bound)
