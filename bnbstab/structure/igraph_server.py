"""The program that runs igraph in a process of its own. See igraph_client.py for why."""

import marshal
import random
import sys
from array import array
from typing import Any

MAX_GENERATOR_ENTRIES = 4_000_000  # any subset of the generators still gives automorphisms


def answer(igraph: Any, question: str, n: int, ends: bytes, numbers: list[Any], seed: int) -> bytes:
    flat = array("i", ends)
    graph = igraph.Graph(n, list(zip(flat[::2], flat[1::2], strict=True)))
    if question == "automorphisms":
        generators = graph.automorphism_group(sh="fl", color=numbers)[: MAX_GENERATOR_ENTRIES // n]
        return b"".join(array("i", generator).tobytes() for generator in generators)
    random.seed(seed)  # igraph draws from Python's generator
    partitions = (
        graph.community_leiden("modularity", weights=numbers, resolution=resolution, n_iterations=3).membership
        for resolution in (1, 2, 4)
    )
    return b"".join(array("i", partition).tobytes() for partition in partitions)


def main() -> None:
    sys.path[:] = marshal.load(sys.stdin.buffer)
    for unused in ("matplotlib", "plotly", "cairo", "cairocffi", "numpy"):
        sys.modules[unused] = None  # type: ignore[assignment]  # igraph would import them, which takes most of a second
    import igraph

    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        marshal.dump(answer(igraph, *marshal.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
