"""Text with a list on each line: a vertex and its neighbours, or the items of a group."""

import re
from itertools import chain
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import simple_graph
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.tables.labels import labelled
from bnbstab.formats.tables.sheet import Row, Sheet
from bnbstab.formats.tables.table import Table
from bnbstab.graph import Graph
from bnbstab.options import Options, flag

_BY_NETWORKX = re.compile(r"^# GMT \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}", re.MULTILINE)
_NAME = re.compile(r"\s*(\d+(?= ?:[^:]*$)|[^:,;\t{]+?(?= ?:(\s|$))) ?:")


def declares_neighbours(sheet: Sheet) -> bool:
    """By NetworkX's comment, or by a colon after each vertex."""
    lines = [sheet.delimiter.join(row.cells) for row in sheet.head]
    return bool(_BY_NETWORKX.search(sheet.comments) or (lines and all(map(_NAME.match, lines))))


def named_lists(sheet: Sheet, text: bytes, options: Options) -> tuple[list[str], Sheet, list[Row]]:
    """The names, if the lines are written as `name: items`; and the items, without any brackets around them."""
    rows = list(sheet.rows())[bool(options.header) :]
    if options.as_written or not re.search(rb"[:\[{]", text[len(sheet.comments.encode()) :]):
        return [], sheet, rows
    lines, bare = text.decode().split("\n"), [""] * text.count(b"\n")
    named = {line: found for line, _ in rows if (found := _NAME.match(lines[line - 1]))}
    for line, _ in rows:
        if named and line not in named:
            raise fault(line, f"other lines start with a name and a colon; mend it or pass {flag('as_written', True)}")
        bare[line - 1] = _unbracketed(lines[line - 1][named[line].end() if named else 0 :].removesuffix(";"))
    cells = dict((sheet := Sheet(("\n".join(bare) + "\n").encode())).rows())
    return (
        [found[1] for found in named.values()],
        sheet,
        [Row(line, cells.get(line, [""])) for line, _ in rows],
    )


def labelled_lists(rows: list[Row], options: Options, *, is_open: bool) -> tuple[Ints, Ints, list[Any]]:
    """For each cell that is not empty, its row and its place among the labels; and those."""
    if not rows:
        raise fault(1, "the file lists nothing")
    lists = [cells if all(cells) else list(filter(None, cells)) for _, cells in rows]
    owners, open_rows = np.repeat(np.arange(len(rows)), list(map(len, lists))), len(lists[0]) * is_open
    table = Table([], [list(chain(*lists))], "\n", lambda at: rows[owners[at]].line, open_rows)
    codes, labels = labelled(table, [0], options, integers_first=options.format not in ("groups", "sets"))
    return owners, codes[:, 0], labels


def graph_of_neighbours(sheet: Sheet, text: bytes, notes: Notes, options: Options) -> Graph:
    if options.format == "sif":  # the second cell is the kind of interaction, and tabs allow spaces in names
        rows = list(Sheet(text, "\t" if b"\t" in text else " ", as_written=options.as_written).rows())
        for line, _ in (row for row in rows if sum(map(bool, row.cells)) == 2):
            raise fault(line, "expected a vertex, an interaction and neighbours")
        rows = [Row(line, cells[:1] + cells[2:]) for line, cells in rows]
    else:
        rows = _neighbours(sheet, text, options)
    for line, _ in (row for row in rows if not row.cells[0]):
        raise fault(line, f"the vertex is missing; if this is a header, pass {flag('header', True)}")
    owners, vertices, labels = labelled_lists(rows, options, is_open=False)
    heads = vertices[is_head := np.diff(owners, prepend=-1) > 0]
    has_line_each = len({*heads}) == len(heads) == len(labels)
    if _BY_NETWORKX.search(sheet.comments) and not options.as_written and not has_line_each:
        raise fault(rows[0].line, "NetworkX gives each vertex one line, and this file does not; do names hold spaces?")
    notes.reading = "lists of neighbours"
    return simple_graph(len(labels), np.column_stack([heads[owners], vertices])[~is_head], notes, labels=labels)


def _neighbours(sheet: Sheet, text: bytes, options: Options) -> list[Row]:
    has_blocks = b"{" in text and bool(_BY_NETWORKX.search(sheet.comments))  # its form with a line for each neighbour
    names, _, rows = named_lists(sheet, text, options.but(as_written=options.as_written or has_blocks))
    if names:
        return [Row(line, [name, *cells]) for name, (line, cells) in zip(names, rows, strict=True)]
    lists = list[Row]()
    for line, (first, *others) in rows:
        if has_blocks and lists and not others:
            lists[-1].cells.append(first)
            continue
        if len(others) == 1 and not options.as_written:  # one cell may hold the whole list
            others = re.split("[,;|]", _unbracketed(others[0]))
        lists.append(Row(line, [first, *filter(None, map(str.strip, others))]))
    if len(lists) > 1 and all(cells[1:2] == [str(len(cells) - 2)] for _, cells in lists):  # the degrees
        return [Row(line, cells[:1] + cells[2:]) for line, cells in lists]
    heads, listed = {row.cells[0] for row in lists}, {cell for row in lists[1:] for cell in row.cells[1:]}
    if options.header is None and listed and listed <= heads and lists[0].cells[-1] not in heads:
        raise fault(lists[0].line, f"this may be a header; pass {flag('header', True)} or {flag('header', False)}")
    return lists


def _unbracketed(text: str) -> str:
    """As Python prints a list, perhaps with its strings in quotes."""
    found = re.fullmatch(r"\s*[\[{](.*)[\]}]\s*", text)
    return re.sub(r"(^|, ?)'([^']*)'(?=,|$)", r"\1\2", found[1]) if found else text
