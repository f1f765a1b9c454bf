"""Adjacency matrices and arrays of edges, whether a caller's own or read from a file."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.edges import graph_of_labels, looped, note_loops, note_one_way_entries
from bnbstab.formats.messages import Doubt, Notes
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import check_size
from bnbstab.optional import load_native

_NEARLY_FULL = 0.9  # of the pairs; rounding makes a few scores 0
_EITHER = (
    "two rows of two numbers could be an adjacency matrix or two edges; write a matrix with only 0s and 1s, and edges "
    "as tuples or as lines of text"
)


def graph_of_entries(
    n: int,
    pairs: Ints,
    notes: Notes,
    *,
    labels: Sequence[Hashable] | None = None,
    from_file: bool = False,
) -> Graph:
    """From the row and the column of each entry that is not zero."""
    note_one_way_entries(pairs, notes)
    if from_file:
        note_loops(pairs, notes)
    return Graph(n, pairs, labels=labels)


def from_array(array: Any, notes: Notes, *, first_label: int = 0, from_file: bool = False) -> Graph:
    """A square array is an adjacency matrix, and one with two columns or two rows lists edges."""
    if array.shape == (0,):
        array = array.reshape(0, 0)
    if array.ndim == 2 and 2 in array.shape and _lists_edges(array):
        notes.reading = "an array of edges"
        return _from_edge_array(array if array.shape[1] == 2 else array.T, notes)
    if array.shape == (3, 3) and _may_be_weighted_edges(array):
        notes.append(Doubt("the 3 by 3 array is read as an adjacency matrix; for edges, keep only two columns"))
    labels = range(first_label, first_label + len(array)) if array.ndim else None
    return from_dense(array, notes, labels=labels, from_file=from_file)


def from_dense(matrix: Any, notes: Notes, *, labels: Sequence[Hashable] | None, from_file: bool = False) -> Graph:
    _check_matrix(matrix.shape, matrix)
    if matrix.dtype == bool and not from_file and (graph := _from_booleans(matrix)) is not None:
        graph.labels = range(len(matrix)) if labels is None else labels
        notes.reading = "an adjacency matrix"
        return graph
    n, pairs = len(matrix), np.argwhere(matrix)
    may_be_scores = len(pairs) > _NEARLY_FULL * n * (n - 1) or matrix.diagonal().all()
    if may_be_scores and matrix.dtype != bool and not np.isin(matrix, (0, 1)).all():
        note_full_matrix(n, pairs, notes)
    notes.reading = "an adjacency matrix"
    return graph_of_entries(n, pairs, notes, labels=labels, from_file=from_file)


def _from_booleans(matrix: Any) -> Graph | None:
    """Straight to bits, since pairs would take many times the matrix's memory. None unless it is symmetric."""
    check_size(len(matrix), int(np.count_nonzero(matrix)) // 2)
    by_rows = matrix.T if matrix.flags.f_contiguous else matrix
    indptr, indices = load_native().lists_of_bits(np.ascontiguousarray(np.packbits(by_rows, 1, bitorder="little")))
    if not len(indptr):
        return None
    graph = from_arrays(indptr, indices, np.ones(len(matrix), np.int64))
    graph.loops = np.flatnonzero(matrix.diagonal())
    return graph


def from_sparse(matrix: Any, notes: Notes, *, first_label: int = 0, from_file: bool = False) -> Graph:
    check_size(max(matrix.shape))
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    _check_matrix(entries.shape, entries.data)
    n, pairs = entries.shape[0], np.column_stack([entries.row, entries.col])[entries.data != 0]
    notes.reading = "a sparse adjacency matrix"
    return graph_of_entries(n, pairs, notes, labels=range(first_label, first_label + n), from_file=from_file)


def note_full_matrix(n: int, pairs: Ints, notes: Notes) -> None:
    """For a matrix of several values. Distances and correlations need a threshold before they are a graph."""
    loops, advice = len(looped(pairs)), "for scores give a cutoff with --above or --below, or use from_scores"
    if n > 3 and len(pairs) - loops == n * (n - 1):
        notes.append(Doubt(f"no entry off the diagonal is 0, so the graph is complete; {advice}"))
    elif n > 2 and (loops == n or (n > 3 and len(pairs) - loops > _NEARLY_FULL * n * (n - 1))):
        notes.append(Doubt(f"every entry but 0 is read as an edge, though the matrix looks like scores; {advice}"))


def _lists_edges(array: Any) -> bool:
    """For an array with two rows or two columns."""
    if array.dtype.kind in "US":
        return True
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all() or (array % 1).any():
        return False
    if array.size == 0 or array.shape[0] == 1:
        return bool(array.shape[1] == 2 or array.size == 0)
    if np.isin(array, (0, 1)).all():  # part of a matrix, since edges between two vertices need no second row
        return False
    if array.shape != (2, 2):
        return True
    if (array == array.T).all() and array[0, 0] == array[1, 1]:
        return False
    raise InputError(_EITHER)


def _may_be_weighted_edges(array: Any) -> bool:
    """For three rows of three numbers."""
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all() or (array[:, :2] % 1).any():
        return False
    return bool(
        array[:, 2].all() and (array[:, 0] != array[:, 1]).all() and array[:, :2].max() > 1 and (array != array.T).any()
    )


def _from_edge_array(array: Any, notes: Notes) -> Graph:
    if array.dtype.kind in "US":
        return graph_of_labels((), array.astype(str).tolist(), notes)
    if array.dtype.kind == "f":
        if np.abs(array).max(initial=0) > 2**53:
            raise InputError("the array of edges holds floats too large to be exact labels")
        array = array.astype(np.int64)
    labels, pairs = np.unique(array.ravel(), return_inverse=True)
    note_loops(pairs.reshape(-1, 2), notes)
    return Graph(len(labels), pairs.reshape(-1, 2), labels=labels.tolist())


def _check_matrix(shape: tuple[int, ...], values: Any) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and an array of edges has two columns; this has the shape {shape}"
        )
    if values.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix holds numbers, not {values.dtype}")
    if values.dtype.kind in "fc" and np.isnan(values).any():
        raise InputError("the adjacency matrix holds NaN; set the entries of non-edges to 0")
    check_size(shape[0], int(np.count_nonzero(values)) // 2)
