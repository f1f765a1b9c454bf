"""Many decimal numbers at once: the values of integers, and an automaton that checks the others without converting."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Bools, Ints

_LONGEST_NUMBER = 100
_DIGITS, _SPACE = b"0123456789", b" \t\n\v\f"
_INVALID, _START, _SIGN, _WHOLE, _POINT, _FRACTION, _E, _E_SIGN, _EXPONENT, _END = range(10)
_NONZERO = 16  # added to the state by a digit from 1 to 9 before the exponent
_MOVES = {
    _START: {b"+-": _SIGN, _DIGITS: _WHOLE, b".": _POINT},
    _SIGN: {_DIGITS: _WHOLE, b".": _POINT},
    _WHOLE: {_DIGITS: _WHOLE, b".": _FRACTION, b"eE": _E, _SPACE: _END},
    _POINT: {_DIGITS: _FRACTION},
    _FRACTION: {_DIGITS: _FRACTION, b"eE": _E, _SPACE: _END},
    _E: {b"+-": _E_SIGN, _DIGITS: _EXPONENT},
    _E_SIGN: {_DIGITS: _EXPONENT},
    _EXPONENT: {_DIGITS: _EXPONENT, _SPACE: _END},
    _END: {bytes(range(256)): _END},
}


_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)
# Each step joins neighbouring groups of digits: 1 digit into 2, 2 into 4, and 4 into 8.
_JOINS = ((10 << 8 | 1, 8, 0x00FF00FF00FF00FF), (100 << 16 | 1, 16, 0x0000FFFF0000FFFF), (10_000 << 32 | 1, 32, None))


def parse_digits(text: bytes, ends: Ints, lengths: Ints) -> tuple[Ints, Bools]:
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


def scan_decimals(text: NDArray[np.uint8], starts: Ints, longest: int) -> tuple[Bools, Bools]:
    """Which of the words at `starts` are numbers, and which of those are not zero. The text ends in white space."""
    transitions = _transitions()
    states = np.full(len(starts), _START << 8, np.uint16)
    for offset in range(min(longest, _LONGEST_NUMBER) + 1):
        states = transitions.take(states | text.take(starts + offset, mode="clip"))
    return (states >> 8) % _NONZERO == _END, states >> 8 >= _NONZERO


@cache
def _transitions() -> NDArray[np.uint16]:
    """States are stored times 256, so that adding a byte gives the index of the next state."""
    table = np.full((2, _NONZERO, 256), _INVALID, np.uint16)
    for state, moves in _MOVES.items():
        for characters, target in moves.items():
            table[:, state, list(characters)] = [[target], [target + _NONZERO]]
    table[0, _START : _FRACTION + 1, ord("1") : ord("9") + 1] += _NONZERO
    return table.ravel() << np.uint16(8)
