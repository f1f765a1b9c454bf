"""The base model as a linear program, on circulant graphs and all others whose invariant matrices commute.

Averaging over automorphisms gives an optimum that is constant on each orbit of pairs. When the matrices of those
orbits commute they share eigenvectors v (on a circulant graph, the Fourier modes), and Y ⪰ 0 is vᵀXv ≥ 0 for each,
with one convex quadratic constraint for the all-ones vector, which tangents enforce. A cut stands for its whole orbit.
"""

from collections import Counter

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.sdp.lp import GrowingLp
from bnbstab.structure.symmetry import could_be_transitive, find_symmetry

_MAX_ORDER = 6000


class SymmetricRelaxation:
    """The variables are n·X on each orbit of non-edges. Orbit 0 is the diagonal, so variable 0 is the set's size."""

    homogeneous, entry_size, residual, cut_limit, work = False, 1.0, 0.0, 60, 0

    def __init__(self, graph: Graph, orbit: Ints, modes: Floats, nonnegative: bool) -> None:
        self._n, self._weight, self._orbit = graph.n, float(graph.weights[0]), orbit
        self._valency = np.bincount(orbit[0]).astype(float)
        self._free = np.setdiff1d(orbit[0], orbit[0, graph.neighbours(0)])
        count = len(self._free)
        self._lp = GrowingLp(
            np.eye(1, count)[0], np.full(count, 0.0 if nonnegative else -graph.n), np.full(count, graph.n)
        )
        eigenvalues = (modes * self._valency / modes[:, :1])[:, self._free]
        self._lp.add_dense_rows(-eigenvalues, np.zeros(len(modes)))
        vectors = modes[:, orbit[0]]
        self._vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        # The tangents and cuts that follow the modes' rows.
        self._rows, self._rhs, self._idle = np.zeros((0, count)), np.zeros(0), np.zeros(0, int)
        self._families: list[str] = []

    @property
    def objective(self) -> float:
        return self._weight * float(self._lp.point[0])

    def advance(self, iterations: int, stop: native.Stop) -> float:
        for _ in range(60):
            self._lp.solve(stop)
            # (size − Σ s)² ≥ 0, where the mean of (Σ s)² is Σ valency·variable.
            size = float(np.float32(self._lp.point[0]))  # few digits, so that its square is exact
            tangent = np.eye(1, len(self._free)) * 2 * size - self._valency[self._free]
            if tangent[0] @ self._lp.point - size**2 < 2e-7 * max(size, 1):
                break
            self._append(tangent, np.array([size**2]), [""])
        return self._safe_bound()

    def _safe_bound(self) -> float:
        """Trusts neither the eigenvalues nor the LP: Σ dual·vᵀXv ≥ 0 for any vectors, and is summed afresh here."""
        on_modes, on_rows = np.split(self._lp.duals, [len(self._vectors)])
        used = self._vectors[on_modes > 0]
        squares = (used.T * on_modes[on_modes > 0]) @ used
        reduced = np.bincount(self._orbit.ravel(), squares.ravel())[self._free] - on_rows @ self._rows
        reduced[0] += 1
        magnitude = 1 + self._n * on_modes.sum() + on_rows @ (np.abs(self._rows).sum(axis=1) + np.abs(self._rhs))
        rounding = (self._n * self._valency.max() + self._n + len(on_rows)) * 2.0**-52 * magnitude
        # No variable exceeds the size, so size ≤ constant + size·excess.
        excess = np.maximum(reduced, 0).sum() + rounding
        return self._weight * float(on_rows @ self._rhs + rounding) / (1 - excess) if excess < 0.5 else np.inf

    def sharpen(self) -> None:
        """The simplex method already has all its digits."""

    def moments(self) -> Floats:
        values = np.zeros(len(self._valency))
        values[self._free] = self._lp.point / self._n
        return values[self._orbit]

    def add(self, cuts: native.Cuts) -> int:
        table = cuts.linearised()
        rows = np.zeros((len(cuts), len(self._valency)))
        owners = np.repeat(np.arange(len(cuts)), table.sizes)
        np.add.at(rows, (owners, self._orbit[table.rows, table.columns]), table.coefficients)
        rows = np.column_stack([rows[:, self._free], table.rhs * self._n])
        rows *= np.exp2(-np.frexp(np.abs(rows[:, :-1]).max(axis=1))[1])[:, None]  # powers of two scale exactly
        distinct = np.unique(np.round(rows, 5), axis=0, return_index=True)[1]
        new = distinct[rows[distinct, :-1] @ self._lp.point > rows[distinct, -1] + 1e-6]
        families = cuts.families()
        self._append(rows[new, :-1], rows[new, -1], [families[cut] for cut in new])
        return len(new)

    def _append(self, rows: Floats, rhs: Floats, families: list[str]) -> None:
        self._lp.add_dense_rows(rows, rhs)
        self._rows, self._rhs = np.vstack([self._rows, rows]), np.r_[self._rhs, rhs]
        self._idle = np.r_[self._idle, np.zeros(len(rhs), int)]
        self._families += families

    def drop_idle(self, patience: int) -> None:
        self._idle = np.where(self._lp.duals[len(self._vectors) :] > 0, 0, self._idle + 1)
        kept = self._idle < 10 * patience  # rows are cheap here, and hard to find again
        self._lp.delete_rows(len(self._vectors) + np.flatnonzero(~kept))
        self._rows, self._rhs, self._idle = self._rows[kept], self._rhs[kept], self._idle[kept]
        self._families = [family for family, stays in zip(self._families, kept, strict=True) if stays]

    def count_cuts(self) -> dict[str, int]:
        return dict(Counter(filter(None, self._families)))


def symmetric_relaxation(graph: Graph, nonnegative: bool, stop: native.Stop) -> SymmetricRelaxation | None:
    """None unless the graph has enough symmetry, which is found from its automorphisms in any vertex order."""
    if graph.n > _MAX_ORDER or not could_be_transitive(graph):
        return None
    symmetry = find_symmetry(graph, stop)
    if not symmetry.is_transitive:
        return None
    orbit = native.pair_orbits(graph.n, symmetry.generators).reshape(graph.n, graph.n)
    stop.check()
    modes = _common_eigenvectors(orbit)
    return None if modes is None else SymmetricRelaxation(graph, orbit, modes, nonnegative)


def _common_eigenvectors(orbit: Ints) -> Floats | None:
    """One row for each eigenspace: its value on each orbit of pairs (0, v). None if the matrices do not commute."""
    valency, representatives = np.bincount(orbit[0]), np.unique(orbit[0], return_index=True)[1]
    first, second = np.random.default_rng(0).standard_normal((2, len(valency)))
    quotient = np.array([np.bincount(orbit[0], first[orbit[vertex]]) for vertex in representatives])
    root = np.sqrt(valency)
    modes: Floats = np.linalg.eigh(root[:, None] * quotient / root)[1].T / root
    # If the eigenvectors of one random invariant matrix fit a second one, they fit all.
    vectors = modes[:, orbit[0]]
    images = vectors @ second[orbit]
    residuals = images - (images * vectors).sum(axis=1, keepdims=True) * vectors
    return modes if np.abs(residuals).max() < 1e-6 and np.abs(modes[:, 0]).min() > 1e-6 else None
