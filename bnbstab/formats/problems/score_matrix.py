"""Whether a file of scores is a matrix, and in which shape: square or a triangle, with names or without."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from bnbstab.arrays import Floats
from bnbstab.errors import InputError
from bnbstab.formats.messages import Doubt, Notes, counted, quote
from bnbstab.formats.problems.columns import distinct_labels
from bnbstab.formats.tables.labels import typed_labels
from bnbstab.formats.tables.matrix import is_respelt
from bnbstab.records import Records

_LEAST_MATRIX_ORDER = 3  # fewer shared names may be chance
_MOSTLY = 0.75  # a sample's duplicate may score as high as the sample itself
_WIDEST_PAIRS = 4  # columns: a row's number, two labels and a score


def matrix_in(records: Records, notes: Notes, *, is_stated: bool) -> tuple[Floats, Sequence[Hashable] | None] | None:
    """The scores and their labels, or None for a table of pairs. `is_stated` rules that out."""
    records, has_order = _without_order(records)
    records = _with_names_first(records)
    _refuse_unmatched_names(records)
    n, width = len(records), len(records.columns)
    is_stated = is_stated or has_order
    if width - n not in (0, 1):
        if is_stated:
            raise InputError(f"a matrix of scores is square, but this has {counted(n, 'row')} and {width:,} columns")
        return None
    names = records.names[width - n :]
    rows = records.columns[0] if width > n else names
    if not is_stated and width <= _WIDEST_PAIRS and not _is_small_matrix(records, rows, names):
        return None
    order = list(range(n))
    if names and set(names) == set(rows):
        place = {name: at for at, name in enumerate(distinct_labels(names))}
        order = [place[name] for name in rows]
    elif names and rows == list(map(str, order)):
        rows = names
    elif names and not is_respelt(names, rows):
        raise InputError("the rows and the columns have different names; for a table of pairs, pass --score")
    matrix = _aligned(np.column_stack([records.floats(width - n + at) for at in order]))
    return (matrix, distinct_labels(typed_labels(rows))) if rows else (_with_diagonal(matrix, notes), None)


def _without_order(records: Records) -> tuple[Records, bool]:
    """PHYLIP puts the number of rows above them."""
    if list(filter(None, records.names)) == [str(len(records))]:
        return replace(records, names=[]), True
    first = [column[0] for column in records.columns if column and column[0]]
    if records.names or first != [str(len(records) - 1)] or len(records) < _LEAST_MATRIX_ORDER:
        return records, False
    lines = records.lines and records.lines[1:]
    return replace(records, columns=[column[1:] for column in records.columns], lines=lines), True


def _with_names_first(records: Records) -> Records:
    """And with the empty last column of a triangle that has no diagonal."""
    n, names, columns = len(records), records.names, records.columns
    if n < 2:
        return records
    if len(columns) == n + 1 and records.is_numeric(0) and not records.is_numeric(n) and len(set(columns[n])) == n:
        return replace(records, names=names[-1:] + names[:-1], columns=columns[-1:] + columns[:-1])
    is_bare = [not any(column[row] for column in columns[1:]) for row in (0, -1)]
    if len(columns) == n and not names and any(is_bare) and not records.is_numeric(0):
        return replace(records, columns=[*columns, [""] * n])
    return records


def _aligned(matrix: Floats) -> Floats:
    """An upper triangle may be written without its empty cells, so that its rows grow shorter from the right."""
    n, is_missing = len(matrix), np.isnan(matrix)
    for lacks_diagonal in (0, 1):
        if n > 2 and np.array_equal(is_missing[:, ::-1], np.tri(n, k=lacks_diagonal - 1, dtype=bool)):
            return np.array([np.roll(row, at + lacks_diagonal) for at, row in enumerate(matrix)])
    return matrix


def _with_diagonal(matrix: Floats, notes: Notes) -> Floats:
    """Without names, a triangle shows its diagonal only by its entries, which are equal or mostly the largest."""
    n, diagonal = len(matrix), matrix.diagonal()
    for view in (matrix, matrix.T):
        if n < 2 or not np.array_equal(~np.isnan(view), np.tri(n, dtype=bool)):
            continue
        others = np.where(np.tri(n, k=-1, dtype=bool), view, -np.inf)
        if np.ptp(diagonal) and (diagonal > np.maximum(others.max(0), others.max(1))).mean() < _MOSTLY:
            cause = f"the triangle seems to lack its diagonal, and is read as the scores of {n + 1:,}"
            notes.append(Doubt(f"{cause}; if it has one, write the whole square"))
            return np.pad(view, ((1, 0), (0, 1)), constant_values=np.nan)
    return matrix


def _refuse_unmatched_names(records: Records) -> None:
    """A matrix with one row or column too many or too few, such as a sum, still has most names on both sides."""
    rows, columns = records.columns[0], records.names[1:]
    shared = set(columns).intersection(rows)
    if len(rows) == len(columns) or len(shared) <= max(len(columns) // 2, _LEAST_MATRIX_ORDER - 1):
        return
    for row, name in enumerate(rows):
        if name not in shared:
            raise records.fault(row, f"a matrix of scores is square, but the row {quote(name)} has no column")
    for name in columns:
        if name not in shared:
            raise InputError(f"a matrix of scores is square, but the column {quote(name)} has no row")


def _is_small_matrix(records: Records, rows: list[str], names: list[str]) -> bool:
    """Three pairs with their scores are as square as a matrix."""
    n = len(records)
    if names and len(records.columns) > n:
        return set(rows) == set(names) or is_respelt(names, rows)
    if not all(map(records.is_numeric, range(-n, 0))):
        return False
    matrix = np.column_stack([records.floats(at) for at in range(-n, 0)])
    if n > 1 and not np.array_equal(matrix, matrix.T, equal_nan=True) and not (matrix[:, :2] % 1).any():
        raise InputError("this could be a matrix or pairs with their scores; pass --format matrix or --score")
    return True
