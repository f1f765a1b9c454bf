"""Writing graphs."""

from fractions import Fraction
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
    """The exact decimal. It has fewer places than the denominator has bits, if it ends at all."""
    numerator, denominator = abs(number.numerator), number.denominator
    for places in range(denominator.bit_length()):
        scaled, remainder = divmod(numerator * 10**places, denominator)
        if not remainder:
            whole, fraction = divmod(scaled, 10**places)
            return "-" * (number < 0) + (f"{whole}.{fraction:0{places}}" if places else str(whole))
    raise OptionError(f"DIMACS needs decimal weights, and {Fraction(number)} has no exact decimal form")
