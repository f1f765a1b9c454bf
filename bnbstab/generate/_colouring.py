"""Families from the DIMACS colouring benchmarks, with the same vertex order."""

import numpy as np

from bnbstab.generate._cliques import sharing_a_label
from bnbstab.generate._parameters import check_buildable, whole
from bnbstab.graph import Graph


def mycielski(k: int) -> Graph:
    """The triangle-free graph myciel<k>, with 3·2ᵏ⁻¹ − 1 vertices and χ = k + 1."""
    k = whole("k", k, 1)
    n, m = 2, 1
    for _ in range(k - 1):
        n, m = 2 * n + 1, 3 * m + n
        check_buildable(n, m)
    n, edges = 2, np.array([[0, 1]])
    for _ in range(k - 1):  # n + v copies the neighbours of v, and 2n is joined to every copy
        to_copy = np.array([0, n])
        spokes = np.column_stack([np.arange(n, 2 * n), np.full(n, 2 * n)])
        n, edges = 2 * n + 1, np.concatenate([edges, edges + to_copy, edges[:, ::-1] + to_copy, spokes])
    return Graph(n, edges)


def queen(rows: int, columns: int | None = None) -> Graph:
    """The squares of a board, joined by a queen's moves; it is square by default."""
    rows = whole("rows", rows, 1)
    columns = rows if columns is None else whole("columns", columns, 1)
    n = rows * columns
    check_buildable(n, n * (rows + columns + 2 * min(rows, columns) - 4) // 2)
    row, column = np.divmod(np.arange(n), columns)
    lines = np.array([row, column, row + column, row - column + columns])
    return sharing_a_label(4 * lines + np.arange(4)[:, None])  # lines of different directions get different labels
