"""What a solver found, stated for the whole graph, whatever the group or the rank that it worked with."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.results import Cut
from bnbstab.sdp.sdpa import Program
from bnbstab.structure.blocks import Blocks

DENSE_LIMIT = 5000  # rows of a matrix that is handed out dense: 200 MB
_MOST_IMAGE_ENTRIES = 3_000_000  # of all cuts, once each is listed with its images
_NEGLIGIBLE = 1e-12  # an eigenvalue, relative to the largest


@dataclass(frozen=True)
class Dual:
    """Z ⪰ 0 and multipliers, with value − objective ≥ ⟨Z, Y⟩ + Σ multiplier·(a cut's slack) for the model's Y."""

    value: float
    matrix: Callable[[], Any]
    cuts: Callable[[], list[Cut]] = list


@dataclass(frozen=True)
class Solution:
    """Each part is made when it is asked for. A part that does not fit is None."""

    matrix: Callable[[], Floats | None]
    vectors: Callable[[], Any]
    program: Callable[[], Program]
    sets: Ints | None = None  # as in a model


def cover_dual(graph: Graph, cliques: Blocks) -> Dual:
    """Σ w_C (1 − x(C))² + Σ (w_C − w_v) x_v², where w_C is the weight of the heaviest vertex of C."""

    def matrix() -> Any:
        import scipy.sparse as sparse

        signs = sparse.csr_array((-np.ones(graph.n), (cliques.part, np.arange(graph.n))))
        rows = sparse.hstack([sparse.csr_array(np.ones((len(cliques.bounds), 1))), signs])
        spare = np.append(0.0, cliques.bounds[cliques.part] - graph.weights)
        return rows.T @ sparse.diags_array(cliques.bounds.astype(float)) @ rows + sparse.diags_array(spare)

    return Dual(cliques.total, matrix)


def gram_vectors(matrix: Floats | None, *, with_handle: bool) -> Floats | None:
    """V with VVᵀ = X. With a handle, its first column is x, so that (1, 0, …) stands for the constant."""
    if matrix is None:
        return None
    x = matrix.diagonal()
    values, vectors = np.linalg.eigh(matrix - np.outer(x, x) if with_handle else matrix)
    kept = np.flatnonzero(values > _NEGLIGIBLE * values[-1].clip(1))[::-1]
    factor = vectors[:, kept] * np.sqrt(values[kept])
    return np.column_stack([x, factor]) if with_handle else factor


def listed_cuts(graph: Graph, cuts: native.Cuts, multipliers: Floats, generators: Ints | None = None) -> list[Cut]:
    """A cut that stood for its orbit shares its multiplier with its images. Terms on edges are left out."""
    order = graph.n + 1
    rows = list(_merged_rows(graph, cuts.linearised()))
    orbits = [(codes[None], values[None]) for codes, values, _ in rows]
    if generators is not None:
        moves = np.column_stack([np.zeros(len(generators), np.int64), generators + 1])
        orbits = _orbits(rows, moves) or orbits
    listed = []
    for (codes, values), (*_, rhs), family, multiplier in zip(orbits, rows, cuts.families(), multipliers, strict=True):
        ends = zip((codes // order - 1).tolist(), (codes % order - 1).tolist(), values.tolist(), strict=True)
        for firsts, seconds, coefficients in ends:
            terms = dict(zip(zip(firsts, seconds, strict=True), coefficients, strict=True))
            listed.append(Cut(family, terms, rhs, float(multiplier) / len(codes)))
    return listed


def _merged_rows(graph: Graph, table: native.Table) -> Iterator[tuple[Ints, Floats, float]]:
    """For each cut, its entries of Y as row·order + column, their coefficients, and its right-hand side."""
    order, edges = graph.n + 1, graph.edges().astype(np.int64) + 1
    codes = (table.rows.astype(np.int64) + 1) * order + table.columns + 1
    coefficients = table.coefficients * ~np.isin(codes, edges[:, 0] * order + edges[:, 1])
    for end, size, rhs in zip(np.cumsum(table.sizes).tolist(), table.sizes.tolist(), table.rhs.tolist(), strict=True):
        distinct, places = np.unique(codes[end - size : end], return_inverse=True)
        sums = np.bincount(places, coefficients[end - size : end]).astype(float)
        yield distinct[sums != 0], sums[sums != 0], rhs


def _orbits(rows: list[tuple[Ints, Floats, float]], moves: Ints) -> list[tuple[Ints, Floats]]:
    """All images of each cut; or nothing, if they are too many."""
    order, room, orbits = moves.shape[1], _MOST_IMAGE_ENTRIES, []
    for codes, values, _ in rows:
        distinct, kinds = np.unique(values, return_inverse=True)
        fresh = np.sort(kinds * order**2 + codes)[None]  # each entry with the kind of its coefficient
        seen = {fresh.tobytes(): fresh[0]}
        while len(fresh):
            if (room := room - fresh.size) < 0:
                logging.getLogger("bnbstab").warning(
                    "the cuts have too many images under the graph's symmetry, so one of each orbit is listed, "
                    "with the multiplier of the whole orbit"
                )
                return []
            known, (kinds, codes) = len(seen), np.divmod(fresh, order**2)
            for move in moves:
                ends = move[codes // order], move[codes % order]
                images = np.sort(kinds * order**2 + np.minimum(*ends) * order + np.maximum(*ends))
                seen.update({key: image.copy() for image in images if (key := image.tobytes()) not in seen})
            fresh = np.array(list(seen.values())[known:])
        kinds, codes = np.divmod(np.array(list(seen.values())), order**2)
        orbits.append((codes, distinct[kinds]))
    return orbits
