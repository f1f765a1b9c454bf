"""The kinds of proof of a lower bound on χ. Each shows that the subgraph on some vertices needs so many colours."""

import io
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bnbstab.graph import Graph
from bnbstab.proof import checker as reference
from bnbstab.proof.checker.records import LARGEST_ENTRY, Ints, Reader, Record, array, integer, payload, require
from bnbstab.proof.colouring import propagation
from bnbstab.proof.colouring.formula import MAX_CELLS, colouring_formula, edges_among

_BYTES_A_CALL = 2**16  # so that Ctrl-C is heard


class Claim(NamedTuple):
    vertices: Ints
    bound: int


class Context(NamedTuple):
    graph: Graph
    reader: Reader
    is_compiled: bool
    threads: int


def _clique(context: Context, record: Record, _: Claim) -> Claim:
    vertices = _vertices(context.graph, record)
    _require_clique(context.graph, vertices)
    return Claim(vertices, len(vertices))


def _mycielski(context: Context, record: Record, earlier: Claim) -> Claim:
    """A vertex with the colour of the apex could take that of its shadow, and the subgraph would need one fewer."""
    graph, inner = context.graph, earlier.vertices
    apex, shadows = integer(record, "apex", 0, graph.n - 1), array(record, "shadows", 0, graph.n - 1, len(inner))
    require(np.isin(shadows, graph.neighbours(apex)).all(), "a shadow is not adjacent to the apex")
    is_inner = np.zeros(graph.n, bool)
    is_inner[inner] = True
    for vertex, shadow in zip(inner.tolist(), shadows.tolist(), strict=True):
        around = graph.neighbours(vertex)
        require(np.isin(around[is_inner[around]], graph.neighbours(shadow)).all(), "a shadow lacks a neighbour")
    return Claim(np.unique(np.concatenate([inner, shadows, [apex]])), earlier.bound + 1)


def _fractional(context: Context, record: Record, _: Claim) -> Claim:
    """The classes share the whole weight, and a certificate of its own limits what each can hold."""
    vertices = _vertices(context.graph, record)
    require((np.diff(vertices) > 0).all(), "the vertices do not increase")
    weights = array(record, "weights", 0, length=len(vertices))
    total = sum(weights.tolist())
    require(0 < total <= LARGEST_ENTRY, "the weights sum to 0, or to 2^62 or more")
    subgraph = context.graph.induced(vertices)
    arguments = subgraph.indptr, subgraph.indices, weights, io.BytesIO(b"".join(_attachment(context, record)))
    if context.is_compiled:
        from bnbstab.proof import compiled

        heaviest = compiled.check(*arguments, threads=context.threads).upper_bound
    else:
        heaviest = reference.check(*arguments).upper_bound
    return Claim(vertices, -(-total // heaviest))


def _refutation(context: Context, record: Record, _: Claim) -> Claim:
    graph = context.graph
    vertices = _vertices(graph, record)
    k = integer(record, "colours", 1, len(vertices))
    clique = integer(record, "clique", 0, k)
    _require_clique(graph, vertices[:clique])
    edges = edges_among(graph.edges(), graph.n, vertices)
    require(k * (len(vertices) + len(edges)) <= MAX_CELLS, "the formula is too large")
    formula = colouring_formula(len(vertices), edges, clique, k)
    if context.is_compiled:
        from bnbstab.proof import _compiled
    refutation = (_compiled.Refutation if context.is_compiled else propagation.Refutation)(formula.variables)
    refutation.assume(formula.clauses)
    for piece in _attachment(context, record):
        for first in range(0, len(piece), _BYTES_A_CALL):
            require(refutation.follow(piece[first : first + _BYTES_A_CALL]), "a clause is malformed or does not follow")
    require(refutation.is_refuted(), "the clauses do not end in a contradiction")
    return Claim(vertices, k + 1)


STEPS: dict[str, Callable[[Context, Record, Claim], Claim]] = {
    "clique": _clique,
    "mycielski": _mycielski,
    "fractional": _fractional,
    "refutation": _refutation,
}


def _vertices(graph: Graph, record: Record) -> Ints:
    vertices = array(record, "vertices", 0, graph.n - 1)
    require(np.diff(np.sort(vertices)).all(), "a vertex is repeated")
    return vertices


def _require_clique(graph: Graph, vertices: Ints) -> None:
    require(2 * graph.induced(np.sort(vertices)).m == len(vertices) * (len(vertices) - 1), "the clique lacks an edge")


def _attachment(context: Context, record: Record) -> Iterator[bytes]:
    for _ in range(integer(record, "pieces")):
        yield payload(context.reader.read())
