"""The arithmetic of a `dual` step. Whether its inequalities are valid is checked in inequalities.py."""

import numpy as np

from bnbstab.proof.checker.inequalities import Locals, Table
from bnbstab.proof.checker.records import Bools, Ints, Record, Rejected, array, integer, require, text
from bnbstab.proof.checker.scope import spans

DUAL_LIMIT = 8192  # vertices
GUARD_LIMIT = 2**60
_BLOCK = 32  # rows of the matrix handled at a time


class Quadratic:
    """Q(s) = yᵀMy for y = (1, s) and an integer matrix M, which need not be symmetric.

    Before a term is added, a bound on what it adds to any one entry goes into `_guard`, a Python integer that may
    not pass 2⁶⁰. So neither an entry nor a sum of three overflows.
    """

    def __init__(self, n: int, step: Record) -> None:
        require(n <= DUAL_LIMIT, f"a dual step has more than {DUAL_LIMIT} vertices")
        self.numerator, self.denominator = integer(step, "numerator"), integer(step, "denominator", 1)
        self.n, self._guard = n, 0
        self.matrix = np.zeros((n + 1, n + 1), np.int64)

    def add(self, term: Record) -> None:
        match text(term, "term"):
            case "squares":
                self.add_squares(term)
            case "products":
                table, multipliers = Table(term, self.n), array(term, "multipliers", 0)
                left, right = (array(term, key, 0, len(table.rhs) - 1, len(multipliers)) for key in ("left", "right"))
                self._add_products(table, multipliers, left, right, 0)
            case "splits":
                table = Table(term, self.n)
                rows = np.arange(len(table.rhs))
                self._add_products(table, array(term, "multipliers", 0, length=len(rows)), rows, rows, 1)
            case "locals":
                cuts = Locals(term, self.n)
                self._add_locals(cuts, array(term, "multipliers", 0, length=len(cuts.rhs)))
            case other:
                raise Rejected(f"there is no term {other[:40]!r}")

    def bound(self, adjacent: Bools, weights: Ints) -> int:
        """⌊max (q w·s + p Q(s)) / q⌋ with each monomial at its best, and the products along edges at 0."""
        return self.total(adjacent, weights) // self.denominator

    def linear(self) -> Ints:
        return np.asarray(self.matrix[0, 1:] + self.matrix[1:, 0] + self.matrix.diagonal()[1:])

    def total(self, adjacent: Bools, weights: Ints) -> int:
        p, q, pairs, linear = self.numerator, self.denominator, self.matrix[1:, 1:], self.linear()
        total = p * int(self.matrix[0, 0])
        total += sum(max(0, q * w + p * c) for w, c in zip(weights.tolist(), linear.tolist(), strict=True))
        for first in range(0, self.n, _BLOCK):
            rows = slice(first, first + _BLOCK)
            gains = np.triu(np.maximum(pairs[rows] + pairs.T[rows], 0) * (adjacent[rows] == 0), first + 1)
            total += p * ((int((gains >> 32).sum()) << 32) + int((gains & 0xFFFFFFFF).sum()))  # halves cannot overflow
        return int(total)

    def _reserve(self, first: Ints, *others: Ints) -> None:
        """Add the sum of the entrywise product of the arrays to the guard."""
        product = first.astype(object)
        for factor in others:
            product = product * factor.astype(object)
        self._guard += product.sum()
        require(self._guard <= GUARD_LIMIT, "the terms could overflow: their guard is above 2^60")

    def add_squares(self, term: Record) -> None:
        first = integer(term, "first", 0, self.n)
        self.add_gram(self.square_rows(array(term, "entries"), self.n + 1 - first), self.matrix[first:, first:])

    def square_rows(self, entries: Ints, width: int, least_peaks: Ints | int = 0) -> Ints:
        """The entries as rows, whose squares are added to the guard."""
        require(len(entries) % width == 0, f'"entries" is not made of rows of {width}')
        rows = entries.reshape(-1, width)
        peaks = np.maximum(np.abs(rows).max(axis=1), least_peaks)
        self._reserve(peaks, peaks)
        return rows

    @staticmethod
    def add_gram(rows: Ints, corner: Ints) -> None:
        columns, width = np.ascontiguousarray(rows.T), rows.shape[1]
        for start in range(0, width, _BLOCK):  # the product is symmetric, so half of it is enough
            stop = start + _BLOCK
            block = np.einsum("ik,jk->ij", columns[start:stop], columns[start:])
            corner[start:stop, start:] += block
            corner[stop:, start:stop] += block[:, _BLOCK:].T

    def _add_products(self, table: Table, multipliers: Ints, left: Ints, right: Ints, shift: int) -> None:
        """Add μ (rhs_l − a_l·s)(rhs_r + shift − a_r·s). A factor has no coordinate twice, which the guard needs."""
        peaks = table.maxima(np.abs(table.coefficients))
        left_peaks, right_peaks = (np.maximum(peaks, np.abs(table.rhs + extra)) for extra in (0, shift))
        self._reserve(multipliers, left_peaks[left], right_peaks[right])
        coordinates = np.insert(table.vertices + 1, table.starts, 0)
        numbers = np.insert(-table.coefficients, table.starts, table.rhs)
        shifted = numbers + shift * (coordinates == 0)
        starts, sizes = table.starts + np.arange(len(table.rhs)), table.sizes + 1
        swap = sizes[left] > sizes[right]  # the short factor goes outside, for speed; a split has left = right
        left, right = np.where(swap, right, left), np.where(swap, left, right)
        for products, outer in spans(starts[left], sizes[left]):
            scales, offsets = multipliers[products] * numbers[outer], coordinates[outer] * (self.n + 1)
            for which, inner in spans(starts[right[products]], sizes[right[products]] * (scales != 0)):
                np.add.at(self.matrix.reshape(-1), offsets[which] + coordinates[inner], scales[which] * shifted[inner])

    def _add_locals(self, cuts: Locals, multipliers: Ints) -> None:
        self._reserve(multipliers, np.maximum(np.abs(cuts.rhs), cuts.reach))
        self.matrix[0, 0] += multipliers @ cuts.rhs
        places = (cuts.rows + 1) * (self.n + 1) + cuts.columns + 1
        np.add.at(self.matrix.reshape(-1), places, -multipliers[cuts.owners] * cuts.coefficients)
