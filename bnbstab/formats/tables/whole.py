"""Tables that are wanted whole: records in columns, or lines that each list some items."""

import re

from bnbstab.formats.messages import Notes, counted, fault
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.dialect import split_fields
from bnbstab.formats.tables.facts import Column, Facts, count_titles
from bnbstab.formats.tables.sheet import Sheet
from bnbstab.formats.text import Text, decode
from bnbstab.records import MISSING, Records

_NAMED_LINE = re.compile(r"([^:,;\t]+):(?:\s+|$)(.*)")


def read_records(text: Text, notes: Notes, options: ReadOptions) -> Records:
    """Short rows are filled with empty cells."""
    sheet = Sheet(text, notes)
    if options.header is not False:
        sheet.skip_titles(count_titles(sheet, options.columns or ([options.score] if options.score else [])))
    if not sheet.opening:
        raise fault(1, "the table has no rows")
    facts = Facts(sheet)
    width = max(map(len, facts.rows))
    first = [""] * (len(facts.first) == width - 1 == len(facts.rows[1]) - 1 if facts.rows[1:] else 0) + facts.first
    header = _has_header(facts, first, notes) if options.header is None else options.header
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
    return Records(names, [cells[at::width] for at in range(width)], lines, has_decimal_commas=sheet.delimiter != ",")


def _has_header(facts: Facts, first: list[str], notes: Notes) -> bool:
    """An empty corner, a word above numbers, or the column numbers that pandas makes up."""
    body = facts.data(header=True)
    below = [body[at] for at in range(min(len(first), body.width))]
    if len(first) > 1 and first == list(map(str, range(len(first)))):
        is_header = any(column.fractions for column in below)
        notes.doubt(facts.line, f"this is read as {'a header' if is_header else 'data'}; pass --header or --no-header")
        return is_header
    words = [Column([name]).is_text and name.lower() not in MISSING for name in first]
    is_numeric = [all(cell.lower() in MISSING for cell in column.values - column.numbers) for column in below]
    return (not first[0] and len(first) > 1) or (len(facts.rows) > 1 and any(map(min, words, is_numeric)))


def read_lines(text: Text, header: bool | None) -> tuple[list[str] | None, list[list[str]]]:
    """The name of each line, if all are written as `name: items`, and its items."""
    rows = [(line, decode(data)) for line, data in text.lines() if not data.startswith((b"#", b"%"))][bool(header) :]
    named = [found for _, row in rows if (found := _NAMED_LINE.fullmatch(row))]
    names = [found[1].strip() for found in named] if rows and len(named) == len(rows) else None
    bare = [row.partition(" # ")[0].strip("{}[] ") for row in ([m[2] for m in named] if names else dict(rows).values())]
    whole = re.sub(r'"[^"\n]*"', "", "\n".join(bare))
    delimiter = next((mark for mark in ";,|\t" if mark in whole), None)
    if not re.search(r"[^\d\s;,|]", whole) and not any('"' in row for row in bare):  # numbers hold no spaces
        return names, [re.findall(r"\d+", row) for row in bare]
    listed = (split_fields(row, delimiter, line) for (line, _), row in zip(rows, bare, strict=True))
    return names, [list(filter(None, fields)) for fields in listed]
