"""The low-rank solver's vectors and dual as a solution."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.graph import Graph
from bnbstab.results import Cut
from bnbstab.sdp.sdpa import Program, theta_program
from bnbstab.sdp.solution import DENSE_LIMIT, Dual, Solution, gram_vectors, listed_cuts

_EDGES_AT_A_TIME = 2**15
_TINY = 1e-300


def low_rank_dual(graph: Graph, dual: native.LowRankDual, shift: float, bound: float) -> Dual:
    stated = cache(lambda: dual.stated(shift, bound))

    def matrix() -> Any:
        import scipy.sparse as sparse

        rows, columns, values, _, _ = stated()
        return sparse.csr_array((values, (rows, columns)))

    return Dual(bound, matrix, cache(lambda: listed_cuts(graph, *stated()[3:])))


def low_rank_solution(graph: Graph, rough: Floats, dual: Dual | None) -> tuple[float, Solution]:
    """The value of a point that is feasible for θ, and the solution with that point."""
    vectors = _repaired(graph, rough.reshape(graph.n, -1).astype(float))
    is_small = graph.n <= DENSE_LIMIT

    @cache
    def matrix() -> Floats | None:
        if not is_small:
            return None
        head, tail = vectors[:, : rough.size // graph.n].toarray(), vectors[:, rough.size // graph.n :]
        return np.asarray((head @ head.T + (tail @ tail.T).toarray()) * ~graph.adjacency())

    solution = Solution(matrix, lambda: vectors, lambda: _program(graph, dual.cuts() if dual else []))
    if is_small:
        solution = replace(solution, vectors=lambda: gram_vectors(matrix(), with_handle=True))
    return float(graph.weights @ vectors[:, [0]].toarray().ravel()), solution


def _repaired(graph: Graph, rough: Floats) -> Any:
    """A further coordinate for each edge cancels its product, and each vector is then scaled back to its sphere."""
    import scipy.sparse as sparse

    edges = graph.edges()
    parts = np.array_split(edges, 1 + len(edges) // _EDGES_AT_A_TIME)
    products = np.concatenate([np.einsum("ij,ij->i", rough[part[:, 0]], rough[part[:, 1]]) for part in parts])
    tilt = (graph.weights[edges[:, 1]] / graph.weights[edges[:, 0]]) ** 0.25  # the lighter end takes more of it
    entries = np.sqrt(np.abs(products)) * [tilt, -np.sign(products) / tilt]
    places = edges.T.ravel(), np.tile(np.arange(len(edges)), 2)
    further = sparse.csr_array((entries.ravel(), places), shape=(graph.n, len(edges)))
    lengths = np.square(rough).sum(axis=1) + further.power(2).sum(axis=1)
    return sparse.diags_array(rough[:, 0] / (lengths + _TINY)) @ sparse.hstack(
        [sparse.csr_array(rough), further], "csr"
    )


def _program(graph: Graph, cuts: list[Cut]) -> Program:
    program = theta_program(graph)
    ends = 1 + np.array([entry for cut in cuts for entry in cut.coefficients], int).reshape(-1, 2)
    values = np.array([value for cut in cuts for value in cut.coefficients.values()])
    sizes = np.array([len(cut.coefficients) for cut in cuts], int)
    program.add(sizes, (ends[:, 0], ends[:, 1], values), [cut.rhs for cut in cuts], True)
    return program
