"""The ratio bound."""

import numpy as np

from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request


class Hoffman(BuiltinOracle):
    """Haemers' form, n·λτ / (δ² + λτ) for the extreme eigenvalues λ and −τ and the least degree δ.

    On a regular graph λ = δ, and it is Hoffman's n·τ / (δ + τ).
    """

    takes_weights = False

    def memory_needed(self, n: int) -> int:
        return 20 * n * n

    def why_unprovable(self) -> str:
        return "it rests on eigenvalues; theta is never weaker and is provable"

    def bound(self, request: Request) -> Bound:
        graph = request.graph
        least_degree = int(graph.degrees.min())
        if least_degree == 0:
            return Bound(graph.n)
        eigenvalues = np.linalg.eigvalsh(graph.adjacency().astype(float))
        error = 100 * graph.n * np.finfo(float).eps * eigenvalues[-1]  # the formula grows with both eigenvalues
        product = float((eigenvalues[-1] + error) * (error - eigenvalues[0]))
        return Bound(graph.n * product / (least_degree**2 + product) * (1 + 1e-14))
