"""The kinds of proof of a lower bound on χ. Each shows that the subgraph on some vertices needs so many colours."""

import io
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnbstab.proof import checker
from bnbstab.proof.checker.colouring import heavy_sets
from bnbstab.proof.checker.colouring.formula import MAX_CELLS, formula
from bnbstab.proof.checker.colouring.propagation import Refutation
from bnbstab.proof.checker.records import LARGEST_ENTRY, Ints, Reader, Record, array, integer, payload, require, text
from bnbstab.proof.checker.scope import Adjacency, Scope

_MOST_SPLITS_ABOVE = 2**16


class Claim(NamedTuple):
    vertices: Ints
    bound: int


def edges_among(graph: Adjacency, vertices: Ints) -> Ints:
    """By their places in the list, the earlier first."""
    order = np.argsort(vertices)
    return np.sort(order[np.column_stack(Scope(graph, vertices[order], order).edges())])


def _clique(graph: Adjacency, record: Record, reader: Reader, _: Claim) -> Claim:
    _require_clique(graph, vertices := _vertices(graph, record))
    return Claim(vertices, len(vertices))


def _mycielski(graph: Adjacency, record: Record, reader: Reader, earlier: Claim) -> Claim:
    """A vertex with the colour of the apex could take that of its shadow, and the subgraph would need one fewer."""
    inner = earlier.vertices
    apex, shadows = integer(record, "apex", 0, graph.n - 1), array(record, "shadows", 0, graph.n - 1, len(inner))
    require(graph.joined(shadows, np.array(apex)).all(), "a shadow is not adjacent to the apex")
    edges = edges_among(graph, inner)
    require(graph.joined(shadows[edges], inner[edges[:, ::-1]]).all(), "a shadow lacks a neighbour")
    return Claim(np.unique(np.concatenate([inner, shadows, [apex]])), earlier.bound + 1)


def _fractional(graph: Adjacency, record: Record, reader: Reader, _: Claim) -> Claim:
    """The classes share the whole weight, and a certificate of its own limits what each can hold."""
    vertices, weights = _weighted(graph, record)
    subgraph = _graph_of(len(vertices), edges_among(graph, vertices))
    proved = checker.check(subgraph.indptr, subgraph.indices, weights, io.BytesIO(b"".join(_pieces(record, reader))))
    return Claim(vertices, -(-int(weights.sum()) // proved.upper_bound))


def _refutation(graph: Adjacency, record: Record, reader: Reader, _: Claim) -> Claim:
    vertices = _vertices(graph, record)
    k = integer(record, "colours", 1, len(vertices))
    _require_clique(graph, vertices[: (clique := integer(record, "clique", 0, k))])
    edges = edges_among(graph, vertices)
    require(k * (len(vertices) + len(edges)) <= MAX_CELLS, "the formula is too large")
    refutation = Refutation(*formula(len(vertices), edges.tolist(), clique, k))
    for piece in _pieces(record, reader):
        require(refutation.follow(piece), "a clause is malformed or does not follow")
    require(refutation.is_refuted(), "the clauses do not end in a contradiction")
    return Claim(vertices, k + 1)


def _heavy_sets(graph: Adjacency, record: Record, reader: Reader, _: Claim) -> Claim:
    vertices, weights = _weighted(graph, record)
    require(len(vertices) <= heavy_sets.MAX_VERTICES, f"there are over {heavy_sets.MAX_VERTICES} vertices")
    k, heaviest = integer(record, "colours", 1, len(vertices)), integer(record, "heaviest", 1, LARGEST_ENTRY)
    heavy_sets.refute(Scope(graph, vertices, weights).matrix(), weights, k, heaviest)
    return Claim(vertices, k + 1)


def _zykov(graph: Adjacency, record: Record, reader: Reader, earlier: Claim) -> Claim:
    """Two vertices that are not adjacent either share a colour, and may be merged, or do not, and may be joined."""
    vertices = _vertices(graph, record, increasing=True)
    edges, least = edges_among(graph, vertices), LARGEST_ENTRY
    path: list[tuple[int, int, bool]] = []  # the pairs above, and whether each is merged
    while True:
        node, below = reader.read(), edges
        for u, v, is_merged in path:
            below = np.where(below == v, u, below) if is_merged else np.vstack([below, (u, v)])
        current, step = _graph_of(len(vertices), below), text(node, "step")
        if step == "split":
            pair = array(node, "pair", 0, current.n - 1, 2)
            require(pair[0] != pair[1] and not current.joined(pair[:1], pair[1:])[0], "the pair is equal or adjacent")
            require(len(path) < _MOST_SPLITS_ABOVE, "the tree is too deep")
            path.append((int(pair[0]), int(pair[1]), True))
            continue
        require(step in ("clique", "fractional"), f"the step {step!r:.40} cannot come here")
        least = min(least, STEPS[step][1](current, node, reader, earlier).bound)
        while path and not path[-1][2]:
            path.pop()
        if not path:
            return Claim(vertices, least)
        path[-1] = (*path[-1][:2], False)


STEPS = {  # each with its first version
    "clique": (1, _clique),
    "mycielski": (1, _mycielski),
    "fractional": (1, _fractional),
    "refutation": (1, _refutation),
    "heavy-sets": (2, _heavy_sets),
    "zykov": (2, _zykov),
}


def _vertices(graph: Adjacency, record: Record, *, increasing: bool = False) -> Ints:
    vertices = array(record, "vertices", 0, graph.n - 1)
    require(not increasing or (np.diff(vertices) > 0).all(), "the vertices do not increase")
    require(np.diff(np.sort(vertices)).all(), "a vertex is repeated")
    return vertices


def _weighted(graph: Adjacency, record: Record) -> tuple[Ints, Ints]:
    vertices = _vertices(graph, record, increasing=True)
    weights = array(record, "weights", 0, length=len(vertices))
    require(0 < sum(weights.tolist()) <= LARGEST_ENTRY, "the weights sum to 0, or to 2^62 or more")
    return vertices, weights


def _graph_of(n: int, edges: Ints) -> Adjacency:
    arcs = np.unique(np.vstack([edges, edges[:, ::-1]]) @ np.array([n, 1]))
    return Adjacency(arcs.searchsorted(np.arange(n + 1) * n), arcs % max(n, 1))


def _require_clique(graph: Adjacency, vertices: Ints) -> None:
    require(2 * len(edges_among(graph, vertices)) == len(vertices) * (len(vertices) - 1), "the clique lacks an edge")


def _pieces(record: Record, reader: Reader) -> Iterator[bytes]:
    for _ in range(integer(record, "pieces")):
        yield payload(reader.read())
