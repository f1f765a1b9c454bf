"""Mycielski subgraphs, after Hébrard and Katsirelos, "Constraint and satisfiability reasoning for graph coloring".

A shadow of v in a subgraph H is adjacent to all the neighbours of v in H. If some vertex, the apex, is adjacent to a
shadow of each vertex of H, the graph needs a colour more than H. The layers are peeled from the outside.
"""

from collections.abc import Iterator

import numpy as np

from bnbstab._native import native
from bnbstab.colouring.state import SLICE, Part, Turn, Turns

_APEXES = 8  # tried for each layer, by decreasing degree
_WORK_A_VERTEX = 3000

Layer = tuple[int, dict[int, int]]  # the apex, and the shadow of each vertex inside


def peel_layers(part: Part, seed: int) -> Turns:
    graph = part.graph
    rows = [int.from_bytes(row, "little") for row in np.packbits(graph.adjacency(), axis=1, bitorder="little")]
    layers: list[Layer] = []
    inside = list(range(graph.n))
    while inside:
        scope = sum(1 << v for v in inside)
        apexes = sorted(inside, key=lambda v: -(rows[v] & scope).bit_count())[:_APEXES]
        layers.append(max(((apex, _shadows(rows, scope, apex)) for apex in apexes), key=lambda layer: len(layer[1])))
        work, inside = _WORK_A_VERTEX * _APEXES * len(inside), list(layers[-1][1])
        clique = np.array(inside, int)[native.greedy_clique(graph.induced(np.array(inside, int)), SLICE)]
        if len(clique) + len(layers) > part.bounds.lower:
            steps, reached = [part.clique_step(np.sort(clique))], set(clique.tolist())
            for apex, shadow_of in reversed(layers):
                shadows = [shadow_of[v] for v in sorted(reached)]
                steps.append({"step": "mycielski", "apex": int(part.vertices[apex]), "shadows": part.vertices[shadows]})
                reached = {*reached, *shadows, apex}
            part.prove(len(clique) + len(layers), steps)
        yield Turn(work)


def _shadows(rows: list[int], scope: int, apex: int) -> dict[int, int]:
    """For the vertices of the scope that are not adjacent to the apex, and have one."""
    around = rows[apex] & scope
    inner = scope & ~around & ~(1 << apex)
    found = {}
    for v in _members(inner):
        candidates = around
        for u in _members(rows[v] & inner):
            if not (candidates := candidates & rows[u]):
                break
        if candidates:
            found[v] = candidates.bit_length() - 1
    return found


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
