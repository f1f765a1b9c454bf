"""Groups of which at most one item may be chosen, and sets that may not share one."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from itertools import chain, pairwise
from numbers import Number
from typing import Any

import numpy as np

from bnbstab.errors import InputError, OptionError
from bnbstab.formats.edges import as_list, numbered, typed_labels
from bnbstab.formats.messages import fault, quote
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.labels import labelled, own_labels, refuse_total
from bnbstab.formats.tables.layout import table_of
from bnbstab.formats.tables.lists import labelled_lists, named_lists
from bnbstab.formats.tables.sheet import Row, Sheet
from bnbstab.formats.tables.table import YES_OR_NO, Table, is_missing, is_number, is_value
from bnbstab.graph import Graph
from bnbstab.grouped import Groups, graph_of_groups
from bnbstab.options import Options, flag

_LEAST_ROWS = 3  # with fewer, a pattern among the rows is chance


def of_lists(lists: Sequence[Sequence[Any]], names: Sequence[Hashable], format: str | None) -> Graph:
    items, columns = numbered(list(chain.from_iterable(lists)))
    return _graph((np.repeat(np.arange(len(lists)), list(map(len, lists))), columns), names, items, format)


def of_object(given: Any, options: Options, first: int) -> Graph:
    """From collections of items, or a matrix with a column for each item. Sets without names count from `first`."""
    given = given.agg(list) if type(given).__name__ == "SeriesGroupBy" else given
    if isinstance(given, Mapping) or hasattr(given, "iloc"):
        keys = typed_labels(list(given)) if first else list(given.keys())
        return of_lists([_items(row) for _, row in given.items()], keys, options.format)
    if hasattr(given, "tocoo") or (isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind in "biuf"):
        matrix = rows = given
    else:
        rows = list(map(_items, _items(given)))
        are_numbers = len({*map(len, rows)}) == 1 and all(isinstance(cell, Number | np.bool_) for cell in chain(*rows))
        matrix = np.array(rows) if are_numbers else None
    if matrix is not None and (hasattr(matrix, "tocoo") or _is_incidence_matrix(matrix, options, has_names=False)):
        names, items = (range(first, first + size) for size in matrix.shape)
        return _graph(matrix.nonzero(), names, items, options.format)
    if len(rows) and all(len(row) == 2 and sum(map(_is_collection, row)) == 1 for row in rows):
        raise InputError("each entry seems to be some items and their price; pass the prices to solve(weight=...)")
    return of_lists(list(map(_items, rows)), range(first, first + len(rows)), options.format)


def of_sheet(sheet: Sheet, text: bytes, options: Options) -> Graph:
    names, own, rows = ([], sheet, []) if options.columns else named_lists(sheet, text, options)
    is_open = options.header is None and not names
    if options.columns or (rows and own is sheet and len({len(row.cells) for row in rows[1:]}) <= 1):
        if (graph := _in_table(table := table_of(sheet, options), options)) is not None:
            return graph
        rows, is_open = (rows[len(rows) - len(table) :], False) if table.names else (rows, is_open)
    if not options.as_written:
        _refuse_other_cells(rows, own, is_open=is_open)
    owners, columns, items = labelled_lists(rows, options, is_open=is_open)
    return _graph((owners, columns), typed_labels(names) or range(1, len(rows) + 1), items, options.format)


def of_table(table: Table, options: Options) -> Graph:
    """From a frame, or a file that is no text."""
    if (graph := _in_table(table, options)) is not None:
        return graph
    if not (options.as_written or headers.are_numbered(table.names) or headers.ends(table.names)):
        raise _ask_for_memberships(table)
    return of_lists([list(chain(*map(_items_in, row))) for row in table.rows()], table.row_labels, options.format)


def _graph(entries: Any, names: Sequence[Hashable], items: Sequence[Hashable], format: str | None) -> Graph:
    """`entries` are two arrays: a list and an item for each membership."""
    labels = items if format == "groups" else names
    if not isinstance(labels, range) and len(set(labels)) < len(labels):
        raise InputError(f"two {'items' if format == 'groups' else 'sets'} have the same name")
    return graph_of_groups(Groups(len(labels), *(entries if format == "groups" else entries[::-1])), labels)


def _in_table(table: Table, options: Options) -> Graph | None:
    """A row for each membership, or a column for each item. None if each row lists items."""
    refuse_total(table, options)
    if columns := list(map(table.column, options.columns or ())) or headers.columns_for(table.names, "group", "item"):
        return _of_memberships(table, columns, options)
    words = [at for at in range(table.width) if not all(map(is_value, table.sample(at)))]
    own = (words[:1] or [0] * (table.names[:1] == [""])) if table.index is None and table.width > 1 else []
    counts = [at for at in range(table.width) if at not in own]  # `own` is the column that names the rows, if any
    if len(table) and {*words} <= {*own} and (table.names or not np.isnan(table.numbers(counts[-1:], YES_OR_NO)).any()):
        cells = np.nan_to_num(table.numbers(counts, YES_OR_NO))
        is_named = bool(table.names) and (bool(table.delimiter) or not headers.are_numbered(table.names))
        if _is_incidence_matrix(cells if (cells % 1).any() else cells.astype(np.int64), options, has_names=is_named):
            items: list[Any] = [(table.keys or table.names)[at] for at in counts if table.names]
            items = (typed_labels(items) if table.delimiter else items) or list(range(1, len(counts) + 1))
            order = np.argsort(items) if table.delimiter and type(items[0]) is int else np.arange(len(items))
            names = own_labels(table, own[0], options) if own and options.format == "sets" else table.row_labels
            return _graph(cells[:, order].nonzero(), names, [items[at] for at in order], options.format)
    if table.width > 1 and len(table) >= _LEAST_ROWS and not options.as_written and not headers.ends(table.names):
        left, right = {*table.cells(0)}, {*table.cells(1)}
        is_long = left.isdisjoint(right) and min(len(left), len(right)) < len(table) and all(table.cells(-1))
        if table.delimiter and (is_long or (len(table.names) == 2 and not headers.are_numbered(table.names))):
            raise _ask_for_memberships(table)
    return None


def _ask_for_memberships(table: Table) -> InputError:
    advice = f"pass {flag('columns', 'GROUP,ITEM')} for the first, or {flag('as_written', True)}"
    return table.refusal("each row could hold a group and one of its items, or list items", advice)


def _of_memberships(table: Table, columns: list[int], options: Options) -> Graph:
    if len({*columns}) != 2:
        raise OptionError(f"{flag('columns')} must give two columns: the group or set, and then the item")
    table.require_cells(columns)
    owners, names = labelled(table, columns[:1], options)
    if any(map(_is_collection, table.sample(columns[1]))):
        cells = list(map(_items_in, table.cells(columns[1])))
    else:
        table.open_rows = 0
        codes, items = labelled(table, columns[1:], options)
        cells = [(items[code],) for code in codes[:, 0].tolist()]
        for item in items if len(names) == len(table) and not options.as_written else ():
            if re.search(r"\w\W*[,;|]\W*\w", str(item)):
                advice = f"give each item a row, or pass {flag('as_written', True)}"
                raise table.refusal(f"{quote(item)} looks like a list", advice)
    lists: dict[Hashable, list[Any]] = {}
    for owner, listed in zip(owners[:, 0].tolist(), cells, strict=True):
        lists.setdefault(names[owner], []).extend(listed)
    return of_lists(list(lists.values()), list(lists), options.format)


def _is_incidence_matrix(cells: Any, options: Options, *, has_names: bool) -> bool:
    """As items, 0 and 1 could not fill a row without a repeat. Other counts could be items themselves."""
    if options.as_written or not cells.size:
        return False
    is_binary, zeros = np.isin(cells, (0, 1)).all(), (cells == 0).sum(axis=1).max()
    has_repeats = cells.shape[1] > 2 or (cells.shape[1] == 2 and (cells[:, 0] == cells[:, 1]).any())
    if is_binary and (has_names or has_repeats or cells.dtype.kind in "bf"):
        return True
    if zeros + has_names > 1 or (is_binary and min(cells.shape) > 1):
        advice = f"write counts as true and false, or 1 and 0 under names; for items, pass {flag('as_written', True)}"
        raise InputError(f"the numbers could count the items of the columns, or be items themselves; {advice}")
    return False


def _refuse_other_cells(rows: list[Row], sheet: Sheet, *, is_open: bool) -> None:
    """Files of models put counts among the items, and prices behind another separator."""
    lists = [cells if all(cells) else list(filter(None, cells)) for _, cells in rows]
    items, advice = dict.fromkeys(chain(*lists)), f"list only the items, or pass {flag('as_written', True)}"
    sizes = {str(len(lists) - 1), *(str(len(items) - extra) for extra in range(3))}
    if is_open and len(lists) > _LEAST_ROWS and str(len(lists) - 1) in lists[0] and sizes.issuperset(lists[0][:2]):
        raise fault(rows[0].line, f"this may count the lines; pass {flag('header', True)} or {flag('header', False)}")
    lone = [at for at, cells in enumerate(lists) if len(cells) == 1]
    counts = [at for at, end in pairwise([*lone, len(lists)]) if lists[at] == [str(sum(map(len, lists[at + 1 : end])))]]
    is_prefixed = len({*map(len, lists)}) > 1 and all(cells[:1] == [str(len(cells) - 1)] for cells in lists)
    if is_prefixed or len(counts) >= max(_LEAST_ROWS, len(lone) / 2):
        raise fault(rows[min(counts, default=0)].line, f"a number seems to count the items that follow it; {advice}")
    is_mixed = sum(" " in lists[at][0] for at in lone) >= max(len(lists) - len(lone), 1)
    for item in filter(re.compile("[ ,;]").search, items):
        first, _, rest = item.partition(" ")
        is_two_cells = rest and (is_mixed or (rest in items and (is_number(first) or first in items)))
        if is_two_cells or (sheet.delimiter == " " and not sheet.has_quotes):
            line = next(line for line, cells in rows if item in cells)
            raise fault(line, f"the lines separate their cells in more than one way, as in {quote(item)}; {advice}")


def _is_collection(cell: Any) -> bool:
    return isinstance(cell, list | tuple | Set | np.ndarray)


def _items_in(cell: Any) -> Sequence[Any]:
    if _is_collection(cell) and not isinstance(cell, tuple):
        return _items(cell)
    return [] if not isinstance(cell, str) and is_missing(cell) else [cell]


def _items(collection: Any) -> Sequence[Any]:
    if isinstance(collection, str | bytes) or not isinstance(collection, Iterable):
        raise InputError(f"expected a collection, such as a list or a set, not {collection!r:.40}")
    return as_list(collection)
