"""Delimited text as rows of cells: its delimiter, its comments and its quotation marks."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from bnbstab.formats.messages import fault, quote
from bnbstab.formats.tables.table import LongTable, Table, is_number
from bnbstab.formats.text import plainly_spaced
from bnbstab.optional import load_native
from bnbstab.options import flag

LONG_TEXT_BYTES = 2**16  # a shorter text takes the csv module only milliseconds

_HEAD_ROWS = 40  # from which the delimiter and the header are told
_EXCEL_HINT = re.compile(rb'"?sep=([\t,;|])"?$', re.IGNORECASE | re.MULTILINE)
_ATTRIBUTES = re.compile(r"[ \t,;|] *\{(?:'[^']*':.*)?\}[ \t]*$")  # of an edge, from NetworkX
_REMARK = re.compile(r'("[^"]*")|\s[#%](?:\s.*)?$')
_PREAMBLE = re.compile(rb"(?:[ \t,;]*+(?:[#%].*+)?\n)*+")
_ROW = re.compile(rb'^[ \t]*+(?![#%])(?=.*[^\s,;|"]).*', re.MULTILINE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet:
    """The delimiter " " stands for any white space. `comments` are the lines above the first row."""

    def __init__(self, data: bytes, delimiter: str | None = None, *, as_written: bool = False) -> None:
        if hint := _EXCEL_HINT.match(data := plainly_spaced(data)):
            data, delimiter = data[hint.end() :], hint[1].decode()
        self.data, self.comments, self._as_written = data, next(_PREAMBLE.finditer(data))[0].decode(), as_written
        lines = [_ATTRIBUTES.sub("", line[0].decode()) for line in islice(_ROW.finditer(data), _HEAD_ROWS)]
        self.delimiter = delimiter or _delimiter_of(lines or self.comments.splitlines()[-1:])
        self._words, self._usual_marks = set(" ".join(lines).split()), "".join(lines[-1:]).count(self.delimiter)
        self.has_quotes = b'"' in data
        if self.has_quotes and self.delimiter == "\t":  # GBIF never quotes, so a mark that stays open there is text
            rows = data[len(self.comments.encode()) :].strip(b"\n").split(b"\n")
            is_regular = len({row.count(b"\t") for row in rows}) == 1
            self.has_quotes = not (is_regular and any(row.count(b'"') % 2 for row in rows))
        self.head = list(islice(self.rows(), _HEAD_ROWS))

    def rows(self) -> Iterator[Row]:
        mark, line = '"' if self.has_quotes else None, 1
        reader = csv.reader(self._lines(), delimiter=self.delimiter, skipinitialspace=True, quotechar=mark)
        try:
            for cells in reader:
                swallowed = "".join(cells).split("\n")[1:] if reader.line_num > line else ()
                if swallowed and any(text.count(self.delimiter) >= self._usual_marks for text in swallowed):
                    raise fault(line, "a quotation mark opens a cell that would swallow the following rows")
                if any(cells := list(map(str.strip, cells))):
                    yield Row(line, cells)
                line = reader.line_num + 1
        except csv.Error as error:
            raise fault(line, f"a quotation mark is not closed, or a cell is too long: {error}") from None

    def table(self, skipped: int, least_width: int) -> Table:
        """The rows after the first few, without names."""
        line_of, body = partial(self._line_of, skipped), self.head[skipped:]
        if len(self.data) > LONG_TEXT_BYTES and body and (width := len(body[0].cells)) >= least_width:
            found = load_native().Cells(self.data, body[0].line, self.delimiter, width, self.has_quotes)
            if len(found):
                return LongTable([], list(range(width)), self.delimiter, line_of, source=found)
        rows: list[Any] = [[None] * least_width, *(row.cells for row in islice(self.rows(), skipped, None))]
        return Table([], [column[1:] for column in zip_longest(*rows)], self.delimiter, line_of)

    def _line_of(self, skipped: int, row: int) -> int:
        """Only a message needs it, so it is found by reading again."""
        return next(islice(self.rows(), skipped + row, None)).line

    def _lines(self) -> Iterator[str]:
        is_spaced, top = self.delimiter == " ", self.comments.count("\n")
        for number, line in enumerate(io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="\n"), 1):
            line = _ATTRIBUTES.sub("", line) if "{" in line else line
            if "#" in line or "%" in line:
                if line.lstrip(" \t" if is_spaced else " ")[0] in "#%" and not self._is_row(line.strip(), number, top):
                    line = "\n"
                line = _REMARK.sub(r"\1", line) if is_spaced else line
            yield line.replace("\t", " ").strip() + "\n" if is_spaced else line

    def _is_row(self, line: str, number: int, top: int) -> bool:
        """Between delimiters, comments end where the header or the rows begin. Between spaces they may be anywhere."""
        if self.delimiter != " " and number <= top:
            return line[1:2] not in " \t#%" and line.count(self.delimiter) == self._usual_marks > 0
        if self.delimiter != " ":
            return self.delimiter in line or line.count('"') % 2 == 1
        (first, *others), is_tag = line.split(), line[0] == "#" and line[1:2].isalpha()
        are_labels = all(word in self._words or word[0] == "#" for word in others) and (others or number > top)
        if is_tag and not self._as_written and (first in self._words or are_labels):
            advice = f"put a space after the # of a comment, or pass {flag('as_written', True)}"
            raise fault(number, f"{quote(line)} could be a comment or a row; {advice}")
        return is_tag and self._as_written


def _delimiter_of(lines: list[str]) -> str:
    """The mark that most lines hold outside quotes, unless white space separates far more of them."""
    lines = [re.sub(r'"[^"]*"', "_", line).partition(" # ")[0].strip(" ") for line in lines]
    holding = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    mark = max(holding, key=holding.__getitem__)
    spaced = [line for line in lines if len(line.split()) > 1]
    # Among words that spaces separate, a tab is one more space, and a comma within a number is a decimal one.
    words = [word for line in spaced for word in line.split() if mark in word or mark == "\t"]
    is_spacing = mark in "\t," and len(spaced) == len(lines) and " " in "".join(lines) and all(map(is_number, words))
    is_spacing = is_spacing and not any(f"{mark} " in line for line in lines)
    return " " if is_spacing or 4 * holding[mark] <= sum(mark not in line for line in spaced) else mark
