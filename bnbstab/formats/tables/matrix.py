"""Adjacency matrices as text: bare, or with names on the rows, on the columns or on both, or under their order."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.formats.edges import Pairs, looped, one_way_pair
from bnbstab.formats.headers import named_ends
from bnbstab.formats.matrices import graph_of_entries, note_full_matrix
from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.table import weight_at
from bnbstab.formats.tables.counts import counts_of
from bnbstab.formats.tables.facts import Column, Facts
from bnbstab.formats.tables.labels import NUMBER, typed_labels, whole_spelling
from bnbstab.formats.tables.sheet import Row
from bnbstab.graph import Graph
from bnbstab.rounding import Exact

_BITS = re.compile(r"[01]{2,}")
_MOST_SPELLINGS = 2**16  # a matrix of measured values would otherwise be kept whole, as text


class Cells(dict[str, int]):
    """The kind of each cell's text, worked out once for each spelling."""

    ZERO, ONE, OTHER_NUMBER, TEXT = range(4)
    _WORDS = dict.fromkeys(["", "-", ".", "false", "f", "no", "na", "nan", "<na>"], ZERO)
    _WORDS |= dict.fromkeys(["true", "t", "yes", "x"], ONE)

    def __missing__(self, cell: str) -> int:
        if NUMBER.fullmatch(cell):
            is_zero = not cell.lower().partition("e")[0].strip("+-0.,")
            kind = self.ZERO if is_zero else self.ONE if float(cell.replace(",", ".")) == 1 else self.OTHER_NUMBER
        else:
            kind = self._WORDS.get(cell.lower(), self.TEXT)
        if len(self) < _MOST_SPELLINGS:
            self[cell] = kind
        return kind


def may_be_matrix(facts: Facts) -> bool:
    """A matrix has hardly more rows than columns, which the opening of nearly every other table rules out."""
    rows = [fields for _, fields in _spread(facts.sheet.opening)]
    return 2 <= len(rows) <= max(map(len, rows)) + 3 and not named_ends(rows[0][:4])


def read_matrix(facts: Facts, notes: Notes, header: bool | None, *, guessed: bool) -> Graph | None:
    """If `guessed`, None for a table that does not show itself to be an adjacency matrix."""
    rows, body = _spread(facts.sheet.rows()), facts.data(header=True)
    if len(body.rows) > 1 and body.width > 3 and _has_names_last(facts.first, body[0], body[1], body[body.width - 1]):
        rows = (Row(line, fields[-1:] + fields[:-1] if len(fields) == body.width else fields) for line, fields in rows)
    grid = _Grid(rows)
    try:
        grid.read()
        weights = grid.weights(header, notes, is_spaced=not facts.sheet.delimiter)
        has_header, has_names = grid.shape(True if weights else header)
        pairs, n = grid.entries(has_header, has_names), grid.width - has_names
    except _NoMatrix as refusal:
        if guessed and not grid.names_match():
            return None
        raise InputError(str(refusal)) from None
    has_header &= not weights
    if guessed and not grid.is_convincing(pairs, has_header, has_names):
        return None
    sides = [side for side, present in (("rows", has_names), ("columns", has_header)) if present]
    notes.reading = "an adjacency matrix" + (f" with names on its {' and '.join(sides)}" if sides else "")
    if not grid.is_binary:
        note_full_matrix(n, pairs, notes)
    names = grid.names(has_header, has_names)
    graph = graph_of_entries(n, pairs, notes, labels=typed_labels(names) if sides else None, from_file=True)
    return graph.reweighted(weights) if weights else graph


def _has_names_last(top: list[str], first: Column, second: Column, last: Column) -> bool:
    is_bits = first.values | second.values <= {"0", "1"} and len(last.cells) >= len(top) - 2
    return last.is_text and last.is_unique and first.is_numeric and (is_bits or last.values <= set(top[:-1]))


class _NoMatrix(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(str(fault(line, cause)))


class _Grid:
    """The first row and the first column as text, since either may hold names, and the other cells as entries."""

    def __init__(self, rows: Iterator[Row]) -> None:
        self._rows, self._cells = rows, Cells()
        self._order: int | None = None
        self._top = Row(1, [])
        self._left: list[Row] = []  # the first cell of every later row
        self._inner = Pairs(per_edge=2)  # the positions of entries, counted over the whole table
        self._stray_text: _NoMatrix | None = None
        self.is_binary = True
        self.width = 0

    def read(self) -> None:
        head = list(islice(self._rows, 3))
        counts = counts_of(head[0].fields)
        if len(head) > 1 and counts and len(head[-1].fields) - counts[0] in (0, 1) and counts[0] >= len(counts) + 1:
            self._order = counts[0]
            del head[0]
        rows = _without_trailing_delimiter(head, self._rows)
        line, fields = next(rows)
        self._top, self.width = Row(line, list(fields)), len(fields)
        for position, (line, fields) in enumerate(rows, 1):
            if position == 1 and len(fields) == self.width + 1:  # R and pandas leave the corner out
                self._top.fields.insert(0, "")
                self.width += 1
            self._add(position, line, fields)
        if self._stray_text:
            raise self._stray_text

    def _add(self, position: int, line: int, fields: list[str]) -> None:
        if len(fields) != self.width:
            raise _NoMatrix(line, f"{counted(len(fields), 'cell')}, but the matrix has {self.width:,} in each row")
        if position > self.width:
            raise _NoMatrix(line, f"more rows than the {self.width:,} columns; an adjacency matrix is square")
        self._left.append(Row(line, fields[:1]))
        try:
            columns = 1 + self._nonzero(Row(line, fields[1:]))
        except _NoMatrix as refusal:  # the names of the later rows may yet show that a matrix was meant
            self._stray_text = self._stray_text or refusal
            return
        self._inner.add(np.column_stack([np.full(len(columns), position), columns]).astype(np.int32))

    def _nonzero(self, row: Row) -> Ints:
        kinds = np.frombuffer(bytes(map(self._cells.__getitem__, row.fields)), np.uint8)
        highest = kinds.max(initial=Cells.ZERO)
        if highest == Cells.TEXT:
            raise _NoMatrix(row.line, f"{quote(row.fields[kinds.argmax()])} is not a number, as a matrix needs")
        self.is_binary &= bool(highest <= Cells.ONE)
        return np.flatnonzero(kinds)

    def weights(self, header: bool | None, notes: Notes, *, is_spaced: bool) -> list[Exact] | None:
        """A row of numbers above a square of 0s and 1s holds weights, names, or for all that it shows either."""
        (line, fields), top = self._top, Column(self._top.fields)
        if header or not (top.is_numeric and self.is_binary and len(self._left) == self.width > 2):
            return None
        if header is None and (top.counts_rows or (self._order is None and top.values <= {"0", "1"})):
            return None
        if self._order is None and (one_way_pair(self.entries(True, False)) or not self._inner.count):
            return None
        if header is None and top.is_unique and not top.fractions:
            if self._order is not None or is_spaced:
                reading = "names, not weights" if self._order is None else "the vertices' weights, not their names"
                notes.doubt(line, f"this row is read as {reading}; pass --header for names or --no-header for weights")
            if self._order is None:
                return None
        return [weight_at(field.replace(",", "."), line) for field in fields]

    def shape(self, header: bool | None) -> tuple[bool, bool]:
        """Whether the first row holds names, and whether the first column does."""
        height = len(self._left) + 1
        has_header = header
        if has_header is None:
            has_header = self._has_corner() if height == self.width else height > self.width or self.names_match()
        n = height - has_header
        if self.width - n not in (0, 1) or self._order not in (None, n):
            size = f"{counted(n, 'row')} and {counted(self.width, 'column')}"
            wanted = "is square" if self._order is None else f"of order {self._order:,} is expected"
            raise _NoMatrix(self._top.line, f"the table has {size}, but an adjacency matrix {wanted}")
        return has_header, self.width > n

    def _has_corner(self) -> bool:
        """In a square table: whether the first row and column are names around a matrix."""
        top = self._top.fields
        if self._order is not None:
            return self._order == self.width - 1
        if any(self._cells[cell] == Cells.TEXT for cell in top):
            return True
        if not _are_distinct(top[1:]) or not _are_distinct(self._row_names()):
            return False
        if NUMBER.fullmatch(top[0]):  # NumPy has no empty cell for the corner
            is_numbering = Column(top[1:]).counts_rows and self.names_match()
            return is_numbering and self.is_binary and self.width > 4 and self._inner.count > 0
        return self.names_match() or self.width > 3

    def names_match(self) -> bool:
        """Whether the first column lists the distinct names of the first row, or starts to."""
        top, left = self._column_names(), self._row_names()
        if len(top) < 2 or len(left) < min(len(top), 3) or not _are_distinct(top) or not _are_distinct(left):
            return False
        is_labelled = not self._top.fields[0] or not any(map(NUMBER.fullmatch, top))
        return set(left) <= set(top) if is_labelled and len(top) > 3 else set(left) == set(top)

    def _column_names(self) -> list[str]:
        return [whole_spelling(name) for name in self._top.fields[1:]]

    def _row_names(self) -> list[str]:
        return [whole_spelling(row.fields[0]) for row in self._left]

    def entries(self, has_header: bool, has_names: bool) -> Ints:
        """The rows and columns of the entries that are not zero."""
        parts = [np.empty((0, 2), np.int32), *self._inner.parts]
        if not has_header:
            columns = 1 + self._nonzero(Row(self._top.line, self._top.fields[1:]))
            parts.append(np.column_stack([np.zeros_like(columns), columns]))
        if not has_names:
            firsts = enumerate([Row(self._top.line, self._top.fields[:1]), *self._left])
            parts += [np.array([[at, 0]]) for at, row in firsts if at >= has_header and len(self._nonzero(row))]
        pairs: Ints = np.concatenate(parts, dtype=np.int32) - np.array([has_header, has_names], np.int32)
        if has_header and has_names and set(top := self._column_names()) == set(left := self._row_names()):
            row_of = {name: position for position, name in enumerate(left)}
            pairs[:, 1] = np.array([row_of[name] for name in top], np.int32)[pairs[:, 1]]
        return pairs

    def is_convincing(self, pairs: Ints, has_header: bool, has_names: bool) -> bool:
        """Whether an edge list with further columns would hardly look like this."""
        n, loops = self.width - has_names, len(looped(pairs))
        if has_header and has_names and self.names_match():
            return n > 2 or not loops or self.is_binary
        sides = [self._row_names()] * has_names + [self._top.fields[has_names:]] * has_header
        if any(not _are_distinct(names) and all(map(NUMBER.fullmatch, names)) for names in sides):
            return False
        is_symmetric = one_way_pair(pairs) is None
        if n <= 2:
            return self.is_binary and is_symmetric and not loops and (self._order is not None or not has_header)
        if self.is_binary:
            return n > 3 or not has_names or loops in (0, n)
        if loops == 0:
            return is_symmetric or n > 3
        return is_symmetric and len(pairs) - loops < n * (n - 1) and n > 3

    def names(self, has_header: bool, has_names: bool) -> list[str]:
        top = [whole_spelling(name) for name in self._top.fields[has_names:]] if has_header else []
        left = [whole_spelling(self._top.fields[0]), *self._row_names()][has_header:] if has_names else []
        if top and left and set(top) != set(left):
            if Column(left).counts_rows and not Column(top).counts_rows and not _is_made_up(top):
                left = top
            elif not is_respelt(top, left):
                cause = "the rows and the columns have different names, so this is no adjacency matrix"
                raise fault(self._top.line, f"{cause}; to match them by position, remove the names of one side")
        names = left or top
        if not _are_distinct(names):
            repeated = next(name for at, name in enumerate(names) if not name or name in names[:at])
            raise fault(self._top.line, f"each vertex needs a different name, but the matrix repeats {quote(repeated)}")
        return names


def _spread(rows: Iterable[Row]) -> Iterator[Row]:
    """Rows such as 0110, without separators, as one cell a digit. A first row that short may be the order instead."""
    rows = iter(rows)
    head = list(islice(rows, 2))
    is_packed = len(head) == 2 and len(head[1].fields) == 1 and _BITS.fullmatch(head[1].fields[0])
    for row in chain(head, rows):
        is_order = is_packed and row is head[0] and row.fields == [str(len(head[1].fields[0]))]
        yield Row(row.line, list(row.fields[0])) if is_packed and len(row.fields) == 1 and not is_order else row


def _without_trailing_delimiter(head: list[Row], rest: Iterator[Row]) -> Iterator[Row]:
    """Programs that print a delimiter after every cell leave an empty column. A blank among blanks is a zero."""
    body = head[1:] or head
    is_padded = all(len(fields) > 2 and not fields[-1] and all(fields[:-1]) for _, fields in body)
    if not is_padded or (len(head[0].fields) == len(body[0].fields) and head[0].fields[-1]):
        return chain(head, rest)
    return (Row(line, fields if fields[-1] else fields[:-1]) for line, fields in chain(head, rest))


def _are_distinct(names: list[str]) -> bool:
    return len(set(names) - {""}) == len(names)


def is_respelt(top: list[str], left: list[str]) -> bool:
    """Whether the columns are named as the rows are, or only numbered."""
    return Column(top).counts_rows or _is_made_up(top) or list(map(_letters, top)) == list(map(_letters, left))


def _is_made_up(names: list[str]) -> bool:
    """As R and spreadsheets name columns: V1, V2 and so on."""
    stem = names[0].rstrip("0123456789")
    return names == [f"{stem}{number}" for number in range(1, len(names) + 1)] and stem in ("V", "X", "Var", "Column")


def _letters(name: str) -> str:
    """R rewrites the names of columns to be identifiers, and people put them in capitals."""
    return re.sub(r"^X(?=\d)|[\W_]", "", unicodedata.normalize("NFKC", name)).casefold()
