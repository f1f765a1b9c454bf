"""Deciding what a table is. A matrix and lists of neighbours must show their structure in every row; what is left is
read as an edge list, and then questioned.
"""

from bnbstab.errors import OptionError
from bnbstab.formats.headers import is_pair, named_ends, paired_columns
from bnbstab.formats.messages import Notes
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.edge_list import read_edge_list
from bnbstab.formats.tables.labels import NUMBER
from bnbstab.formats.tables.matrix import may_be_matrix, read_matrix
from bnbstab.formats.tables.neighbours import may_be_neighbours, read_neighbours, read_sif, refuse_unnamed_lists
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.text import Text
from bnbstab.graph import Graph

_MOST_TITLES = 4


def read_table(text: Text, notes: Notes, options: ReadOptions, hint: str | None) -> Graph:
    """`hint` is the format that the file's extension suggests."""
    sheet = Sheet(text, notes)
    graph = _read_sheet(sheet, notes, options, hint)
    if not sheet.is_utf8:
        notes.append("the text is not UTF-8; labels are read as Windows-1252")
    return graph


def _read_sheet(sheet: Sheet, notes: Notes, options: ReadOptions, hint: str | None) -> Graph:
    format = options.format
    if options.columns and format not in (None, "edgelist", "csv"):
        raise OptionError(f"columns are chosen in an edge list, not in the format {format}")
    is_open = format in (None, "csv") and not options.columns
    if format == "sif" or (is_open and hint == "sif"):
        notes.reading = "SIF"
        return read_sif(sheet, notes)
    if format != "adjlist" and hint != "adjlist":
        sheet.skip_titles(_count_titles(sheet, options))
    for name, is_possible, read in (
        ("adjlist", may_be_neighbours, read_neighbours),
        ("matrix", may_be_matrix, read_matrix),
    ):
        if format == name or (is_open and sheet.opening and (hint == name or is_possible(sheet))):
            sheet.text.mark()
            graph = read(sheet, notes, options.header, guessed=name not in (format, hint))
            if graph is not None:
                return graph
            sheet.text.rewind()
    if is_open:
        refuse_unnamed_lists(sheet)
    return read_edge_list(sheet, notes, options)


def _count_titles(sheet: Sheet, options: ReadOptions) -> int:
    """How many rows stand above the table, as in a spreadsheet."""
    if options.header is False:
        return 0
    wanted = {column for column in options.columns or () if isinstance(column, str) and not column.isdigit()}
    rows = [row.fields for row in sheet.opening[: _MOST_TITLES + 2]]
    above: set[str] = set()
    for count, fields in enumerate(rows[: _MOST_TITLES + 1]):
        if ends := named_ends(fields):
            return 0 if any(fields[column] in above for column in ends) else count
        if (wanted and wanted.issubset(fields)) or (count and _is_plain_header(fields, rows[count + 1 :], above)):
            return count
        above.update(fields)
    # Without such a header, a title is a lone cell of words that is padded, or holds a space, above a header.
    count = next((at for at, fields in enumerate(rows) if not _is_lone_phrase(fields, sheet.delimiter)), 0)
    below = rows[count] if count else []
    return count if len(below) > 1 and (not below[0] or is_pair(*below[:2]) or _heads_columns(rows[count:])) else 0


def _is_plain_header(fields: list[str], below: list[list[str]], above: set[str]) -> bool:
    """Under rows of words: paired names above numbers, or an empty corner and the names of a matrix."""
    if not below or any(map(NUMBER.fullmatch, above)) or len(fields) < 2 or len(below[0]) != len(fields):
        return False
    if not fields[0]:
        return below[0][0] == fields[1] and bool(NUMBER.fullmatch(below[0][1]))
    return any(all(NUMBER.fullmatch(below[0][column]) for column in pair) for pair in paired_columns(fields))


def _is_lone_phrase(fields: list[str], delimiter: str | None) -> bool:
    return bool(delimiter and fields[0] and not any(fields[1:]) and not all(map(NUMBER.fullmatch, fields[0].split())))


def _heads_columns(rows: list[list[str]]) -> bool:
    """Whether the first row is words above numbers, or all rows are numbers."""
    return len(rows) > 1 and all(NUMBER.fullmatch(fields[-1]) for fields in rows[1:])
