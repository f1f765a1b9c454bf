"""Pairs that conflict when their score passes a cutoff."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.matrices import check_square, is_matrix
from bnbstab.formats.messages import Notes, counted
from bnbstab.formats.problems.points import real_array
from bnbstab.formats.problems.vertices import listed_vertices
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.edge_list import columns_of_pairs
from bnbstab.formats.tables.labels import labelled_pairs
from bnbstab.formats.tables.matrix import Square
from bnbstab.formats.tables.table import Table
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

_TILE = 256  # rows and columns; so many are transposed within the cache


def of_object(scores: Any, notes: Notes, options: Options) -> Graph:
    """From a matrix, triples, or a mapping from pairs. A sparse matrix scores only the pairs that it stores."""
    if hasattr(scores, "tocoo"):
        entries = scores.tocoo(copy=True)
        entries.sum_duplicates()
        check_square(entries.shape)
        pairs = np.column_stack([entries.row, entries.col])
        return _of_pairs(pairs, entries.data, range(entries.shape[0]), notes, options)
    is_pairs = options.columns is not None or options.score is not None or options.format == "edgelist"
    if isinstance(scores, Mapping) or hasattr(scores, "iloc"):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair, _ in scores.items()):
            raise InputError("the keys of the scores must be pairs; make a dict of dicts a frame")
        scores, is_pairs = [(*pair, value) for pair, value in scores.items()], True
    rows: Any = scores if isinstance(scores, np.ndarray) or not isinstance(scores, Iterable) else list(scores)
    if not isinstance(rows, list | np.ndarray) or not all(hasattr(row, "__len__") for row in rows):
        raise InputError("scores must be a square matrix or triples; SciPy's squareform expands a condensed matrix")
    if not is_pairs and len(rows) and len(rows[0]) == 3 and options.format != "matrix":
        is_pairs = len(rows) != 3 or not all(isinstance(cell, Real | None) for row in rows for cell in row)
        is_pairs = is_pairs or not is_matrix(_numbers(rows), options, otherwise=not isinstance(rows[0], tuple))
    if is_pairs:
        if len(set(map(len, rows))) > 1:
            raise InputError("each pair needs two labels and a score")
        table = Table([], list(rows.T) if isinstance(rows, np.ndarray) else list(zip(*rows, strict=True)) or [()] * 3)
        return of_table(table, None, notes, options.but(format="edgelist", score=options.score or 3))
    return _of_matrix(_numbers(rows) if len(rows) else np.empty((0, 0)), None, notes, options)


def of_table(table: Table, square: Square | None, notes: Notes, options: Options) -> Graph:
    if square is not None:
        return _of_matrix(_filled(table, square, options), square.labels, notes, options)
    if table.width < 3:
        raise table.refusal("scores must be a square matrix, or rows that each hold two labels and a score")
    score = None if options.score is None else table.column(options.score)
    if score is None and table.width == 3 and not options.columns and not headers.ends(table.names):
        signs = (lambda at: at in headers.with_role(table.names, "score"), table.has_fractions, table.is_numeric)
        score = max(range(3), key=lambda at: (*(sign(at) for sign in signs), at))
    ends = columns_of_pairs(table, options, score)
    if score is None:
        used = {*ends, *headers.scopes(table.names, ends), *headers.with_role(table.names, "row number")}
        further = [at for at in range(table.width) if at not in used]
        if len(numeric := further if len(further) == 1 else list(filter(table.is_numeric, further))) != 1:
            choices = ", ".join(map(table.title, numeric[:12])) or "none holds numbers"
            raise table.refusal(f"it is not clear which column holds the score ({choices})", f"pass {flag('score')}")
        score = numeric[0]
    if score in ends:
        raise OptionError(f"{table.title(score)} cannot hold both labels and the score")
    table.require_cells([score, *ends])
    pairs, labels, members = labelled_pairs(table, ends, options, integers_first=False)
    notes.reading = f"pairs in {table.title(ends[0])} and {table.title(ends[1])}, scored by {table.title(score)}"
    graph = _of_pairs(pairs, table.numbers([score])[:, 0], labels, notes, options)
    graph.members = members
    return graph


def _filled(table: Table, square: Square, options: Options) -> Floats:
    """A triangle of short rows as a square. Without names, it may lack its diagonal and so one vertex."""
    matrix, n = square.values, len(square.values)
    if not table.delimiter or n < 2 or not isinstance(last := table.columns[-1], list | tuple) or None not in last:
        return matrix
    steps = set(np.diff([-row.count(None) for row in zip(*table.columns, strict=True)]).tolist())
    if steps not in ({1}, {-1}):
        raise table.refusal("the rows of the matrix differ in length, and form no triangle")
    if steps == {-1}:  # an upper triangle, whose rows end at the right
        lacks_diagonal = int(np.isnan(matrix[:, -1]).all())
        matrix = np.array([np.roll(row, at + lacks_diagonal) for at, row in enumerate(matrix)]).T
    diagonal, others = matrix.diagonal(), np.where(np.tri(n, k=-1, dtype=bool), matrix, -np.inf)
    if square.labels is not None or table.counts:
        return matrix
    if options.vertices is not None and (listed := len(listed_vertices(options))) in (n, n + 1):
        return matrix if listed == n else np.pad(matrix, ((1, 0), (0, 1)), constant_values=np.nan)
    if n > 2 and (not np.ptp(diagonal) or (diagonal > np.maximum(others.max(0), others.max(1))).all()):
        return matrix
    cause = f"the triangle could score {n:,} vertices, or {n + 1:,} without a diagonal"
    raise table.refusal(cause, f"list them with {flag('vertices')}")


def _conflicts(scores: Any, options: Options) -> Bools:
    conflicts = np.zeros(scores.shape, bool)
    if options.above is not None:
        conflicts |= scores > options.above
        if options.absolute:  # without a copy of the scores
            conflicts |= scores < -options.above
    if options.below is not None:
        conflicts |= (scores < options.below) & (not options.absolute or scores > -options.below)
    return conflicts


def _numbers(matrix: Any) -> Any:
    try:
        return real_array(matrix)
    except (TypeError, ValueError):
        raise InputError("a matrix of scores holds only real numbers, in rows of one length") from None


def _of_matrix(matrix: Any, labels: Sequence[Hashable] | None, notes: Notes, options: Options) -> Graph:
    check_square(matrix.shape)
    matrix = matrix.T if matrix.flags.f_contiguous else matrix
    for view in (matrix, matrix.T):  # a triangle of zeros is unused, as numpy.triu leaves it
        if not _has_lower_entries(view) and _has_lower_entries(view.T):
            matrix = np.where(np.tri(len(view), dtype=bool), view.T, view)
    n, one_way = len(matrix), _conflicts(matrix, options)
    np.fill_diagonal(one_way, False)
    conflicts, unscored, disputed = np.empty((n, n), bool), 0, 0
    for top in range(0, n, _TILE):
        for left in range(0, n, _TILE):
            tile = np.s_[top : top + _TILE, left : left + _TILE]
            conflicts[tile] = one_way[tile] | one_way.T[tile]
            is_missing = np.isnan(matrix[tile])
            disputed += int(np.count_nonzero(conflicts[tile] & ~one_way[tile] & ~is_missing))
            unscored += int(np.count_nonzero(is_missing & np.isnan(matrix.T[tile]))) if is_missing.any() else 0
    _note_unscored((unscored - int(np.isnan(matrix.diagonal()).sum())) // 2, notes)
    indptr = np.concatenate([[0], np.cumsum(np.count_nonzero(conflicts, axis=1))])
    check_size(n, m := int(indptr[-1]) // 2)
    cause = f"the matrix is not symmetric: {counted(disputed, 'pair')} pass the cutoff in one direction only"
    if 2 * disputed > m and options.format != "matrix":  # the triangles may hold two quantities, such as r and p
        raise InputError(f"{cause}; empty the unused triangle, or pass {flag('format', 'matrix')} to count both")
    notes += [f"{cause}, and conflict"] * (disputed > 0)
    indices = np.empty(indptr[-1], np.int32)
    for vertex, row in enumerate(conflicts):
        indices[indptr[vertex] : indptr[vertex + 1]] = row.nonzero()[0]
    graph = from_arrays(indptr, indices, np.ones(n, np.int64))
    graph.labels, notes.reading, notes.has_no_names = labels or range(n), "a matrix of scores", labels is None
    return graph


def _has_lower_entries(matrix: Any) -> bool:
    return any(row[:at].any() for at, row in enumerate(matrix))


def _of_pairs(pairs: Ints, scores: Any, labels: Sequence[Hashable], notes: Notes, options: Options) -> Graph:
    is_apart = pairs[:, 0] != pairs[:, 1]
    _note_unscored(int(np.count_nonzero(np.isnan(scores) & is_apart)), notes)
    return Graph(len(labels), pairs[is_apart & _conflicts(scores, options)], labels=labels)


def _note_unscored(count: int, notes: Notes) -> None:
    if count:
        notes.append(f"{counted(count, 'pair')} without a score: taken as no conflict")
