"""Groups of which at most one item may be chosen, and sets that may not share one."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain
from numbers import Number, Real
from typing import Any, NamedTuple

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.headers import named_ends, paired_columns
from bnbstab.formats.messages import Notes
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.problems.columns import distinct_labels
from bnbstab.formats.problems.lists import read_lists
from bnbstab.formats.tables.labels import typed_labels
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.grouped import Groups, graph_of_groups


class Incidences(NamedTuple):
    """Row `rows[k]` lists the item `columns[k]`."""

    rows: Ints
    columns: Ints
    names: Sequence[Hashable]
    items: Sequence[Hashable]

    def of_items(self) -> Graph:
        return graph_of_groups(Groups(len(self.items), self.rows, self.columns), self.items)

    def of_rows(self, weights: Any = None) -> Graph:
        groups = Groups(len(self.names), self.columns, self.rows)
        return graph_of_groups(groups, distinct_labels(self.names), weights=weights)


def from_groups(groups: Any) -> Graph:
    """The graph whose stable sets hold at most one item of each group. The items are its labels.

    `groups` holds collections of items: a list, the values of a mapping or Series, or the rows of an array or frame.
    A Boolean or sparse matrix, or a table of 0s and 1s, has a row for each group and a column for each item.
    Large groups are kept as they are, so one of 50,000 items costs no more than its list.

    >>> from_groups([["a", "b", "c"], ["c", "d"]])
    Graph(n=4, m=4)
    """
    return _incidences(groups).of_items()


def from_sets(sets: Any) -> Graph:
    """The graph with a vertex for each set, in which sets that share an item conflict.

    `sets` takes the forms that `from_groups` does. A mapping, Series or frame gives the labels, and otherwise they
    count from 0.

    >>> from_sets({"ann": {1, 2}, "bob": {2, 3}, "cy": {4}}).edges().tolist()
    [[0, 1]]
    """
    return _incidences(sets).of_rows()


def read_groups(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    notes.reading = str(options.format)
    names, rows, items = read_lists(text, options.header, notes)
    if options.format == "sets":
        return listed(rows, typed_labels(names) if names else range(1, len(rows) + 1)).of_rows()
    rows = [*([item] for item in items), *rows]
    spelt = list(dict.fromkeys(chain.from_iterable(rows)))
    label_of = dict(zip(spelt, typed_labels(spelt), strict=True))
    return listed([[label_of[item] for item in row] for row in rows], range(len(rows))).of_items()


def listed(rows: Sequence[Sequence[Any]], names: Sequence[Hashable]) -> Incidences:
    """Integers are numbered in increasing order, and other items as they come."""
    flat = list(chain.from_iterable(rows))
    try:
        items = list(dict.fromkeys(flat))
    except TypeError:
        raise InputError("an item must be hashable, as a number, a string or a tuple is") from None
    if any(item is None or (isinstance(item, float) and item != item) for item in items):
        raise InputError("None and NaN are not items; leave them out")
    if all(isinstance(item, int | np.integer) for item in items):
        items.sort()
    place = {item: at for at, item in enumerate(items)}
    columns = np.fromiter(map(place.__getitem__, flat), np.int32, len(flat))
    return Incidences(np.repeat(np.arange(len(rows)), list(map(len, rows))), columns, names, items)


def _incidences(given: Any) -> Incidences:
    if hasattr(given, "iloc") and given.ndim == 2:
        return _of_frame(given)
    if hasattr(given, "tocoo") or (isinstance(given, np.ndarray) and _is_incidence_matrix(given)):
        rows, columns = given.nonzero()
        return Incidences(rows, columns, range(given.shape[0]), range(given.shape[1]))
    if type(given).__name__ == "SeriesGroupBy":
        given = given.agg(list)
    if isinstance(given, Mapping) or hasattr(given, "iloc"):
        return listed([_items(row) for _, row in given.items()], list(given.keys()))
    collections = list(map(_items, _items(given)))
    if _are_rows_of_bits(collections):
        return _incidences(np.array(collections))
    if collections and all(map(_is_priced, collections)):
        raise InputError("each entry seems to be some items and their price; pass the prices to solve(weight=...)")
    return listed(collections, range(len(collections)))


def _items(collection: Any) -> Sequence[Any]:
    if isinstance(collection, list | tuple):
        return collection
    if isinstance(collection, str | bytes) or not isinstance(collection, Iterable):
        raise InputError(f"expected a collection, such as a list or a set, not {collection!r:.40}")
    items: list[Any] = collection.tolist() if hasattr(collection, "tolist") else list(collection)
    return items


def _are_rows_of_bits(rows: list[Sequence[Any]]) -> bool:
    is_bits = all(isinstance(cell, Real | np.bool_) and cell in (0, 1) for row in rows for cell in row)
    return is_bits and len(set(map(len, rows))) == 1 and len(rows[0]) > 1 and _is_incidence_matrix(np.array(rows))


def _is_priced(row: Sequence[Any]) -> bool:
    kinds = {(isinstance(cell, tuple | list | Set), isinstance(cell, Number)) for cell in row[:3]}
    return len(row) == 2 and kinds == {(True, False), (False, True)}


def _is_incidence_matrix(array: Any) -> bool:
    """As items, 0 and 1 could fill no more than two columns without a repeat."""
    if array.ndim != 2 or array.dtype.kind not in "biuf" or not np.isin(array, (0, 1)).all():
        return False
    return bool(array.dtype == bool or array.shape[1] > 2 or (array[:, 0] == array[:, -1]).any())


def _of_frame(frame: Any) -> Incidences:
    titles, is_filled = list(map(str, frame.columns)), frame.notna().to_numpy()
    if all(kind.kind in "biuf" for kind in frame.dtypes) and _is_incidence_matrix(
        cells := frame.to_numpy(float, na_value=0)
    ):
        rows, columns = cells.nonzero()
        return Incidences(rows, columns, frame.index.tolist(), distinct_labels(frame.columns.tolist()))
    if len(titles) == 2 and titles != ["0", "1"] and not (named_ends(titles) or paired_columns(titles)):
        raise InputError(
            "two columns could list two items a row, or a group and an item; "
            "pass frame.to_numpy() for the first, or frame.groupby(GROUP)[ITEM].agg(list)"
        )
    filled = [row[kept].tolist() for row, kept in zip(frame.to_numpy(object), is_filled, strict=True)]
    return listed(filled, frame.index.tolist())
