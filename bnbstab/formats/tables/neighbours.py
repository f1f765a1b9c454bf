"""Lists of neighbours: a vertex and then its neighbours on each line, as NetworkX and Cytoscape's SIF have them."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.edges import distinct, looped, one_way_pair, simple_graph
from bnbstab.formats.headers import named_ends
from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.tables.counts import counts_of
from bnbstab.formats.tables.facts import Facts
from bnbstab.formats.tables.labels import NUMBER, LabelledPairs, whole_spelling
from bnbstab.formats.tables.sheet import Row, Sheet
from bnbstab.formats.text import decode
from bnbstab.graph import Graph

_BY_NETWORKX = re.compile(r"^# GMT \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}", re.MULTILINE)
_ROW = re.compile(rb"^[ \t]*[^\s#%].*", re.MULTILINE)
_MARKED = re.compile(rb"[ \t]*(\d+ ?:(?![^:]*:)|[^:,;\t{]+:(\s|$))")
_WORD = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,;|\[\](){}]+)""")
_OPENING_ROWS = 50


def may_be_neighbours(facts: Facts) -> bool:
    """Each vertex has one row, which the opening of nearly every edge list rules out."""
    sheet, rows, heads = facts.sheet, facts.rows, {fields[0] for fields in facts.rows[1:]}
    if _BY_NETWORKX.search(sheet.preamble) or _is_marked(sheet):
        return True
    if len(heads) < max(len(rows) - 1, 1) or "" in heads or named_ends(rows[0]):
        return False
    if _states_degrees(sheet.opening):
        return True
    lists = [list(filter(None, fields[1:])) for fields in rows]
    if any(len(set(listed)) < len(listed) for listed in lists):  # as in nearly every matrix
        return False
    if len(set(map(len, lists))) > 1:
        return True
    if len(rows[0]) == 2:  # the second cell may hold a list
        return any(len(words := _words(fields[1])) > 1 and not heads.isdisjoint(words) for fields in rows)
    # Equally long lists must list each edge at both ends.
    arcs = {(fields[0], whole_spelling(field)) for fields in rows[1:] for field in fields[1:] if field}
    if max(Counter(head for _, head in arcs).values(), default=0) >= len(rows[-1]):  # too often for a regular graph
        return False
    is_alike = len({label.isdigit() for arc in arcs for label in arc}) == 1 or any(head in heads for _, head in arcs)
    return is_alike and all((head, tail) in arcs for tail, head in arcs if head in heads)


def read_neighbours(facts: Facts, notes: Notes, header: bool | None, *, guessed: bool) -> Graph | None:
    """If `guessed`, None for a table that does not show itself to be lists of neighbours."""
    sheet = facts.sheet
    by_networkx, is_marked = bool(_BY_NETWORKX.search(sheet.preamble)), _is_marked(sheet)
    if guessed and not (by_networkx or is_marked) and _repeats_a_vertex(sheet):
        return None
    rows = list(_marked_rows(sheet) if is_marked else _plain_rows(sheet))[bool(header) :]
    if not rows:
        raise fault(1, "there is no vertex in the file")
    if by_networkx or any(fields[-1].startswith("{") for _, fields in rows[:_OPENING_ROWS]):
        rows = _joined_blocks(rows) or rows
    if header is None and not by_networkx and _starts_with_header(rows):
        del rows[0]
    if guessed and not all(fields and fields[0] for _, fields in rows):
        return None
    if not is_marked and _states_degrees(rows):
        rows = [Row(line, [fields[0], *fields[2:]]) for line, fields in rows]
    heads, pairs, labels = _numbered(rows, notes)
    is_closed = len(heads) == len(distinct(heads.copy())) == len(labels)
    if by_networkx and guessed and not is_closed:
        cause = "NetworkX gives each vertex one line, and this file does not; do its names hold spaces?"
        raise fault(rows[0].line, f"{cause} To read it as it stands, pass --format adjlist")
    if guessed and not by_networkx:
        is_plainly_marked = is_marked and (is_closed or re.search(rb":[ \t]", sheet.sample))
        if not is_plainly_marked and not (is_closed and _is_convincing(rows, pairs)):
            return None
    notes.reading = "lists of neighbours"
    return simple_graph(len(labels), pairs, notes, labels=labels)


def read_sif(sheet: Sheet, notes: Notes) -> Graph:
    """The second field is the kind of interaction. Names may hold spaces if tabs separate the fields."""
    notes.reading = "SIF"
    sheet.delimiter = "\t" if b"\t" in sheet.sample else None
    rows = [Row(line, list(filter(None, fields))) for line, fields in sheet.rows()]
    for line, fields in rows:
        if len(fields) == 2:
            raise fault(line, f"expected a vertex, an interaction and neighbours: {quote(' '.join(fields))}")
    _, pairs, labels = _numbered([Row(line, fields[:1] + fields[2:]) for line, fields in rows], notes)
    return simple_graph(len(labels), pairs, notes, labels=labels)


def _repeats_a_vertex(sheet: Sheet) -> bool:
    """A long edge list in random order is found out here after a few blocks, before it is held as rows."""
    heads: set[str] = set()
    for _, fields in islice(sheet.rows_of(sheet.text.blocks()), 1, None):  # the first row may be a header
        if fields[0] in heads:
            return True
        heads.add(fields[0])
    sheet.text.rewind()
    sheet.text.mark()
    return False


def _is_marked(sheet: Sheet) -> bool:
    """Whether the rows are written as `a: b c`."""
    rows = [row[0] for row in islice(_ROW.finditer(sheet.sample), _OPENING_ROWS)]
    return bool(rows) and all(map(_MARKED.match, rows[1:] or rows))


def _marked_rows(sheet: Sheet) -> Iterator[Row]:
    lines = [(line, decode(data)) for line, data in sheet.text.lines() if not data.startswith((b"#", b"%"))]
    has_commas = any("," in text.partition(":")[2].rstrip(",") for _, text in lines)
    heads = {text.partition(":")[0].strip("'\" ") for _, text in lines}
    for line, text in lines:
        head, colon, rest = text.partition(":")
        if colon and (has_commas or rest.strip() in heads):
            names = [name.strip("'\"[]{}(); \t") for name in rest.split(",")]
            yield Row(line, [head.strip("'\" "), *filter(None, names)])
        else:
            yield Row(line, [head.strip("'\" "), *_words(rest)] if colon else _words(text))


def _plain_rows(sheet: Sheet) -> list[Row]:
    """The first way to split the rows under which every neighbour has a row, or else the usual one.

    The rows of vertices without neighbours hide a delimiter, and one cell may hold a list with separators of its own.
    """
    blocks = list(sheet.text.blocks())
    usual = _filled(sheet.rows_of(blocks))
    marks = [mark for mark in "\t,;|" if mark.encode() in sheet.sample]
    for mark in sorted(marks, key=lambda mark: mark != sheet.delimiter):
        try:
            rows = usual if mark == sheet.delimiter else _filled(sheet.rows_of(blocks, mark))
        except InputError:  # its quotation marks belong to another delimiter
            continue
        if any(len(fields) > 1 for _, fields in rows):
            for attempt in chain([rows], (_unpacked(rows, inner) for inner in [None, *marks])):
                if _is_closed(attempt[1:] or attempt, attempt):  # the first row may be a header
                    return attempt
    return usual


def _unpacked(rows: list[Row], separator: str | None) -> list[Row]:
    """With the cells after the first split at the separator, or else at all punctuation."""

    def split(cell: str) -> Iterable[str]:
        return filter(None, map(str.strip, cell.split(separator))) if separator else _words(cell)

    return [Row(line, [fields[0], *(name for cell in fields[1:] for name in split(cell))]) for line, fields in rows]


def _words(text: str) -> list[str]:
    return ["".join(parts) for parts in _WORD.findall(text)]


def _filled(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """Without the empty cells and the decimal points with which spreadsheets and pandas pad short rows."""
    filled = []
    for line, fields in rows:
        if not fields[0]:
            fields = ["", *filter(None, fields)]
        elif not all(map(str.isalnum, fields)):
            fields = [whole_spelling(field) for field in fields if field]
        filled.append(Row(line, fields))
    return filled


def _is_closed(rows: list[Row], among: list[Row]) -> bool:
    """Whether every neighbour has a row of its own."""
    heads = {fields[0] for _, fields in among}
    return all(heads.issuperset(fields) for _, fields in rows)


def _joined_blocks(rows: list[Row]) -> list[Row] | None:
    """NetworkX's multiline form: a vertex and its degree, then one line for each neighbour with its attributes."""
    joined, rest = [], iter(rows)
    for line, fields in rest:
        if len(fields) != 2 or len(counts_of(fields[1:])) != 1 or int(fields[1]) > len(rows):
            return None
        neighbours = [row.fields for row in islice(rest, int(fields[1]))]
        if len(neighbours) < int(fields[1]) or not all(row[1:2] and row[1].startswith("{") for row in neighbours):
            return None
        joined.append(Row(line, [fields[0], *(row[0] for row in neighbours)]))
    return joined


def _starts_with_header(rows: list[Row]) -> bool:
    """The order and perhaps the size, or words that no other row mentions above lists that need no further vertex."""
    first, body = rows[0].fields, rows[1:]
    if not body or not _is_closed(body, body):
        return False
    if not first or not first[0] or first[0] == "Graph":  # pandas' empty corner, and the title from nauty's showg
        return not any(first[:1] == fields[:1] for _, fields in body)
    heads = {fields[0] for _, fields in body}
    if counts := counts_of(first):
        listed = sum(len(fields) - 1 for _, fields in body)
        # Among vertices from 0, a lone n could also be one more vertex. That would be out of order, too.
        return counts[0] == len(body) and (len(counts) == 1 or listed in (counts[1], 2 * counts[1]))
    return len(first) > 1 and heads.isdisjoint(first) and not any(map(NUMBER.fullmatch, first))


def _states_degrees(rows: list[Row]) -> bool:
    """Whether each second field counts the neighbours after it."""
    return len(rows) > 2 < len(rows[0].fields) and all(fields[1:2] == [str(len(fields) - 2)] for _, fields in rows)


def _numbered(rows: list[Row], notes: Notes) -> tuple[Ints, Ints, Sequence[Hashable]]:
    """The vertex of each row, every (vertex, neighbour), and the labels."""
    labelled = LabelledPairs(per_edge=2)
    codes: dict[str, int] = {}
    for line, fields in rows:
        if not fields or not fields[0]:
            raise fault(line, "the row does not start with a vertex")
        for field in fields:
            if field not in codes:
                codes[field] = labelled.code(field, line)
    lengths = np.array([len(fields) for _, fields in rows], np.int64)
    listed = np.fromiter((codes[field] for _, fields in rows for field in fields), np.int64)
    starts = np.cumsum(lengths) - lengths
    labelled.add(np.column_stack([np.repeat(listed[starts], lengths), listed]))  # each row's first pair is its vertex
    pairs, labels = labelled.numbered(notes)
    return pairs[starts, 0], np.delete(pairs, starts, axis=0), labels


def _is_convincing(rows: list[Row], pairs: Ints) -> bool:
    """Given one row for each vertex: every edge is listed at both ends, or in uneven rows at exactly one."""
    widths = [len(fields) for _, fields in rows]
    if not len(pairs) or len(rows) < 2:
        return False
    if one_way_pair(pairs) is None:
        is_simple = len(distinct(pairs[:, 0] * np.int64(2**32) + pairs[:, 1])) == len(pairs)
        return is_simple and 2 * len(looped(pairs)) < len(rows)
    if len(set(widths[:-1])) == 1 and widths[-1] <= widths[0]:  # perhaps an edge list, and perhaps cut off
        return False
    lows, highs = np.sort(pairs, axis=1).astype(np.int64).T
    return 1 in widths and len(distinct(lows << 32 | highs)) == len(pairs)
