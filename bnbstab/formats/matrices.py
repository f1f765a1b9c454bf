"""Adjacency matrices and arrays of edges."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.edges import graph_of_labels, note_loops, note_one_way_entries, simple_graph
from bnbstab.formats.messages import Notes
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import check_size
from bnbstab.optional import load_native
from bnbstab.options import Options, flag

_EXACT = 2**53  # floats hold every integer up to this
_NEARLY_FULL = 0.9  # of the pairs; rounding makes a few scores 0


def is_matrix(square: Any, options: Options, *, otherwise: bool | None = None) -> bool:
    """Two pairs are square too, and so are three with a number each. If it stays open, the caller must say."""
    if options.format in ("matrix", "edgelist"):
        return options.format == "matrix"
    square = np.nan_to_num(square.real.astype(float)) if len(square) in (2, 3) else None
    if square is None or np.isin(square, (0, 1)).all() or (square[:, :2] % 1).any():
        return True
    if (square == square.T).all() and (len(square) == 3 or square[0, 0] == square[1, 1]):
        return len(square) == 3 or otherwise is not False
    if otherwise is None and len(square) == 3 and not (square[:, 2].all() and (square[:, 0] != square[:, 1]).all()):
        return True  # as pairs, it would have a loop or a number that is 0
    if otherwise is None or (len(square) == 3 and not square.diagonal().any()):
        choice = f"{flag('format', 'matrix')} or {flag('format', 'edgelist')}"
        raise InputError(f"so few rows could be a matrix or a list of pairs; pass {choice}")
    return otherwise


def from_array(array: Any, notes: Notes, options: Options) -> Graph:
    """A square array is an adjacency matrix, and one with two columns or two rows lists edges."""
    is_text, is_square = array.dtype.kind in "US", array.ndim == 2 and array.shape[0] == array.shape[1]
    is_pairs = array.ndim == 2 and (2 in array.shape or options.format == "edgelist") and options.format != "matrix"
    if is_matrix(array, options) if is_square and not is_text else not is_pairs:
        return from_dense(array, notes, options)
    ends, notes.reading = (array.T if len(array) == 2 != array.shape[1] else array)[:, :2], "an array of edges"
    if is_text:
        return graph_of_labels((), ends.astype(str).tolist(), notes)
    is_whole = ends.dtype.kind in "iu" or (ends.dtype.kind == "f" and (ends.clip(-_EXACT, _EXACT) // 1 == ends).all())
    if not is_whole or ends.shape[1] != 2 or (len(ends) > 2 and np.isin(ends, (0, 1)).all()):
        raise InputError("an adjacency matrix is square, and an array of edges has two columns of whole numbers")
    labels, pairs = np.unique(ends.ravel(), return_inverse=True)
    return simple_graph(len(labels), pairs.reshape(-1, 2), notes, labels=list(map(int, labels.tolist())))


def from_dense(matrix: Any, notes: Notes, options: Options, labels: Sequence[Hashable] | None = None) -> Graph:
    _check_matrix(matrix.shape, matrix)
    notes.reading, notes.has_no_names = "an adjacency matrix", labels is None
    if matrix.dtype == bool:  # straight to bits, since pairs would take many times the matrix's memory
        bits = np.packbits(matrix.T if matrix.flags.f_contiguous else matrix, 1, bitorder="little")
        indptr, indices = load_native().lists_of_bits(np.ascontiguousarray(bits))
        if len(indptr):  # it is symmetric
            graph = from_arrays(indptr, indices, np.ones(len(matrix), np.int64))
            graph.loops = np.flatnonzero(matrix.diagonal())
            note_loops(len(graph.loops), notes)
            return graph
    note_one_way_entries(pairs := np.argwhere(matrix), notes)
    graph = simple_graph(len(matrix), pairs, notes, labels=labels)
    refuse_scores(graph, matrix[tuple(pairs.T)], options)
    return graph


def refuse_scores(graph: Graph, entries: Any, options: Options) -> None:
    """Distances and correlations fill a matrix or its diagonal, with entries that differ."""
    is_full = len(graph.loops) == graph.n > 1 or graph.m > max(_NEARLY_FULL * graph.n * (graph.n - 1) / 2, 1)
    if is_full and options.format != "matrix" and len(entries) and (np.asarray(entries) != entries[0]).any():
        advice = f"pass {flag('above')} or {flag('below')}, or {flag('format', 'matrix')} if all but 0 is an edge"
        raise InputError(f"the matrix looks like scores, which need a cutoff; {advice}")


def from_sparse(matrix: Any, notes: Notes) -> Graph:
    check_size(max(matrix.shape))
    return from_entries(matrix.tocoo().tocsr().tocoo(), notes, range(matrix.shape[0]))  # which sums repeated entries


def from_entries(entries: Any, notes: Notes, labels: range, *, is_triangle: bool = False) -> Graph:
    _check_matrix(entries.shape, entries.data)
    notes.reading, notes.has_no_names = "a sparse adjacency matrix", True
    pairs = np.column_stack([entries.row, entries.col])
    pairs = pairs if entries.data.all() else pairs[entries.data != 0]
    if not is_triangle:
        note_one_way_entries(pairs, notes)
    return simple_graph(len(labels), pairs, notes, labels=labels)


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix is square, and pairs have two columns of labels; this has the shape {shape}")


def _check_matrix(shape: tuple[int, ...], values: Any) -> None:
    check_square(shape)
    if values.dtype.kind not in "biufc" or (values.dtype.kind in "fc" and np.isnan(values).any()):
        raise InputError("an adjacency matrix holds only numbers, and 0 rather than NaN where there is no edge")
    check_size(shape[0], int(np.count_nonzero(values)) // 2)
