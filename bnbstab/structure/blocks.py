"""Partitions into dense blocks whose stability numbers are known."""

from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.structure.exact import best_set_within
from bnbstab.structure.igraph_client import ask_igraph

_MAX_COMMUNITY_GRAPH = 2000  # vertices; counting common neighbours takes a dense matrix
_MAX_BLOCK = 64  # vertices; as many as a certificate's checker searches by itself
_BLOCK_BUDGET = 5_000_000


@dataclass(frozen=True)
class Blocks:
    part: Ints  # the block of each vertex
    bounds: Ints  # on the weight of a stable set in each block

    @property
    def total(self) -> int:
        return int(self.bounds.sum())


def members_by_label(labels: Ints) -> list[Ints]:
    """For each label from 0 up, its positions in increasing order."""
    order, ends = np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels)).tolist()
    return [order[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def clique_blocks(graph: Graph, stop: native.Stop, rounds: int = 0, seed: int = 0) -> Blocks:
    partition = native.partition_into_cliques(graph, rounds, seed, stop)
    return Blocks(partition.part, partition.bounds)


def consecutive_blocks(graph: Graph, stop: native.Stop) -> Blocks:
    partition = native.partition_into_runs(graph, stop)
    return Blocks(partition.part, partition.bounds)


def community_blocks(graph: Graph, seed: int, stop: native.Stop) -> list[Blocks]:
    """Leiden communities at a few resolutions, whatever the order of the vertices."""
    if not graph.m or graph.n > _MAX_COMMUNITY_GRAPH or graph.m * graph.n > 10**8:
        return []
    found = []
    for labels in ask_igraph("communities", graph, _embeddedness(graph), seed, stop):
        bounds = []
        for members in members_by_label(labels):
            block = graph.induced(members)
            best = best_set_within(block, _BLOCK_BUDGET, stop) if block.n <= _MAX_BLOCK else None
            if best is None:
                break
            bounds.append(block.weight_of(best))
        else:
            found.append(Blocks(labels, np.array(bounds)))
    return found


def _embeddedness(graph: Graph) -> list[float]:
    """For each edge, 1 + the triangles and squares through it: a block may well be free of triangles."""
    adjacency = graph.adjacency().astype(np.float32)
    two_steps = adjacency @ adjacency
    u, v = graph.edges().T
    squares = (two_steps @ adjacency)[u, v] - graph.degrees[u] - graph.degrees[v] + 1
    return list((1 + two_steps[u, v] + squares).tolist())
