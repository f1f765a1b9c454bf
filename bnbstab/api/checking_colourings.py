"""Checking a colouring, or its certificate. Nothing here imports the solver."""

import io
from typing import Any

from bnbstab.api.solution_files import is_solution_file
from bnbstab.convert import as_graph
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.formats.messages import counted, warn
from bnbstab.graph import Graph
from bnbstab.results import Verdict
from bnbstab.runtime.machine import available_cores


def graph_to_colour(graph: Any, complement: bool, format: str | None) -> Graph:
    converted = as_graph(graph, weight=None, format=format)
    if len(converted.loops) and not complement:
        warn(f"ignored {counted(len(converted.loops), 'loop')}, with which no colouring would be proper")
    return converted.complement() if complement else converted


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
            advice = "; a certificate of `solve` is verified without --colouring" * ("format is not" in str(rejection))
            return Verdict(valid=False, reason=f"{rejection}{advice}")
    return Verdict(valid=True, value=value, lower_bound=bound, optimal=value == bound)
