"""Small subgraphs that need as many colours as the whole graph.

The reason for a colour often lies around one clique. With that clique's colours fixed, SAT finds it at once, where
on the whole graph, with another clique fixed, it has to refute every permutation of the colours.
"""

import heapq
from collections import Counter
from itertools import count

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.colouring.client import CHILDREN
from bnbstab.colouring.sat import Question, fits
from bnbstab.colouring.state import SLICE, Part, Turn, Turns
from bnbstab.graph import Graph

_DRAWS = 8  # of vertices, for a large clique through one of them
_FIRST_SIZE, _LARGEST_SIZE = 200, 3200
_CONFLICTS, _MORE_CONFLICTS = 1500, 100  # for the first subgraph, and in addition for each later one
_WORK_A_NEIGHBOUR = 500


def refute_locally(part: Part, seed: int) -> Turns:
    graph, random = part.graph, np.random.default_rng(seed)
    if graph.n < 2 * _FIRST_SIZE:
        return
    yield Turn(ahead=SLICE)
    with CHILDREN.borrowed() as child:
        for trial in count():
            centres = graph.indices[random.integers(len(graph.indices), size=_DRAWS)]
            clique = max((_clique_through(graph, centre) for centre in centres), key=len)
            size = _FIRST_SIZE
            while size <= min(graph.n // 2, _LARGEST_SIZE):
                if (k := part.bounds.floor) >= part.upper:
                    return
                vertices = _grown(graph, clique, size)
                arcs = int(graph.degrees[vertices].sum())
                yield Turn(_WORK_A_NEIGHBOUR * arcs + _DRAWS * graph.n)
                if not fits(part, k * (len(vertices) + arcs // 2)):
                    break
                question = Question(part, child, vertices, min(len(clique), k), k, seed)
                answer, turn = question.ask(_CONFLICTS + _MORE_CONFLICTS * trial)
                yield turn
                if not answer:
                    break
                size *= 2


def _clique_through(graph: Graph, vertex: int) -> Ints:
    around = graph.neighbours(vertex)
    return np.append(vertex, around[native.greedy_clique(graph.induced(around), SLICE // _DRAWS)])


def _grown(graph: Graph, clique: Ints, size: int) -> Ints:
    """The clique, and then again and again the vertex with the most neighbours among those before it."""
    chosen: dict[int, None] = {}
    links: Counter[int] = Counter()
    waiting = [(-graph.n, vertex) for vertex in sorted(clique.tolist())]
    while waiting and len(chosen) < max(size, len(clique)):
        if (vertex := heapq.heappop(waiting)[1]) not in chosen:
            chosen[vertex] = None
            for other in graph.neighbours(vertex).tolist():
                links[other] += 1
                heapq.heappush(waiting, (-links[other], other))
    return np.array(list(chosen), np.int32)
