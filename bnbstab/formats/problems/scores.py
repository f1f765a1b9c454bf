"""Pairs that conflict when their score passes a cutoff."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import permutations
from numbers import Real
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.headers import find_ends, is_pair, named_ends, names_row_numbers
from bnbstab.formats.messages import Doubt, Notes, counted, quote, warn
from bnbstab.formats.options import Columns, ReadOptions, listed_columns
from bnbstab.formats.problems.columns import column_at, distinct_labels, labels_in, real_array
from bnbstab.formats.problems.groups import listed
from bnbstab.formats.problems.score_matrix import matrix_in
from bnbstab.formats.tables.whole import read_records
from bnbstab.formats.text import Text
from bnbstab.graph import Graph, from_arrays
from bnbstab.limits import check_size
from bnbstab.records import Records

_NAMES_SOMEBODY = re.compile(r"id|snp|name|sample", re.IGNORECASE)
_FAMILY = re.compile(r"#?fid_?[12ab]", re.IGNORECASE)
_MOST_COLUMNS = 40  # that are compared in pairs
_TILE = 256  # rows and columns; so many are transposed within the cache


def from_scores(
    scores: Any,
    above: float | None = None,
    below: float | None = None,
    absolute: bool = False,
    *,
    columns: Columns = None,
    score: str | int | None = None,
) -> Graph:
    """The graph in which pairs conflict whose score is strictly above `above`, or strictly below `below`.

    - `scores` is a square matrix, as lists, an array or a frame, or a table of pairs: a frame, a list of triples, or a
      mapping or Series from pairs. A sparse matrix scores only the pairs that it stores.
    - `absolute` compares the scores without their signs.
    - `columns` and `score` name the two labels and the score in a table, where its header leaves that open.

    The diagonal is ignored, a missing score is no conflict, and everybody named stays a vertex.

    >>> from_scores([("ann", "bob", 0.25), ("bob", "cy", 0.01)], above=0.1)
    Graph(n=3, m=1)
    """
    notes = Notes()
    options = ReadOptions(columns=listed_columns(columns), above=above, below=below, absolute=absolute, score=score)
    options = _checked(options)
    graph = _of_object(scores, notes, options)
    for note in notes:
        warn(note)
    return graph


def read_scores(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    options = _checked(options)
    records = read_records(text, notes, options)
    is_matrix, is_pairs = options.format == "matrix", options.format == "edgelist" or options.columns or options.score
    if (is_matrix or not is_pairs) and (found := matrix_in(records, notes, is_stated=is_matrix)):
        return _of_matrix(*found, notes, options)
    return _of_pairs(records, notes, options)


def _checked(options: ReadOptions) -> ReadOptions:
    above, below = options.above, options.below
    if above is None and below is None:
        raise OptionError("scores need a cutoff: pass --above or --below, or in Python above= or below=")
    for cutoff in (above, below):
        if cutoff is not None and (not isinstance(cutoff, Real | Decimal) or math.isnan(cutoff)):
            raise OptionError(f"a cutoff must be a number, not {cutoff!r:.40}")
    if above is not None and below is not None and below > above:
        raise OptionError(f"every score is above {above} or below {below}, so all pairs would conflict")
    above, below = (float(cutoff) if isinstance(cutoff, Decimal | Fraction) else cutoff for cutoff in (above, below))
    return options._replace(above=above, below=below)


def _conflicts(scores: Any, options: ReadOptions) -> Bools:
    conflicts = np.zeros(scores.shape, bool)
    if options.above is not None:
        conflicts |= scores > options.above
        if options.absolute:  # without a copy of the scores
            conflicts |= scores < -options.above
    if options.below is not None:
        conflicts |= (scores < options.below) & (not options.absolute or scores > -options.below)
    return conflicts


def _of_object(scores: Any, notes: Notes, options: ReadOptions) -> Graph:
    is_table = options.columns is not None or options.score is not None
    if hasattr(scores, "iloc") and scores.ndim == 2:
        return _of_pairs(Records.of_frame(scores), notes, options) if is_table else _of_frame(scores, notes, options)
    if hasattr(scores, "tocoo"):
        entries = scores.tocoo(copy=True)
        entries.sum_duplicates()
        _check_square(entries.shape)
        return _graph(entries.shape[0], np.column_stack([entries.row, entries.col]), entries.data, None, notes, options)
    if isinstance(scores, Mapping) or hasattr(scores, "iloc"):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair, _ in scores.items()):
            raise InputError("the keys of the scores must be pairs; make a dict of dicts a pandas frame")
        return _of_rows([(*pair, value) for pair, value in scores.items()], notes, options)
    if isinstance(scores, str | bytes) or not isinstance(scores, Iterable):
        raise InputError(f"scores must be a matrix or a table, not {type(scores).__name__}; read_graph reads files")
    given: Any = scores if isinstance(scores, np.ndarray) else list(scores)
    if not all(hasattr(row, "__len__") for row in given):
        raise InputError("scores must be a square matrix or triples; SciPy's squareform expands a condensed matrix")
    if is_table or (len(given) and len(given[0]) == 3 and (len(given) != 3 or _are_three_triples(given))):
        return _of_rows(given.tolist() if isinstance(given, np.ndarray) else given, notes, options)
    return _of_matrix(_numbers(given) if len(given) else np.empty((0, 0)), None, notes, options)


def _of_frame(frame: Any, notes: Notes, options: ReadOptions) -> Graph:
    """A matrix has the names of its columns in its index or its first column, or else rows that are only numbered."""
    rows, names = list(map(str, frame.index)), list(map(str, frame.columns))
    if len(names) == len(rows) + 1 > 1 and set(map(str, frame.iloc[:, 0])) == set(names[1:]):
        return _of_frame(frame.iloc[:, 1:].set_axis(frame.iloc[:, 0]), notes, options)
    if len(rows) == len(names) and set(rows) == set(names):
        place = {name: at for at, name in enumerate(distinct_labels(names))}
        ordered = frame if rows == names else frame.iloc[:, [place[name] for name in rows]]
        return _of_matrix(_numbers(ordered), frame.index.tolist(), notes, options)
    is_numbered = rows == list(map(str, range(len(names)))) and not named_ends(names)
    if is_numbered and all(kind.kind == "f" for kind in frame.dtypes):
        matrix = _numbers(frame)
        if len(rows) > 3 or np.allclose(matrix, matrix.T):  # three triples are square too
            return _of_matrix(matrix, distinct_labels(frame.columns.tolist()), notes, options)
    return _of_pairs(Records.of_frame(frame), notes, options)


def _are_three_triples(rows: Any) -> bool:
    if not all(len(row) == 3 and all(isinstance(cell, Real | None) for cell in row) for row in rows):
        return True
    matrix = _numbers(rows)
    are_tuples = all(isinstance(row, tuple) for row in rows)
    return are_tuples and not (matrix[:, :2] % 1).any() and not np.array_equal(matrix, matrix.T)


def _numbers(matrix: Any) -> Any:
    try:
        return real_array(matrix)
    except (TypeError, ValueError):
        raise InputError("a matrix of scores holds only real numbers, in rows of one length") from None


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a matrix of scores is square, and this has the shape {shape}")


def _of_matrix(matrix: Any, labels: Sequence[Hashable] | None, notes: Notes, options: ReadOptions) -> Graph:
    _check_square(matrix.shape)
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
    if disputed:
        cause = f"the matrix is not symmetric, and {counted(disputed, 'pair')} pass the cutoff in one direction only"
        notes.append(Doubt(f"{cause}; they conflict. Leave an unused triangle empty or NaN"))
    indptr = np.concatenate([[0], np.cumsum(np.count_nonzero(conflicts, axis=1))])
    check_size(n, int(indptr[-1]) // 2)
    indices = np.empty(indptr[-1], np.int32)
    for vertex, row in enumerate(conflicts):
        indices[indptr[vertex] : indptr[vertex + 1]] = row.nonzero()[0]
    graph = from_arrays(indptr, indices, np.ones(n, np.int64))
    graph.labels, notes.reading = labels or range(n), "a matrix of scores"
    return graph


def _of_rows(rows: Sequence[Any], notes: Notes, options: ReadOptions) -> Graph:
    if len(set(map(len, rows))) > 1:
        raise InputError("each pair needs two labels and a score")
    records = Records([], [list(column) for column in zip(*rows, strict=True)] or [[], [], []])
    return _of_pairs(records, notes, options._replace(columns=options.columns or (1, 2), score=options.score or 3))


def _of_pairs(records: Records, notes: Notes, options: ReadOptions) -> Graph:
    names, width = records.names, len(records.columns)
    if width < 3 or not (len(records) or options.score):
        raise InputError("scores must be a square matrix, or rows that each hold two labels and a score")
    score = None if options.score is None else column_at(records, options.score)
    others = [
        at
        for at in range(width)
        if at != score and not (names and at == 0 and width > 3 and names_row_numbers(names[0]))
    ]
    ends = find_ends(options.columns, names, width) if options.columns else named_ends(names) or _ends(records, others)
    if score is None:
        numeric = [at for at in others if at not in ends and (records.is_numeric(at) or width == 3)]
        if len(numeric) != 1:
            choices = ", ".join(map(records.title, numeric[:12])) or "none holds numbers"
            raise InputError(f"it is not clear which column holds the score ({choices}); name it with --score")
        score = numeric[0]
    if score in ends:
        raise OptionError(f"{records.title(score)} cannot hold both labels and the score")
    if any(_holds_fractions(records, at) for at in ends):
        raise InputError("the table is no square matrix, and its labels would be decimals; choose them with --columns")
    cells, count = _people(records, ends, notes), len(records)
    found = listed(list(zip(cells[:count], cells[count:], strict=True)), ())
    notes.reading = f"pairs in {records.title(ends[0])} and {records.title(ends[1])}, scored by {records.title(score)}"
    return _graph(len(found.items), found.columns.reshape(-1, 2), records.floats(score), found.items, notes, options)


def _people(records: Records, ends: tuple[int, int], notes: Notes) -> Sequence[Hashable]:
    """The labels of both columns. In PLINK's and KING's tables, an id need only differ from those of its family."""
    cells = labels_in(records, *ends)
    columns = [at for at, name in enumerate(records.names) if _FAMILY.fullmatch(name) and at not in ends]
    if len(columns) != 2:
        return cells
    families = [cell for at in (columns if ends[0] < ends[1] else columns[::-1]) for cell in records.columns[at]]
    people = [f"{family}:{member}" for family, member in zip(families, cells, strict=True)]
    if len(set(people)) == len(set(cells)):
        return cells
    notes.append(f"some ids occur in several families, so people are named as in {quote(people[0])}")
    return people


def _ends(records: Records, others: list[int]) -> tuple[int, int]:
    """Of several pairs of names, as for families and their members, the one that tells most apart."""
    names = records.names

    def rank(pair: tuple[int, int]) -> tuple[bool, bool, int, int]:
        labels = {*records.columns[pair[0]], *records.columns[pair[1]]}
        return (
            bool(_NAMES_SOMEBODY.search(names[pair[0]])) and not _FAMILY.fullmatch(names[pair[0]]),
            not records.is_numeric(pair[0]),
            len(labels),
            pair[0],
        )

    pairs = [(u, v) for u, v in permutations(others[:_MOST_COLUMNS], 2) if names and is_pair(names[u], names[v])]
    if pairs := [pair for pair in pairs if not any(_holds_fractions(records, at) for at in pair)]:
        return max(pairs, key=rank)
    words = [at for at in others if not records.is_numeric(at)]
    if len(words) == 2:
        return words[0], words[1]
    if len(others) == 2 or len(others) == len(records.columns) == 3 or (len(others) == 3 and others[0] == 1):
        return others[0], others[1]
    raise InputError("the table is no square matrix, and it is not clear which columns name the pairs; pass --columns")


def _holds_fractions(records: Records, at: int) -> bool:
    return any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", str(cell)) for cell in records.columns[at][:100])


def _graph(
    n: int, pairs: Ints, scores: Any, labels: Sequence[Hashable] | None, notes: Notes, options: ReadOptions
) -> Graph:
    is_apart = pairs[:, 0] != pairs[:, 1]
    _note_unscored(np.count_nonzero(np.isnan(scores) & is_apart), notes)
    return Graph(n, pairs[is_apart & _conflicts(scores, options)], labels=labels)


def _note_unscored(count: Any, notes: Notes) -> None:
    if count:
        notes.append(f"{counted(int(count), 'pair')} without a score: taken as no conflict")
