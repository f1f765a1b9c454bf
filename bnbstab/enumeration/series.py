"""Counts by weight, as the heaviest terms of a polynomial, and the long integers in which the kernels hold them."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from bnbstab.arrays import Limbs

Series = dict[int, int]  # from a weight to the number of sets that have it, heaviest first

_LIMB_BYTES = 4


def total(first: Series, second: Series, levels: int) -> Series:
    return _heaviest(Counter(first) + Counter(second), levels)


def product(first: Series, second: Series, levels: int) -> Series:
    terms: Counter[int] = Counter()
    for weight, count in first.items():
        for other, number in second.items():
            terms[weight + other] += count * number
    return _heaviest(terms, levels)


def shifted(series: Series, weight: int) -> Series:
    return {other + weight: count for other, count in series.items()}


def as_limbs(weights: Sequence[int]) -> Limbs:
    """A row for each weight, which is long enough for any sum of them."""
    length = sum(map(abs, weights)).bit_length() // (8 * _LIMB_BYTES) + 1
    data = b"".join(weight.to_bytes(length * _LIMB_BYTES, "little", signed=True) for weight in weights)
    return np.frombuffer(data, "<u4").astype(np.uint32).reshape(-1, length)


def from_limbs(limbs: Limbs, term_length: int, weight_length: int) -> Series:
    def number(part: Limbs, signed: bool) -> int:
        return int.from_bytes(part.astype("<u4").tobytes(), "little", signed=signed)

    terms = limbs.reshape(-1, term_length)
    return {number(term[:weight_length], True): number(term[weight_length:], False) for term in terms}


def _heaviest(terms: Series, levels: int) -> Series:
    return dict(sorted(terms.items(), reverse=True)[:levels])
