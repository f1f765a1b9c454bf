"""Short lists of automorphisms, since a certificate spells out each one."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints

_FEW = 4  # generators that are not worth replacing
_LEAST_PROGRESS = 0.2  # of the unfinished orbits, so that 20,000 vertices need at most 45 rows, which fit in a line


def with_same_orbits(generators: Ints) -> Ints:
    """O(log n) elements of the group that have all its orbits. A matching on n vertices has about n/2 generators.

    A product of a random subset of the generators leaves any set that is not an orbit with probability at least 1/2
    (Babai, Cooperman, Finkelstein, Luks and Seress, "Fast Monte Carlo algorithms for permutation groups").
    """
    if len(generators) <= _FEW:
        return generators
    n, random = generators.shape[1], np.random.default_rng(0)
    sizes, chosen = _orbit_sizes(native.orbits(n, generators)), generators[:0]
    unfinished = int(np.count_nonzero(sizes > 1))
    while unfinished:
        product = np.arange(n, dtype=generators.dtype)
        for index in np.flatnonzero(random.integers(2, size=len(generators))):
            product = generators[index][product]
        extended = np.vstack([chosen, product])
        orbit = native.orbits(n, extended)
        left = len(np.unique(orbit[_orbit_sizes(orbit) < sizes]))
        if left <= (1 - _LEAST_PROGRESS) * unfinished:
            chosen, unfinished = extended, left
    return chosen if len(chosen) < len(generators) else generators


def _orbit_sizes(orbit: Ints) -> Ints:
    return np.bincount(orbit)[orbit]
