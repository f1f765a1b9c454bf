"""Random draws that the families share."""

import math

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.generate._parameters import whole
from bnbstab.limits import MAX_TOTAL_WEIGHT


def seeded(seed: int) -> np.random.RandomState:
    """NumPy keeps the streams of RandomState fixed across its versions, and not those of Generator."""
    return np.random.RandomState(np.random.PCG64(whole("seed", seed, 0)))


def random_pairs(n: int, p: float, generator: np.random.RandomState) -> Ints:
    """Each pair u < v with probability p. Drawing the gaps between chosen pairs keeps sparse graphs cheap."""
    total, rate = math.comb(n, 2), math.inf if p == 1 else -math.log1p(-p)
    batches = [np.array([-1.0])]  # ranks of pairs, which stay far below 2⁵³
    while batches[-1][-1] < total:
        with np.errstate(divide="ignore", over="ignore"):
            gaps = 1 + np.floor(generator.standard_exponential(16 + int(p * total / 8)) / abs(rate))
            batches.append(batches[-1][-1] + np.cumsum(gaps))
    drawn = np.concatenate(batches[1:])
    ranks = drawn[drawn < total].astype(np.int64)
    firsts = np.cumsum(np.arange(n)) - np.arange(n)  # the rank of (0, v)
    larger = np.searchsorted(firsts, ranks, side="right") - 1
    return np.column_stack([ranks - firsts[larger], larger])


def random_weights(n: int, max_weight: int, generator: np.random.RandomState) -> Ints:
    """Uniform from 1 to `max_weight`. Families draw them last, so that one seed gives one graph under any weights."""
    max_weight = whole("max_weight", max_weight, 1, MAX_TOTAL_WEIGHT // max(n, 1))
    return generator.randint(1, max_weight + 1, size=n, dtype=np.int64)


def distinct_draws(choices: int, counts: Ints, generator: np.random.RandomState) -> Ints:
    """For each count in turn, that many different numbers below `choices`."""
    owners = np.repeat(np.arange(len(counts)), counts)
    if 2 * counts.max(initial=0) > choices:  # redrawing would seldom hit the few numbers that are left
        shuffled = generator.random_sample((len(counts), choices)).argsort(axis=1, kind="stable")
        return shuffled[np.arange(choices) < counts[:, None]]
    drawn = generator.randint(choices, size=len(owners), dtype=np.int64)
    while True:
        drawn = np.sort(owners * choices + drawn) % choices
        repeats = np.flatnonzero((drawn[1:] == drawn[:-1]) & (owners[1:] == owners[:-1]))
        if not len(repeats):
            return drawn
        drawn[repeats] = generator.randint(choices, size=len(repeats), dtype=np.int64)
