"""The step `moment-dual`. A set is a row of increasing vertices, filled up with n."""

import numpy as np

from bnbstab.proof.checker.orbits import GENERATOR_LIMIT, OrbitQuadratic
from bnbstab.proof.checker.records import Bools, Ints, Reader, Record, array, integer, require, text
from bnbstab.proof.checker.scope import Scope
from bnbstab.proof.checker.steps import automorphisms

COORDINATE_LIMIT = 4096
SET_LIMIT = 8  # vertices
_BLOCK = 256  # rows of the matrix handled at a time


def check_moment_dual(scope: Scope, record: Record, reader: Reader) -> int:
    n, sizes = len(scope), array(record, "sizes", 2, SET_LIMIT)
    require(n, "a moment-dual step needs a vertex")
    require(n + len(sizes) < COORDINATE_LIMIT, f"a moment-dual step has more than {COORDINATE_LIMIT} coordinates")
    listed = np.full((len(sizes), int(sizes.max(initial=1))), n)
    listed[np.arange(listed.shape[1]) < sizes[:, None]] = array(record, "members", 0, n - 1, int(sizes.sum()))
    require(((np.diff(listed) > 0) | (listed[:, 1:] == n)).all(), "the members of a set must increase")
    too_many = len(array(record, "automorphisms")) > GENERATOR_LIMIT * n
    require(not too_many, f"a moment-dual step has more than {GENERATOR_LIMIT} automorphisms")
    permutations, quadratic = automorphisms(scope, record), OrbitQuadratic(n + len(sizes), record)
    for _ in range(integer(record, "terms")):
        term = reader.read_term()
        require(text(term, "term") in ("squares", "folded"), "a moment-dual step has only squares")
        quadratic.add(term)
    return moment_bound(quadratic, with_small_sets(listed, n), scope.matrix(), scope.weights, permutations)


def moment_bound(quadratic: OrbitQuadratic, sets: Ints, adjacent: Bools, weights: Ints, permutations: Ints) -> int:
    p, q, matrix = quadratic.numerator, quadratic.denominator, quadratic.matrix
    firsts, seconds, unions = (part[1:] for part in stable_unions(sets, adjacent))  # without the constant
    _, representatives, monomial = np.unique(row_labels(unions), return_index=True, return_inverse=True)
    classes = _classes(unions[representatives], permutations)[monomial]
    entries = matrix[firsts, seconds] + matrix[seconds, firsts] * (firsts != seconds)
    high, low = np.zeros((2, len(representatives)), np.int64)  # halves cannot overflow
    np.add.at(high, classes, entries >> 32)
    np.add.at(low, classes, entries & 0xFFFFFFFF)
    gains = p * ((high.astype(object) << 32) + low.astype(object))
    np.add.at(gains, classes[: len(weights)], q * weights.astype(object))  # the empty set meets the vertices first
    return int(p * int(matrix[0, 0]) + gains[gains > 0].sum()) // q


def with_small_sets(sets: Ints, n: int) -> Ints:
    """The empty set, each vertex, and then these."""
    small = np.full((n + 1, sets.shape[1]), n)
    small[1:, 0] = np.arange(n)
    return np.vstack([small, sets])


def stable_unions(sets: Ints, adjacent: Bools) -> tuple[Ints, Ints, Ints]:
    """The pairs i ≤ j of sets whose union is stable, in the order of i and then j, and those unions."""
    n, sets = len(adjacent), sets.astype(np.int16)
    blocked = np.asarray(np.pad(adjacent != 0, (0, 1))[sets].any(axis=1))
    is_stable = ~np.asarray(np.take_along_axis(blocked, sets, axis=1).any(axis=1))
    found = []
    for top in range(0, len(sets), _BLOCK):
        rows = slice(top, top + _BLOCK)
        fits = ~blocked[rows][:, sets.T].any(axis=1) & is_stable & is_stable[rows, None]
        firsts, seconds = np.nonzero(np.triu(fits, top))
        unions = np.sort(np.hstack([sets[top + firsts], sets[seconds]]))
        unions[:, 1:][unions[:, 1:] == unions[:, :-1]] = n
        found.append((top + firsts, seconds, np.sort(unions)))
    firsts, seconds, unions = map(np.concatenate, zip(*found, strict=True))
    return firsts, seconds, unions


def row_labels(rows: Ints) -> Ints:
    """Numbers from 0 that are equal exactly for equal rows."""
    base, labels = int(rows.max(initial=0)) + 1, np.zeros(len(rows), np.int64)
    for column in rows.T:
        if int(labels.max(initial=0)) >= 2**62 // base:
            labels = np.unique(labels, return_inverse=True)[1]
        labels = labels * base + column
    return np.unique(labels, return_inverse=True)[1]


def images_of(sets: Ints, permutation: Ints) -> Ints:
    """For distinct sets, the number of each one's image, or −1 if that is not among them."""
    labels = row_labels(np.vstack([sets, np.sort(np.append(permutation, len(permutation))[sets])]))
    numbers = np.full(2 * len(sets), -1)
    numbers[labels[: len(sets)]] = np.arange(len(sets))
    return numbers[labels[len(sets) :]]


def _classes(sets: Ints, permutations: Ints) -> Ints:
    """The least set that each is linked to, through images that are all among the sets."""
    least = np.arange(len(sets))
    for permutation in permutations:
        images = images_of(sets, permutation)
        images = np.where(images < 0, np.arange(len(sets)), images)
        while (differ := least[images] != least).any():
            here, there = least[differ], least[images][differ]
            np.minimum.at(least, np.maximum(here, there), np.minimum(here, there))
            while ((further := least[least]) != least).any():
                least = further
    return least
