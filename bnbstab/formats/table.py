"""A block of lines split into tokens and read as numbers, by array operations."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.formats.decimals import parse_digits, scan_decimals
from bnbstab.formats.messages import fault, quote
from bnbstab.formats.text import Block, decode
from bnbstab.rounding import exact_number

MAX_DIGITS = 18  # every such integer fits 64 bits

_IS_SPACE = np.array([bytes([code]).isspace() for code in range(256)])


def whole_number(word: bytes, line: int) -> int:
    """A count in a header."""
    if not word.isdigit():
        raise fault(line, f"{quote(word)} is not a whole number")
    if len(word) > MAX_DIGITS:
        raise TooLargeError(f"line {line}: the count {quote(word)} is past every limit")
    return int(word)


def interleaved(left: Ints, right: Ints) -> Ints:
    return np.column_stack([left, right]).ravel()


class Table:
    """Row r is a line with `widths[r]` tokens, numbered from `first[r]`. Token t is `data[starts[t]:ends[t]]`.

    Tokens are runs without white space or, given a `delimiter`, the possibly empty fields between delimiters.
    """

    def __init__(self, block: Block, delimiter: bytes | None = None) -> None:
        self.data, self.first_line = block
        self.bytes = np.frombuffer(self.data, np.uint8)
        if delimiter:
            ends = np.flatnonzero((self.bytes == ord("\n")) | (self.bytes == ord(delimiter)))
        else:
            ends = np.flatnonzero(self.bytes <= ord(" "))
        closers = self.bytes.take(ends)
        if not delimiter and not (is_space := _IS_SPACE.take(closers)).all():  # other control characters are text
            ends, closers = ends[is_space], closers[is_space]
        starts = np.zeros_like(ends)
        np.add(ends[:-1], 1, out=starts[1:])
        last = np.flatnonzero(closers == ord("\n"))
        self._breaks, through = ends.take(last), last + 1
        if not delimiter and not (is_filled := ends > starts).all():
            through = np.cumsum(is_filled, dtype=np.intp).take(last)
            starts, ends = starts[is_filled], ends[is_filled]
        self.starts, self.ends = starts, ends
        self.first = np.concatenate([[0], through[:-1]])
        self.widths = through - self.first
        self.initials = self.bytes.take(starts)

    def drop_comments(self, markers: bytes, from_column: int = 0) -> None:
        """End each row before its first token that starts with a marker."""
        for marker in filter(self.data.__contains__, markers):
            tokens = np.flatnonzero(self.initials == marker)
            rows = self.row_of(tokens)
            columns = tokens - self.first[rows]
            np.minimum.at(self.widths, rows[columns >= from_column], columns[columns >= from_column])

    def row_of(self, tokens: Ints) -> Ints:
        return np.searchsorted(self._breaks, self.starts[tokens])

    def line_of(self, token: int) -> int:
        return self.first_line + int(self.row_of(np.array([token]))[0])

    def row_text(self, row: int) -> bytes:
        return self.data[self._breaks[row - 1] + 1 if row else 0 : self._breaks[row]]

    def word(self, token: int) -> bytes:
        return self.data[self.starts[token] : self.ends[token]]

    def refuse_rows(self, rows: Ints, cause: str) -> None:
        """Raise for the first of the rows, if there is one."""
        if len(rows):
            raise fault(self.first_line + int(rows[0]), f"{cause}: {quote(self.row_text(rows[0]))}")

    def refuse_tokens(self, tokens: Ints, cause: str) -> None:
        """Raise for the first of the tokens, if there is one."""
        if len(tokens):
            raise fault(self.line_of(tokens[0]), f"{quote(self.word(tokens[0]))} {cause}")

    def integers(self, tokens: Ints, *, canonical: bool = False) -> tuple[Ints, Bools]:
        """The tokens' values, and which of them are integers at all; if `canonical`, without leading zeros."""
        initials, ends = self.initials.take(tokens), self.ends.take(tokens)
        lengths = ends - self.starts.take(tokens)
        is_padded = (initials == ord("0")) & (lengths > 1)
        negative = np.flatnonzero(initials == ord("-"))
        lengths[negative] -= 1
        values, valid = parse_digits(self.data, ends, np.minimum(lengths, MAX_DIGITS))
        values[negative] *= -1
        valid &= (lengths > 0) & (lengths <= MAX_DIGITS)
        if canonical:
            is_padded[negative] = self.bytes.take(ends[negative] - lengths[negative]) == ord("0")
            valid &= ~is_padded
        return values, valid

    def vertices(self, tokens: Ints, n: int) -> Ints:
        """Vertices written from 1 to n, counted from 0."""
        values, valid = self.integers(tokens)
        if not valid.all() or values.min(initial=1) < 1 or values.max(initial=0) > n:
            self.refuse_tokens(tokens[~valid], "is not a vertex number")
            self.refuse_tokens(tokens[(values < 1) | (values > n)], f"is outside the vertices 1 to {n:,}")
        return values.astype(np.int32) - np.int32(1)

    def pairs(self, tokens: Ints, n: int) -> Ints:
        """The edges that start at the tokens."""
        return self.vertices(interleaved(tokens, tokens + 1), n).reshape(-1, 2)

    def nonzero(self, tokens: Ints) -> Bools:
        """Which of the tokens, all of which must be decimal numbers, differ from zero."""
        valid, nonzero = self._scan(tokens)
        self.refuse_tokens(tokens[~valid], "is not a number")
        return nonzero

    def are_numbers(self, tokens: Ints) -> bool:
        return bool(self._scan(tokens)[0].all())

    def _scan(self, tokens: Ints) -> tuple[Bools, Bools]:
        starts = self.starts[tokens]
        return scan_decimals(self.bytes, starts, int((self.ends[tokens] - starts).max(initial=0)))

    def check_numbers(self, tokens: Ints) -> None:
        if len(tokens):
            self.nonzero(tokens)

    def weights(self, tokens: Ints) -> NDArray[Any]:
        """The tokens as exact numbers: an array of integers where they all are, and otherwise of objects."""
        values, valid = self.integers(tokens)
        if valid.all():
            return values
        weights = values.astype(object)
        self.check_numbers(tokens[~valid])
        for position in np.flatnonzero(~valid).tolist():
            weights[position] = weight_at(decode(self.word(tokens[position])), self.line_of(tokens[position]))
        return weights


def weight_at(word: str, line: int) -> int | Fraction:
    try:
        return exact_number(word)
    except InputError as error:
        raise fault(line, str(error)) from None
