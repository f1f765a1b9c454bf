"""How a semidefinite program is laid out: its variables and its blocks, under a group or without one."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.proof.duals import Squares
from bnbstab.sdp.basis import Basis, find_basis
from bnbstab.structure.symmetry import Symmetry

_LEAST_BREADTH = 48  # with fewer cuts a round, rounds are spent on finding them one by one
_LARGEST_DEFECT = 1e-7  # of a basis that is right
_BASIS_ATTEMPTS = 3
_SAME_MAGNITUDE = 1e-9

_VARIABLE_BYTES = 520  # the model, the iterates, the acceleration's memory, the workspaces and a safe dual
_CUT_BYTES = 40_000  # of the cuts and pools that one vertex brings
_TABLE_BYTES = 12  # of each pair of vertices, where cuts are separated under a group
_CERTIFICATE_BYTES = 48  # of each pair of vertices, while a proof is checked


@dataclass(frozen=True)
class Layout:
    """There is one variable for each orbit of pairs, and a cut stands for its whole orbit."""

    pairs: native.PairOrbits
    symmetry: Symmetry | None = None
    basis: Basis | None = None
    blocks: native.BlockMap | None = None
    work: int = 0  # that it took to find

    @property
    def n(self) -> int:
        return self.pairs.order - 1

    @property
    def anchors(self) -> Ints:
        """One vertex of each orbit, in increasing order."""
        return np.arange(self.n) if self.symmetry is None else self.symmetry.representatives

    @property
    def breadth(self) -> int:
        return _breadth(self.pairs)

    @property
    def orders(self) -> Ints:
        """Of the blocks."""
        return np.array([self.pairs.order] if self.blocks is None else self.blocks.orders, np.int64)

    @property
    def copies(self) -> Floats:
        """Of each block in the whole matrix."""
        return np.ones(1) if self.basis is None else self.basis.copies

    def whole(self, entries: NDArray[Any]) -> NDArray[Any]:
        """The symmetric matrix with these entries for the variables."""
        order = self.pairs.order
        return _unpacked(entries, order) if self.symmetry is None else entries[self.pairs.table()].reshape(order, order)

    def means(self, matrix: Floats) -> Floats:
        """Of each variable's entries in a symmetric matrix."""
        if self.symmetry is None:
            return matrix[self.pairs.rows, self.pairs.columns].astype(float)
        table = self.pairs.table()
        return np.bincount(table, matrix.ravel()) / np.bincount(table)

    def block_triplets(self) -> tuple[Ints, Ints, Floats]:
        """The sparse matrix from √count times each variable to the blocks' packed entries: rows, columns and values."""
        if self.blocks is None:
            return np.arange(len(self.pairs)), np.arange(len(self.pairs)), np.ones(len(self.pairs))
        return self.blocks.triplets()

    def blocks_of(self, entries: Floats) -> list[Floats]:
        places, variables, coefficients = self.block_triplets()
        ends = np.cumsum(self.orders * (self.orders + 1) // 2)
        packed = np.bincount(places, coefficients * (entries * np.sqrt(self.pairs.counts))[variables], ends[-1])
        return [_unpacked(part, order) for part, order in zip(np.split(packed, ends[:-1]), self.orders, strict=True)]

    def squares(self, factors: list[Floats], scale: Floats) -> list[Squares]:
        """The factors of a dual's blocks, as squares in the unscaled coordinates (1, s)."""
        if self.basis is None:
            return [Squares(factors[0].reshape(len(scale), -1) * scale, is_triangular=True)]
        found = []
        for block, (factor, copies) in enumerate(zip(factors, self.basis.copies.tolist(), strict=True)):
            columns = self.basis.columns(self.pairs, block) * scale * math.sqrt(copies)
            found.append(_in_columns(factor.reshape(len(columns), -1), columns))
        return found


def _unpacked(upper: NDArray[Any], order: int) -> NDArray[Any]:
    matrix, is_upper = np.empty((order, order), upper.dtype), ~np.tri(order, k=-1, dtype=bool)
    matrix[is_upper] = matrix.T[is_upper] = upper
    return matrix


def _in_columns(factor: Floats, columns: Floats) -> Squares:
    """A representation of dimension 1 has columns of signs on distinct orbits, which a certificate states exactly."""
    magnitudes = np.abs(columns)
    peaks, support = magnitudes.max(axis=1), magnitudes > 0
    are_signs = np.abs(magnitudes - support * peaks[:, None]).max() <= _SAME_MAGNITUDE * peaks.min()
    if not are_signs or support.sum(axis=0).max() > 1:
        return Squares(factor @ columns)
    numbers = np.arange(1, len(columns) + 1) @ np.sign(columns)
    return Squares(factor * peaks, is_triangular=True, columns=numbers.astype(np.int64))


def plain_layout(n: int) -> Layout:
    return Layout(native.PairOrbits(n, np.zeros(0, np.int32), native.Stop(math.inf)))


def symmetric_layout(symmetry: Symmetry, pairs: native.PairOrbits, stop: native.Stop) -> Layout | None:
    """None if no basis is found, which takes very bad luck."""
    for seed in range(_BASIS_ATTEMPTS):
        basis = find_basis(pairs, seed, stop)
        blocks = native.BlockMap(pairs, basis.copies, basis.block, basis.orbit, basis.values, stop)
        if blocks.defect() <= _LARGEST_DEFECT:
            return Layout(pairs, symmetry, basis, blocks, _layout_work(pairs, basis))
    return None


def _layout_work(pairs: native.PairOrbits, basis: Basis) -> int:
    """Python's overhead, then a few passes over all pairs, one of them with each column of the other end's orbit."""
    return 1_000_000 + pairs.order * (15 * pairs.order + len(basis.values) // 2)


def _breadth(pairs: native.PairOrbits) -> int:
    """The order of a graph without symmetry that needs as many cuts."""
    return min(pairs.order - 1, max(_LEAST_BREADTH, 2 * len(pairs) // pairs.order))


def memory_needed(n: int) -> int:
    """Bytes for a program on n vertices without symmetry, its solver and its cuts."""
    return _VARIABLE_BYTES * (n + 1) ** 2 // 2 + _CUT_BYTES * n


def memory_to_find_pairs(symmetry: Symmetry) -> int:
    """A row of cells for each orbit of vertices, and at most a variable for each cell."""
    return 24 * len(symmetry.orbit) * len(symmetry.representatives)


def memory_under_group(pairs: native.PairOrbits, *, cuts: bool, certify: bool) -> int:
    orbit = pairs.orbit_of.astype(np.int64)
    ends = np.sort([orbit[pairs.rows], orbit[pairs.columns]], axis=0)
    tiles = np.unique(ends[0] * pairs.order + ends[1], return_counts=True)[1]
    block_map = 16 * int(tiles @ tiles)  # complex representations have two entries a variable
    basis = 100 * pairs.order * int(tiles.max())
    dense = pairs.order**2 * (_CERTIFICATE_BYTES if certify else _TABLE_BYTES * cuts)
    return _VARIABLE_BYTES * len(pairs) + block_map + basis + dense + _CUT_BYTES * _breadth(pairs) * cuts
