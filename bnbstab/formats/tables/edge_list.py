"""A table with an edge on each row."""

import re
from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import OptionError
from bnbstab.formats.edges import refuse_named_weight, simple_graph
from bnbstab.formats.messages import Notes
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.labels import labelled_pairs
from bnbstab.formats.tables.table import YES_OR_NO, Table
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

_WIDEST_UNNAMED = 4  # columns: two ends, a weight and a time
_BITS = YES_OR_NO | {"1": 1, "1.0": 1, "0": 0, "0.0": 0}
_KONECT = re.compile(r"% *(sym|asym|bip)\b.*\n?(?:% *(\d{1,18}) +(\d{1,18})(?: +(\d{1,18}))?\s*$)?", re.MULTILINE)
_SNAP = re.compile(r"^#\s*Nodes:\s*(\d{1,18})\b", re.MULTILINE)


def graph_of_edges(table: Table, notes: Notes, options: Options, comments: str) -> Graph:
    refuse_named_weight(options.weight_name, table.names)
    is_declared = options.columns is not None or options.format == "edgelist"
    for roles, option in () if is_declared else headers.OTHER_KINDS.items():
        if found := headers.columns_for(table.names, *roles):
            cause = f"a table with {' and '.join(map(table.title, found))} is no plain list of edges"
            needed = " or ".join(map(flag, option.split()))
            raise table.refusal(cause, f"pass {needed}, or {flag('format', 'edgelist')} if each row is an edge")
    ends = columns_of_pairs(table, options)
    if options.format != "edgelist":
        table.require_cells(ends)
    pairs, labels, members = labelled_pairs(table, ends, options, integers_first=True)
    if not is_declared:
        _refuse_denied_rows(table, ends, len(labels))
    pairs, all_labels = _with_stated_vertices(table, pairs, labels, comments, options)
    notes.reading = f"an edge list in {table.title(ends[0])} and {table.title(ends[1])}"
    graph = simple_graph(len(all_labels), pairs, notes, labels=all_labels)
    graph.members = members
    return graph


def columns_of_pairs(table: Table, options: Options, score: int | None = None) -> list[int]:
    """Those that the caller or the header names; otherwise the first two, unless others could as well be meant."""
    if options.columns and len({*map(table.column, options.columns)}) != 2:
        raise OptionError(f"{flag('columns')} must give two different columns, for the ends of the pairs")
    if named := list(map(table.column, options.columns or ())) or headers.ends(table.names):
        return named
    others = {score, *headers.with_role(table.names, "row number"), *headers.with_role(table.names, "weight")}
    ends, further = (candidates := [at for at in range(table.width) if at not in others])[:2], candidates[2:]
    kinds = set(map(table.is_numeric, ends))
    further = [at for at in further if table.is_numeric(at) in kinds and not table.has_fractions(at)]
    further = [at for at in further if len({*map(str, table.sample(at))}) > 1 or len(table) == 1]
    is_wide = all(map(str.isdigit, table.names[1:])) and table.width > _WIDEST_UNNAMED
    may_be_others = options.format != "edgelist" and (is_wide or (further and _is_contested(table, ends + further)))
    if len(ends) < 2 or may_be_others:
        advice = f"name them with {flag('columns')}, or say what the table is with {flag('format')}"
        raise table.refusal("it is no square matrix, and it is not clear which two columns hold pairs", advice)
    return ends


def _is_contested(table: Table, columns: list[int]) -> bool:
    """The two ends of edges share many labels. Other columns contest the first two by sharing twice as many.

    Half as many are enough if the first column never repeats a label, since it may then number the rows or head lists.
    """
    codes, cells = table.encoded(columns)
    sets = [np.bincount(column, minlength=len(cells)) > 0 for column in codes.T]
    own, *shares = [(u & v).sum() / max((u | v).sum(), 1) for u, v in combinations(sets, 2)]
    return bool(max(shares) >= own * (0.5 if sets[0].sum() == len(table) else 2))


def _refuse_denied_rows(table: Table, ends: list[int], n: int) -> None:
    """A further column may say that only some rows are edges: by yes and no, or by a number for every pair."""
    is_complete = n > 3 and len(table) in (n * (n - 1) // 2, n * (n + 1) // 2, n * (n - 1), n * n)
    for at in sorted({*range(table.width)} - {*ends, *headers.with_role(table.names, "row number")}):
        if all(str(cell).lower() in _BITS for cell in table.sample(at)) or (is_complete and table.is_numeric(at)):
            values = {_BITS.get(str(cell).strip().lower(), cell) for cell in table.encoded([at])[1]} - {"", None}
            is_denied = values == {0, 1} or (0 in values and at in headers.with_role(table.names, "yes or no"))
            if is_denied or (is_complete and len(values) > 1):
                advice = f"give a cutoff with {flag('above')} or {flag('below')}, or pass {flag('format', 'edgelist')}"
                raise table.refusal(f"{table.title(at)} may say that only some rows are edges", advice)


def _with_stated_vertices(
    table: Table, pairs: Ints, labels: list[Any], comments: str, options: Options
) -> tuple[Ints, Sequence[Hashable]]:
    """Counts above the edges add the isolated vertices, and show a file that is cut off."""
    comments *= options.format != "edgelist"
    counts, konect = list(table.counts), _KONECT.match(comments)
    may_count = table.delimiter and table.names and all(map(str.isdecimal, table.names))
    are_integers = all(type(label) is int for label in labels[:1])
    if table.open_rows and are_integers and len(pairs) > 1 and _opens_with_counts(table, pairs, labels, options):
        counts, pairs = list(map(int, table.rows(slice(1))[0])), pairs[1:]
    elif may_count and (table.names[-1] == str(len(pairs)) or (table.names[0] != "0" and not options.header)):
        counts = list(map(int, table.names))
    elif konect and konect[2]:
        counts = [int(konect[3]), max(int(konect[2]), len(pairs))]
    if counts[1:] and len(pairs) not in (counts[-1], 2 * counts[-1]):
        raise table.refusal(f"{counts[-1]:,} edges are promised, but {len(pairs):,} follow; the file seems cut off")
    if konect and konect[1] == "bip":  # each side is numbered from 1
        if not are_integers or min(labels, default=0) < 1:
            raise table.refusal("bipartite sides must count from 1", f"pass {flag('format', 'edgelist')}")
        sizes = [max(labels[column.max()], int(konect[3 + side] or 0)) for side, column in enumerate(pairs.T)]
        check_size(sum(sizes))
        names = [f"{side}{at + 1}" for side, n in zip("LR", sizes, strict=True) for at in range(n)]
        return np.array(labels)[pairs] + np.array([-1, sizes[0] - 1]), names
    snap = _SNAP.search(comments)
    check_size(n := counts[0] if counts else max(int(snap[1] if snap else 0), len(labels)))
    if not (counts and are_integers) and len(labels) <= n:
        return pairs, labels + [f"(isolated {at + 1})" for at in range(n - len(labels))]
    lowest, highest = (labels[pairs.min()], labels[pairs.max()]) if len(pairs) and are_integers else (1, len(labels))
    first = int(lowest != 0)
    if lowest < 0 or highest >= first + n or (counts == [len(pairs)] and highest + 1 - first < n):
        raise table.refusal(f"the labels do not show that the {n:,} above them counts the vertices", "remove that line")
    return (np.array(labels, np.int64) - first).astype(np.int32)[pairs], range(first, first + n)


def _opens_with_counts(table: Table, pairs: Ints, labels: list[int], options: Options) -> bool:
    """Whether a first row as wide as the others is 'n m' or 'n n m'. If it may also be an edge, the caller must say."""
    if pairs[-1].max() == 0 == pairs[:-1].min() - 1 and labels[0] < 1:
        raise table.fault(len(table) - 1, f"{labels[0]} {labels[0]} seems to mark the end, and is no edge; remove it")
    (n, m), lowest, highest = (labels[at] for at in pairs[0]), labels[pairs[1:].min()], labels[pairs[1:].max()]
    rows, fits = len(pairs) - 1, 0 <= lowest <= highest <= n - (lowest == 0)
    if table.width == 2:
        are_counts = m == rows >= n
    else:
        are_counts = list(map(str, table.rows(slice(1))[0])) == [str(n), str(n), str(rows)]
    may_be_counts = rows == m or (options.format != "edgelist" and (rows == 2 * m or m > n + 1))
    if not (fits and are_counts) and ((fits and may_be_counts) or n == rows > m >= highest):
        raise table.header_question()
    return bool(fits and are_counts)
