"""A block of lines split into tokens and read as numbers, by array operations."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.formats.messages import fault, quote
from bnbstab.formats.text import Block
from bnbstab.rounding import exact_number

MAX_DIGITS = 18  # every such integer fits 64 bits

_IS_SPACE = np.array([bytes([code]).isspace() for code in range(256)])
_STARTS_NUMBER = np.array([bytes([code]) in b"0123456789+-." for code in range(256)])
_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)
# Each step joins neighbouring groups of digits: 1 digit into 2, 2 into 4, and 4 into 8.
_JOINS = ((10 << 8 | 1, 8, 0x00FF00FF00FF00FF), (100 << 16 | 1, 16, 0x0000FFFF0000FFFF), (10_000 << 32 | 1, 32, None))


def whole_number(word: bytes, line: int) -> int:
    """A count in a header."""
    if not word.isdigit():
        raise fault(line, f"{quote(word)} is not a whole number")
    if len(word) > MAX_DIGITS:
        raise TooLargeError(f"line {line}: the count {quote(word)} is past every limit")
    return int(word)


def interleaved(left: Ints, right: Ints) -> Ints:
    return np.column_stack([left, right]).ravel()


class Tokens:
    """Row r is a line with `widths[r]` tokens, numbered from `first[r]`. Token t is `data[starts[t]:ends[t]]`.

    Tokens are runs without white space.
    """

    def __init__(self, block: Block) -> None:
        self.data, self.first_line = block
        self.bytes = np.frombuffer(self.data, np.uint8)
        ends = np.flatnonzero(self.bytes <= ord(" "))
        closers = self.bytes.take(ends)
        if not (is_space := _IS_SPACE.take(closers)).all():  # other control characters are text
            ends, closers = ends[is_space], closers[is_space]
        starts = np.zeros_like(ends)
        np.add(ends[:-1], 1, out=starts[1:])
        last = np.flatnonzero(closers == ord("\n"))
        self._breaks, through = ends.take(last), last + 1
        if not (is_filled := ends > starts).all():
            through = np.cumsum(is_filled, dtype=np.intp).take(last)
            starts, ends = starts[is_filled], ends[is_filled]
        self.starts, self.ends = starts, ends
        self.first = np.concatenate([[0], through[:-1]])
        self.widths = through - self.first
        self.initials = self.bytes.take(starts)

    def drop_comments(self, markers: bytes) -> None:
        """End each row before its first token that starts with a marker."""
        for marker in filter(self.data.__contains__, markers):
            tokens = np.flatnonzero(self.initials == marker)
            rows = np.searchsorted(self._breaks, self.starts[tokens])
            np.minimum.at(self.widths, rows, tokens - self.first[rows])

    def line_of(self, token: int) -> int:
        return self.first_line + int(np.searchsorted(self._breaks, self.starts[token]))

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

    def integers(self, tokens: Ints) -> tuple[Ints, Bools]:
        """The tokens' values, and which of them are integers at all."""
        initials, ends = self.initials.take(tokens), self.ends.take(tokens)
        lengths = ends - self.starts.take(tokens)
        negative = np.flatnonzero(initials == ord("-"))
        lengths[negative] -= 1
        values, valid = _parse_digits(self.data, ends, np.minimum(lengths, MAX_DIGITS))
        values[negative] *= -1
        valid &= (lengths > 0) & (lengths <= MAX_DIGITS)
        return values, valid

    def vertices(self, tokens: Ints, n: int) -> Ints:
        """Vertices written from 1 to n, counted from 0."""
        values, valid = self.integers(tokens)
        if not valid.all() or values.min(initial=1) < 1 or values.max(initial=0) > n:
            self.refuse_tokens(tokens[~valid], "is not a vertex number")
            self.refuse_tokens(tokens[(values < 1) | (values > n)], f"is outside the vertices 1 to {n:,}")
        return values.astype(np.int32) - np.int32(1)

    def check_numbers(self, tokens: Ints) -> None:
        """For numbers that are not used, the first character will do."""
        self.refuse_tokens(tokens[~_STARTS_NUMBER.take(self.initials.take(tokens))], "is not a number")

    def weights(self, tokens: Ints) -> NDArray[Any]:
        """The tokens as exact numbers: an array of integers where they all are, and otherwise of objects."""
        values, valid = self.integers(tokens)
        if valid.all():
            return values
        weights = values.astype(object)
        for position in np.flatnonzero(~valid).tolist():
            weights[position] = weight_at(self.word(tokens[position]).decode(), self.line_of(tokens[position]))
        return weights


def weight_at(word: str, line: int) -> int | Fraction:
    try:
        return exact_number(word)
    except InputError as error:
        raise fault(line, str(error)) from None


def _parse_digits(text: bytes, ends: Ints, lengths: Ints) -> tuple[Ints, Bools]:
    """The values of the runs of up to 18 bytes before `ends`, and which runs hold only digits.

    Eight bytes are read as one little-endian word, which is quicker than a pass for each digit.
    """
    before = np.ndarray(len(text) + 1, "<u8", bytes(8) + text, strides=(1,))  # the eight bytes before each position
    values, faults = _parse_words(before[ends], np.minimum(lengths, 8))
    for done in range(8, int(lengths.max(initial=0)), 8):
        higher, more = _parse_words(before[np.maximum(ends - done, 0)], np.clip(lengths - done, 0, 8))
        values += higher * np.uint64(10**done)
        faults |= more
    return values.view(np.int64), faults == 0


def _parse_words(words: NDArray[np.uint64], lengths: Ints) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """The numbers in the last `lengths` bytes, and a high bit for each of those bytes that is no digit."""
    words ^= np.uint64(ord("0") * _EACH_BYTE)
    words &= _LAST_BYTES.take(lengths)
    faults = words + np.uint64((0x80 - 10) * _EACH_BYTE)
    faults |= words
    faults &= np.uint64(0x80 * _EACH_BYTE)
    for factor, shift, mask in _JOINS:
        words *= np.uint64(factor)
        words >>= np.uint64(shift)
        if mask:
            words &= np.uint64(mask)
    return words, faults
