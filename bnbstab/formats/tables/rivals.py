"""The other readings of a table that can be read as an edge list, as almost any can.

None of them is taken without a flag. Each says whether it fits the facts, and is sure if edges hardly ever look so.
"""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.headers import coordinate_columns, names_row_numbers, names_score, paired_columns
from bnbstab.formats.messages import counted, quote
from bnbstab.formats.tables.ends import CLEARLY_MORE, Layout
from bnbstab.formats.tables.facts import Body, Column, Facts, Pair
from bnbstab.formats.tables.matrix import Cells
from bnbstab.graph import Graph

_FLAG = re.compile(r"(?i)(is|has)?[ _]?(edge|link(ed)?|connect(ed|ion)|adjacen(t|cy)|related|conflict|exists)")
_WIDE = 5  # columns; edge lists seldom have so many, and a matrix with fewer shows little
_CORNER_ROWS, _CORNER_COLUMNS = 50, 200  # enough of a table to see what its cells are like
_MOSTLY_BITS, _MANY_ZEROS = 0.9, 1 / 3  # of the cells; the first leaves room for a header and some damage
_SMALL_CLIQUE = 5  # vertices; so few may well all be adjacent
_SMALL_GRAPH = 10_000  # vertices; past that, an opening holds too few of them to tell whether a column covers them
_MOST_COLUMNS = 12  # compared in pairs; the ends of an edge are never further right without a header that says so
_LEAST_ROWS = 3  # fewer show no pattern
_CONVINCING_OVERLAP = 0.15  # the two ends of a sorted list of edges share at least this part of their labels
_MUCH_WASTE = 0.15  # the part of the rows that are loops or repeats
_UNLIKELY = 0.02  # a probability
_MANY_VERTICES = 20  # more than a scale of weights or ratings usually has values
_LEAST_CELLS = 6  # that must all be vertices before that is no accident
_OR_EDGES = "if it is an edge list, pass --format edgelist"


class Rival(NamedTuple):
    cause: str  # with the flags that settle it
    is_sure: bool = False


class Edges(NamedTuple):
    """The table as it was read. `pairs` has the two vertices of each row."""

    facts: Facts
    layout: Layout
    names: list[str]  # empty without a header
    data: Body
    pairs: Ints
    graph: Graph


def _matrix(table: Edges) -> Iterator[Rival]:
    """Of incidences, or damaged: the cells after a possible name are mostly 0s and 1s."""
    rows, width, count, cells = table.data.rows, table.data.width, len(table.pairs), Cells()
    corner = [fields[1:_CORNER_COLUMNS] for fields in rows[:_CORNER_ROWS]]
    if len(rows) < 2 or width < 3:
        return
    if width < _WIDE:  # too narrow to tell from a star with attributes, unless the first column is alike
        fits = len(rows) > 2 and all(cells[field] <= Cells.ONE for fields in rows for field in fields)
    else:
        kinds = np.array([cells[field] for fields in corner for field in fields])
        zeros = min((kinds == Cells.ZERO).mean(), sum(cells[fields[1]] == Cells.ZERO for fields in rows) / len(rows))
        is_binary = (kinds <= Cells.ONE).mean() > _MOSTLY_BITS or len(set().union(*corner[1:])) <= 2
        fits = bool(is_binary or zeros > _MANY_ZEROS)
    if fits:
        cause = f"this looks like a matrix of {counted(count, 'row')} and {width:,} columns"
        yield Rival(f"{cause}, but an adjacency matrix is square and holds only numbers; {_OR_EDGES}", True)
    if width == count >= _WIDE and all(Column(fields).is_numeric for fields in rows[:_WIDE]):
        flags = "--format matrix, or scores, for which pass --above or --below"
        yield Rival(f"this square of numbers may be an adjacency matrix, for which pass {flags}; {_OR_EDGES}", True)


def _lists(table: Edges) -> Iterator[Rival]:
    """Equally long lists of neighbours that leave out the vertex itself."""
    rows = table.facts.rows
    if len(rows) > _LEAST_ROWS and len(rows[0]) > 2 and all(field.isdigit() for fields in rows for field in fields):
        for start in (0, 1):
            arcs = {(str(vertex), field) for vertex, fields in enumerate(rows, start) for field in fields}
            if all((head, tail) in arcs for tail, head in arcs):
                cause = "each row seems to list the neighbours of a vertex that it does not name"
                yield Rival(f"{cause}; start each with its vertex, or pass --format edgelist", True)


def _other_arrangement(table: Edges) -> Iterator[Rival]:
    """Edges that run across the rows, a header alone, or two tables."""
    width, count = table.data.width, len(table.pairs)
    top = [Column(fields) for fields in table.data.rows[:2]]
    is_alike = all(row.is_text or (row.is_numeric and not row.fractions) for row in top)
    if count <= _LEAST_ROWS < width and len(top) > 1 and is_alike and width > count + 1:
        cause = f"the table has {count} rows and {width:,} columns, so its edges may run down the columns"
        yield Rival(f"{cause}; transpose it; {_OR_EDGES}", width > 2 * count + 2)
    is_words = width > 2 and top[0].is_text and "{}" not in top[0].values and not table.names
    if count == 1 and (width >= _WIDE or is_words):
        cause = f"the only row has {width:,} fields, of which two are read; it may be a header with no rows"
        yield Rival(f"{cause}, and each edge needs a line of its own; {_OR_EDGES}")
    for at in table.layout.columns:
        runs = [len(list(run)) for _, run in groupby(table.data[at].cells, table.data[at].numbers.__contains__)]
        if len(runs) == 2 and min(runs) > 1:
            cause = f"column {at + 1} changes between names and numbers, as if one table followed another"
            yield Rival(f"{cause}; {_OR_EDGES}")
    if width == 2 and table.names and names_row_numbers(table.names[0]):
        yield Rival(f"the header suggests that the first column numbers the rows; {_OR_EDGES}")


def _points(table: Edges) -> Iterator[Rival]:
    advice = f"for points pass --radius; {_OR_EDGES}"
    for at, other in (table.layout.columns, table.layout.columns[::-1]):
        column = table.data[at]
        if 2 * sum(map(column.fractions.__contains__, column.cells)) > len(column.cells):
            is_sure = column.is_unique and len(column.cells) > _LEAST_ROWS and not table.data.overlap((at, other))
            cause = f"column {at + 1} holds decimals, like coordinates or weights; choose others with --columns"
            yield Rival(f"{cause}; {advice}", is_sure)
    has_axes = coordinate_columns(table.names) and table.layout.columns not in paired_columns(table.names)
    if has_axes or [name.lower() for name in table.names[:2]] == ["id", "x"]:
        yield Rival(f"the header suggests coordinates; {advice}")


def _scores(table: Edges) -> Iterator[Rival]:
    """A further column was meant to pick the edges."""
    data, graph, cells = table.data, table.graph, Cells()
    advice = "keep only the rows of edges, give a cutoff with --above or --below, or pass --format edgelist"
    for at, name in enumerate(table.names[: data.width]):
        if _FLAG.fullmatch(name) and {cells[value] for value in data[at].values} == {Cells.ZERO, Cells.ONE}:
            yield Rival(f"rows are read as edges even where {quote(name)} denies it; {advice}")
        if names_score(name) and data[at].fractions and len(data[at].values) > 1:
            yield Rival(f"every row is read as an edge, whatever its {quote(name)}; {advice}")
    if graph.n > 2 and 2 * graph.m == graph.n * (graph.n - 1):
        values = {field for fields in data.rows for field in fields[max(table.layout.columns) + 1 :]}
        if len(values) > 1 and (graph.n > _SMALL_CLIQUE or any(cells[value] == Cells.ZERO for value in values)):
            yield Rival(f"every pair of vertices has a row, and so is an edge whatever the other columns say; {advice}")


def _other_columns(table: Edges) -> Iterator[Rival]:
    data, chosen = table.data, table.layout.columns
    if len(data.rows) < 2 or data.width < 3:
        return
    occurs = np.zeros((2, table.graph.n), bool)
    occurs[0, table.pairs[:, 0]] = occurs[1, table.pairs[:, 1]] = True
    overlap = float(occurs.all(axis=0).sum() / occurs.any(axis=0).sum())  # in the whole file
    settle = f"pass --columns {chosen[0] + 1},{chosen[1] + 1}"
    if rival := _better_ends(table, overlap):
        cause = f"columns {rival[0] + 1} and {rival[1] + 1} look more like the ends of edges"
        flags = f"{settle} or --columns {rival[0] + 1},{rival[1] + 1}"
        spaces = "; names with spaces need quotation marks" * (data[0].is_text and not table.facts.sheet.delimiter)
        is_sure = _are_no_ends(data, chosen, rival)
        yield Rival(f"{cause} than columns {chosen[0] + 1} and {chosen[1] + 1}; {flags}{spaces}", is_sure)
    if _has_third_vertex(table):
        flags = f"{settle}, --format adjlist for lists of neighbours, or --format groups"
        yield Rival(f"two columns are read as the edges, but column {chosen[1] + 2} holds vertices too; {flags}")
    pairs = paired_columns(table.names)
    for left, right in pairs if chosen not in pairs else ():
        if overlap == 0 or left in chosen:
            cause = f"the header pairs {quote(table.names[left])} with {quote(table.names[right])}"
            yield Rival(f"columns {chosen[0] + 1} and {chosen[1] + 1} are read, though {cause}; {settle} or two others")


def _better_ends(table: Edges, overlap: float) -> Pair | None:
    data, chosen, graph = table.data, table.layout.columns, table.graph
    usable = [at for at in range(min(data.width, _MOST_COLUMNS)) if "" not in data[at].values]
    pairs = combinations([at for at in usable if not data[at].fractions], 2)
    others = [pair for pair in pairs if pair != chosen and 2 * len(data.edges(pair)) > len(data.rows)]
    if not others:
        return None
    # Columns with few distinct pairs hold categories, however much they overlap.
    scores = {pair: data.overlap(pair) * (1 - data.waste(pair)) ** 2 for pair in others}
    best = max(reversed(scores), key=scores.__getitem__)  # a family or a group tends to stand before its member
    left, right, after, waste = data[chosen[0]], data[chosen[1]], (chosen[1], chosen[1] + 1), data.waste(chosen)
    if after in others and left.is_times and not right.is_times:
        return best if scores[best] else after
    if after in others and _numbers_rows(left, right, data[after[1]]) and data.waste(after) <= waste:
        return after
    if not waste and (graph.labels[0], graph.labels[-1]) in ((0, graph.n - 1), (1, graph.n)):
        return None
    own, is_named = overlap * (2 * len(data.edges(chosen)) >= len(data.rows)), data[best[0]].is_text
    if set(best).isdisjoint(chosen) and not (is_named or waste or left.is_unique):
        return None  # two attributes with the same range of values
    is_better = scores[best] > (own if waste > _MUCH_WASTE and not data.waste(best) else CLEARLY_MORE * own)
    return best if is_better and (scores[best] >= _CONVINCING_OVERLAP or (not own and (is_named or waste))) else None


def _numbers_rows(first: Column, second: Column, third: Column) -> bool:
    """Before two columns of names, or of numbers over much the same range. A path with weights counts up as well."""
    is_alike = second.is_text and third.is_text
    if second.is_digits and third.is_digits and len(third.values) > 1:
        is_alike = CLEARLY_MORE * max(map(float, third.values)) >= max(map(float, second.values))
    if not first.counts_rows or not is_alike:
        return False
    if first.cells[1:] == second.cells[:-1]:
        return second.cells[1:] == third.cells[:-1]
    return len(first.cells) >= _LEAST_ROWS or second.is_text or first.cells[0] == second.cells[0]


def _are_no_ends(data: Body, chosen: Pair, rival: Pair) -> bool:
    """They hold times or row numbers, or repeat themselves."""
    left, right = data[chosen[0]], data[chosen[1]]
    if left.counts_rows and len(data.rows) >= _LEAST_ROWS:
        is_named = data[rival[0]].is_text and data[rival[1]].is_text
        return (is_named and data.overlap(rival) > 0) or data.waste(chosen) > data.waste(rival)
    is_apart = data.overlap(chosen) in (0, 1) or 1 in (len(left.values), len(right.values))
    return left.is_times or (is_apart and data.waste(chosen) > 2 * _MUCH_WASTE and not data.waste(rival))


def _has_third_vertex(table: Edges) -> bool:
    """As in lists of neighbours or of triangles, and not of weights that look so."""
    data, (left, right), n = table.data, table.layout.columns, table.graph.n
    if right + 1 >= data.width or any(len(data.edges((end, right + 1))) < len(data.rows) for end in (left, right)):
        return False
    third, heads = data[right + 1], data[left]
    known = len(third.values.intersection(map(str, table.graph.labels[:_SMALL_GRAPH])))
    if third.is_text:
        return 2 * known > len(third.values)
    further = [cell for at in range(right + 1, min(data.width, _MOST_COLUMNS)) for cell in data[at].cells]
    is_closed = heads.is_unique and heads.values.issuperset(further) and len(further) >= _LEAST_CELLS
    # Weights drawn from the range of the vertices would equal one of their edge's ends now and then.
    is_unlikely = n >= _MANY_VERTICES and (1 - 2 / n) ** len(data.rows) < _UNLIKELY
    return (is_closed and 2 * len(third.values) > len(data.rows)) or (is_unlikely and 2 * known > n)


def rivals_of(table: Edges, *, is_edge_list: bool) -> Iterator[Rival]:
    """The readings that fit too, likeliest first. What the caller or a header has stated rules some out."""
    readings: list[Callable[[Edges], Iterator[Rival]]] = []
    if not table.layout.is_stated and table.data.width > max(table.layout.columns):
        readings = [_other_columns] if is_edge_list else [_lists, _matrix, _other_arrangement, _points, _other_columns]
    for reading in readings if is_edge_list else [*readings, _scores]:
        yield from reading(table)
