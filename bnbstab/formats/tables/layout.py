"""Where the table of a sheet begins: below its titles, its counts and its header."""

import logging
import re
from itertools import chain, zip_longest

from bnbstab.formats.messages import READING_LOG, fault, quote
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.labels import shape_of
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.tables.table import Table, is_missing, is_number, is_value, spelling
from bnbstab.options import Options, flag, is_named

_MOST_TITLES = 10
_DIGIT = re.compile(r"\d")
_NO_DATA = (("source", "target"), ("latitude", "longitude"), ("group", "item"), ("family", "member"), ("geometry",))


def table_of(sheet: Sheet, options: Options, *, lists_vertices: bool = False) -> Table:
    """A row is a header if the caller says so, or if its names or the cells below show it."""
    wanted = [*(options.columns or ()), options.score, options.labels, is_named(options.weight_name) and options.weight]
    asked = {spelling(name) for name in wanted if isinstance(name, str) and not name.isdigit()}
    rows, names = [row.cells for row in sheet.head], list[str]()
    counts = _counts(rows) if options.header is not False or _filled(rows[0] if rows else []) == 1 else []
    skipped = len(counts)
    if options.header is not False:
        comment = sheet.comments.rstrip().rpartition("\n")[2].lstrip("#% \t")  # as PLINK and NumPy write a header
        for cells in (comment.split(sheet.delimiter), comment.split(), ["#", *comment.split(sheet.delimiter)]):
            fits = not rows or len(cells) == len(rows[0])
            if fits and (_is_known(cells, asked, lists_vertices) or headers.ends(cells)):
                names = [cell.strip('" ') for cell in cells]
        for at, row in enumerate(rows[:_MOST_TITLES][skipped:], skipped):
            has_titles = all(_is_title(above, row) for above in rows[skipped:at])
            if _is_known(row, asked, lists_vertices and has_titles) or (has_titles and _is_header(row, rows[at + 1 :])):
                if not has_titles:
                    advice = f"for data pass {flag('header', False)}"
                    raise fault(sheet.head[at].line, f"rows stand above this header; {advice}")
                for line, cells in sheet.head[skipped:at]:
                    logging.getLogger(READING_LOG).info("line %d is a title: %s", line, quote(" ".join(cells)))
                skipped, names = at + 1, row
                break
    if options.header and rows and not names and not counts:
        skipped, names = 1, rows[0]
    if not rows and not names:
        raise fault(1, "the file has only comments" if sheet.comments.strip() else "the file is empty")
    table = sheet.table(skipped, len(names))
    table.counts, table.open_rows = list(chain(*counts)), int(not names and not counts and options.header is None)
    table.is_bare = skipped == len(counts) == len(table.counts) or all(row[0][:1] == "#" for row in rows[:skipped])
    _name_columns(table, names, is_quoted=sheet.has_quotes)
    return table


def _name_columns(table: Table, names: list[str], *, is_quoted: bool) -> None:
    """R gives its row names no title. Columns with neither a name nor a cell are dropped."""
    is_filled = [any(table.cells(at, slice(1))) or any(table.cells(at)) for at in range(table.width)]
    lacks_one = names and len(names) + 1 == table.width and all(table.cells(-1))
    if lacks_one and (is_quoted or {*table.sample(0)} <= {*names}):
        names = ["", *names]
    if names and any(is_filled[len(names) :]):
        row = next(row for row, cells in enumerate(table.rows()) if any(cells[len(names) :]))
        raise table.fault(row, f"there are more cells than the {len(names):,} names of the header")
    kept = [at for at in range(table.width) if is_filled[at] or any(names[at : at + 1])]
    if names or table.width != len(table):  # the last column of a triangle may be empty too
        table.columns, table.names = [table.columns[at] for at in kept], names and [names[at] for at in kept]


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _is_title(row: list[str], header: list[str]) -> bool:
    return _filled(row) != _filled(header) and not all(map(is_value, row))


def _counts(rows: list[list[str]]) -> list[list[int]]:
    """One or two rows of whole numbers that are narrower than those below, and no start of a triangle."""
    lengths, counts = list(map(_filled, rows)), list[list[int]]()
    for at, row in enumerate(rows[:2]):
        is_narrow = lengths[at] < (max(lengths) if lengths[at] == 1 else min(lengths[1:], default=0) * (at == 0))
        is_narrow |= len(rows) > 4 and all(row == [str(len(bits[0]))] != ["1"] for bits in rows[1:])  # as in 0110
        is_triangle = lengths[at : at + 3] == [1, 2, 3] and is_number(rows[at + 1][0])
        if not is_narrow or is_triangle or not re.fullmatch(r"(\d{1,18} ){1,3} *", " ".join([*row, ""]), re.ASCII):
            break
        counts.append(list(map(int, " ".join(row).split())))
    return counts[: 2 if len(set(lengths[2:])) == 1 else 1]


def _is_known(row: list[str], asked: set[str], lists_vertices: bool) -> bool:
    """Whether the row has names that no row of data would."""
    if not asked.isdisjoint(map(spelling, row)):
        return True
    ids = [row[at] for at in headers.with_role(row, "id")] if lists_vertices else []
    has_id = any(name.replace("_", "").replace(" ", "").isalpha() for name in ids)
    return not any(map(is_number, row)) and (has_id or any(headers.columns_for(row, *roles) for roles in _NO_DATA))


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    """An empty corner, the names of a matrix's rows, words above numbers, or the name of a pair."""
    columns = [[cell for cell in cells if not is_missing(cell)] for cells in zip_longest(*below)]
    is_numeric = [_are_figures(cells) for cells in columns]
    names = list(filter(None, row))
    if not row[0]:
        return len(set(names)) == len(names) > 1 or not any(map(is_value, names))
    is_matrix = len(columns) > 2 and {*columns[0]} <= {*row} and all(all(map(is_value, each)) for each in columns[1:])
    if is_matrix and (len(row) + 1 == len(columns) or not (is_number(row[0]) or row[0] in columns[0])):
        return True
    if len(names) == len(columns) and all(map(str.isdecimal, names)):  # pandas' own, or the counts of an edge list
        return len(names) > 1 and bool(below) and not any(is_numeric)
    if any(_are_figures([name]) or is_missing(name) for name in names):
        return False
    is_paired = headers.ends(row) or headers.coordinates(row) or headers.is_pair(*[*row, ""][:2])
    body = [cell for cells in columns for cell in cells]
    is_coded = len(below) > 1 and not _DIGIT.search("".join(row)) and all(map(_DIGIT.search, body))
    if (is_paired or is_coded) and {*map(shape_of, body)}.isdisjoint(map(shape_of, row)):
        return True
    return any(name and numeric for name, numeric in zip(row, is_numeric, strict=False))


def _are_figures(cells: list[str]) -> bool:
    figures = [is_number(cell) or cell.lower() in ("true", "false") for cell in cells]
    return any(figures[:1]) and 2 * sum(figures) >= len(cells)
