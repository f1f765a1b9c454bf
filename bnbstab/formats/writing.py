"""Writing solutions and graphs."""

import os
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral

import numpy as np

from bnbstab.errors import InputError, OptionError
from bnbstab.files import PathLike, atomic_write
from bnbstab.formats.messages import quote
from bnbstab.graph import Graph

SOLUTION_FORMATS = ("dimacs", "pace", "list")

_SOLUTION_EXTENSIONS = {".sol": "dimacs", ".dimacs": "dimacs", ".vc": "pace", ".pace": "pace"}


def solution_format_for(path: PathLike) -> str:
    return _SOLUTION_EXTENSIONS.get(os.path.splitext(path)[1].lower(), "list")


def check_solution_format(graph: Graph, format: str, *, clique: bool = False) -> None:
    """Refuse a format that cannot express this graph's solutions. Call it before a long run."""
    if format not in SOLUTION_FORMATS:
        raise OptionError(f"unknown solution format {quote(str(format))}; choose from {', '.join(SOLUTION_FORMATS)}")
    if format == "pace" and clique:
        raise OptionError("a PACE solution is a vertex cover and cannot express a clique; use dimacs or list")
    if isinstance(graph.labels, range) and graph.labels.start >= 0 and graph.labels.step > 0:
        return
    texts = [str(label) for label in graph.labels]
    for label, text in zip(graph.labels, texts, strict=True):
        if format == "list":
            if text.splitlines() != [text]:
                raise OptionError(f"the label {quote(text)} does not fill exactly one line of a list")
        elif not (isinstance(label, Integral | str) and text.isascii() and text.isdigit()):
            raise OptionError(f"a {format.upper()} solution needs vertex numbers, not {quote(text)}; use list")
    if len(set(texts)) < len(texts):
        raise OptionError("two vertices have labels that are written alike")


def write_solution(
    path: PathLike, graph: Graph, vertices: Iterable[Hashable], format: str | None = None, *, clique: bool = False
) -> None:
    """Write a stable set of `graph`, or with `clique` a clique, given by its labels."""
    format = format or solution_format_for(path)
    check_solution_format(graph, format, clique=clique)
    wanted = set(vertices)
    chosen = np.fromiter((label in wanted for label in graph.labels), bool, graph.n)
    if np.count_nonzero(chosen) < len(wanted):
        raise InputError(f"{quote(str(next(iter(wanted.difference(graph.labels)))))} is not a vertex of the graph")
    written = [str(graph.labels[vertex]) for vertex in np.flatnonzero(~chosen if format == "pace" else chosen).tolist()]
    if format == "pace":
        written = [f"s vc {graph.n} {len(written)}", *written]
    elif format == "dimacs":
        value = _decimal(graph.weight_of(np.flatnonzero(chosen)), graph.denominator)
        written = [
            "c a clique" if clique else "c a stable set: a clique of the complement",
            f"s {'clq' if _has_weights(graph) else 'cqu'} {value}",
            *(f"v {label}" for label in written),
        ]
    with atomic_write(path) as file:
        file.write(_joined(written).encode(errors="backslashreplace"))


def dimacs_text(graph: Graph, comment: str = "") -> str:
    """The graph as DIMACS, with its vertices numbered from 1 in their order."""
    lines = [f"c {line}".rstrip() for line in comment.splitlines()]
    lines.append(f"p edge {graph.n} {graph.m}")
    if _has_weights(graph):
        lines += (f"n {v} {_decimal(weight, graph.denominator)}" for v, weight in enumerate(graph.weights.tolist(), 1))
    return _joined(lines) + ("e %d %d\n" * graph.m) % tuple((graph.edges() + 1).ravel().tolist())


def _has_weights(graph: Graph) -> bool:
    return graph.is_weighted or graph.denominator != 1


def _joined(lines: Sequence[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _decimal(numerator: int, denominator: int) -> str:
    """The exact decimal. It has fewer places than the denominator has bits, if it ends at all."""
    for places in range(denominator.bit_length()):
        scaled, remainder = divmod(numerator * 10**places, denominator)
        if not remainder:
            whole, fraction = divmod(scaled, 10**places)
            return f"{whole}.{fraction:0{places}}" if places else str(whole)
    raise OptionError(f"DIMACS needs decimal weights, and {numerator}/{denominator} has no exact decimal form")
