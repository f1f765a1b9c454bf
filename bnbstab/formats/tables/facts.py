"""What the opening of a table shows: its titles, its header and the kind of each column. Every reading asks here."""

import re
from collections.abc import Sequence
from functools import cached_property

from bnbstab.formats.headers import is_pair, named_ends, paired_columns
from bnbstab.formats.tables.labels import NUMBER, whole_spelling
from bnbstab.formats.tables.sheet import Sheet

Pair = tuple[int, int]

_MOST_TITLES = 4
# Unix time in seconds or milliseconds, a date, or a time of day.
_TIME = re.compile(r"1\d{9}(\d{3})?(\.\d+)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([ T].*)?|\d\d?:\d\d(:\d\d.*)?")


class Column:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = [cell if cell.isdigit() else whole_spelling(cell) for cell in cells]
        self.values = set(self.cells)
        self.numbers = set(filter(NUMBER.fullmatch, self.values))
        self.fractions = {cell for cell in self.numbers if not cell.isdigit() and float(cell.replace(",", ".")) % 1}
        self.is_text, self.is_numeric = not self.numbers, self.numbers == self.values
        self.is_digits = self.is_numeric and all(map(str.isdigit, self.values))
        self.is_times = all(map(_TIME.fullmatch, self.values))
        self.is_unique = len(self.values) == len(cells) and "" not in self.values
        self.counts_rows = any(all(cell == str(at) for at, cell in enumerate(self.cells, start)) for start in (0, 1))


class Body(dict[int, Column]):
    """The rows of one width. Each column is looked at when it is first asked for."""

    def __init__(self, rows: list[list[str]], width: int) -> None:
        self.rows, self.width = [fields for fields in rows if len(fields) == width], width

    def __missing__(self, at: int) -> Column:
        return self.setdefault(at, Column([fields[at] for fields in self.rows]))

    def edges(self, pair: Pair) -> list[tuple[str, str]]:
        """What two columns list, without loops."""
        return [(u, v) for u, v in zip(self[pair[0]].cells, self[pair[1]].cells, strict=True) if u != v]

    def waste(self, pair: Pair) -> float:
        """The part of the rows that would be loops or repeat an earlier row's edge in the same direction."""
        return 1 - len(set(self.edges(pair))) / len(self.rows)

    def overlap(self, pair: Pair) -> float:
        """The part of two columns' labels that occur in both."""
        left, right = self[pair[0]].values, self[pair[1]].values
        return len(left & right) / max(len(left | right), 1)


class Facts:
    """`names` is the first row as a header, with the corner that R and pandas leave out. `below` is the rest."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.line = sheet, sheet.opening[0].line
        self.rows = [row.fields for row in sheet.opening]
        self.first = self.rows[0]
        self.names = ["", *self.first] if self._lacks_corner() else self.first
        self.below = Body(self.rows[1:], len(self.names))
        self.heads = Column([fields[0] for fields in self.rows[1:]])

    def data(self, header: bool | None) -> Body:
        width = len(self.rows[-1])
        return self.below if header and self.below.width == width else Body(self.rows[bool(header) :], width)

    @cached_property
    def shows_header(self) -> bool:
        """By an empty corner, by words above numbers, or by paired names above labels that are not."""
        names, body = self.names, self.rows[1:]
        if not names[0]:
            return self.heads.is_digits
        if not body or not Column(names).is_text or any(not set(names).isdisjoint(fields[:2]) for fields in body):
            return False
        if self.below.rows and any(self.below[at].is_numeric for at in range(len(names))):
            return True
        second = body[0] + names
        return any(not is_pair(second[left], second[right]) for left, right in paired_columns(names))

    def _lacks_corner(self) -> bool:
        body = Body(self.rows[1:], len(self.first) + 1)
        if len(self.first) < 2 or not 0 < len(body.rows) == len(self.rows) - 1 or not body[0].is_digits:
            return False
        if not named_ends(self.first) and not (body[1].values | body[2].values).isdisjoint(self.first):
            return False
        is_quoted = re.search(rb'^"%b"' % body[0].cells[0].encode(), self.sheet.sample, re.MULTILINE)
        return bool(is_quoted) or (body[1].is_text and body[2].is_text)


def count_titles(sheet: Sheet, wanted: Sequence[str | int]) -> int:
    """How many rows stand above the table, as in a spreadsheet. `wanted` are columns that the caller named."""
    named = {column for column in wanted if isinstance(column, str) and not column.isdigit()}
    rows = [row.fields for row in sheet.opening[: _MOST_TITLES + 2]]
    above: list[str] = []
    for count, fields in enumerate(rows[: _MOST_TITLES + 1]):
        if ends := named_ends(fields):
            return 0 if any(fields[column] in above for column in ends) else count
        if (named and named.issubset(fields)) or (count and Column(above).is_text and _is_header(*rows[count:][:2])):
            return count
        above += fields
    # Without such a header, a title is a lone cell of words that is padded, or holds a space, above a header.
    is_title = [sheet.delimiter and not any(rest) and not Column(cell.split()).is_numeric for cell, *rest in rows]
    count = next((at for at, found in enumerate(is_title) if not found), 0)
    if not count or len(rows[count]) < 2:
        return 0
    lasts = Column([fields[-1] for fields in rows[count + 1 :]])
    return count if not rows[count][0] or is_pair(*rows[count][:2]) or (lasts.cells and lasts.is_numeric) else 0


def _is_header(fields: list[str], below: Sequence[str] = ()) -> bool:
    """Paired names above numbers, or an empty corner and the names of a matrix."""
    if len(fields) < 2 or len(below) != len(fields):
        return False
    if not fields[0]:
        return below[0] == fields[1] and bool(NUMBER.fullmatch(below[1]))
    return any(Column([below[left], below[right]]).is_numeric for left, right in paired_columns(fields))
