"""Tables that are wanted whole, column by column: points, scores and vertices."""

from bnbstab.formats.headers import coordinate_columns, names_score
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.facts import Facts, count_titles
from bnbstab.formats.tables.labels import NUMBER
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.text import Text, with_joined_cells
from bnbstab.records import MISSING, Records

_TOTALS = ("total", "totals", "grand total", "sum")


def read_records(text: Text, notes: Notes, options: ReadOptions) -> Records:
    """Short rows are filled with empty cells."""
    sheet = Sheet(Text(with_joined_cells(text, notes)), notes)
    wanted = [name for name in (*(options.columns or ()), options.score, options.weight) if isinstance(name, str)]
    if options.header is not False:
        sheet.skip_titles(count_titles(sheet, options.columns or wanted[:1]))
    if not sheet.opening:
        raise fault(1, "the table has no rows")
    facts = Facts(sheet)
    width = max(map(len, facts.rows))
    lacks_corner = len(facts.first) < width == len(facts.rows[:2][-1]) == len(facts.first) + 1
    first = [""] * lacks_corner + facts.first
    header = _has_header(facts, first, wanted, notes) if options.header is None else options.header
    names = first + [""] * (width - len(first)) if header else sheet.commented_header()
    cells: list[str] = []
    lines: list[int] = []
    for block in sheet.blocks_after(facts.line - (not header)):
        if plain := sheet.plain_cells(block, width):
            cells += plain
            lines += range(block.line, block.line + len(plain) // width)
            continue
        for line, fields in sheet.rows_of([block]):
            if any(fields[width:]):
                raise fault(line, f"{counted(len(fields), 'cell')}, but the table has {counted(width, 'column')}")
            cells += fields[:width] + [""] * (width - len(fields))
            lines.append(line)
    if cells and cells[-width].lower().rstrip(":") in _TOTALS:
        notes.doubt(lines[-1], f"{quote(cells[-width])} is read as any other row; if it is a sum, remove it")
    columns = [cells[at::width] for at in range(width)]
    # Programs that print a delimiter after every cell leave an empty column. The last of a triangle is no such one.
    is_triangle = width == len(lines) and not (options.has_points or names)
    if width > 1 and not any(columns[-1]) and not any(names[-1:]) and not is_triangle:
        names, columns = names[:-1], columns[:-1]
    return Records(names, columns, lines, has_decimal_commas=sheet.delimiter != ",")


def _has_header(facts: Facts, first: list[str], wanted: list[str], notes: Notes) -> bool:
    """A name that is looked for, an empty corner, a word above numbers, or the numbers that pandas makes up."""
    if coordinate_columns(first) or any(name in first and not name.isdigit() for name in wanted):
        return True
    if len(first) > 2 and names_score(first[-1]):  # even above a cell that is no number, which is then the fault
        return True
    body = facts.data(header=True)
    below = [body[at] for at in range(min(len(first), body.width))]
    if len(first) > 1 and first == list(map(str, range(len(first)))):
        is_header = any(column.fractions for column in below)
        notes.doubt(facts.line, f"this is read as {'a header' if is_header else 'data'}; pass --header or --no-header")
        return is_header
    words = [_is_word(name) for name in first]
    is_numeric = [not any(map(_is_word, column.values - column.numbers)) for column in below]
    return (not first[0] and len(first) > 1) or (len(facts.rows) > 1 and any(map(min, words, is_numeric)))


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not NUMBER.fullmatch(cell.replace("\N{MINUS SIGN}", "-"))
