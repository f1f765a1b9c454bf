"""Signs that a table which was read as an edge list is something else.

Almost any table can be read as an edge list, so each check looks for what edges hardly ever show. Where the table
could still be one, the finding is a warning. Where it can hardly be, it is a refusal.
"""

import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.headers import names_row_numbers, paired_columns
from bnbstab.formats.messages import Doubt, Notes, counted, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.columns import Layout, is_fraction
from bnbstab.formats.tables.labels import NUMBER
from bnbstab.formats.tables.matrix import Cells
from bnbstab.formats.tables.rivals import Ends, check_other_columns
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.graph import Graph

_FLAG = re.compile(
    r"(is|has)?[ _]?(edge|link(ed)?|connect(ed|ion)|adjacen(t|cy)|related|conflict|exists)", re.IGNORECASE
)
_WIDE = 5  # columns; edge lists seldom have so many, and a matrix with fewer shows little
_CORNER_ROWS, _CORNER_COLUMNS = 50, 200  # enough of a table to see what its cells are like
_MOSTLY_BITS = 0.9  # leaves room for a header and a few damaged cells
_MANY_ZEROS = 1 / 3
_SMALL_CLIQUE = 5  # vertices; so few may well all be adjacent
_SMALL_GRAPH = 10_000  # vertices; past that, an opening holds too few of them to tell whether a column covers them


def check_edge_list(
    sheet: Sheet, layout: Layout, options: ReadOptions, pairs: Ints, graph: Graph, notes: Notes
) -> None:
    """`pairs` has the two vertices of each row, and `layout` says whether the first row was a header."""
    if options.header is None and not layout.header and not any(isinstance(note, Doubt) for note in notes):
        _doubt_first_edge(sheet, pairs, graph, notes)
    if options.columns:
        return
    line = sheet.opening[0].line
    rows = [row.fields for row in sheet.opening[bool(layout.header) :]]
    if not layout.is_stated:
        for cause, is_certain in _other_readings(sheet, layout, rows, len(pairs)):
            if options.format == "edgelist":
                continue
            message = f"{cause}; if it is an edge list, pass --format edgelist"
            if is_certain:
                raise fault(line, message)
            notes.doubt(line, message)
            return
        if len(rows[-1]) > 2:
            check_other_columns(sheet, layout, _ends(pairs, graph), notes, strict=options.format is None)
    if options.format == "edgelist":
        return
    last = pairs[-1 if layout.header or len(pairs) == 1 else -2]
    if last[0] == last[1] and graph.m and not graph.degrees[last[0]] and len(graph.loops) == 1:
        label = quote(str(graph.labels[last[0]]))
        notes.append(Doubt(f"the last row makes {label} a vertex; if it only marks the end, remove it"))
    if layout.header and (flag := _column_of_flags(sheet.opening[0].fields, rows)):
        notes.doubt(line, f"rows are read as edges even where {quote(flag)} denies it; keep only the rows of edges")
    elif _lists_every_pair(layout, rows, graph):
        cause = "every pair of vertices has a row, and so is an edge whatever the other columns say"
        notes.doubt(line, f"{cause}; keep only the rows of edges, or pass --format edgelist")


def _doubt_first_edge(sheet: Sheet, pairs: Ints, graph: Graph, notes: Notes) -> None:
    """The first row was read as an edge, which is the last of `pairs`."""
    line, first = sheet.opening[0]
    lone_ends = graph.degrees[pairs[-1]] == 1
    if sheet.delimiter and first == list(map(str, range(len(first)))):  # as pandas numbers columns without names
        # A path starts at a leaf. In other graphs a leaf at 0 is a sign that the vertices start at 1.
        is_odd = len(pairs) > 1 and (lone_ends.all() or (lone_ends[0] and graph.degrees.max() > 2))
    else:
        is_apart = lone_ends.all() and len(pairs) > 1 and not any(map(NUMBER.fullmatch, first[:2]))
        is_odd = is_apart and (sheet.delimiter is not None or 2 * graph.m > graph.n)
        is_odd |= len(pairs) == 1 and bool(paired_columns(first))
    if is_odd:
        row = quote((sheet.delimiter or " ").join(first))
        notes.append(Doubt(f"line {line} is read as an edge, but {row} may be a header; pass --header or --no-header"))


def _other_readings(sheet: Sheet, layout: Layout, rows: list[list[str]], count: int) -> Iterator[tuple[str, bool]]:
    """What else the table of `count` rows looks like, and whether it can hardly be an edge list."""
    width = len(rows[-1])
    shape = f"{counted(count, 'row')} and {width:,} columns"
    if _is_like_a_matrix(rows):
        yield f"this looks like a matrix of {shape}, but an adjacency matrix is square and holds only numbers", True
    if width == count >= _WIDE and all(NUMBER.fullmatch(field) for fields in rows[:_WIDE] for field in fields):
        yield "this square of numbers may be an adjacency matrix, for which pass --format matrix", True
    if count <= 3 < width and len(rows) > 1 and all(map(_is_alike_throughout, rows[:2])) and width > count + 1:
        yield f"the table has {shape}, so its edges may run down the columns; transpose it", width > 2 * count + 2
    if count == 1 and width >= _WIDE:
        yield f"the only row has {width:,} fields, of which two are read; each edge needs a line of its own", False
    for column in layout.columns:
        labels = [fields[column] for fields in rows]
        kinds = [is_number for is_number, _ in groupby(labels, key=lambda label: bool(NUMBER.fullmatch(label)))]
        if (
            len(kinds) == 2
            and len(labels) > 3
            and _is_alike_throughout(labels[:2])
            and _is_alike_throughout(labels[-2:])
        ):
            yield f"column {column + 1} changes between names and numbers, as if one table followed another", False
        if 2 * sum(map(is_fraction, labels)) > len(labels):
            cause = f"column {column + 1} holds decimals, like coordinates or weights; choose others with --columns"
            others = {fields[sum(layout.columns) - column] for fields in rows}
            yield cause, others.isdisjoint(labels) and len(set(labels)) == len(labels) > 3
    if layout.header and [name.lower() for name in sheet.opening[0].fields[:2]] in (["x", "y"], ["id", "x"]):
        yield "the header suggests coordinates", False
    if layout.header and width == 2 and names_row_numbers(sheet.opening[0].fields[0]):
        yield "the header suggests that the first column numbers the rows", False


def _is_like_a_matrix(rows: list[list[str]]) -> bool:
    """Whether the cells after a possible name are mostly the 0s and 1s of an incidence matrix or a damaged one."""
    if len(rows) < 2 or len(rows[-1]) < 3:
        return False
    cells = Cells()
    kinds = np.array([cells[field] for fields in rows[:_CORNER_ROWS] for field in fields[1:_CORNER_COLUMNS]])
    seconds = [cells[fields[1]] for fields in rows]
    if len(rows[-1]) < _WIDE:  # too narrow to tell from a star with attributes, unless the first column is alike
        firsts = [cells[fields[0]] for fields in rows]
        return len(rows) > 2 and all(kind in (Cells.ZERO, Cells.ONE) for kind in [*firsts, *seconds, *kinds])
    is_binary = np.isin(kinds, (Cells.ZERO, Cells.ONE)).mean() > _MOSTLY_BITS
    is_sparse = (kinds == Cells.ZERO).mean() > _MANY_ZEROS and seconds.count(Cells.ZERO) > _MANY_ZEROS * len(rows)
    has_two_values = len({field for fields in rows[1:_CORNER_ROWS] for field in fields[1:_CORNER_COLUMNS]}) <= 2
    return bool(is_binary or is_sparse or has_two_values)


def _is_alike_throughout(fields: list[str]) -> bool:
    """All whole numbers, or no numbers at all."""
    numbers = [field for field in fields if NUMBER.fullmatch(field)]
    return len(numbers) in (0, len(fields)) and not any(map(is_fraction, numbers))


def _column_of_flags(names: list[str], rows: list[list[str]]) -> str | None:
    """The name of a column that seems to say which rows are edges."""
    cells = Cells()
    for column, name in enumerate(names):
        is_flag = _FLAG.fullmatch(name)
        if is_flag and {cells[fields[column]] for fields in rows if column < len(fields)} == {Cells.ZERO, Cells.ONE}:
            return name
    return None


def _lists_every_pair(layout: Layout, rows: list[list[str]], graph: Graph) -> bool:
    """A matrix in long form, or a table of distances, whose last column was meant to pick the edges."""
    if graph.n < 3 or 2 * graph.m < graph.n * (graph.n - 1) or len(rows[-1]) <= max(layout.columns) + 1:
        return False
    cells = Cells()
    values = {field for fields in rows for field in fields[max(layout.columns) + 1 :]}
    return len(values) > 1 and (graph.n > _SMALL_CLIQUE or any(cells[value] == Cells.ZERO for value in values))


def _ends(pairs: Ints, graph: Graph) -> Ends:
    occurs = np.zeros((2, graph.n), bool)
    for side in (0, 1):
        occurs[side][pairs[:, side]] = True
    first, last = graph.labels[0], graph.labels[-1]
    return Ends(
        overlap=float(occurs.all(axis=0).sum() / occurs.any(axis=0).sum()),
        is_numbering=(first, last) in ((0, graph.n - 1), (1, graph.n)),
        labels=set(map(str, graph.labels[:_SMALL_GRAPH])),
        n=graph.n,
    )
