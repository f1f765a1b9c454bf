"""Columns that split the matrices which a group leaves invariant into blocks.

After Murota, Kanno, Kojima and Kojima, "A numerical algorithm for block-diagonal decomposition of matrix *-algebras".
An eigenspace of a random invariant symmetric matrix is one irreducible representation. The images of one of its vectors
under all invariant matrices span that representation's block, which is twice or four times as large for a complex or
quaternionic one and needs no other care.

The vectors are constant on the "cells" of bounds/symmetry/pair_orbits.hpp, and are held as √size times their value on
each. So no eigenproblem is larger than the number of orbits of pairs within one orbit of points.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints

_SAME_EIGENVALUE = 1e-11  # relative to the largest
_NOISE = 1e-7  # beside numbers of about 1
_NEW_DIRECTION = 0.02  # of the typical length, so that normalising a direction loses few digits
_FRUITLESS_IMAGES = 4  # each misses a direction with a chance of under 2%


@dataclass(frozen=True)
class Basis:
    """See bounds/symmetry/block_map.hpp for the fields."""

    copies: Floats
    block: Ints
    orbit: Ints
    values: Floats

    def columns(self, pairs: native.PairOrbits, block: int) -> Floats:
        """Uᵀ for one block: a row for each of its columns."""
        sizes, chosen = np.bincount(pairs.orbit_of), self.block == block
        lengths = sizes[self.orbit[chosen]]
        shifts = np.cumsum(sizes)[self.orbit[chosen]] - np.cumsum(lengths)
        places = np.repeat(shifts, lengths) + np.arange(lengths.sum())
        dense = np.zeros((len(lengths), pairs.order))
        owners = np.repeat(np.arange(len(lengths)), lengths)
        dense[owners, pairs.members()[places]] = self.values[np.repeat(chosen, sizes[self.orbit])]
        return dense


def find_basis(pairs: native.PairOrbits, seed: int, stop: native.Stop) -> Basis:
    """It is right with near certainty. `BlockMap.defect` tells, and no bound relies on it."""
    random, members, sizes = np.random.default_rng(seed), pairs.members(), np.bincount(pairs.orbit_of)
    covered = np.zeros(len(sizes))  # the dimension, on each orbit, of the representations that are known
    parts: list[Basis] = []
    blocks = 0
    for orbit in np.argsort(-sizes, kind="stable").tolist():
        if covered[orbit] > sizes[orbit] - 0.5:
            continue
        view = _View(pairs, members, orbit, random, stop)
        part = view.new_blocks(complete=covered > sizes - 0.5)
        parts.append(Basis(part.copies, part.block + blocks, part.orbit, part.values))
        blocks += len(part.copies)
        covered += np.bincount(part.orbit, part.copies[part.block], len(sizes))
        covered[orbit] = sizes[orbit]
    return Basis(*(np.concatenate(field) for field in zip(*(vars(part).values() for part in parts), strict=True)))


class _View:
    """The invariant matrices as maps from the cells within one orbit, the "own" ones, to all its cells."""

    def __init__(
        self, pairs: native.PairOrbits, members: Ints, orbit: int, random: np.random.Generator, stop: native.Stop
    ) -> None:
        self._random, self._stop = random, stop
        self._member_orbit, self._member_cell = pairs.orbit_of[members], pairs.cells(orbit)[members]
        _, firsts, sizes = np.unique(self._member_cell, return_index=True, return_counts=True)
        self._roots, self._cell_orbit = np.sqrt(sizes), self._member_orbit[firsts]
        self._orbit_starts = np.unique(self._cell_orbit, return_index=True)[1]
        self._own = np.flatnonzero(self._cell_orbit == orbit)
        own_cells = self._member_cell[self._member_orbit == orbit]
        self._size = len(own_cells)
        labels = pairs.cells_with(orbit, members[firsts], stop).reshape(self._size, -1)
        self._labels = labels[np.argsort(own_cells, kind="stable")]
        self._own_starts = np.cumsum(sizes[self._own]) - sizes[self._own]

    def new_blocks(self, complete: Bools) -> Basis:
        """The blocks of this orbit's representations, but for those that occur on the `complete` orbits too."""
        square = self._random_matrix()[self._own]
        values, vectors = np.linalg.eigh(square + square.T)
        starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > _SAME_EIGENVALUE * np.abs(values).max())
        # The first member's unit vector has a part in each eigenspace, of squared length dimension / size.
        seeds = np.add.reduceat(vectors * vectors[0], starts, axis=1)
        dimensions = np.round(self._size * seeds[0]).clip(1)
        seeds *= np.sqrt(self._size / dimensions)

        def squared_parts(images: Floats) -> Floats:
            """Eigenspaces by images."""
            return np.add.reduceat(np.square(vectors.T @ images[self._own]), starts)

        chosen = self._one_of_each_kind(seeds, squared_parts, complete[self._cell_orbit])
        blocks, orbits, entries = [np.zeros(0, int)], [np.zeros(0, int)], [np.zeros(0)]
        field = np.zeros(len(chosen))  # the dimension of a block within one eigenspace: 1, 2 or 4
        for layer, present in self._layers(seeds[:, chosen], dimensions[chosen]):
            field += squared_parts(layer)[chosen, np.arange(len(chosen))]
            block, orbit = np.nonzero(present.T)
            blocks.append(block)
            orbits.append(orbit)
            entries.append((layer.T / self._roots)[:, self._member_cell][present.T[:, self._member_orbit]])
        copies = dimensions[chosen] / np.round(field).clip(1)
        return Basis(copies, np.concatenate(blocks), np.concatenate(orbits), np.concatenate(entries))

    def _random_matrix(self) -> Floats:
        """Every direction is as likely as any other, in the Frobenius norm."""
        self._stop.check()
        entries = self._random.standard_normal(len(self._roots)) / self._roots
        sums: Floats = np.add.reduceat(entries[self._labels], self._own_starts).T
        return sums * self._roots[:, None] / self._roots[self._own]

    def _one_of_each_kind(self, seeds: Floats, squared_parts: Callable[[Floats], Floats], known_cells: Bools) -> Ints:
        """Invariant matrices link the eigenspaces of one representation, and no others."""
        linked, known = np.eye(seeds.shape[1], dtype=bool), np.zeros(seeds.shape[1], bool)
        for _ in range(2):  # a random number may be next to 0, but hardly twice
            images = self._random_matrix() @ seeds
            known |= (np.abs(images[known_cells]) > _NOISE).any(axis=0)
            linked |= squared_parts(images) > _NOISE**2
        return np.flatnonzero(~known & ~np.tril(linked, -1).any(axis=1))

    def _layers(self, seeds: Floats, dimensions: Floats) -> Iterator[tuple[Floats, Bools]]:
        """Gram-Schmidt on random images of the seeds, for all seeds and orbits at once.

        A layer has at most one further column for each. With it comes a mask, orbits by seeds, of those that it has.
        """
        layers: list[Floats] = []
        fruitless = 0
        while fruitless < _FRUITLESS_IMAGES and len(layers) <= self._size:
            images = self._random_matrix() @ seeds * np.sqrt(dimensions / self._size)
            for layer in layers:
                images -= layer * np.add.reduceat(layer * images, self._orbit_starts)[self._cell_orbit]
            lengths = np.sqrt(np.add.reduceat(images * images, self._orbit_starts))
            present = lengths > _NEW_DIRECTION
            fruitless = 0 if present.any() else fruitless + 1
            if present.any():
                layers.append(images / np.where(present, lengths, np.inf)[self._cell_orbit])
                yield layers[-1], present
