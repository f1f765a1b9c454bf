"""What a dual in integers proves. A quadratic form is a matrix M, which stands for yᵀMy with y = (1, s).

The solver works this out for itself, so that a fault here cannot also deceive a checker.
"""

from fractions import Fraction

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Ints

_ROWS = 256  # of a matrix at a time
_DIGIT_BITS = 15  # products of such digits, summed over a column, are exact in floats
_HALF_BITS = 31  # halves of entries, summed over a matrix, fit 64 bits


def exact_product(left: Ints, right: Ints) -> Ints:
    """leftᵀ right, for entries up to 2³⁰, by floating-point products of their digits."""
    (a, b), (c, d) = (np.array(np.divmod(factor, 2**_DIGIT_BITS), float) for factor in (left, right))
    high, middle, low = (product.astype(np.int64) for product in (a.T @ c, a.T @ d + b.T @ c, b.T @ d))
    return np.asarray((((high << _DIGIT_BITS) + middle) << _DIGIT_BITS) + low)


def add_squares(form: Ints, rows: Ints, columns: Ints | None, stop: native.Stop) -> None:
    """Coordinate i takes the column |columns[i]| − 1 of the rows, with that sign, or none for 0."""
    gram = form if columns is None else np.zeros((rows.shape[1] + 1,) * 2, np.int64)
    inner = gram if columns is None else gram[1:, 1:]
    for top in range(0, len(inner), _ROWS):
        stop.check()
        used = rows[rows[:, top : top + _ROWS].any(axis=1), top:]  # a triangular factor has many zeros
        block = exact_product(used[:, :_ROWS], used)
        inner[top : top + _ROWS, top:] += block
        inner[top + _ROWS :, top : top + _ROWS] += block[:, _ROWS:].T
    if columns is not None:
        signs, places = np.sign(columns), np.abs(columns)
        for top in range(0, len(form), _ROWS):
            part = slice(top, top + _ROWS)
            form[part] += (gram[places[part]] * signs[part, None])[:, places] * signs


def maximum(form: Ints, ratio: Fraction, weights: Ints, adjacent: Bools, orbits: Ints | None = None) -> Fraction:
    """A bound on w·s + ratio × the form, with each monomial at its best, or each of the `orbits` of pairs."""
    n, pairs = len(weights), form[1:, 1:]
    is_free = np.triu(~adjacent, 1)
    if orbits is None:
        classes, gains = np.arange(n), _positive_sum((pairs + pairs.T)[is_free])
    else:
        classes, gains = orbits.diagonal(), _positive_sum((pairs + pairs.T)[is_free], orbits[is_free])
    return ratio * (int(form[0, 0]) + gains) + _vertex_gains(form, ratio, weights, classes)


def moment_maximum(form: Ints, ratio: Fraction, weights: Ints, firsts: Ints, seconds: Ints, classes: Ints) -> Fraction:
    """Entry (firsts[i], seconds[i]) lies in classes[i]. The constant comes first, and then the vertices."""
    entries = form[firsts, seconds] + (firsts != seconds) * form[seconds, firsts]
    own = classes[1 : 1 + len(weights)]
    is_larger = ~np.isin(classes, own) & (seconds > 0)  # a monomial of two vertices or more
    gains = _positive_sum(entries[is_larger], classes[is_larger])
    return ratio * (int(form[0, 0]) + gains) + _vertex_gains(form, ratio, weights, own)


def _vertex_gains(form: Ints, ratio: Fraction, weights: Ints, classes: Ints) -> Fraction:
    own = np.arange(1, len(weights) + 1)
    slopes = (form[0, own] + form[own, 0] + form[own, own]).astype(object)
    totals = np.zeros(len(weights), object)
    gains = ratio.denominator * weights.astype(object) + ratio.numerator * slopes
    np.add.at(totals, np.unique(classes, return_inverse=True)[1], gains)
    return Fraction(totals[totals > 0].sum(), ratio.denominator)


def _positive_sum(entries: Ints, classes: Ints | None = None) -> int:
    """Of the entries, or of their sums by class."""
    halves = np.array(np.divmod(entries, 2**_HALF_BITS))
    if classes is not None:
        sums = np.zeros((2, classes.max(initial=0) + 1), np.int64)
        for total, half in zip(sums, halves, strict=True):
            np.add.at(total, classes, half)
        halves = sums
    high, low = halves[:, halves[0] + (halves[1] >> _HALF_BITS) >= 0].sum(axis=1).tolist()
    return int((high << _HALF_BITS) + low)
