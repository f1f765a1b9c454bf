"""Cayley graphs of products of cyclic groups."""

import math
from collections.abc import Sequence

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import OptionError
from bnbstab.generate._fields import factor_paley_order, nonzero_squares
from bnbstab.generate._parameters import check_buildable, vertex_count, whole
from bnbstab.graph import Graph


def paley(q: int) -> Graph:
    """The field of order q ≡ 1 (mod 4), joined where the difference is a square.

    For a prime q, vertex v is the residue v. For q = pˢ, it is the polynomial whose coefficients are the base-p
    digits of v.
    """
    prime, exponent = factor_paley_order(q)
    q = prime**exponent
    check_buildable(q, q * (q - 1) // 4)
    return _cayley([prime] * exponent, np.array(nonzero_squares(prime, exponent)))


def torus(*sides: int) -> Graph:
    """The grid with these sides that wraps around in every direction."""
    if not sides:
        raise OptionError("a torus needs at least one side")
    sides = tuple(whole("a side", side, 2) for side in sides)
    n = vertex_count(sides)
    check_buildable(n, n * len(sides))
    steps = np.eye(len(sides), dtype=np.int32)
    return _cayley(sides, np.concatenate([steps, -steps]))


def hamming(length: int, distance: int, alphabet: int = 2) -> Graph:
    """Words, joined when closer than the distance, so that stable sets are codes.

    The DIMACS clique instances hamming<length>-<distance> are the complements.
    """
    length, distance, alphabet = (
        whole("length", length, 1),
        whole("distance", distance, 1),
        whole("alphabet", alphabet, 2),
    )
    n = vertex_count(alphabet for _ in range(length))
    degree = sum(math.comb(length, d) * (alphabet - 1) ** d for d in range(1, min(distance, length + 1)))
    check_buildable(n, n * degree // 2)
    nonzero = np.zeros(1, np.int8)  # the number of non-zero letters in each word
    for _ in range(length):
        nonzero = np.add.outer(nonzero, np.arange(alphabet) > 0).ravel()
    sides = [alphabet] * length
    return _cayley(sides, np.column_stack(np.unravel_index(np.flatnonzero(nonzero < min(distance, 64)), sides))[1:])


def circulant(n: int, *offsets: int) -> Graph:
    """Residues modulo n, joined when they differ by one of the offsets."""
    n = whole("n", n, 1)
    steps = {sign * whole("an offset", offset, 1, n - 1) % n for offset in offsets for sign in (1, -1)}
    check_buildable(n, n * len(steps) // 2)
    return _cayley([n], np.array(list(steps), np.int32)[:, None])


def web(p: int, q: int) -> Graph:
    """p points on a circle, joined when at least q steps apart; α = q.

    Webs and antiwebs are named as by Battista, Rossi and Smriglio. Some authors swap the two names.
    """
    p, q = _web_parameters(p, q)
    check_buildable(p, p * (p - 2 * q + 1) // 2)
    return circulant(p, *range(q, p // 2 + 1))


def antiweb(p: int, q: int) -> Graph:
    """p points on a circle, joined when fewer than q steps apart; α = ⌊p/q⌋."""
    p, q = _web_parameters(p, q)
    check_buildable(p, p * (q - 1))
    return circulant(p, *range(1, q))


def _web_parameters(p: int, q: int) -> tuple[int, int]:
    q = whole("q", q, 1)
    return whole("p", p, 2 * q), q


def _cayley(sides: Sequence[int], steps: Ints) -> Graph:
    """Join each tuple, in row-major order, to its sum with each row of `steps`, a set closed under negation."""
    heads = np.zeros((len(steps), 1), np.int32)
    for side, step in zip(sides, steps.T.astype(np.int32), strict=True):
        digits = (step[:, None] + np.arange(side, dtype=np.int32)) % side
        heads = (heads[:, :, None] * side + digits[:, None, :]).reshape(len(steps), heads.shape[1] * side)
    tails = np.broadcast_to(np.arange(heads.shape[1], dtype=np.int32), heads.shape)
    forward = tails < heads
    return Graph(heads.shape[1], np.column_stack([tails[forward], heads[forward]]))
