"""An automaton that checks many decimal numbers at once, several times faster than converting them to floats."""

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
