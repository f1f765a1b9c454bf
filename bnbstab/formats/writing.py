"""Writing graphs."""

from decimal import Context, Inexact
from typing import Any

import numpy as np

from bnbstab.errors import OptionError
from bnbstab.graph import Graph
from bnbstab.rounding import Exact


def dimacs_text(graph: Any, comment: str = "") -> str:
    """The graph as DIMACS, with its vertices numbered from 1 in their order. An excluded vertex weighs 0."""
    graph = as_written_graph(graph)
    pairs = np.concatenate([graph.edges(), np.column_stack([graph.loops, graph.loops])])
    lines = [f"c {line}".rstrip() for line in comment.splitlines()]
    lines.append(f"p edge {graph.n} {len(pairs)}")
    if not graph.weighting.is_trivial or len(graph.excluded):
        weights = graph.weighting.numbers()
        for vertex in graph.excluded.tolist():
            weights[vertex] = 0
        lines += (f"n {vertex} {decimal_text(weight)}" for vertex, weight in enumerate(weights, 1))
    return "".join(f"{line}\n" for line in lines) + ("e %d %d\n" * len(pairs)) % tuple((pairs + 1).ravel().tolist())


def as_written_graph(graph: Any) -> Graph:
    from bnbstab.convert import as_graph  # which imports this package

    return graph if isinstance(graph, Graph) else as_graph(graph)


def decimal_text(number: Exact) -> str:
    """The exact decimal. It has no more digits than the fraction has bits, if it ends at all."""
    bits = number.numerator.bit_length() + number.denominator.bit_length()
    try:
        return f"{Context(prec=bits, traps=[Inexact]).divide(number.numerator, number.denominator):f}"
    except Inexact:
        raise OptionError(f"DIMACS needs decimal weights, and {number} has no exact decimal form") from None
