"""The questions that a child process puts to igraph."""

import random
import sys
from array import array
from typing import Any

MAX_GENERATOR_ENTRIES = 4_000_000  # any subset of the generators still gives automorphisms


def automorphisms(n: int, ends: bytes, colours: list[int], seed: int) -> bytes:
    generators = _graph(n, ends).automorphism_group(sh="fl", color=colours)[: MAX_GENERATOR_ENTRIES // n]
    return b"".join(array("i", generator).tobytes() for generator in generators)


def communities(n: int, ends: bytes, weights: list[float], seed: int) -> bytes:
    graph = _graph(n, ends)
    random.seed(seed)  # igraph draws from Python's generator
    partitions = (
        graph.community_leiden("modularity", weights=weights, resolution=resolution, n_iterations=3).membership
        for resolution in (1, 2, 4)
    )
    return b"".join(array("i", partition).tobytes() for partition in partitions)


def _graph(n: int, ends: bytes) -> Any:
    for unused in ("matplotlib", "plotly", "cairo", "cairocffi", "numpy"):
        sys.modules[unused] = None  # type: ignore[assignment]  # igraph would import them, which takes most of a second
    import igraph

    flat = array("i", ends)
    return igraph.Graph(n, list(zip(flat[::2], flat[1::2], strict=True)))
