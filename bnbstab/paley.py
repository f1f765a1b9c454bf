"""Closed forms for the Paley graph P_q, where q is a prime power that is 1 modulo 4.

They are collected in sections 2.1 and 3 of Gaar and Pucher, "The exact subgraph hierarchy and its local variant for
the stable set problem for Paley graphs". A q outside a theorem raises `OptionError`.

>>> hanson_petridis(41), stagnation_level(41)
(5.0, 4)
"""

import math

import numpy as np

from bnbstab import generate
from bnbstab.arrays import Floats
from bnbstab.errors import OptionError
from bnbstab.generate._fields import factor_paley_order

__all__ = ["cohen", "hanson_petridis", "maistrelli_penman", "optimal_solution", "stagnation_level", "theta"]


def theta(q: int) -> float:
    """θ(P_q) = √q, which is also Hoffman's bound. It equals α when q is a square."""
    factor_paley_order(q)
    return math.sqrt(q)


def maistrelli_penman(q: int) -> float:
    """The upper bound α(P_q) ≤ √(q − 4), for a q other than 5 that is not a square."""
    _, exponent = factor_paley_order(q)
    if q == 5 or exponent % 2 == 0:
        raise OptionError(f"the Maistrelli-Penman bound needs a q other than 5 that is not a square, not {q}")
    return math.sqrt(q - 4)


def hanson_petridis(q: int) -> float:
    """The upper bound α(P_q) ≤ (√(2q − 1) + 1) / 2, for a prime q."""
    prime, exponent = factor_paley_order(q)
    if exponent > 1:
        raise OptionError(f"the Hanson-Petridis bound needs a prime q, not {q}")
    return (math.sqrt(2 * prime - 1) + 1) / 2


def cohen(q: int) -> float:
    """The lower bound α(P_q) ≥ p / (p − 1) · ((½ ln q − 2 ln ln q) / ln 2 + 1), for q a power of the prime p.

    It grows slowly, and says nothing for small q.
    """
    prime, _ = factor_paley_order(q)
    return prime / (prime - 1) * ((math.log(q) / 2 - 2 * math.log(math.log(q))) / math.log(2) + 1)


def optimal_solution(q: int) -> tuple[Floats, Floats]:
    """An optimal (x, X) of the semidefinite program for θ(P_q), in the vertex order of `generate.paley`.

    x and the diagonal of X are 1/√q. The rest of X is 0 on edges and 2 / (q + √q) elsewhere.
    """
    root = theta(q)
    matrix = np.where(generate.paley(q).adjacency(), 0.0, 2 / (q + root))
    np.fill_diagonal(matrix, 1 / root)
    return np.full(q, 1 / root), matrix


def stagnation_level(q: int) -> int:
    """ℓ(q) = ⌊(√q + 3) / 2⌋. Exact subgraph constraints up to this order cannot improve on θ(P_q)."""
    factor_paley_order(q)
    return (math.isqrt(q) + 3) // 2
