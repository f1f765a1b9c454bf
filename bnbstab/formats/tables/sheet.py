"""A table's rows, and its opening, from which the kind of table is first guessed."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, starmap
from typing import NamedTuple

from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.table import Table
from bnbstab.formats.tables.dialect import COMMENTS, find_delimiter, split_fields
from bnbstab.formats.text import Block, Text, decode

_OPENING_BYTES = 2**16
_OPENING_ROWS = 1000  # enough for labels to recur, and parsed in a few milliseconds
_LEAST_ROWS = 6  # however long they are: titles, a header and some rows under it
_SPREADSHEET_ERROR = re.compile(rb"^#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)", re.MULTILINE)
_NOT_PLAIN = re.compile(rb'["#%{\x1c-\x1f]')
_PREAMBLE = re.compile(rb"(?:[ \t,;]*(?:[#%].*)?\n)*")


class Row(NamedTuple):
    line: int
    fields: list[str]


class Sheet:
    """`opening` holds the first rows, which the text still holds too. `preamble` is the comments above them."""

    def __init__(self, text: Text, notes: Notes) -> None:
        self.text = text
        self._notes = notes
        size = _OPENING_BYTES
        while len(sample := text.peek(size)) >= size and _count_rows(sample) < _LEAST_ROWS:
            size = 2 * len(sample)
        self.sample = sample
        self.delimiter = find_delimiter(sample)
        self.preamble = decode(found[0]) if (found := _PREAMBLE.match(sample)) else ""
        self._first_line = 1 + self.preamble.count("\n")
        self.opening = list(islice(starmap(Row, self.rows_of([Block(sample, 1)])), _OPENING_ROWS))

    def rows(self) -> Iterator[Row]:
        """Consume the text."""
        return starmap(Row, self.rows_of(self.text.blocks()))

    def blocks_after(self, line: int) -> Iterator[Block]:
        """Consume the text, and give what follows that line."""
        for block in self.text.blocks():
            skipped = max(line - block.line + 1, 0)
            if rest := b"".join(block.data.split(b"\n", skipped)[skipped:]):
                yield Block(rest, block.line + skipped)

    def plain_cells(self, block: Block, width: int) -> list[str] | None:
        """All cells at once, if every line is a row of that width with nothing to strip or skip."""
        mark = self.delimiter.encode() if self.delimiter else None
        if not block.data.isascii() or _NOT_PLAIN.search(block.data) or (Table(block, mark).widths != width).any():
            return None
        cells = block.data[:-1].decode().replace("\n", self.delimiter or " ").split(self.delimiter)
        return list(map(str.strip, cells)) if all(cells[::width]) else None

    def rows_of(self, blocks: Iterable[Block], delimiter: str | None = None) -> Iterator[tuple[int, list[str]]]:
        """The rows that are neither empty nor comments, as plain tuples, which are quicker to make."""
        delimiter = delimiter or self.delimiter
        for block in blocks:
            refuse_spreadsheet_errors(block)
            for line, data in enumerate(block.data.split(b"\n"), block.line):
                if data.lstrip()[:1] in COMMENTS:  # or blank
                    continue
                row = data.decode(errors="surrogateescape")
                fields = split_fields(row, delimiter, line)
                if not data.isascii() and decode(data) != row:  # a stray byte must not respell the other labels
                    self._notes.once("the text is not UTF-8; labels are read as Windows-1252")
                    fields = [decode(field.encode(errors="surrogateescape")).strip() for field in fields]
                if any(fields) and not (line <= self._first_line and row.strip('"').lower().startswith("sep=")):
                    yield line, fields

    def skip_titles(self, count: int) -> None:
        """Drop the first rows from the opening and from the text."""
        titles, self.opening = self.opening[:count], self.opening[count:]
        for line, fields in titles:
            self._notes.append(f"line {line} is skipped as a title above the table: {quote(' '.join(fields))}")
            while (taken := self.text.take_line(COMMENTS)) and taken[0] < line:
                pass

    def commented_header(self) -> list[str]:
        """The last comment above the rows, if it has a field for each column, as PLINK and numpy.savetxt write it."""
        comment = self.preamble.rstrip().rpartition("\n")[2].strip()
        if not comment or not self.opening:
            return []
        numbered = comment[1:2] == self.delimiter != "\t"  # as in "#,source,target"
        names = [name.strip('" ') for name in (comment if numbered else comment.lstrip("#% \t")).split(self.delimiter)]
        width = len(self.opening[0].fields)
        return next((fields for fields in (names, comment.lstrip("#% \t").split()) if len(fields) == width), [])


def refuse_spreadsheet_errors(block: Block) -> None:
    """They would pass for comments."""
    if b"#" in block.data and (error := _SPREADSHEET_ERROR.search(block.data)):
        line = block.line + block.data.count(b"\n", 0, error.start())
        raise fault(line, f"{quote(error[0])} is a spreadsheet error, not a vertex")


def _count_rows(sample: bytes) -> int:
    """Up to the least that an opening needs."""
    return sum(1 for _ in islice(re.finditer(rb"^[ \t]*[^\s#%]", sample, re.MULTILINE), _LEAST_ROWS))
