"""Questions to igraph, which has no time limit, and so runs in a child process."""

import logging
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.runtime.children import ChildError, Children

MAX_VERTICES, MAX_EDGES = 20_000, 3_000_000
_PATIENCE = 20.0  # seconds; the answers only speed things up, so no run waits longer for one
_PATIENCE_AN_EDGE = 2e-5  # further seconds; on a graph this large, an SDP stands or falls with its group

CHILDREN = Children(Path(__file__).with_name("igraph_server.py"))


@cache
def _warn_once(message: str) -> None:
    logging.getLogger("bnbstab").warning(message)


def ask_igraph(
    question: Literal["automorphisms", "communities"], graph: Graph, numbers: list[Any], seed: int, stop: native.Stop
) -> Ints:
    """Rows of n numbers; none if the graph is too large, time runs out, or igraph fails."""
    reply = b""
    if graph.n <= MAX_VERTICES and graph.m <= MAX_EDGES and not stop.reached():
        deadline = native.Stop(_PATIENCE + _PATIENCE_AN_EDGE * graph.m, stop)
        try:
            with CHILDREN.borrowed() as child:
                reply = child.call(deadline, question, graph.n, graph.edges().astype(np.intc).tobytes(), numbers, seed)
        except native.Stopped:
            pass
        except ChildError as error:
            _warn_once(f"igraph gave no {question} ({error}); going on without them")
    return np.frombuffer(reply, np.intc).reshape(-1, graph.n)
