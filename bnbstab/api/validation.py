"""The graphs that a call is given, the files that it is to write, and the answer that it promises."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bnbstab.errors import LimitReachedError, OptionError
from bnbstab.files import PathLike, check_writable
from bnbstab.graph import Graph
from bnbstab.results import Status


def check_outputs(inputs: list[Any], *outputs: PathLike | None) -> None:
    """Each can be written, and none would replace an input or another output."""
    taken = {Path(source).resolve() for source in inputs if isinstance(source, str | os.PathLike)}
    for output in outputs:
        if output is None:
            continue
        if not isinstance(output, str | os.PathLike):
            raise OptionError(f"a file to write is given by its path, not {output!r:.40}")
        check_writable(output)
        if Path(output).resolve() in taken:
            raise OptionError(f"{output} is named twice, and writing it would destroy the other file")
        taken.add(Path(output).resolve())


def named_graphs(graphs: Any) -> list[tuple[str, Any]]:
    if isinstance(graphs, Mapping):
        return [(str(name), graph) for name, graph in graphs.items()]
    if isinstance(graphs, str | os.PathLike | Graph) or hasattr(graphs, "is_directed") or hasattr(graphs, "shape"):
        graphs = [graphs]
    return [
        (
            str(graph)
            if isinstance(graph, str | os.PathLike)
            else str(getattr(graph, "name", "") or f"graph {number}"),
            graph,
        )
        for number, graph in enumerate(graphs, 1)
    ]


def require_optimal(status: Status, interval: str) -> None:
    """For the functions that return a number alone."""
    if status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if status != Status.OPTIMAL:
        raise LimitReachedError(f"the {status.replace('_', ' ')} was reached with {interval}")
