"""A table as a square matrix or a triangle, with names on its rows, on its columns, on both or on neither."""

import re
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bnbstab.arrays import Floats
from bnbstab.formats.edges import typed_labels
from bnbstab.formats.matrices import is_matrix
from bnbstab.formats.messages import quote
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.table import YES_OR_NO, Table, is_value
from bnbstab.options import Options, flag

_WIDEST_PAIRS = 4  # columns; a square table of no more might as well list pairs
_MOSTLY = 0.75  # of a column's cells are values, so that a slip is blamed on its cell


class Square(NamedTuple):
    """`values` has NaN for empty cells. Short rows are as they were written, from the left."""

    values: Floats
    labels: Sequence[Hashable] | None
    weights: Any = None


def square_in(table: Table, options: Options) -> Square | None:
    """None for a table of pairs."""
    n, is_stated, columns, rows = len(table), options.format == "matrix", list(range(table.width)), table.index
    words = None if options.has_scores else YES_OR_NO
    is_pairs = options.format == "edgelist" or options.columns or options.score
    if not is_stated and (is_pairs or not n or headers.columns_for(table.names, "source", "target")):
        return None
    if table.delimiter and table.width == 1 < n and all(re.fullmatch(f"[01]{{{n}}}", cell) for cell in table.cells(0)):
        return Square(np.array([list(cell) for cell in table.cells(0)], float), None)
    if rows is None and table.width > 1:
        has_words = [not _holds_values(table, at) for at in (0, 1, -1)]
        if has_words[0] or has_words == [False, False, True] or table.width == n + 1:
            rows = table.cells(columns.pop(-1 if has_words == [False, False, True] else 0))
    names = [(table.keys or table.names)[at] for at in columns] if table.names else []
    shared = len({*map(_key, names)} & {*map(_key, rows or ())})
    is_numbered = rows is not None and _count(rows)  # as pandas also numbers a few pairs and their columns
    if rows and 2 * shared > max(min(n, len(names)), 1) and not (is_numbered and (shared < n or n < _WIDEST_PAIRS)):
        return Square(table.numbers(_matched(table, columns, names, rows), words), _labels(table, rows))
    has_top_row = not rows and not names and n == len(columns) + 1 > _WIDEST_PAIRS and not options.has_scores
    lacks_diagonal = rows and len(columns) == n - 1 and None in table.cells(-1)
    is_square = len(columns) == n or has_top_row or lacks_diagonal
    if not is_stated and not (is_square and all(_holds_values(table, at) for at in columns[:_WIDEST_PAIRS])):
        return None
    if not is_square:
        raise table.refusal(f"a matrix is square, and this has {n:,} rows and {len(columns):,} columns")
    values = table.numbers(columns, words)
    values = np.column_stack([values, np.full(n, np.nan)]) if lacks_diagonal else values
    is_binary = n <= _WIDEST_PAIRS + 1 and np.isin(np.nan_to_num(values[has_top_row:]), (0, 1)).all()
    if not is_stated and table.width <= _WIDEST_PAIRS and not is_binary:
        is_small = n < _WIDEST_PAIRS and (is_numbered or not rows) and is_matrix(values, options, otherwise=False)
        is_symmetric = n > 2 and not has_top_row and (np.isclose(values, values.T) | np.isnan(values + values.T)).all()
        if headers.ends(table.names) or not (is_small or is_symmetric):
            return None
    if not has_top_row:
        return Square(values, _labels(table, _only_names(table, names, rows)))
    if options.header is False:  # the row of numbers above the square weighs its vertices, or else names them
        return Square(values[1:], None, Table([], [table.rows(slice(1))[0]], table.delimiter).weights(0))
    if not options.header and not _count(table.rows(slice(1))[0]):
        advice = f"pass {flag('header', True)} if it names the vertices, or {flag('header', False)} if it weighs them"
        raise table.refusal("the matrix has one row more than it has columns", advice)
    return Square(values[1:], _labels(table, table.rows(slice(1))[0]))


def _holds_values(table: Table, at: int) -> bool:
    return sum(map(is_value, sample := table.sample(at))) >= _MOSTLY * len(sample)


def _key(name: Any) -> str:
    """R writes the column of the row 1 as X1, and that of 'a b' as a.b."""
    return re.sub(r"^x(?=\d)|\.0$|[\W_]", "", str(name).casefold())


def _matched(table: Table, columns: list[int], names: list[Any], rows: Sequence[Any]) -> list[int]:
    spell: Any = str if {*map(str, names)} == {*map(str, rows)} else _key
    column_of, spelt = dict(zip(map(spell, names), columns, strict=True)), list(map(spell, rows))
    lone = column_of.keys() ^ set(spelt)
    for name in (name for name in (*rows, *names) if spell(name) in lone):
        raise table.refusal(f"a matrix is square, but {quote(name)} names only a {'row' if name in rows else 'column'}")
    if not len(names) == len(column_of) == len(rows):
        raise table.refusal("two rows or columns of the matrix have the same name")
    return [column_of[name] for name in spelt]


def _count(names: Sequence[Any]) -> bool:
    """Whether they are the names that pandas or R make up."""
    numbers = [re.sub(r"^[VX]", "", str(name)) for name in names]
    return any(numbers == list(map(str, range(first, first + len(names)))) for first in (0, 1))


def _only_names(table: Table, names: list[Any], rows: Sequence[Any] | None) -> Sequence[Any] | None:
    if names and rows and not _count(names) and not _count(rows):
        raise table.refusal("the rows and the columns have different names", f"for pairs, name their {flag('columns')}")
    is_numbered = list(map(str, names)) == list(map(str, range(len(names))))
    return rows if is_numbered or (rows and _count(names)) else names


def _labels(table: Table, names: Sequence[Any] | None) -> Sequence[Hashable] | None:
    if names and len({*names} - {None, ""}) < len(names):
        raise table.refusal("each row of a matrix needs a name of its own", f"for pairs, name their {flag('columns')}")
    return typed_labels(list(names)) if names and table.delimiter else names
