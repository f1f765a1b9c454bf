"""A primal-dual interior-point method: Mehrotra's predictor and corrector along the HKM direction.

It minimises ⟨C, X⟩ over X ⪰ 0 with A(X) = b, and maximises b·y with Z = C − Aᵀy ⪰ 0. The matrices are block diagonal,
and are held as one vector: block after block, row by row. See Helmberg, Rendl, Vanderbei and Wolkowicz, "An
interior-point method for semidefinite programming".
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import scipy.linalg
import scipy.sparse as sparse

from bnbstab._native import native
from bnbstab.arrays import Floats

_MOST_ITERATIONS = 70
_LEAST_REACH, _MOST_REACH = 0.9, 0.98  # of the way to the boundary; the latter after a full predictor step
_LEAST_STEP = 1e-3
_REGULARISATIONS = (1e-15, 1e-13, 1e-11, 1e-9)  # of the diagonal, since a degenerate program's system becomes singular
_REFINEMENTS = 3
_CHUNK_ENTRIES = 2**19  # of the products that are formed at a time


@dataclass(frozen=True)
class Iterate:
    x: Floats
    y: Floats
    z: Floats
    gap: float  # relative


class _Blocks:
    """Arithmetic on such vectors. Neighbouring blocks of one order are one stack of matrices."""

    def __init__(self, orders: list[int]) -> None:
        self.shapes = [(len(list(run)), order, order) for order, run in groupby(orders)]
        self._ends = np.cumsum([count * order * order for count, order, _ in self.shapes])[:-1]
        self.identity = self._joined([np.broadcast_to(np.eye(shape[1]), shape) for shape in self.shapes])

    def stacks(self, vector: Floats) -> list[Floats]:
        return [part.reshape(shape) for part, shape in zip(np.split(vector, self._ends), self.shapes, strict=True)]

    def product(self, left: Floats, middle: Floats, right: Floats) -> Floats:
        """Its symmetric part."""
        triples = zip(self.stacks(left), self.stacks(middle), self.stacks(right), strict=True)
        products = [first @ second @ third for first, second, third in triples]
        return self._joined([(product + product.mT) / 2 for product in products])

    def inverse_roots(self, vector: Floats) -> list[Floats]:
        return [np.linalg.inv(np.linalg.cholesky(stack)) for stack in self.stacks(vector)]

    def inverse(self, roots: list[Floats]) -> Floats:
        return self._joined([root.mT @ root for root in roots])

    def step(self, roots: list[Floats], change: Floats, reach: float) -> float:
        pairs = zip(roots, self.stacks(change), strict=True)
        least = min(float(np.linalg.eigvalsh(root @ stack @ root.mT).min()) for root, stack in pairs)
        return reach / max(-least, reach)

    @staticmethod
    def _joined(stacks: list[Floats]) -> Floats:
        return np.concatenate([stack.ravel() for stack in stacks])


class _BlockRows:
    """The constraints within one block of order k, the shortest first."""

    def __init__(self, rows: sparse.csr_array, k: int) -> None:
        lengths = np.diff(rows.indptr)
        self._used = np.argsort(lengths, kind="stable")[np.count_nonzero(lengths == 0) :]
        self._rows, self._k = rows[self._used], k
        is_dense = 8 * self._rows.nnz > len(self._used) * k * k
        self._quickest = self._rows.toarray() if is_dense else self._rows

    def add_to(self, schur: Floats, x: Floats, z_inverse: Floats, stop: native.Stop) -> None:
        """⟨A_i, X A_j Z⁻¹⟩ for all i and j."""
        k, height = self._k, max(1, _CHUNK_ENTRIES // self._k**2)
        for first in range(0, len(self._used), height):
            stop.check()
            chunk = self._rows[first : first + height]
            lengths = np.diff(chunk.indptr)
            if lengths[-1] > k:
                products = x @ chunk.toarray().reshape(-1, k, k) @ z_inverse
            else:
                is_entry = np.arange(lengths[-1]) < lengths[:, None]
                places, values = np.zeros(is_entry.shape, int), np.zeros(is_entry.shape)
                places[is_entry], values[is_entry] = chunk.indices, chunk.data
                products = (x[places // k] * values[..., None]).mT @ z_inverse[places % k]
            sums = self._quickest @ products.reshape(len(lengths), -1).T
            schur[np.ix_(self._used[first : first + height], self._used)] += sums.T


class InteriorPoint:
    def __init__(self, orders: list[int], rows: sparse.csr_array, b: Floats, c: Floats, stop: native.Stop) -> None:
        """`rows` is A."""
        self._blocks, self._rows, self._b, self._c, self._stop = _Blocks(orders), rows, b, c, stop
        sizes, columns = np.square(orders), rows.tocsc()
        starts = np.cumsum(sizes) - sizes
        self._scalars = starts[sizes == 1]
        self._scalar_rows = columns[:, self._scalars].tocsr()
        self._matrices = [
            (slice(start, start + k * k), k, _BlockRows(columns[:, start : start + k * k].tocsr(), k))
            for start, k in zip(starts.tolist(), orders, strict=True)
            if k > 1
        ]
        self._order, self._start = sum(orders), 10.0 + max(orders) ** 0.5

    def iterates(self) -> Iterator[Iterate]:
        """Until rounding errors end the progress."""
        point = Iterate(self._start * self._blocks.identity, 0 * self._b, self._start * self._blocks.identity, 1.0)
        for _ in range(_MOST_ITERATIONS):
            try:
                point, step = self._advance(point)
            except np.linalg.LinAlgError:
                return
            if not (step >= _LEAST_STEP and np.isfinite(point.gap)):
                return
            yield point

    def _advance(self, point: Iterate) -> tuple[Iterate, float]:
        blocks, rows, x, z = self._blocks, self._rows, point.x, point.z
        x_roots, z_roots = blocks.inverse_roots(x), blocks.inverse_roots(z)
        z_inverse = blocks.inverse(z_roots)
        factor = self._factor(x, z_inverse)
        primal_residual, dual_residual = self._b - rows @ x, self._c - z - rows.T @ point.y

        def direction(wanted: Floats) -> tuple[Floats, Floats, Floats]:
            dx, dy = wanted - blocks.product(x, dual_residual, z_inverse), 0 * point.y
            for _ in range(_REFINEMENTS):
                change = scipy.linalg.cho_solve(factor, primal_residual - rows @ dx, check_finite=False)
                dx, dy = dx + blocks.product(x, rows.T @ change, z_inverse), dy + change
            return dx, dy, dual_residual - rows.T @ dy

        dx, dy, dz = direction(-x)
        primal, dual = blocks.step(x_roots, dx, 1.0), blocks.step(z_roots, dz, 1.0)
        progress = max(float((x + primal * dx) @ (z + dual * dz) / (x @ z)), 0.0)
        target = progress ** max(1.0, 3 * min(primal, dual) ** 2) * (x @ z) / self._order
        reach = _LEAST_REACH + (_MOST_REACH - _LEAST_REACH) * min(primal, dual)
        dx, dy, dz = direction(target * z_inverse - x - blocks.product(dx, dz, z_inverse))
        primal, dual = blocks.step(x_roots, dx, reach), blocks.step(z_roots, dz, reach)
        x, y, z = x + primal * dx, point.y + dual * dy, z + dual * dz
        return Iterate(x, y, z, float(x @ z / (1 + abs(self._b @ y)))), max(primal, dual)

    def _factor(self, x: Floats, z_inverse: Floats) -> tuple[Floats, bool]:
        ratios = sparse.diags_array(x[self._scalars] * z_inverse[self._scalars], shape=(len(self._scalars),) * 2)
        schur = (self._scalar_rows @ ratios @ self._scalar_rows.T).toarray()
        for place, k, block in self._matrices:
            block.add_to(schur, x[place].reshape(k, k), z_inverse[place].reshape(k, k), self._stop)
        diagonal = schur.diagonal().copy()
        for share in _REGULARISATIONS:
            self._stop.check()
            np.fill_diagonal(schur, diagonal * (1 + share))
            factor, failure = scipy.linalg.lapack.dpotrf(schur.T, lower=True, clean=False)
            if not failure:
                return factor, True
        raise np.linalg.LinAlgError
