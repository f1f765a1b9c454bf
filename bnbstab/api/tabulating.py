"""Many graphs by many bounds."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from bnbstab.api.bounding import bound, check_one_run
from bnbstab.api.validation import named_graphs
from bnbstab.convert import graph_under
from bnbstab.options import DEFAULTS, READING
from bnbstab.oracles.protocol import BoundOracle
from bnbstab.oracles.registry import as_oracle, name_of
from bnbstab.results import BoundResult
from bnbstab.tables import latex_figure, latex_table
from bnbstab.text import csv_text

_COLUMNS = ("value", "attained", "gap", "integer", "converged", "seconds")


@dataclass
class BoundTable:
    """An iterable of (graph's name, bound's name, `BoundResult`), graph by graph."""

    rows: list[tuple[str, str, BoundResult]] = field(default_factory=list)
    upper: bool = True

    def __iter__(self) -> Iterator[tuple[str, str, BoundResult]]:
        return iter(self.rows)

    def csv(self) -> str:
        """A line for each graph and bound, with all digits."""
        lines = ([graph, bound, *(getattr(result, key) for key in _COLUMNS)] for graph, bound, result in self.rows)
        return csv_text([("graph", "bound", *_COLUMNS), *lines])

    def latex(self) -> str:
        """A line for each graph. Bounds are rounded to the safe side, and * marks a run that a limit stopped."""
        cells = [
            (
                graph,
                bound,
                [latex_figure(result.value, self.upper) + "^*" * (not result.converged), f"{result.seconds:.2f}"],
            )
            for graph, bound, result in self.rows
        ]
        return latex_table(("bound", "seconds"), cells)


def bound_table(
    graphs: Iterable[Any] | Mapping[str, Any], bounds: Iterable[str | BoundOracle], **keywords: Any
) -> BoundTable:
    """`bound` for each graph with each bound, with its keywords. The time limit is for each pair.

    `graphs` and `bounds` are as for `compare`. The result is an iterable of (graph's name, bound's name,
    `BoundResult`), and its methods `latex()` and `csv()` give the table as text. After Ctrl-C it has the rows so far.

    >>> import networkx as nx
    >>> [result.integer for _, _, result in bound_table({"C5": nx.cycle_graph(5)}, ["clique-cover", "theta"])]
    [3, 2]
    """
    options, table = DEFAULTS.given("bound", keywords), BoundTable()
    check_one_run(options)
    specs = [bounds] if isinstance(bounds, str) else list(bounds)
    for spec in specs:
        as_oracle(spec)  # a misspelt name is refused before any work
    others = {key: value for key, value in keywords.items() if key not in ("weight", *READING)}
    for name, source in named_graphs(graphs):
        graph = graph_under(source, options)
        for spec in specs:
            result = bound(graph, spec, **others)
            table.rows.append((name, name_of(spec), result))
            if result.interrupted:
                return table
    return table
