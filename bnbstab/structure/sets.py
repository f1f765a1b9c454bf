"""Families of small sets of vertices. A set is a row of increasing vertices, filled up with n."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Ints

_SETS_AT_A_TIME = 256
_VERTICES_A_WORD = 4


def basis_with(larger: Ints, n: int) -> Ints:
    """The empty set, each vertex, and then these."""
    return np.vstack([np.pad(np.r_[n, :n][:, None], [(0, 0), (0, larger.shape[1] - 1)], constant_values=n), larger])


def stable_pairs(sets: Ints, adjacent: Bools, stop: native.Stop) -> tuple[Ints, Ints, Ints]:
    """The pairs i ≤ j of stable sets whose union is stable, in increasing order, and those unions."""
    n, sets, padded = len(adjacent), sets.astype(np.int16), np.pad(adjacent, (0, 1))
    parts = []
    for top in range(0, len(sets), _SETS_AT_A_TIME):
        stop.check()
        touched = np.asarray(padded[sets[top : top + _SETS_AT_A_TIME]].any(axis=1))
        firsts, seconds = np.triu(~touched[:, sets.T].any(axis=1), top).nonzero()
        left, right = sets[top + firsts], sets[seconds]
        for column in left.T:
            right[right == column[:, None]] = n
        parts.append((top + firsts, seconds, np.sort(np.hstack([left, right]))))
    firsts, seconds, unions = map(np.concatenate, zip(*parts, strict=True))
    return firsts, seconds, unions


def set_numbers(sets: Ints) -> Ints:
    """From 0, equal for equal sets, and increasing as the rows do."""
    words = np.pad(sets, [(0, 0), (0, -sets.shape[1] % _VERTICES_A_WORD)]).astype(">u2", order="C").view(">u8")
    numbers = np.zeros(len(sets), np.int64)
    for at, word in enumerate(words.T):
        ranks = np.unique(word.astype(np.uint64), return_inverse=True)[1]
        numbers = np.unique(numbers * len(sets) + ranks, return_inverse=True)[1] if at else ranks
    return numbers


def action_on(sets: Ints, generators: Ints) -> Ints:
    """Each permutation of the vertices as one of these distinct sets, which it must map to each other."""
    action = np.empty((len(generators), len(sets)), np.int32)
    order = set_numbers(sets).argsort()
    for row, generator in zip(action, generators, strict=True):
        row[:] = order[set_numbers(np.sort(np.append(generator, len(generator))[sets]))]
    return action
