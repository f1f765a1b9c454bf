"""The steps `orbit-dual` and `dual-fix`, which extend `dual`."""

import numpy as np

from bnbstab.proof.checker.children import LastChild, Parent
from bnbstab.proof.checker.quadratic import Quadratic
from bnbstab.proof.checker.records import Bools, Ints, Reader, Record, array, integer, require, text
from bnbstab.proof.checker.scope import Scope
from bnbstab.proof.checker.steps import automorphisms, read_terms

GENERATOR_LIMIT = 64
_BLOCK = 256  # rows of the matrix handled at a time


def check_orbit_dual(scope: Scope, record: Record, reader: Reader) -> Parent[int]:
    quadratic = OrbitQuadratic(len(scope), record)
    require(len(scope), "an orbit-dual step needs a vertex")
    too_many = len(array(record, "automorphisms")) > GENERATOR_LIMIT * len(scope)
    require(not too_many, f"an orbit-dual step has more than {GENERATOR_LIMIT} automorphisms")
    permutations = automorphisms(scope, record)
    yield from read_terms(quadratic, scope, record, reader)
    return quadratic.orbit_bound(scope.matrix(), scope.weights, pair_orbits(permutations))


def check_dual_fix(scope: Scope, record: Record, reader: Reader) -> Parent[LastChild]:
    quadratic = FixingQuadratic(len(scope), record)
    yield from read_terms(quadratic, scope, record, reader, 8 * len(quadratic.vertices) * len(scope))
    kept = np.ones(len(scope), bool)
    kept[quadratic.vertices] = False
    return LastChild(scope.restricted(kept), floor=max(0, *quadratic.bounds_with(scope.matrix(), scope.weights)))


def pair_orbits(permutations: Ints) -> Ints:
    """An n × n matrix in which two entries are equal when their unordered pairs lie in one orbit."""
    n = permutations.shape[1]
    entries = np.arange(n * n, dtype=np.int32).reshape(n, n)
    least = np.minimum(entries, entries.T).ravel()  # of the entries known to be in the same orbit
    for image in permutations:
        while (differ := (moved := least.reshape(n, n)[image][:, image].ravel()) != least).any():
            here, there = least[differ], moved[differ]
            np.minimum.at(least, np.maximum(here, there), np.minimum(here, there))
            while ((further := least[least]) != least).any():
                least = further
    return least.reshape(n, n)


class OrbitQuadratic(Quadratic):
    def add(self, term: Record) -> None:
        if text(term, "term") == "folded":
            self._add_folded(term)
        else:
            super().add(term)

    def _add_folded(self, term: Record) -> None:
        width = integer(term, "width", 1, self.n + 1)
        columns = array(term, "columns", -width, width, self.n + 1)
        rows = self.square_rows(array(term, "entries"), width)
        sums = np.zeros((width + 1, width + 1), np.int64)  # row and column 0 stay 0
        self.add_gram(rows, sums[1:, 1:])
        signs, places = np.sign(columns), np.abs(columns)
        for first in range(0, self.n + 1, _BLOCK):
            part = slice(first, first + _BLOCK)
            self.matrix[part] += (sums[places[part]] * signs[part, None]).take(places, axis=1) * signs

    def orbit_bound(self, adjacent: Bools, weights: Ints, orbits: Ints) -> int:
        """`orbits` labels the pairs of vertices, those of a vertex with itself included."""
        p, q = self.numerator, self.denominator
        by_vertex = dict.fromkeys(orbits.diagonal().tolist(), 0)
        for orbit, w, c in zip(orbits.diagonal().tolist(), weights.tolist(), self.linear().tolist(), strict=True):
            by_vertex[orbit] += q * w + p * c
        # An orbit holds a pair both ways round. Entries are summed in halves, which cannot overflow.
        high, low = np.zeros((2, int(orbits.max()) + 1), np.int64)
        for first in range(0, self.n, _BLOCK):
            rows = np.arange(first, min(self.n, first + _BLOCK))
            entries = self.matrix[rows + 1, 1:] * ~adjacent[rows]
            entries[rows - first, rows] = 0
            np.add.at(high, orbits[rows].ravel(), entries.ravel() >> 32)
            np.add.at(low, orbits[rows].ravel(), entries.ravel() & 0xFFFFFFFF)
        high += low >> 32
        gains = high >= 0
        pairs = (int(high[gains].sum()) << 32) + int((low[gains] & 0xFFFFFFFF).sum())
        return (p * (int(self.matrix[0, 0]) + pairs) + sum(max(0, gain) for gain in by_vertex.values())) // q


class FixingQuadratic(Quadratic):
    def __init__(self, n: int, step: Record) -> None:
        super().__init__(n, step)
        self.vertices = array(step, "vertices", 0, n - 1)
        require(len(self.vertices), "a dual-fix step needs a vertex")
        require((np.diff(self.vertices) > 0).all(), '"vertices" must increase')
        self._slopes = np.zeros((len(self.vertices), n + 1), np.int64)
        self._norms = np.zeros(len(self.vertices), np.int64)

    def add_squares(self, term: Record) -> None:
        first, count = integer(term, "first", 0, self.n), len(self.vertices)
        entries, width = array(term, "entries"), self.n + 1 - first
        tangents = array(term, "tangents", length=len(entries) // width * count).reshape(-1, count)
        rows = self.square_rows(entries, width, np.abs(tangents).max(axis=1))
        self.add_gram(rows, self.matrix[first:, first:])
        self._slopes[:, first:] += np.einsum("rv,ru->vu", tangents, rows)
        self._norms += np.square(tangents).sum(axis=0)

    def bounds_with(self, adjacent: Bools, weights: Ints) -> list[int]:
        """For each listed vertex, a bound on the stable sets that hold it."""
        total, bounds = self.total(adjacent, weights), []
        for vertex, slopes, norm in zip(self.vertices.tolist(), self._slopes, self._norms.tolist(), strict=True):
            worst = np.minimum(slopes[1:], 0) * ~adjacent[vertex]
            worst[vertex] = slopes[vertex + 1]
            least = int(slopes[0]) + sum(worst.tolist())
            bounds.append((total - self.numerator * (2 * least - norm)) // self.denominator)
        return bounds
